package object

import (
	"cmp"
	"iter"
	"slices"

	"github.com/redisds/redisds/internal/container"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/intset"
	"github.com/redisds/redisds/sds"
)

// Union returns a new set of the members that are in any of the sets: SUNION,
// SUNIONSTORE. It takes O(n), where n is their total size. A nil set is empty, as a
// missing key is. cfg is the Config of the result.
func Union(cfg *Config, sets ...*Set) *Set {
	result := NewSet(cfg)
	for _, s := range sets {
		for member := range orEmpty(s).body().All {
			result.collect(member, false)
		}
	}
	return result.collected()
}

// collect adds a member to a result that is being built. If the member is known to be new, it
// saves the search of a listpack.
func (s *Set) collect(member sds.Value, isNew bool) {
	small, ok := s.body().(robj.PackedSet)
	if !ok {
		s.add(member)
		return
	}
	var digits robj.Digits
	text := digits.Of(member)
	fits := s.fitsPacked(len(text)) && small.HasRoom(len(text))
	if fits {
		small.Entries.Grow(max(len(text)+8, 512-small.Entries.Size())) // a listpack by itself grows in small steps
	}
	if fits && isNew {
		small.Entries.PushBack(text)
	} else {
		s.add(member)
	}
}

// collected must be called after the last call of collect. It returns s.
func (s *Set) collected() *Set {
	if small, ok := s.body().(robj.PackedSet); ok {
		small.Trim()
	}
	s.removed(0, s.Len())
	return s
}

// Intersect returns a new set of the members that are in all of the sets: SINTER,
// SINTERSTORE. It looks up each member of the smallest set in the others. A nil set
// is empty. cfg is the Config of the result.
func Intersect(cfg *Config, sets ...*Set) *Set {
	result := NewSet(cfg)
	if len(sets) == 0 {
		return result
	}
	inputs := operands(sets)
	smallest := slices.MinFunc(inputs, func(a, b Operand) int { return a.term().Len() - b.term().Len() })
	result.restartLike(smallest.(*Set).Encoding())
	for member := range BorrowIntersection(inputs...) {
		result.collect(member, true)
	}
	if result.rules().PackedSets {
		result.preferIntset()
	}
	return result.collected()
}

// IntersectLen returns the number of members that are in all of the operands,
// without building the result: SINTERCARD, ZINTERCARD. If limit is positive,
// counting stops at limit.
func IntersectLen(limit int, inputs ...Operand) (n int) {
	for range BorrowIntersection(inputs...) {
		n++
		if n == limit {
			break
		}
	}
	return n
}

// Diff returns a new set of the members of first that are in none of the others:
// SDIFF, SDIFFSTORE. A nil set is empty. cfg is the Config of the result.
//
// Like Redis, it either looks up each member of first in the others, or copies
// first and removes the others' members, whichever seems less work. The second way
// can leave a large encoding on a small result.
func Diff(cfg *Config, first *Set, others ...*Set) *Set {
	first = orEmpty(first)
	lookups, removals := int64(first.Len()), int64(first.Len())
	for _, s := range others {
		if n := orEmpty(s).Len(); n > 0 {
			lookups += int64(first.Len())
			removals += int64(n)
		}
	}
	result := NewSet(cfg)
	switch {
	case slices.Contains(others, first):
	case lookups/2 <= removals:
		for member := range without(first, operands(others)) {
			result.collect(member, true)
		}
	default:
		result = Union(cfg, first)
		for _, s := range others {
			for member := range orEmpty(s).body().All {
				result.ownBody().Remove(member)
			}
		}
	}
	return result.collected()
}

func orEmpty[T Set | ZSet](v *T) *T {
	if v == nil {
		return new(T)
	}
	return v
}

func operands(sets []*Set) []Operand {
	inputs := make([]Operand, len(sets))
	for i, s := range sets {
		inputs[i] = orEmpty(s)
	}
	return inputs
}

// bySize returns the terms of the inputs, smallest first.
func bySize(inputs []Operand) []term {
	terms := termsOf(inputs)
	if len(terms) == 2 && terms[0].Len() > terms[1].Len() {
		terms[0], terms[1] = terms[1], terms[0]
	}
	if len(terms) <= 2 {
		return terms
	}
	order := container.SortedIndexes(len(terms), func(i, j int) int { return cmp.Or(terms[i].Len()-terms[j].Len(), i-j) })
	sorted := make([]term, len(terms))
	for n, i := range order {
		sorted[n] = terms[i]
	}
	return sorted
}

// BorrowIntersection yields the members that are in all of the operands, without copying
// them or building a set: SINTER.
func BorrowIntersection(inputs ...Operand) iter.Seq[sds.Value] {
	return func(yield func(sds.Value) bool) {
		if len(inputs) == 0 {
			return
		}
		terms := bySize(inputs)
		terms[0].filter(terms[1:], true, func(member sds.Value, _ float64) bool { return yield(member) })
	}
}

// without yields the members of first that none of the others has.
func without(first Operand, others []Operand) iter.Seq2[sds.Value, float64] {
	return func(yield func(sds.Value, float64) bool) { termOf(first).filter(termsOf(others), false, yield) }
}

// filter yields the members of t that all the others have, or if present is false, that none has.
func (t term) filter(others []term, present bool, yield func(sds.Value, float64) bool) {
	if ints, otherInts := t.intset(), intsetsOf(make([]*intset.Set, 0, 4), others); ints != nil && len(otherInts) == len(others) {
		filterInts(ints, otherInts, present, yield)
		return
	}
	t.all(func(member sds.Value, score float64) bool {
		for i := range others {
			if _, ok := others[i].score(member); ok != present {
				return true
			}
		}
		return yield(member, score)
	})
}

// intset returns the term's intset, or nil.
func (t term) intset() *intset.Set {
	small, _ := t.set.(robj.IntSet)
	return small.Ints
}

func intsetsOf(dst []*intset.Set, terms []term) []*intset.Set {
	for i := range terms {
		if ints := terms[i].intset(); ints != nil {
			dst = append(dst, ints)
		}
	}
	return dst
}

func filterInts(ints *intset.Set, others []*intset.Set, present bool, yield func(sds.Value, float64) bool) {
members:
	for i := range ints.Len() {
		n := ints.At(i)
		for _, other := range others {
			if other.Contains(n) != present {
				continue members
			}
		}
		if !yield(sds.IntValue(n), 1) {
			return
		}
	}
}
