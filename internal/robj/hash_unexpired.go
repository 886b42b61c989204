package robj

import (
	"math"
	"math/rand/v2"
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

func (h unexpiredHash) Get(field string) (string, bool) {
	if h.hides(field) {
		return "", false
	}
	return h.TimedHash.Get(field)
}

func (h unexpiredHash) All(yield func(field, value string) bool) {
	h.AllTimed(func(field, value string, deadline int64) bool {
		return Expired(deadline, h.now) || yield(field, value)
	})
}

func (h unexpiredHash) Scan(cursor uint64, visit func(field, value string)) uint64 {
	return h.TimedHash.Scan(cursor, func(field, value string) {
		if !h.hides(field) {
			visit(field, value)
		}
	})
}

func (h unexpiredHash) Random(r *rand.Rand) (field, value string) {
	for {
		field, value = h.TimedHash.Random(r)
		if !h.hides(field) {
			return field, value
		}
	}
}
