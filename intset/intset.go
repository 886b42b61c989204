package intset

import (
	"iter"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/redisds/redisds/internal/container"
)

// A Set is a sorted set of int64 values. The zero value is an empty set.
// Concurrent reads are safe. Copy a Set with [Set.Clone], not by assignment.
type Set struct {
	data encoded // nil until the first Add
}

// New returns an empty set, in O(1).
func New() *Set { return new(Set) }

// Collect returns a set of the values that seq yields, in O(n log n).
func Collect(seq iter.Seq[int64]) *Set {
	members := slices.Compact(slices.Sorted(seq))
	if len(members) == 0 {
		return New()
	}
	width := max(widthOf(members[0]), widthOf(members[len(members)-1]))
	e := newEncoded(width, len(members))
	for i, v := range members {
		e.store(i, v)
	}
	return &Set{data: e}
}

// Len returns the number of members, in O(1).
func (s *Set) Len() int { return s.encoded().count() }

// Bytes returns the set as Redis lays it out, in O(1). The bytes are valid until
// the set changes, and must not be changed.
func (s *Set) Bytes() []byte { return slices.Clip(s.encoded()) }

// Contains reports whether v is a member, in O(log n).
func (s *Set) Contains(v int64) bool { return s.encoded().contains(v) }

// Rank returns the number of members less than v, and whether v is a member.
// That number is the index that v has, or would have. It takes O(log n).
func (s *Set) Rank(v int64) (index int, ok bool) { return s.encoded().search(v) }

// At returns the member at index i, where 0 is the least, in O(1). It panics if
// i is out of range.
func (s *Set) At(i int) int64 {
	if i < 0 || i >= s.Len() {
		panic("intset: index out of range")
	}
	return s.encoded().load(i)
}

// First returns the least member, or false if the set is empty, in O(1).
func (s *Set) First() (int64, bool) {
	if s.Len() == 0 {
		return 0, false
	}
	return s.At(0), true
}

// Last returns the greatest member, or false if the set is empty, in O(1).
func (s *Set) Last() (int64, bool) {
	if s.Len() == 0 {
		return 0, false
	}
	return s.At(s.Len() - 1), true
}

// Random returns a member, each as likely as any other, or false if the set is
// empty, in O(1). It draws from r, or from the global source if r is nil.
func (s *Set) Random(r *rand.Rand) (int64, bool) {
	if s.Len() == 0 {
		return 0, false
	}
	return s.At(container.Rand(r).IntN(s.Len())), true
}

// Add makes v a member and reports whether it is new. It takes O(n), to move the
// greater members up, or to widen them all if v needs more bytes than they have.
// It panics if the set already has 2^32 - 1 members, the most that the header can
// count.
func (s *Set) Add(v int64) bool {
	e := s.encoded()
	i, found := e.count(), false
	if i > 0 && v <= e.load(i-1) { // as in Redis, members that come in order need no search
		i, found = e.search(v)
	}
	if found {
		return false
	}
	if s.data == nil || widthOf(v) > e.width() {
		e = e.widened(widthOf(v))
	}
	s.data = e.inserted(i, v)
	return true
}

// Remove takes v out and reports whether it was a member. It takes O(n), and
// never narrows the members that stay.
func (s *Set) Remove(v int64) bool {
	i, found := s.Rank(v)
	if found {
		s.data = s.encoded().deleted(i)
	}
	return found
}

// All yields the members in ascending order, in O(1) each.
//
// The loop may change the set. It then continues with the least member that is
// greater than the one yielded last.
func (s *Set) All() iter.Seq[int64] {
	return func(yield func(int64) bool) {
		for i := 0; i < s.Len(); i++ {
			v := s.encoded().load(i)
			if !yield(v) {
				return
			}
			if !s.holds(i, v) {
				var found bool
				i, found = s.Rank(v)
				if !found {
					i-- // v's successor has taken its index
				}
			}
		}
	}
}

// Backward yields the members in descending order. The set may change during the
// loop, as with [Set.All].
func (s *Set) Backward() iter.Seq[int64] {
	return func(yield func(int64) bool) {
		for i := s.Len() - 1; i >= 0; i-- {
			v := s.encoded().load(i)
			if !yield(v) {
				return
			}
			if !s.holds(i, v) {
				i, _ = s.Rank(v)
			}
		}
	}
}

// holds reports whether v is still at index i.
func (s *Set) holds(i int, v int64) bool {
	e := s.encoded()
	return i < e.count() && e.load(i) == v
}

// Clone returns a set with the same bytes that shares nothing with s, in O(n).
func (s *Set) Clone() *Set { return &Set{data: slices.Clone(s.data)} }

// MemoryUsage returns the heap bytes that the set holds, in O(1).
func (s *Set) MemoryUsage() int { return 3*bits.UintSize/8 + cap(s.data) }
