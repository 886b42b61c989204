package robj

import "github.com/redisds/redisds/sds"

// A TimedHash is the body of a hash whose fields can have deadlines. A deadline
// is a Unix time in milliseconds, and 0 means that the field has none.
//
// The body only stores the deadlines. It never reads a clock, and its Set keeps the
// deadline that a field has. [DeleteExpired] deletes the fields that have expired.
type TimedHash interface {
	Hash
	Deadline(field string) (deadline int64, found bool)
	// SetDeadline must be given a field that is in the hash.
	SetDeadline(field string, deadline int64)
	// Earliest returns the earliest deadline, or 0 if no field has one.
	Earliest() int64
	// CountExpired returns the number of fields that have expired, in O(that number).
	CountExpired(now int64) int
	// AllExpired reports whether every field is known to have expired, in O(1).
	AllExpired(now int64) bool
	// DeleteEarliest deletes a field that has the earliest deadline.
	DeleteEarliest()
	// AllTimed yields each field with its value and its deadline.
	AllTimed(yield func(field, value sds.Value, deadline int64) bool)
}

// AsTimed returns h as a TimedHash, or nil if it is not one. For a hash without deadlines
// it is faster than a type assertion to the interface alone. It converts no concrete type,
// so that a program links those types only if it sets a deadline.
func AsTimed(h Hash) TimedHash {
	switch h.(type) {
	case *TimedPackedHash, *TimedTableHash:
		return h.(TimedHash)
	}
	return nil
}

// WithDeadlines returns h itself if it is a TimedHash. Otherwise it returns the
// TimedHash that h becomes under the rules, and h must not be used again.
func WithDeadlines(h Hash, r *Rules, hashSeed uint64) TimedHash {
	switch h := h.(type) {
	case PackedHash:
		if r.TimedListpacks {
			return NewTimedPackedHash(h, r)
		}
		return newTableHash(h, 0, r.TableOptions(hashSeed)).timed()
	case *TableHash:
		return h.timed()
	}
	return AsTimed(h)
}

// DeadlineOf returns a field's deadline, or 0 if it has none, and whether the field
// exists. h need not be a [TimedHash].
func DeadlineOf(h Hash, field string) (deadline int64, found bool) {
	if timed := AsTimed(h); timed != nil {
		return timed.Deadline(field)
	}
	_, found = h.Get(field)
	return 0, found
}

// AllTimed yields each field with its value and its deadline, which is 0 if it has
// none. h need not be a [TimedHash].
func AllTimed(h Hash, yield func(field, value sds.Value, deadline int64) bool) {
	if timed := AsTimed(h); timed != nil {
		timed.AllTimed(yield)
		return
	}
	h.All(func(field, value sds.Value) bool { return yield(field, value, 0) })
}

// Expired reports whether a field's deadline has passed. As with a key, the field
// still exists during the millisecond of its deadline.
func Expired(deadline, now int64) bool { return deadline != 0 && deadline < now }

// DeleteExpired deletes up to limit fields that have expired, earliest first, and
// then any of the named fields that has expired too. It returns how many it deleted.
func DeleteExpired(h TimedHash, now int64, limit int, named ...string) (deleted int) {
	for deleted < limit && Expired(h.Earliest(), now) {
		h.DeleteEarliest()
		deleted++
	}
	if Expired(h.Earliest(), now) {
		for _, field := range named {
			deadline, _ := h.Deadline(field)
			if Expired(deadline, now) {
				h.Delete(field)
				deleted++
			}
		}
	}
	if small, ok := h.(*TimedPackedHash); ok && Expired(small.Announced, now) {
		small.Announced = small.Earliest()
	}
	return deleted
}
