package robj

import (
	"math/rand/v2"

	"github.com/redisds/redisds/internal/mem/arena"
	"github.com/redisds/redisds/internal/packed"
	"github.com/redisds/redisds/intset"
	"github.com/redisds/redisds/sds"
)

// A Set is the body of a set. It takes its members in the form in which it lends them, so
// that an integer goes from one set to another without becoming text.
type Set interface {
	Keyed
	Clone() Set
	Contains(member sds.Value) bool
	Add(member sds.Value) bool
	Remove(member sds.Value) bool
	All(yield func(member sds.Value) bool)
}

// Fill adds the members of from to s, and returns s.
func Fill(s, from Set) Set {
	for member := range from.All {
		s.Add(member)
	}
	return s
}

// An IntSet holds members that are all canonical integers, in ascending order.
type IntSet struct{ Ints *intset.Set }

func (s IntSet) Len() int { return s.Ints.Len() }

func (s IntSet) MemoryUsage() int { return s.Ints.MemoryUsage() }

func (s IntSet) Clone() Set { return IntSet{s.Ints.Clone()} }

func (s IntSet) Contains(member sds.Value) bool {
	n, ok := IntOf(member)
	return ok && s.Ints.Contains(n)
}

// Add must be given an integer.
func (s IntSet) Add(member sds.Value) bool {
	n, _ := IntOf(member)
	return s.Ints.Add(n)
}

func (s IntSet) Remove(member sds.Value) bool {
	n, ok := IntOf(member)
	return ok && s.Ints.Remove(n)
}

func (s IntSet) All(yield func(sds.Value) bool) {
	for n := range s.Ints.All() {
		if !yield(sds.IntValue(n)) {
			return
		}
	}
}

func (s IntSet) Scan(dst []Element, _ uint64) ([]Element, uint64) {
	for n := range s.Ints.All() {
		dst = appendElement(dst, sds.IntValue(n), sds.Value{})
	}
	return dst, 0
}

func (s IntSet) Pick(dst []Element, r *rand.Rand, count int) []Element {
	for range count {
		n, _ := s.Ints.Random(r)
		dst = appendElement(dst, sds.IntValue(n), sds.Value{})
	}
	return dst
}

// A PackedSet holds its members in insertion order.
type PackedSet struct{ Blob }

func (s PackedSet) Len() int { return s.Entries.Len() }

func (s PackedSet) Clone() Set { return PackedSet{s.clone()} }

func (s PackedSet) Contains(member sds.Value) bool {
	var c packed.Cursor
	return s.find(&c, new(Digits).Of(member), 1)
}

func (s PackedSet) Add(member sds.Value) bool {
	if s.Contains(member) {
		return false
	}
	s.Entries.PushBack(new(Digits).Of(member))
	return true
}

func (s PackedSet) Remove(member sds.Value) bool { return s.remove(new(Digits).Of(member), 1) }

func (s PackedSet) All(yield func(sds.Value) bool) { s.Entries.All()(yield) }

func (s PackedSet) Scan(dst []Element, _ uint64) ([]Element, uint64) { return s.appendAll(dst, 1), 0 }

func (s PackedSet) Pick(dst []Element, r *rand.Rand, count int) []Element {
	return s.pick(dst, 1, r, count)
}

// A TableSet is a hash table whose values are all empty. Empty values take no
// space.
type TableSet struct{ table }

// NewTableSet returns a table with the members of from, and room for n.
//
//go:noinline
func NewTableSet(from Set, n int, o TableOptions) Set {
	s := new(TableSet)
	s.init(o, max(n, from.Len()))
	return Fill(s, from)
}

func (s *TableSet) Clone() Set { return NewTableSet(s, 0, s.tableOptions()) }

func (s *TableSet) Contains(member sds.Value) bool {
	_, found := s.find(new(Digits).Of(member))
	return found
}

func (s *TableSet) Add(member sds.Value) bool { return s.set(new(Digits).Of(member), nil, nil) }

func (s *TableSet) Remove(member sds.Value) bool {
	_, found := s.remove(new(Digits).Of(member))
	s.compact(nil)
	return found
}

func (s *TableSet) All(yield func(sds.Value) bool) {
	s.all(func(ref arena.Ref) bool { return yield(sds.BytesValue(s.records.Key(ref))) })
}
