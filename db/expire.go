package db

import (
	"cmp"
	"math"
	"time"

	"github.com/redisds/redisds/db/internal/store"
	"github.com/redisds/redisds/internal/robj"
)

// unixMilli is like Time.UnixMilli, but clamps the result instead of overflowing.
func unixMilli(t time.Time) int64 {
	switch {
	case t.After(time.UnixMilli(math.MaxInt64)) || t.Unix() > math.MaxInt64/1000:
		return math.MaxInt64
	case t.Unix() < math.MinInt64/1000:
		return math.MinInt64
	}
	return t.UnixMilli()
}

// deadlineAt returns the deadline for a time. The time 0 would mean no deadline, so it
// becomes -1.
func deadlineAt(unixMilli int64) int64 { return cmp.Or(unixMilli, -1) }

func deadlineOf(t time.Time) int64 { return deadlineAt(unixMilli(t)) }

// deadlineAfter returns the deadline for a time to live. A ttl of 0 gives no deadline.
func deadlineAfter(now int64, ttl time.Duration) int64 {
	if ttl == 0 {
		return store.NoDeadline
	}
	return deadlineAt(now + (ttl - 1).Milliseconds() + 1)
}

// deadlineIfAny returns the deadline of r, or no deadline if r is nil.
func deadlineIfAny(r store.Record) int64 {
	if r == nil {
		return store.NoDeadline
	}
	return r.Deadline()
}

func timeOf(deadline int64) time.Time {
	if deadline == store.NoDeadline {
		return time.Time{}
	}
	return time.UnixMilli(deadline)
}

// Deadline returns when a key expires, or the zero time if it never does, and
// whether there is such a key.
func (tx *Tx) Deadline(key string) (time.Time, bool) {
	_, r := tx.read(key)
	return timeOf(deadlineIfAny(r)), r != nil
}

// deadlineOf returns the deadline of a key, or the one that it will get once the empty
// value that the Tx has handed out is filled. r is the key's record, or nil.
func (op *operation) deadlineOf(k store.Key, r store.Record) int64 {
	if v := op.tx.find(k); r == nil && v != nil {
		return v.deadline
	}
	return deadlineIfAny(r)
}

// Expire gives a key a deadline, to the millisecond, and reports whether there is
// such a key. The zero time means never, as in the result of [Tx.Deadline]. Any other
// deadline that is not in the future deletes the key. To give a key a new value and keep
// its deadline, use [Tx.PutKeepTTL].
//
// If the key is missing but the Tx has handed out an empty value for it, the key gets the
// deadline when that value is filled.
func (tx *Tx) Expire(key string, at time.Time) bool {
	if at.IsZero() {
		tx.Persist(key)
		_, r := tx.lookup(key)
		return r != nil
	}
	if unixMilli(at) <= tx.active().now {
		return tx.Delete(key)
	}
	k, r := tx.lookup(key)
	if r != nil {
		tx.op.use(k, r)
		tx.op.setDeadline(k, deadlineOf(at))
	} else if v := tx.op.tx.find(k); v != nil {
		v.deadline = deadlineOf(at)
	}
	return r != nil
}

// Persist removes a key's deadline, and reports whether it had one.
func (tx *Tx) Persist(key string) bool {
	k, r := tx.lookup(key)
	if r == nil {
		if v := tx.op.tx.find(k); v != nil {
			v.deadline = store.NoDeadline
		}
		return false
	}
	tx.op.use(k, r)
	switch {
	case !r.Volatile():
		return false
	case r.Form() == robj.FormString: // a string's encoding may depend on the deadline
		v := withoutDeadline(tx.op.settings.config, k.Name, store.Value{Text: r.Text()})
		tx.op.put(k, r, v, store.NoDeadline, r.Usage())
		tx.op.changed(k)
	default:
		tx.op.setDeadline(k, store.NoDeadline)
	}
	return true
}
