package stream

import (
	"bytes"
	"iter"
	"math"
	"time"

	"github.com/redisds/redisds/rax"
)

// A delivery is what a group knows of a pending entry. Redis calls it a NACK.
type delivery struct {
	owner *consumer
	time  int64 // Unix milliseconds
	count int64
	turn  uint64 // orders the deliveries of one millisecond; assign sets it
}

// ReadOptions are the options of [Group.Read].
type ReadOptions struct {
	Count int  // the most entries to deliver; zero or less is no limit
	NoAck bool // deliver the entries without making them pending
}

// Read delivers to a consumer the entries that the group has not yet delivered,
// and makes them pending, as XREADGROUP does with ">". It costs a seek, and O(1)
// for each field. The caller owns the returned slice, like every slice of entries
// that a Group returns.
func (g *Group) Read(consumer []byte, o ReadOptions) (entries []Entry) {
	now := g.approach(consumer)
	for e := range g.stream.After(g.lastID) {
		c := g.consumerSeen(consumer, now)
		g.advance(e.ID)
		if !o.NoAck {
			g.assign(e.ID, delivery{owner: c, time: now, count: 1})
			c.active = now
		}
		entries = append(entries, e)
		if len(entries) == o.Count {
			break
		}
	}
	return entries
}

// ReadPending delivers again the consumer's own pending entries that come after
// the given ID, as XREADGROUP does with an ID. If count is positive, it returns
// at most count entries. Each entry costs one seek. An entry that has been
// deleted from the stream is returned with no fields, and its delivery count and
// time do not change.
func (g *Group) ReadPending(consumer []byte, after ID, count int) (entries []Entry) {
	c, now := g.touchConsumer(consumer)
	for at := tree(&c.pending).Seek(rax.Greater, after.key()); at.Valid(); at.Next() {
		e, exists := g.stream.Get(idOf(at.Key()))
		if exists {
			d, _ := tree(&g.pending).Get(at.Key())
			g.assign(e.ID, delivery{owner: c, time: now, count: oneMore(d.count)})
		}
		entries = append(entries, e)
		if len(entries) == count {
			break
		}
	}
	return entries
}

// Ack acknowledges an entry, as XACK does, so that it is no longer pending. It
// reports whether the entry was pending, and takes amortised O(1).
func (g *Group) Ack(id ID) bool {
	key := id.key()
	d, ok := tree(&g.pending).Get(key)
	if ok {
		g.edit(d.owner, func() {
			tree(&g.pending).Delete(key)
			tree(&d.owner.pending).Delete(key)
			g.dequeue(id, d)
		})
	}
	return ok
}

// assign makes an entry pending as d says, taking it from any other owner.
func (g *Group) assign(id ID, d delivery) {
	key := id.key()
	old, wasPending := tree(&g.pending).Get(key)
	if wasPending && old.owner != d.owner {
		g.edit(old.owner, func() { tree(&old.owner.pending).Delete(key) })
	}
	g.turns++
	d.turn = g.turns
	g.edit(d.owner, func() {
		if wasPending {
			g.dequeue(id, old)
		}
		tree(&g.pending).Set(key, d)
		tree(&d.owner.pending).Set(key, struct{}{})
		g.enqueue(id, d)
	})
}

// oneMore raises a count of deliveries. The largest count marks an entry as failed for good.
func oneMore(count int64) int64 { return min(count, math.MaxInt64-1) + 1 }

// Pending is an entry that has been delivered and not acknowledged.
type Pending struct {
	ID         ID
	Delivered  time.Time // the time of the last delivery
	Deliveries int64     // how many times it has been delivered
}

func (d delivery) show(id ID) Pending { return Pending{id, time.UnixMilli(d.time), d.count} }

func (d delivery) idleFor(minIdle time.Duration, now int64) bool {
	return minIdle <= 0 || d.released() || now-d.time >= minIdle.Milliseconds()
}

// Pending yields the pending entries from start to end, both included, that have
// been idle for minIdle or longer, as XPENDING does. It takes O(1) for each
// pending entry in that range. Each entry comes with a copy of its consumer's name,
// or with nil if it has been released.
// The loop may change the stream.
func (g *Group) Pending(start, end ID, minIdle time.Duration) iter.Seq2[[]byte, Pending] {
	return func(yield func([]byte, Pending) bool) {
		now := g.stream.options.now()
		for id, d := range byID(&g.pending, start) {
			if end.less(id) || d.idleFor(minIdle, now) && !yield(bytes.Clone(d.owner.name), d.show(id)) {
				return
			}
		}
	}
}

// PendingFor yields one consumer's pending entries from start to end that have
// been idle for minIdle or longer. Unlike [Group.Pending], it spends no time on
// other consumers. It does not create the consumer.
func (g *Group) PendingFor(consumer []byte, start, end ID, minIdle time.Duration) iter.Seq[Pending] {
	c, ok := tree(&g.consumers).Get(consumer)
	return func(yield func(Pending) bool) {
		if !ok {
			return
		}
		now := g.stream.options.now()
		for id := range byID(&c.pending, start) {
			d, _ := tree(&g.pending).Get(id.key())
			if end.less(id) || d.owner == c && d.idleFor(minIdle, now) && !yield(d.show(id)) {
				return
			}
		}
	}
}
