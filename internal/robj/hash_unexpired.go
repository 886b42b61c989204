package robj

import (
	"math"
	"math/rand/v2"

	"github.com/redisds/redisds/sds"
)

// Unexpired returns a body for reading that has those fields of h which have not
// expired. It deletes none, because a read must not write.
func Unexpired(h TimedHash, now int64) Hash {
	if !Expired(h.Earliest(), now) {
		return h
	}
	return unexpiredHash{h, now}
}

// An unexpiredHash hides the fields that have expired. Its methods also take time for
// those fields.
type unexpiredHash struct {
	TimedHash
	now int64
}

func (h unexpiredHash) Len() int {
	if h.AllExpired(h.now) {
		return 0
	}
	return h.TimedHash.Len() - h.CountExpired(h.now)
}

func (h unexpiredHash) Clone() Hash {
	clone := AsTimed(h.TimedHash.Clone())
	DeleteExpired(clone, h.now, math.MaxInt)
	return clone
}

func (h unexpiredHash) hides(field string) bool {
	deadline, _ := h.Deadline(field)
	return Expired(deadline, h.now)
}

func (h unexpiredHash) Get(field string) (sds.Value, bool) {
	if h.hides(field) {
		return sds.Value{}, false
	}
	return h.TimedHash.Get(field)
}

func (h unexpiredHash) All(yield func(field, value sds.Value) bool) {
	h.AllTimed(func(field, value sds.Value, deadline int64) bool {
		return Expired(deadline, h.now) || yield(field, value)
	})
}

func (h unexpiredHash) Scan(dst []Element, cursor uint64) ([]Element, uint64) {
	all, next := h.TimedHash.Scan(dst, cursor)
	return h.unexpired(all, len(dst)), next
}

func (h unexpiredHash) Pick(dst []Element, r *rand.Rand, count int) []Element {
	for end := len(dst) + count; len(dst) < end; {
		dst = h.unexpired(h.TimedHash.Pick(dst, r, end-len(dst)), len(dst))
	}
	return dst
}

// unexpired keeps the first n elements, and those of the others that have not expired.
func (h unexpiredHash) unexpired(elements []Element, n int) []Element {
	return Filter(elements, n, func(e *Element) bool { return !h.hides(Lend(e.Name)) })
}
