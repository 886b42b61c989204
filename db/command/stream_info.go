package command

import (
	"cmp"
	"iter"
	"math"
	"time"

	"github.com/redisds/redisds/db/internal/resp"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/stream"
)

// mapWith starts a map of XINFO with n values, and those that came with Redis 7 and with Redis 8
// if the profile has them.
func (c *call) mapWith(n, from7, from8 int) {
	if c.counts() {
		n += from7
	}
	if c.releases() {
		n += from8
	}
	c.reply.mapOf(n)
}

// counts reports whether XINFO shows the counters and times that came with Redis 7.
func (c *call) counts() bool { return c.rules().Commands.Has(robj.Commands72) }

// releases reports whether XINFO shows producers and released entries.
func (c *call) releases() bool { return c.rules().Commands.Has(robj.Commands88) }

// activity writes when a consumer was last active, or -1 if it never was.
func (o *output) activity(t time.Time, milliseconds func(time.Time) int64) replied {
	if t.IsZero() {
		return o.int(-1)
	}
	return o.int64(milliseconds(t))
}

func xinfoConsumers(c *call) replied {
	g, o := c.nextGroup(errNoSuchKey), c.reply
	done := o.array(g.Info().Consumers)
	for name, info := range g.Consumers() {
		c.mapWith(3, 1, 0)
		o.named("name").bytes(resp.Plain, name)
		o.named("pending").int(info.Pending)
		o.named("idle").int64(c.since(info.Seen))
		if c.counts() {
			o.named("inactive").activity(info.Active, c.since)
		}
	}
	return done
}

func xinfoGroups(c *call) replied {
	s, o := c.existingStream(c.next(), errNoSuchKey).Borrow(), c.reply
	done := o.array(s.Info().Groups)
	for name, g := range s.Groups() {
		info := g.Info()
		c.mapWith(4, 2, 0)
		o.named("name").bytes(resp.Plain, name)
		o.named("consumers").int(info.Consumers)
		o.named("pending").int(info.Pending)
		c.progress(info)
	}
	return done
}

// progress writes the values of a map that say how far a group has read.
func (c *call) progress(info stream.GroupInfo) {
	o := c.reply
	o.named("last-delivered-id").id(info.LastID)
	if !c.counts() {
		return
	}
	o.named("entries-read").intIf(info.EntriesRead, info.EntriesRead != stream.Unknown)
	o.named("lag").intIf(info.Lag, info.LagKnown)
}

func xinfoStream(c *call) replied {
	s, o := c.existingStream(c.next(), errNoSuchKey).Borrow(), c.reply
	info, full := s.Info(), c.more()
	if full {
		c.mapWith(6, 3, 6)
	} else {
		c.mapWith(7, 3, 6)
	}
	o.named("length").int(s.Len())
	o.named("radix-tree-keys").int(info.Nodes)
	o.named("radix-tree-nodes").int(info.TreeNodes)
	o.named("last-generated-id").id(info.LastID)
	if c.counts() {
		o.named("max-deleted-entry-id").id(info.MaxDeletedID)
		o.named("entries-added").int64(info.EntriesAdded)
		o.named("recorded-first-entry-id").id(info.FirstID)
	}
	if c.releases() {
		o.idempotency(s.Idempotency())
	}
	if !full {
		o.named("groups").int(info.Groups)
		o.named("first-entry").firstEntry(s.All())
		return o.named("last-entry").firstEntry(s.Backward())
	}
	count := c.fullCount()
	o.named("entries").entries(s, stream.ID{}, stream.MaxID(), false, count)
	done := o.named("groups").array(info.Groups)
	for name, g := range s.Groups() {
		c.fullGroup(name, g, count)
	}
	return done
}

func (o *output) firstEntry(entries iter.Seq[stream.Entry]) replied {
	for e := range entries {
		return o.entry(e)
	}
	return o.null()
}

// fullCount reads the most items that XINFO STREAM FULL shows in each list of entries.
func (c *call) fullCount() int {
	c.checkSubcommand(c.accept("FULL") && (!c.more() || len(c.words) == 2 && c.accept("COUNT")))
	count := -1
	if c.more() {
		count = c.int()
	}
	if count < 0 {
		return 10
	}
	return cmp.Or(count, math.MaxInt)
}

func (c *call) fullGroup(name []byte, g *stream.Group, count int) {
	info, o := g.Info(), c.reply
	c.mapWith(5, 2, 1)
	o.named("name").bytes(resp.Plain, name)
	c.progress(info)
	o.named("pel-count").int(info.Pending)
	if c.releases() {
		o.named("nacked-count").int(info.Released)
	}
	left := min(info.Pending, count)
	o.named("pending").array(left)
	for consumer, p := range g.Pending(stream.ID{}, stream.MaxID(), 0) {
		o.pending(p, consumer, p.Delivered.UnixMilli())
		left--
		if left == 0 {
			break
		}
	}
	o.named("consumers").array(info.Consumers)
	for name, info := range g.Consumers() {
		c.fullConsumer(g, name, info, count)
	}
}

func (c *call) fullConsumer(g *stream.Group, name []byte, info stream.ConsumerInfo, count int) {
	o := c.reply
	c.mapWith(4, 1, 0)
	o.named("name").bytes(resp.Plain, name)
	o.named("seen-time").int64(info.Seen.UnixMilli())
	if c.counts() {
		o.named("active-time").activity(info.Active, time.Time.UnixMilli)
	}
	o.named("pel-count").int(info.Pending)
	left := min(info.Pending, count)
	o.named("pending").array(left)
	for p := range g.PendingFor(name, stream.ID{}, stream.MaxID(), 0) {
		o.array(3)
		o.id(p.ID)
		o.int64(p.Delivered.UnixMilli())
		o.int64(p.Deliveries)
		left--
		if left == 0 {
			break
		}
	}
}
