package stream

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"
	"time"

	"github.com/redisds/redisds/rax"
)

// This file has the two ways in which Redis 8 hands a pending entry on: its consumer releases
// it, or another consumer takes it as part of a read.

// A Blame says what a release does to an entry's count of deliveries.
type Blame uint8

// The kinds of blame, with the names that XNACK has for them.
const (
	BlameNone  Blame = iota // SILENT: the last delivery does not count
	BlameRetry              // FAIL: the count stays
	BlameEntry              // FATAL: the count becomes the largest int64
)

// ReleaseOptions are the options of [Group.Release].
type ReleaseOptions struct {
	Blame Blame
	Force bool // FORCE: also release an entry of the stream that is not pending

	// Deliveries is the count to record instead: RETRYCOUNT. It is used only if
	// SetDeliveries is true.
	Deliveries    int64
	SetDeliveries bool
}

// Release takes a pending entry from its consumer, as XNACK does, and reports whether it did.
// The entry stays pending, with no owner, and any consumer may claim it at once. Release costs
// at most one seek.
func (g *Group) Release(id ID, o ReleaseOptions) bool {
	d, pending := tree(&g.pending).Get(id.key())
	if !pending {
		if _, exists := g.stream.Get(id); !exists || !o.Force {
			return false
		}
	}
	switch {
	case o.SetDeliveries:
		d.count = o.Deliveries
	case o.Blame == BlameNone:
		d.count = max(d.count-1, 0)
	case o.Blame == BlameEntry:
		d.count = math.MaxInt64
	}
	g.assign(id, delivery{owner: g.noOwner(), count: d.count})
	return true
}

func (d delivery) released() bool { return d.owner.name == nil }

func (g *Group) noOwner() *consumer {
	if g.nobody == nil {
		g.nobody = new(consumer)
		g.addHeld(g.nobody.memoryUsage())
	}
	return g.nobody
}

// released returns the IDs of the released entries, in the order of their release.
func (g *Group) released() (ids []ID) {
	if g.nobody == nil {
		return nil
	}
	turns := map[ID]uint64{}
	for id := range byID(&g.nobody.pending, ID{}) {
		d, _ := tree(&g.pending).Get(id.key())
		ids, turns[id] = append(ids, id), d.turn
	}
	slices.SortFunc(ids, func(a, b ID) int { return cmp.Compare(turns[a], turns[b]) })
	return ids
}

// A Reclaimed is an entry that [Group.Reclaim] has delivered, and its last delivery before that.
type Reclaimed struct {
	Entry    Entry
	Previous Pending
}

// Reclaim delivers to a consumer the pending entries that have been idle for at least minIdle, as
// XREADGROUP's CLAIM does. Released entries come first, and then those that have been idle the
// longest. If count is positive, it delivers at most that many. It passes over entries that have
// been deleted from the stream.
//
// Each entry costs one seek. The first call on a group takes O(n) to index its pending entries
// by time, and the group keeps that index up to date from then on.
func (g *Group) Reclaim(consumer []byte, minIdle time.Duration, count int) (found []Reclaimed) {
	c, now := g.touchConsumer(consumer)
	g.walkQueue(func(e Entry, d delivery) bool {
		if !d.idleFor(minIdle, now) {
			return false
		}
		found = append(found, Reclaimed{e, d.show(e.ID)})
		return len(found) != count
	})
	for _, r := range found {
		g.assign(r.Entry.ID, delivery{owner: c, time: now, count: oneMore(r.Previous.Deliveries)})
		c.active = now
	}
	return found
}

// CanReclaim reports whether [Group.Reclaim] would find an entry. It uses Reclaim's index, and so
// counts as a write.
func (g *Group) CanReclaim(minIdle time.Duration) (found bool) {
	g.walkQueue(func(_ Entry, d delivery) bool {
		found = d.idleFor(minIdle, g.stream.options.now())
		return false
	})
	return found
}

// walkQueue visits the pending entries that the stream still has, in the order of Reclaim.
func (g *Group) walkQueue(visit func(Entry, delivery) bool) {
	if g.queue == nil {
		g.queue = new(bareTree[struct{}])
		for id, d := range byID(&g.pending, ID{}) {
			g.enqueue(id, d)
		}
		g.addHeld(g.queueBytes())
	}
	for at := tree(g.queue).Seek(rax.First, nil); at.Valid(); at.Next() {
		key := at.Key()[queuePrefix:]
		d, _ := tree(&g.pending).Get(key)
		if e, exists := g.stream.Get(idOf(key)); exists && !visit(e, d) {
			return
		}
	}
}

// A key in the queue is a time, a turn and then an ID.
const queuePrefix = 16

func (d delivery) queueKey(id ID) []byte {
	when := uint64(max(d.time, 0)) + 1
	if d.released() {
		when = 0
	}
	key := binary.BigEndian.AppendUint64(make([]byte, 0, 2*queuePrefix), when)
	return append(binary.BigEndian.AppendUint64(key, d.turn), id.key()...)
}

func (g *Group) enqueue(id ID, d delivery) {
	if g.queue != nil {
		tree(g.queue).Set(d.queueKey(id), struct{}{})
	}
}

func (g *Group) dequeue(id ID, d delivery) {
	if g.queue != nil {
		tree(g.queue).Delete(d.queueKey(id))
	}
}

func (g *Group) queueBytes() int {
	if g.queue == nil {
		return 0
	}
	return tree(g.queue).MemoryUsage()
}
