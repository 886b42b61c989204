package object

import (
	"math"
	"time"

	"github.com/redisds/redisds/internal/robj"
)

// An ExpireResult says what [Hash.ExpireMany] did to one field. The numbers are
// those that HEXPIRE replies with.
type ExpireResult int8

// The results of [Hash.ExpireMany].
const (
	FieldMissing   ExpireResult = -2 // the hash has no such field
	FieldUnchanged ExpireResult = 0  // the condition did not allow the change
	FieldScheduled ExpireResult = 1  // the field has the new deadline
	FieldDeleted   ExpireResult = 2  // the deadline is not in the future, so the field is gone
)

// Expire gives a field a deadline and reports whether the field exists, in
// O(log n): HPEXPIREAT. A deadline is kept to the millisecond. If it is not after
// the time of [Config.Now], the field is deleted at once. The zero time means never, as
// in the result of [Hash.Deadline], so it removes the deadline, under any profile.
//
// The error is [ErrNoDeadlines] unless the profile is [Redis74], [Redis88] or [Valkey91].
// It is [ErrDeadline] if the deadline is later than that server allows, which for
// Redis 7.4 is in the year 4199. If Config.Now gives a time before 1970, it is also
// ErrDeadline for a deadline between that time and 1970.
func (h *Hash) Expire(field string, deadline time.Time) (found bool, err error) {
	results, err := h.ExpireMany(Always, deadline, field)
	return err == nil && results[0] != FieldMissing, err
}

// ExpireMany gives fields a deadline as one HPEXPIREAT does, in O(log n) each, and
// returns a result for each field.
//
// The condition is about the deadline that a field has now. IfAbsent and IfPresent
// test whether there is one. IfGreater and IfLess compare the new deadline with
// it, and a field without a deadline counts as having an infinitely late one.
//
// The error is [ErrConditions], or any error of [Hash.Expire].
func (h *Hash) ExpireMany(when Condition, deadline time.Time, fields ...string) ([]ExpireResult, error) {
	h.edit()
	latest := h.rules().MaxFieldDeadline
	switch {
	case latest == 0 && !deadline.IsZero():
		return nil, ErrNoDeadlines
	case deadline.Truncate(time.Millisecond).After(time.UnixMilli(latest)):
		return nil, ErrDeadline
	case when.check() != nil:
		return nil, ErrConditions
	case deadline.IsZero():
		return h.neverExpire(when, fields), nil
	}
	now := h.now()
	hasPassed := deadline.Before(time.UnixMilli(now + 1))
	ms := int64(0)
	if deadline.After(time.UnixMilli(0)) {
		ms = deadline.UnixMilli()
	}
	if ms == 0 && !hasPassed {
		return nil, ErrDeadline // the clock is before 1970, and a body stores no such time
	}
	// Redis converts a listpack before it looks at the fields. Valkey converts it
	// only when a field gets a deadline.
	h.deleteExpired(fields...)
	if h.body().Len() > 0 && h.rules().TimedListpacks {
		h.allowDeadlines()
	}

	results := make([]ExpireResult, len(fields))
	touched, least := 0, int64(math.MaxInt64)
	for i, field := range fields {
		old, found := robj.DeadlineOf(h.body(), field)
		switch {
		case !found:
			results[i] = FieldMissing
			continue
		case !when.allowsDeadline(old, ms):
			continue
		case hasPassed:
			results[i] = FieldDeleted
			h.body().Delete(field)
		default:
			results[i] = FieldScheduled
			h.allowDeadlines().SetDeadline(field, ms)
			least = min(least, ms)
		}
		touched++
		if old != 0 {
			least = min(least, old)
		}
	}
	if small, ok := h.body().(*robj.TimedPackedHash); ok && touched > 0 {
		small.Announce(least, now)
	}
	h.removed(touched, h.body().Len())
	return results, nil
}

// neverExpire is ExpireMany with the zero time, which is later than any deadline.
func (h *Hash) neverExpire(when Condition, fields []string) []ExpireResult {
	results := make([]ExpireResult, len(fields))
	for i, field := range fields {
		old, found := h.Deadline(field)
		switch {
		case !found:
			results[i] = FieldMissing
		case when&IfLess == 0 && when.allowsDeadline(max(old.UnixMilli(), 0), math.MaxInt64):
			results[i] = FieldScheduled
			h.Persist(field)
		}
	}
	return results
}

func (c Condition) allowsDeadline(old, next int64) bool {
	if old == 0 {
		return c&(IfPresent|IfGreater) == 0
	}
	return c&IfAbsent == 0 && (c&IfGreater == 0 || next > old) && (c&IfLess == 0 || next < old)
}

// Deadline returns a field's deadline and whether the field exists, in O(1):
// HPEXPIRETIME, HTTL. The deadline is the zero time if the field has none.
func (h *Hash) Deadline(field string) (deadline time.Time, found bool) {
	ms, found := robj.DeadlineOf(h.body(), field)
	if ms == 0 || robj.Expired(ms, h.now()) {
		return time.Time{}, found && ms == 0
	}
	return time.UnixMilli(ms), true
}

// Persist removes a field's deadline and reports whether it had one, in O(log n):
// HPERSIST. The hash keeps its encoding.
func (h *Hash) Persist(field string) bool {
	h.edit()
	h.deleteExpired(field)
	had := clearDeadline(h.body(), field)
	if had {
		h.changed()
	}
	return had
}

func clearDeadline(body robj.Hash, field string) (had bool) {
	timed := robj.AsTimed(body)
	if timed == nil {
		return false
	}
	old, _ := timed.Deadline(field)
	if old != 0 {
		timed.SetDeadline(field, 0)
	}
	return old != 0
}

// allowDeadlines converts the body, if needed, to one that can hold deadlines.
func (h *Hash) allowDeadlines() robj.TimedHash {
	timed := robj.WithDeadlines(h.body(), h.rules(), h.config().HashSeed)
	*h.slot() = timed
	return timed
}

// now returns the Unix time in milliseconds that deadlines are compared with.
func (h *Hash) now() int64 {
	if owner := h.header().Owner; owner != nil {
		return owner.Now()
	}
	if clock := h.config().Now; clock != nil {
		return clock().UnixMilli()
	}
	return time.Now().UnixMilli()
}

// liveBody returns the body for reading, without the fields that have expired.
func (h *Hash) liveBody() robj.Hash {
	if timed := robj.AsTimed(*h.slot()); timed != nil {
		return robj.Unexpired(timed, h.now())
	}
	return h.body()
}

// deleteExpired is called by a write to the given fields, after edit. It deletes those
// of them that have expired, and only a few other expired fields. So a write stays quick
// even when a million fields expire at the same moment.
func (h *Hash) deleteExpired(fields ...string) {
	const others = 64
	if timed := robj.AsTimed(*h.slot()); timed != nil && robj.Expired(timed.Earliest(), h.now()) {
		h.removed(robj.DeleteExpired(timed, h.now(), others, fields...), timed.Len())
	}
}
