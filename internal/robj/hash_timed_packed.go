package robj

import (
	"math/rand/v2"
	"strconv"

	"github.com/redisds/redisds/internal/mem/footprint"
	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/internal/packed"
	"github.com/redisds/redisds/sds"
)

// A TimedPackedHash is Redis's listpackex. It holds field, value, deadline, field,
// value, deadline, in order of deadline, and the fields without one come last. So
// the fields that have expired are always at the front.
type TimedPackedHash struct {
	Blob

	// Announced is the earliest deadline as DUMP gives it, or 0. Redis updates it
	// lazily, so it can be out of date. See [TimedPackedHash.Announce].
	Announced int64
}

const timedStride = 3

// NewTimedPackedHash returns a listpackex with the fields of from, none of which
// has a deadline yet.
func NewTimedPackedHash(from Hash, r *Rules) *TimedPackedHash {
	h := &TimedPackedHash{Blob: NewBlob(r)}
	for field, value := range from.All {
		h.Append(Lend(field), Lend(value), 0)
	}
	return h
}

// SortsLast reports whether a field with this deadline may follow all the others.
func (h *TimedPackedHash) SortsLast(deadline int64) bool {
	if deadline == 0 || h.Len() == 0 {
		return true
	}
	last := h.Entries.Seek(-timedStride)
	latest := readDeadline(&last)
	return latest != 0 && latest <= deadline
}

// Append adds a new field at the end, which must be its place in the order.
func (h *TimedPackedHash) Append(field, value string, deadline int64) {
	end := h.Entries.Seek(h.Entries.Len())
	insertTimed(&end, field, value, deadline)
}

func insertTimed(before *packed.Cursor, field, value string, deadline int64) {
	before.InsertBefore(view.Bytes(field))
	before.InsertBefore(view.Bytes(value))
	before.InsertBefore(strconv.AppendInt(make([]byte, 0, 20), deadline, 10))
}

// readDeadline returns the deadline of the field that c is on, and moves c to the
// next field.
func readDeadline(c *packed.Cursor) int64 {
	c.Skip(2)
	deadline, _ := c.Read().Int()
	return deadline
}

func (h *TimedPackedHash) Len() int { return h.Entries.Len() / timedStride }

func (h *TimedPackedHash) MemoryUsage() int { return footprint.Of(h) + h.Entries.MemoryUsage() }

func (h *TimedPackedHash) Clone() Hash {
	return &TimedPackedHash{Blob: h.clone(), Announced: h.Announced}
}

func (h *TimedPackedHash) Get(field string) (sds.Value, bool) { return h.valueOf(field, timedStride) }

func (h *TimedPackedHash) Set(field, value string) bool {
	found := h.replaceValue(field, value, timedStride)
	if !found {
		h.Append(field, value, 0)
	}
	return !found
}

func (h *TimedPackedHash) Delete(field string) bool { return h.remove(view.Bytes(field), timedStride) }

func (h *TimedPackedHash) All(yield func(field, value sds.Value) bool) {
	h.AllTimed(func(field, value sds.Value, _ int64) bool { return yield(field, value) })
}

func (h *TimedPackedHash) AllTimed(yield func(field, value sds.Value, deadline int64) bool) {
	var c packed.Cursor
	for c.Seek(h.Entries, 0); c.Valid(); {
		field, value := readPair(&c)
		deadline, _ := c.Read().Int()
		if !yield(field, value, deadline) {
			return
		}
	}
}

func (h *TimedPackedHash) Scan(dst []Element, _ uint64) ([]Element, uint64) {
	return h.appendAll(dst, timedStride), 0
}

func (h *TimedPackedHash) Pick(dst []Element, r *rand.Rand, count int) []Element {
	return h.pick(dst, timedStride, r, count)
}

func (h *TimedPackedHash) Deadline(field string) (int64, bool) {
	var c packed.Cursor
	found := h.find(&c, view.Bytes(field), timedStride)
	if !found {
		return 0, false
	}
	return readDeadline(&c), true
}

// SetDeadline moves the field before the others that have the same deadline, or
// to the very end if it no longer has one.
func (h *TimedPackedHash) SetDeadline(field string, deadline int64) {
	old, _ := h.Get(field)
	value := view.String(old.AppendTo(make([]byte, 0, 64)))
	h.Delete(field)
	if deadline == 0 {
		h.Append(field, value, 0)
		return
	}
	place := h.Entries.Seek(0)
	for next := place; next.Valid(); place = next {
		other := readDeadline(&next)
		if other == 0 || other >= deadline {
			break
		}
	}
	insertTimed(&place, field, value, deadline)
}

func (h *TimedPackedHash) Earliest() int64 {
	var c packed.Cursor
	c.Seek(h.Entries, 0)
	if !c.Valid() {
		return 0
	}
	return readDeadline(&c)
}

func (h *TimedPackedHash) CountExpired(now int64) (n int) {
	var c packed.Cursor
	for c.Seek(h.Entries, 0); c.Valid() && Expired(readDeadline(&c), now); {
		n++
	}
	return n
}

func (h *TimedPackedHash) AllExpired(now int64) bool {
	last := h.Entries.Seek(-timedStride)
	return !last.Valid() || Expired(readDeadline(&last), now)
}

func (h *TimedPackedHash) DeleteEarliest() { h.Entries.DeleteRange(0, timedStride) }

// Announce updates Announced after a command that gave fields a deadline. least is
// the earliest among the deadlines that the command set or replaced.
//
// Redis keeps its hashes in an index by earliest deadline, and DUMP writes the
// time under which the hash is listed there. To save work, Redis moves a hash
// in that index only after such a command, and only by four seconds or more.
func (h *TimedPackedHash) Announce(least, now int64) {
	const smallestMove = 4000
	if now <= h.Announced && h.Announced < least {
		return
	}
	earliest := h.Earliest()
	if max(earliest-h.Announced, h.Announced-earliest) >= smallestMove || h.Announced == 0 {
		h.Announced = earliest
	}
}
