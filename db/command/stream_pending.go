package command

import (
	"math"
	"time"

	"github.com/redisds/redisds/db/internal/resp"
	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/sds"
	"github.com/redisds/redisds/stream"
)

// minIdle reads a number of milliseconds. A negative number counts as 0.
func (c *call) minIdle(errText string) time.Duration {
	return duration(max(parseInt(c.next(), errText), 0), time.Millisecond)
}

// since returns the milliseconds from t to now, or 0 if the clock has gone back.
func (c *call) since(t time.Time) int64 { return max(c.tx.Now().UnixMilli()-t.UnixMilli(), 0) }

func xpending(c *call) replied {
	key, name := c.next(), c.next()
	if !c.more() {
		return c.reply.pendingSummary(c.group(key, name, ""))
	}
	failIf(len(c.words) < 3 || len(c.words) > 6, errSyntax)
	var minIdle time.Duration
	if c.accept("IDLE") {
		minIdle = c.minIdle(errNotInteger)
	}
	low, high, count := c.next(), c.next(), c.int()
	start, end, g := rangeStart(low), rangeEnd(high), c.group(key, name, "")
	list, n := c.reply.open(), 0
	write := func(consumer []byte, p stream.Pending, released bool) bool {
		idle := c.since(p.Delivered)
		if released {
			idle = -1
		}
		c.reply.pending(p, consumer, idle)
		n++
		return n < count
	}
	switch {
	case count <= 0:
	case c.more():
		consumer := view.Bytes(c.next()) // Redis ignores what follows
		g.PendingFor(consumer, start, end, minIdle)(func(p stream.Pending) bool { return write(consumer, p, false) })
	default:
		g.Pending(start, end, minIdle)(func(owner []byte, p stream.Pending) bool { return write(owner, p, owner == nil) })
	}
	return c.reply.close(list, resp.Plain, n)
}

// pending writes a pending entry. milliseconds says when it was delivered.
func (o *output) pending(p stream.Pending, consumer []byte, milliseconds int64) {
	o.array(4)
	o.id(p.ID)
	o.bytes(resp.Plain, consumer)
	o.int64(milliseconds)
	o.int64(p.Deliveries)
}

func (o *output) pendingSummary(g *stream.Group) replied {
	info := g.Info()
	o.array(4)
	o.int(info.Pending)
	if info.Pending == 0 {
		o.null()
		o.null()
		return o.nullArray()
	}
	o.id(info.FirstPending)
	o.id(info.LastPending)
	owners, n := o.open(), 0
	for name, consumer := range g.Consumers() {
		if consumer.Pending > 0 {
			o.array(2)
			o.bytes(resp.Plain, name)
			o.value(sds.IntValue(int64(consumer.Pending)))
			n++
		}
	}
	return o.close(owners, resp.Plain, n)
}

func (o *output) claimed(entries []stream.Entry, justID bool) replied {
	if justID {
		return each(o, entries, func(e stream.Entry) replied { return o.id(e.ID) })
	}
	return each(o, entries, func(e stream.Entry) replied {
		if e.Len() == 0 {
			return o.null() // only Redis 6.2 claims a deleted entry
		}
		return o.entry(e)
	})
}

func xclaim(c *call) replied {
	g, consumer := c.group(c.next(), c.next(), ""), view.Bytes(c.next())
	o := stream.ClaimOptions{MinIdle: c.minIdle("ERR Invalid min-idle-time argument for XCLAIM")}
	ids := make([]stream.ID, 0, usualWords)
	for ; c.more(); c.next() {
		id, err := stream.ParseID(c.words[0])
		if err != nil {
			break // the options begin
		}
		ids = append(ids, id)
	}
	for c.more() {
		c.claimOption(&o)
	}
	return c.reply.claimed(g.Claim(consumer, ids, o), o.JustID)
}

func (c *call) claimOption(o *stream.ClaimOptions) {
	word := c.next()
	option := upper(word)
	number := func() int64 { return parseInt(c.next(), "ERR Invalid "+option+" option argument for XCLAIM") }
	switch {
	case option == "FORCE":
		o.Force = true
	case option == "JUSTID":
		o.JustID = true
	case option == "IDLE" && c.more():
		o.Delivered = time.UnixMilli(c.tx.Now().UnixMilli() - number())
	case option == "TIME" && c.more():
		o.Delivered = time.UnixMilli(number())
	case option == "RETRYCOUNT" && c.more():
		o.Deliveries = number()
		o.SetDeliveries = o.Deliveries >= 0
	case option == "LASTID" && c.more():
		o.LastID = c.id()
	default:
		fail("ERR Unrecognized XCLAIM option '" + cString(word) + "'")
	}
}

func xautoClaim(c *call) replied {
	const errCount, maxCount = "ERR COUNT must be > 0", math.MaxInt64 / 16
	key, name, consumer := c.next(), c.next(), c.next()
	o := stream.AutoClaimOptions{MinIdle: c.minIdle("ERR Invalid min-idle-time argument for XAUTOCLAIM")}
	start := rangeStart(c.next())
	for c.more() {
		switch c.keyword() {
		case "COUNT":
			count := parseInt(c.next(), errCount)
			failIf(count < 1 || count > maxCount, errCount)
			o.Count = toInt(count)
		case "JUSTID":
			o.JustID = true
		default:
			fail(errSyntax)
		}
	}
	claimed, deleted, next := c.group(key, name, "").AutoClaim(view.Bytes(consumer), start, o)
	c.reply.to.Unlimit() // the entries have changed owners, and each is there only once
	if !c.counts() {     // the list of deleted entries came with Redis 7
		c.reply.array(2)
		c.reply.id(next)
		return c.reply.claimed(claimed, o.JustID)
	}
	c.reply.array(3)
	c.reply.id(next)
	c.reply.claimed(claimed, o.JustID)
	return each(c.reply, deleted, c.reply.id)
}
