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

// EmptyList returns the profile's empty list, which must not be changed.
//
//go:noinline
func (p Profile) EmptyList() List {
	return emptyOf(&emptyLists, p, func(r *Rules) List { return r.NewList(1, 0) })
}

// EmptyHash returns the profile's empty hash, which must not be changed.
//
//go:noinline
func (p Profile) EmptyHash() Hash {
	return emptyOf(&emptyHashes, p, func(r *Rules) Hash { return PackedHash{NewBlob(r)} })
}

// EmptySet returns the profile's empty set, which must not be changed.
//
//go:noinline
func (p Profile) EmptySet() Set {
	return emptyOf(&emptySets, p, func(*Rules) Set { return IntSet{intset.New()} })
}

// EmptyZSet returns the profile's empty sorted set, which must not be changed.
//
//go:noinline
func (p Profile) EmptyZSet() ZSet {
	return emptyOf(&emptyZSets, p, func(r *Rules) ZSet { return PackedZSet{NewBlob(r)} })
}
