package command

import (
	"cmp"
	"iter"
	"math"
	"time"

	"github.com/redisds/redisds/db/internal/resp"
	"github.com/redisds/redisds/stream"
)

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
		o.mapOf(4)
		o.named("name").bytes(resp.Plain, name)
		o.named("pending").int(info.Pending)
		o.named("idle").int64(c.since(info.Seen))
		o.named("inactive").activity(info.Active, c.since)
	}
	return done
}

func xinfoGroups(c *call) replied {
	s, o := c.existingStream(c.next(), errNoSuchKey).Borrow(), c.reply
	done := o.array(s.Info().Groups)
	for name, g := range s.Groups() {
		info := g.Info()
		o.mapOf(6)
		o.named("name").bytes(resp.Plain, name)
		o.named("consumers").int(info.Consumers)
		o.named("pending").int(info.Pending)
		o.progress(info)
	}
	return done
}

// progress writes the three values of a map that say how far a group has read.
func (o *output) progress(info stream.GroupInfo) {
	o.named("last-delivered-id").id(info.LastID)
	o.named("entries-read").intIf(info.EntriesRead, info.EntriesRead != stream.Unknown)
	o.named("lag").intIf(info.Lag, info.LagKnown)
}

func xinfoStream(c *call) replied {
	s, o := c.existingStream(c.next(), errNoSuchKey).Borrow(), c.reply
	info, full := s.Info(), c.more()
	if full {
		o.mapOf(9)
	} else {
		o.mapOf(10)
	}
	o.named("length").int(s.Len())
	o.named("radix-tree-keys").int(info.Nodes)
	o.named("radix-tree-nodes").int(info.TreeNodes)
	o.named("last-generated-id").id(info.LastID)
	o.named("max-deleted-entry-id").id(info.MaxDeletedID)
	o.named("entries-added").int64(info.EntriesAdded)
	o.named("recorded-first-entry-id").id(info.FirstID)
	if !full {
		o.named("groups").int(info.Groups)
		o.named("first-entry").firstEntry(s.All())
		return o.named("last-entry").firstEntry(s.Backward())
	}
	count := c.fullCount()
	o.named("entries").entries(s, stream.ID{}, stream.MaxID(), false, count)
	done := o.named("groups").array(info.Groups)
	for name, g := range s.Groups() {
		o.fullGroup(name, g, count)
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

func (o *output) fullGroup(name []byte, g *stream.Group, count int) {
	info := g.Info()
	o.mapOf(7)
	o.named("name").bytes(resp.Plain, name)
	o.progress(info)
	o.named("pel-count").int(info.Pending)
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
		o.fullConsumer(g, name, info, count)
	}
}

func (o *output) fullConsumer(g *stream.Group, name []byte, info stream.ConsumerInfo, count int) {
	o.mapOf(5)
	o.named("name").bytes(resp.Plain, name)
	o.named("seen-time").int64(info.Seen.UnixMilli())
	o.named("active-time").activity(info.Active, time.Time.UnixMilli)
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
