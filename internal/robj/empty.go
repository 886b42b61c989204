package robj

import (
	"sync"

	"github.com/redisds/redisds/intset"
)

// empties holds an empty body of one type for each profile. A collection has no body of
// its own until its first edit, and its reads use one of these meanwhile. They are never
// written. They are made on first use, so that a program links only the types that it has.
type empties[B any] struct {
	once   sync.Once
	bodies [len(rules)]B
}

func emptyOf[B any](e *empties[B], p Profile, newBody func(*Rules) B) B {
	e.once.Do(func() {
		for p := range e.bodies {
			e.bodies[p] = newBody(&rules[p])
		}
	})
	return e.bodies[p]
}

var (
	emptyLists  empties[List]
	emptyHashes empties[Hash]
	emptySets   empties[Set]
	emptyZSets  empties[ZSet]
)

// ListIn returns the body of a list, for reading.
func ListIn(h *Head, s *Slot[List]) List {
	if s.body == nil {
		return emptyList(h)
	}
	return s.body
}

//go:noinline
func emptyList(h *Head) List {
	return emptyOf(&emptyLists, h.head.Profile, func(r *Rules) List { return r.NewList(1, 0) })
}

// HashIn returns the body of a hash, for reading.
func HashIn(h *Head, s *Slot[Hash]) Hash {
	if s.body == nil {
		return emptyHash(h)
	}
	return s.body
}

//go:noinline
func emptyHash(h *Head) Hash {
	return emptyOf(&emptyHashes, h.head.Profile, func(r *Rules) Hash { return PackedHash{NewBlob(r)} })
}

// SetIn returns the body of a set, for reading.
func SetIn(h *Head, s *Slot[Set]) Set {
	if s.body == nil {
		return emptySet(h)
	}
	return s.body
}

//go:noinline
func emptySet(h *Head) Set {
	return emptyOf(&emptySets, h.head.Profile, func(*Rules) Set { return IntSet{intset.New()} })
}

// ZSetIn returns the body of a sorted set, for reading.
func ZSetIn(h *Head, s *Slot[ZSet]) ZSet {
	if s.body == nil {
		return emptyZSet(h)
	}
	return s.body
}

//go:noinline
func emptyZSet(h *Head) ZSet {
	return emptyOf(&emptyZSets, h.head.Profile, func(r *Rules) ZSet { return PackedZSet{NewBlob(r)} })
}
