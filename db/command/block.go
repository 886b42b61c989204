package command

import (
	"context"
	"errors"
	"io"
	"math"
	"time"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/internal/algo/longdouble"
	"github.com/redisds/redisds/internal/algo/num"
	"github.com/redisds/redisds/object"
)

// blocked describes the wait of a blocking command that found nothing to return.
type blocked struct {
	on      db.Await
	timeout time.Duration       // 0 means no timeout
	try     func(*call) replied // the next attempt
	polls   bool                // it also waits for something that is no change of a key
}

// block is the result of a command that has found nothing to pop. The session waits, and
// runs the command again each time one of the keys changes. Inside EXEC the reply is none.
func (c *call) block(t object.Type, keys []string, timeout time.Duration, none func(*output) replied) replied {
	if c.queued {
		return none(c.reply)
	}
	return c.await(db.Await{Keys: keys, Type: t}, timeout, c.run)
}

// await ends an attempt without a reply. Only the arguments of the first attempt count.
func (c *call) await(on db.Await, timeout time.Duration, try func(*call) replied) replied {
	if c.blocked == nil {
		on.Database = c.session.database
		c.blocked = &blocked{on: on, timeout: timeout, try: try}
	}
	c.waits = true
	return replied{}
}

// wait waits until the blocked command has a reply, or until its time is up.
func (c *call) wait(ctx context.Context) {
	limited, client := ctx, c.session.client()
	if client != nil {
		var done func()
		limited, done = client.Block(limited)
		defer done()
	}
	if c.blocked.timeout > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(limited, c.blocked.timeout)
		defer cancel()
	}
	err := c.waitOrPoll(limited, func(tx *db.Tx) (bool, error) {
		// The goroutine that watches the connection may not have run since the client
		// hung up. Ask again, or the element would be lost.
		if client != nil && c.flags.writes() && client.Conn.Gone() {
			return false, io.EOF
		}
		c.attempt(tx, c.blocked.try)
		return !c.waits, nil
	})
	if client != nil && errors.Is(err, context.Canceled) {
		err = context.Cause(limited)
	}
	switch {
	case err == nil:
	case errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil && len(c.blocked.on.Keys) == 0:
		c.reply.int(0) // WAIT has found no replica
	case errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil:
		c.reply.nullArray()
	default:
		c.err = errorOf(err, wording{errUnblocked, "UNBLOCKED client unblocked via CLIENT UNBLOCK"})
		c.reply.to.Error(c.err)
	}
}

// pollInterval is the period of Redis's timer, which serves the reads that wait for an idle entry.
const pollInterval = 100 * time.Millisecond

// waitOrPoll calls try whenever a key changes, and also from time to time if the command polls.
func (c *call) waitOrPoll(ctx context.Context, try func(*db.Tx) (bool, error)) error {
	if !c.blocked.polls {
		return c.session.db.Wait(ctx, c.blocked.on, try)
	}
	for {
		turn, cancel := context.WithTimeout(ctx, pollInterval)
		err := c.session.db.Wait(turn, c.blocked.on, try)
		cancel()
		if !errors.Is(err, context.DeadlineExceeded) || ctx.Err() != nil {
			return err
		}
	}
}

const errTimeoutRange = "ERR timeout is out of range"

// seconds parses a timeout, which may have a fraction.
func (c *call) seconds(word string) time.Duration {
	if _, ok := num.ParseFloat(word); !ok {
		_, ok = longdouble.Parse(word)
		failIf(!ok, "ERR timeout is not a float or out of range")
	}
	seconds, _ := num.ParseBound(word) // infinite if the number is too large for a float64
	ms := math.Ceil(seconds * 1000)
	failIf(ms >= math.MaxInt64, errTimeoutRange)
	return c.milliseconds(int64(max(ms, -1)))
}

func (c *call) milliseconds(ms int64) time.Duration {
	failIf(ms < 0, "ERR timeout is negative")
	failIf(ms > math.MaxInt64-c.tx.Now().UnixMilli(), errTimeoutRange)
	return duration(ms, time.Millisecond)
}

// duration returns n units, or the longest possible duration if that would overflow.
func duration(n int64, unit time.Duration) time.Duration {
	return time.Duration(min(n, int64(math.MaxInt64/unit))) * unit
}

// A popper pops up to count elements from a key, and replies with the key and the elements.
// If the key has none, it reports false and does not reply.
type popper func(c *call, key string, count int) bool

// popFirst pops from the first key that has elements. If there is none, it may block.
func (c *call) popFirst(t object.Type, keys []string, pop popper, count int, timeout time.Duration) replied {
	for _, key := range keys {
		if pop(c, key, count) {
			return replied{}
		}
	}
	if c.flags&blocks == 0 {
		return c.reply.nullArray()
	}
	return c.block(t, keys, timeout, (*output).nullArray)
}

// blockingPop is BLPOP, BRPOP, BZPOPMIN and BZPOPMAX. They take keys, then a timeout.
func blockingPop(t object.Type, pop popper) func(*call) replied {
	return func(c *call) replied {
		keys := c.take(len(c.words) - 1)
		return c.popFirst(t, keys, pop, 1, c.seconds(c.next()))
	}
}

// multiPop is LMPOP, ZMPOP and their blocking forms. ends maps a keyword, such as LEFT
// or MIN, to a function that pops from that end.
func multiPop(t object.Type, ends map[string]popper) func(*call) replied {
	return func(c *call) replied {
		timeout := "0"
		if c.flags&blocks != 0 {
			timeout = c.next()
		}
		keys := c.take(c.atLeast(1, errNumKeys))
		pop, count := ends[c.keyword()], 1
		failIf(pop == nil, errSyntax)
		if c.accept("COUNT") {
			count = c.atLeast(1, "ERR count should be greater than 0")
		}
		c.end()
		return c.popFirst(t, keys, pop, count, c.seconds(timeout))
	}
}
