package stream

import (
	"time"

	"github.com/redisds/redisds/rax"
)

// ClaimOptions are the options of [Group.Claim], with Redis's names beside them.
type ClaimOptions struct {
	MinIdle time.Duration // skip an entry that was delivered more recently than this
	Force   bool          // FORCE: also claim an entry that is not pending
	JustID  bool          // JUSTID: do not count this as a delivery
	LastID  ID            // LASTID: move the group up to this ID, if it is behind

	// Delivered is the delivery time to record: TIME or IDLE. A time that is zero,
	// before 1970 or in the future means now.
	Delivered time.Time
	// Deliveries is the delivery count to record: RETRYCOUNT. It is used only if
	// SetDeliveries is true.
	Deliveries    int64
	SetDeliveries bool
}

// Claim transfers the pending entries with the given IDs to a consumer, as XCLAIM
// does, and returns the entries that it transferred. An entry that has been
// deleted from the stream is not transferred, and stops being pending. Each ID
// costs one seek.
func (g *Group) Claim(consumer []byte, ids []ID, o ClaimOptions) (claimed []Entry) {
	now := g.approach(consumer)
	if g.lastID.less(o.LastID) {
		g.lastID = o.LastID
	}
	force := o.Force
	for _, id := range ids {
		e, exists := g.stream.Get(id)
		o.Force = force && exists
		if !exists && g.stream.options.Model != Redis62 {
			g.Ack(id)
		} else if g.claim(consumer, id, now, &o) {
			claimed = append(claimed, e)
		}
	}
	return claimed
}

// approach records that a consumer tries to read or claim, and returns the current time.
func (g *Group) approach(consumer []byte) (now int64) {
	if g.stream.options.Model == Redis62 {
		return g.stream.options.now()
	}
	_, now = g.touchConsumer(consumer)
	return now
}

// claim transfers an entry to a consumer if o allows it, and reports whether it did.
func (g *Group) claim(consumer []byte, id ID, now int64, o *ClaimOptions) bool {
	d, pending := tree(&g.pending).Get(id.key())
	switch {
	case !pending && o.Force:
		d.count = 1 // as if it had been read
	case !pending || !d.idleFor(o.MinIdle, now):
		return false
	}
	c := g.consumerSeen(consumer, now)
	d.owner, d.time = c, o.Delivered.UnixMilli()
	if d.time < 0 || d.time > now {
		d.time = now
	}
	if o.SetDeliveries {
		d.count = o.Deliveries
	} else if !o.JustID {
		d.count = oneMore(d.count)
	}
	g.assign(id, d)
	c.active = now
	return true
}

// AutoClaimOptions are the options of [Group.AutoClaim].
type AutoClaimOptions struct {
	MinIdle time.Duration // skip an entry that was delivered more recently than this
	Count   int           // the most entries to claim or report as deleted; zero or less means 100
	JustID  bool          // do not count this as a delivery
}

// AutoClaim transfers to a consumer the pending entries from start on that have
// been idle for at least o.MinIdle, as XAUTOCLAIM does. It examines at most ten
// times o.Count entries, at the cost of a seek each.
//
// It returns the claimed entries, the IDs of pending entries that had been
// deleted from the stream, and the start for the next call. The deleted entries
// stop being pending. next is 0-0 when AutoClaim has reached the end.
func (g *Group) AutoClaim(consumer []byte, start ID, o AutoClaimOptions) (claimed []Entry, deleted []ID, next ID) {
	const examinedPerClaim = 10
	if o.Count <= 0 {
		o.Count = 100
	}
	now := g.approach(consumer)
	at := tree(&g.pending).Seek(rax.GreaterOrEqual, start.key())
	for examined := 0; at.Valid(); examined++ {
		id := idOf(at.Key())
		if len(claimed)+len(deleted) == o.Count || examined/examinedPerClaim == o.Count {
			return claimed, deleted, id
		}
		e, exists := g.stream.Get(id)
		if !exists && g.stream.options.Model != Redis62 {
			g.Ack(id)
			deleted = append(deleted, id)
		} else if g.claim(consumer, id, now, &ClaimOptions{MinIdle: o.MinIdle, JustID: o.JustID}) {
			claimed = append(claimed, e)
		}
		at.Next()
	}
	return claimed, deleted, ID{}
}
