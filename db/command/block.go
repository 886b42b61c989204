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
	timeout time.Duration // 0 means no timeout
	try     func(*call) Reply
}

// block calls try and returns its reply. If that reply is nil, the session then waits,
// and calls try again each time one of the keys changes.
func (c *call) block(t object.Type, keys []string, timeout time.Duration, try func(*call) Reply) Reply {
	return c.blockOn(db.Await{Keys: keys, Type: t}, timeout, try)
}

func (c *call) blockOn(on db.Await, timeout time.Duration, try func(*call) Reply) Reply {
	reply := try(c)
	if reply.IsNil() && !c.queued {
		on.Database = c.session.database
		c.blocked = &blocked{on, timeout, try}
	}
	return reply
}

// wait waits until the blocked command has a reply, or until its time is up.
func (c *call) wait(ctx context.Context) Reply {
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
	err := c.session.db.Wait(limited, c.blocked.on, func(tx *db.Tx) (bool, error) {
		// The goroutine that watches the connection may not have run since the client
		// hung up. Ask again, or the element would be lost.
		if client != nil && c.flags.writes() && client.Conn.Gone() {
			return false, io.EOF
		}
		c.attempt(tx, c.blocked.try)
		return !c.reply.IsNil(), nil
	})
	if client != nil && errors.Is(err, context.Canceled) {
		err = context.Cause(limited)
	}
	switch {
	case err == nil:
		return c.reply
	case errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil:
		return nullArray
	}
	return failureOf(err, wording{errUnblocked, "UNBLOCKED client unblocked via CLIENT UNBLOCK"})
}

const errTimeoutRange = "ERR timeout is out of range"

// seconds parses a timeout, which may have a fraction.
func (c *call) seconds(word string) time.Duration {
	_, ok := longdouble.Parse(word)
	failIf(!ok, "ERR timeout is not a float or out of range")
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

// A popper pops from one key. It returns a nil reply if the key has no elements.
type popper func(c *call, key string) Reply

// firstOf returns a function that pops from the first key that has elements.
func firstOf(keys []string, pop popper) func(*call) Reply {
	return func(c *call) Reply {
		for _, key := range keys {
			if reply := pop(c, key); !reply.IsNil() {
				return reply
			}
		}
		return nullArray
	}
}

// blockingPop is BLPOP, BRPOP, BZPOPMIN and BZPOPMAX. They take keys, then a timeout.
func blockingPop(t object.Type, pop popper) func(*call) Reply {
	return func(c *call) Reply {
		keys := c.take(len(c.words) - 1)
		return c.block(t, keys, c.seconds(c.next()), firstOf(keys, pop))
	}
}

// multiPop is LMPOP, ZMPOP and their blocking forms. ends maps a keyword, such as LEFT
// or MIN, to a function that pops from that end.
func multiPop(t object.Type, blocks bool, ends map[string]func(count int) popper) func(*call) Reply {
	return func(c *call) Reply {
		var timeout string
		if blocks {
			timeout = c.next()
		}
		keys := c.take(c.atLeast(1, errNumKeys))
		end, count := ends[c.keyword()], 1
		failIf(end == nil, errSyntax)
		if c.accept("COUNT") {
			count = c.atLeast(1, "ERR count should be greater than 0")
		}
		c.end()
		try := firstOf(keys, end(count))
		if !blocks {
			return try(c)
		}
		return c.block(t, keys, c.seconds(timeout), try)
	}
}
