package object

import (
	"cmp"
	"iter"
	"slices"

	"github.com/redisds/redisds/internal/container"
	"github.com/redisds/redisds/sds"
)

// Union returns a new set of the members that are in any of the sets: SUNION,
// SUNIONSTORE. It takes O(n), where n is their total size. A nil set is empty, as a
// missing key is. cfg is the Config of the result.
func Union(cfg *Config, sets ...*Set) *Set {
	result := NewSet(cfg)
	for _, s := range sets {
		for member := range orEmpty(s).body().All {
			result.add(member)
		}
	}
	return result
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
		result.add(member)
	}
	if result.rules().PackedSets {
		result.preferIntset()
	}
	result.removed(0, result.Len())
	return result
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
			result.add(member)
		}
	default:
		result = Union(cfg, first)
		for _, s := range others {
			for member := range orEmpty(s).body().All {
				result.ownBody().Remove(member)
			}
		}
		result.removed(0, result.Len())
	}
	return result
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
		terms[0].all(func(member sds.Value, _ float64) bool {
			for _, t := range terms[1:] {
				if _, ok := t.score(member); !ok {
					return true
				}
			}
			return yield(member)
		})
	}
}

// without yields the members of first that none of the others has.
func without(first Operand, others []Operand) iter.Seq2[sds.Value, float64] {
	return func(yield func(sds.Value, float64) bool) {
		terms := termsOf(others)
		for member, score := range termOf(first).all {
			has := func(t term) bool { _, ok := t.score(member); return ok }
			if !slices.ContainsFunc(terms, has) && !yield(member, score) {
				return
			}
		}
	}
}
