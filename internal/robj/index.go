package robj

import (
	"math/rand/v2"

	"github.com/redisds/redisds/dict"
	"github.com/redisds/redisds/hashtable"
	"github.com/redisds/redisds/internal/mem/arena"
	"github.com/redisds/redisds/layout"
)

// An index is a set of records, kept in a dict or in a hashtable as the profile
// says. Exactly one of its fields is set. Each method calls the matching method of
// that structure.
//
// It is a two-way switch and not an interface, because the function that each
// search is given would escape to the heap through an interface.
type index struct {
	dict  *dict.Dict[arena.Ref, struct{}]
	table *hashtable.Table[arena.Ref, struct{}]
}

// newIndex returns an empty index with room for n records.
func newIndex(useHashtable bool, n int, hash func(arena.Ref) uint64, equal func(a, b arena.Ref) bool) (x index) {
	if useHashtable {
		x.table = hashtable.NewFunc[arena.Ref, struct{}](hashtable.Type[arena.Ref]{Hash: hash, Equal: equal})
		x.table.Grow(n)
	} else {
		x.dict = dict.NewFunc(dict.Type[arena.Ref, struct{}]{Hash: hash, Equal: equal})
		x.dict.Grow(n)
	}
	return x
}

func (x index) isHashtable() bool { return x.table != nil }

func (x index) len() int {
	if x.isHashtable() {
		return x.table.Len()
	}
	return x.dict.Len()
}

func (x index) memoryUsage() int {
	if x.isHashtable() {
		return x.table.MemoryUsage()
	}
	return x.dict.MemoryUsage()
}

func (x index) rehashing() bool {
	if x.isHashtable() {
		return x.table.Rehashing()
	}
	return x.dict.Rehashing()
}

func (x index) rehash(steps int) {
	if x.isHashtable() {
		x.table.Rehash(steps)
	} else {
		x.dict.Rehash(steps)
	}
}

func (x index) all(yield func(arena.Ref, struct{}) bool) {
	if x.isHashtable() {
		x.table.All()(yield)
	} else {
		x.dict.All()(yield)
	}
}

func (x index) scan(cursor uint64, visit func(arena.Ref, struct{})) uint64 {
	if x.isHashtable() {
		return x.table.Scan(cursor, visit)
	}
	return x.dict.Scan(cursor, visit)
}

// pick visits count random records of an index that is not empty. It gives the generator to a
// copy of the structure's header, because a read must not write to the structure itself.
func (x index) pick(r *rand.Rand, count int, visit func(arena.Ref)) {
	if x.isHashtable() {
		table := *x.table
		table.SetRand(r)
		for range count {
			ref, _, _ := table.FairRandom()
			visit(ref)
		}
		return
	}
	dict := *x.dict
	dict.SetRand(r)
	for range count {
		ref, _, _ := dict.FairRandom()
		visit(ref)
	}
}

func (x index) layout(o layout.Options, describe func(arena.Ref) layout.Node) layout.Diagram {
	entry := func(ref arena.Ref, _ struct{}) layout.Node { return describe(ref) }
	if x.isHashtable() {
		return x.table.LayoutWith(o, entry)
	}
	return x.dict.LayoutWith(o, entry)
}

// find returns the record that matches. Use seek instead to change the index.
func (x index) find(hash uint64, match func(arena.Ref) bool) (ref arena.Ref, found bool) {
	if x.isHashtable() {
		if c := x.table.Seek(hash, match); c.Valid() {
			return c.Key(), true
		}
	} else if c := x.dict.Seek(hash, match); c.Valid() {
		return c.Key(), true
	}
	return ref, false
}

// A place is where a record is in an index, or where it would be. It is valid
// until the index changes.
type place struct {
	ref   arena.Ref // if found
	found bool

	inHashtable bool
	dict        dict.Cursor[arena.Ref, struct{}]
	table       hashtable.Cursor[arena.Ref, struct{}]
}

// seek looks for a record and stores the result in p. A place is too large to
// return by value quickly.
func (x index) seek(p *place, hash uint64, match func(arena.Ref) bool) {
	p.inHashtable = x.isHashtable()
	if p.inHashtable {
		p.table = x.table.Seek(hash, match)
		p.found = p.table.Valid()
		if p.found {
			p.ref = p.table.Key()
		}
		return
	}
	p.dict = x.dict.Seek(hash, match)
	p.found = p.dict.Valid()
	if p.found {
		p.ref = p.dict.Key()
	}
}

func (p *place) set(ref arena.Ref) {
	if p.inHashtable {
		p.table.Set(ref, struct{}{})
	} else {
		p.dict.Set(ref, struct{}{})
	}
}

func (p *place) delete() {
	if p.inHashtable {
		p.table.Delete()
	} else {
		p.dict.Delete()
	}
}
