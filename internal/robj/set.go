package robj

import (
	"math/rand/v2"
	"strconv"

	"github.com/redisds/redisds/internal/algo/num"
	"github.com/redisds/redisds/intset"
)

// A Set is the body of a set. Scan and Random work like those of [Hash].
type Set interface {
	Len() int
	MemoryUsage() int
	Clone() Set
	Contains(member string) bool
	Add(member string) bool
	Remove(member string) bool
	All(yield func(member string) bool)
	Scan(cursor uint64, visit func(member string)) (next uint64)
	Random(*rand.Rand) string
}

// Fill adds the members of from to s, and returns s.
func Fill(s, from Set) Set {
	for member := range from.All {
		s.Add(member)
	}
	return s
}

func scanWhole(s Set, visit func(string)) uint64 {
	for member := range s.All {
		visit(member)
	}
	return 0
}

// An IntSet holds members that are all canonical integers, in ascending order.
type IntSet struct{ Ints *intset.Set }

func (s IntSet) Len() int { return s.Ints.Len() }

func (s IntSet) MemoryUsage() int { return s.Ints.MemoryUsage() }

func (s IntSet) Clone() Set { return IntSet{s.Ints.Clone()} }

func (s IntSet) Contains(member string) bool {
	n, ok := num.ParseInt(member)
	return ok && s.Ints.Contains(n)
}

// Add must be given an integer.
func (s IntSet) Add(member string) bool {
	n, _ := num.ParseInt(member)
	return s.Ints.Add(n)
}

func (s IntSet) Remove(member string) bool {
	n, ok := num.ParseInt(member)
	return ok && s.Ints.Remove(n)
}

func (s IntSet) All(yield func(string) bool) {
	for n := range s.Ints.All() {
		if !yield(strconv.FormatInt(n, 10)) {
			return
		}
	}
}

func (s IntSet) Scan(_ uint64, visit func(string)) uint64 { return scanWhole(s, visit) }

func (s IntSet) Random(r *rand.Rand) string {
	n, _ := s.Ints.Random(r)
	return strconv.FormatInt(n, 10)
}

// A PackedSet holds its members in insertion order.
type PackedSet struct{ Blob }

func (s PackedSet) Len() int { return s.Entries.Len() }

func (s PackedSet) Clone() Set { return PackedSet{s.clone()} }

func (s PackedSet) Contains(member string) bool {
	_, found := s.find(member, 1)
	return found
}

func (s PackedSet) Add(member string) bool {
	if s.Contains(member) {
		return false
	}
	s.Entries.PushBack([]byte(member))
	return true
}

func (s PackedSet) Remove(member string) bool { return s.remove(member, 1) }

func (s PackedSet) All(yield func(string) bool) {
	for v := range s.Entries.All() {
		if !yield(v.String()) {
			return
		}
	}
}

func (s PackedSet) Scan(_ uint64, visit func(string)) uint64 { return scanWhole(s, visit) }

func (s PackedSet) Random(r *rand.Rand) string {
	c := s.Entries.Seek(r.IntN(s.Len()))
	return c.Value().String()
}

// A TableSet is a hash table whose values are all empty. Empty values take no
// space.
type TableSet struct{ hash TableHash }

// NewTableSet returns a table with the members of from.
//
//go:noinline
func NewTableSet(from Set, r *Rules) Set { return newTableSet(from, r.Hashtables) }

func newTableSet(from Set, useHashtable bool) Set {
	s := new(TableSet)
	s.hash.init(useHashtable, from.Len())
	return Fill(s, from)
}

func (s *TableSet) Len() int { return s.hash.Len() }

func (s *TableSet) MemoryUsage() int { return s.hash.MemoryUsage() }

func (s *TableSet) Clone() Set { return newTableSet(s, s.hash.index.isHashtable()) }

func (s *TableSet) Contains(member string) bool {
	_, found := s.hash.find(member)
	return found
}

func (s *TableSet) Add(member string) bool { return s.hash.Set(member, "") }

func (s *TableSet) Remove(member string) bool { return s.hash.Delete(member) }

func (s *TableSet) All(yield func(string) bool) {
	s.hash.All(func(member, _ string) bool { return yield(member) })
}

func (s *TableSet) Scan(cursor uint64, visit func(string)) uint64 {
	return s.hash.Scan(cursor, func(member, _ string) { visit(member) })
}

func (s *TableSet) Random(r *rand.Rand) string {
	member, _ := s.hash.Random(r)
	return member
}
