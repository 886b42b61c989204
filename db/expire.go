package db

import (
	"cmp"
	"math"
	"time"

	"github.com/redisds/redisds/db/internal/store"
	"github.com/redisds/redisds/db/internal/stored"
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

// deadlineOf returns the deadline for a time. The zero time gives no deadline.
func deadlineOf(t time.Time) int64 {
	if t.IsZero() {
		return store.NoDeadline
	}
	return deadlineAt(unixMilli(t))
}

// deadlineAfter returns the deadline for a time to live. A ttl of 0 gives no deadline.
func deadlineAfter(now int64, ttl time.Duration) int64 {
	if ttl == 0 {
		return store.NoDeadline
	}
	return deadlineAt(now + (ttl - 1).Milliseconds() + 1)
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
	_, e := tx.active().read(key)
	return timeOf(e.Deadline()), e.Found()
}

// deadlineOf returns the deadline of a key, or the one that it will get once the empty
// value that the Tx has handed out is filled. e is the key's entry.
func (t *transaction) deadlineOf(k store.Key, e store.Entry) int64 {
	if h := t.find(k); !e.Found() && h != nil {
		return h.deadline
	}
	return e.Deadline()
}

// Expire gives a key a deadline, to the millisecond, and reports whether there is
// such a key. The zero time means never, as in the result of [Tx.Deadline]. Any other
// deadline that is not in the future deletes the key. To give a key a new value and keep
// its deadline, use [Tx.PutKeepTTL].
//
// If the key is missing but the Tx has handed out an empty value for it, the key gets the
// deadline when that value is filled.
func (tx *Tx) Expire(key string, at time.Time) bool {
	t, deadline := tx.active(), deadlineOf(at)
	if deadline != store.NoDeadline && deadline <= t.op.now {
		return tx.Delete(key)
	}
	k, e := t.lookup(key)
	t.setDeadline(k, e, deadline)
	return e.Found()
}

// Persist removes a key's deadline, and reports whether it had one.
func (tx *Tx) Persist(key string) bool {
	k, e := tx.active().lookup(key)
	had := e.Deadline() != store.NoDeadline
	tx.t.setDeadline(k, e, store.NoDeadline)
	return had
}

func (t *transaction) setDeadline(k store.Key, e store.Entry, deadline int64) {
	if h := t.find(k); h != nil {
		h.deadline, h.entry = deadline, store.Entry{}
		h.leaveRecord()
	}
	if !e.Found() {
		return
	}
	t.use(k, e)
	if deadline == store.NoDeadline && !e.Record().Volatile() {
		return
	}
	var v stored.Value
	e.Load(&v)
	if deadline == store.NoDeadline {
		v.LoseDeadline(t.op.settings.placeOf(k.Name, true))
	}
	if t.check(t.op.put(k, e, &v, deadline, e.Record().Usage())) {
		t.op.changed(k)
	}
}
