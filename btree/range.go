package btree

import (
	"fmt"
	"iter"

	"github.com/redisds/redisds/internal/container"
	"github.com/redisds/redisds/skiplist"
)

// A Range is the ranks from Start up to, but not including, End. It is only
// two numbers: once the tree changes, other elements may have those ranks. It is
// the same type as in package skiplist, so one interface can describe both
// structures.
//
// A method that takes a Range panics unless 0 <= Start <= End <= Len. An iterator
// panics when the loop starts, not when the iterator is made.
type Range = skiplist.Range

// A Bound is one end of an interval of scores or members. The zero Bound sets
// no limit. It is the same type as in package skiplist.
type Bound[T any] = skiplist.Bound[T]

// Inclusive returns a bound that includes v.
func Inclusive[T any](v T) Bound[T] { return skiplist.Inclusive(v) }

// Exclusive returns a bound that excludes v.
func Exclusive[T any](v T) Bound[T] { return skiplist.Exclusive(v) }

// ScoreRange returns the ranks of the elements whose scores lie between the
// bounds, in O(log n). The Range's Len method counts them. low is the bound that
// comes first in the tree's order, so with descending scores it is the larger one.
func (t *Tree[S, M]) ScoreRange(low, high Bound[S]) Range {
	return between(t, low, high, func(score S, _ M, v S) int { return t.compareScores(score, v) })
}

// MemberRange returns the ranks of the elements whose members lie between the
// bounds, in O(log n). Members are in order only while all scores are equal.
// Otherwise the result is a valid but meaningless Range.
func (t *Tree[S, M]) MemberRange(low, high Bound[M]) Range {
	return between(t, low, high, func(_ S, member, v M) int { return t.compareMembers(member, v) })
}

func between[S, M, T any](t *Tree[S, M], low, high Bound[T], compare func(S, M, T) int) Range {
	start, end := container.Ranks(t.len, container.Opaque[T](low).Open(), container.Opaque[T](high).Open(), func(v T, after bool) int {
		return t.Search(func(score S, member M) bool {
			c := compare(score, member, v)
			return c > 0 || c == 0 && !after
		})
	})
	return Range{Start: start, End: end}
}

// DeleteRange removes the elements of r. It takes O(log n) for each leaf that
// they are in, and makes no comparison.
func (t *Tree[S, M]) DeleteRange(r Range) {
	t.checkRange(r)
	var p path[S, M]
	for remaining := r.Len(); remaining > 0; {
		t.seekRank(r.Start, &p)
		count := min(remaining, p[0].node.n-p[0].i)
		t.deleteAt(&p, count)
		remaining -= count
	}
}

// All yields every element in ascending order. The loop may change the tree:
// the walk then searches for its place and goes on from the next greater
// element.
func (t *Tree[S, M]) All() iter.Seq2[S, M] {
	return func(yield func(S, M) bool) { t.walk(Range{End: t.len}, ascending, false, yield) }
}

// Backward yields every element in descending order. The loop may change the
// tree: the walk then goes on from the next smaller element.
func (t *Tree[S, M]) Backward() iter.Seq2[S, M] {
	return func(yield func(S, M) bool) { t.walk(Range{End: t.len}, descending, false, yield) }
}

// Range yields the elements of r in ascending order, in O(log n) plus O(1)
// for each. The loop may change the tree, as with [Tree.All]; the walk still ends
// at the pair that was last in r when it began.
func (t *Tree[S, M]) Range(r Range) iter.Seq2[S, M] {
	return func(yield func(S, M) bool) { t.walk(r, ascending, true, yield) }
}

// RangeBackward yields the elements of r in descending order, in O(log n) plus
// O(1) for each. The loop may change the tree, as with [Tree.Range].
func (t *Tree[S, M]) RangeBackward(r Range) iter.Seq2[S, M] {
	return func(yield func(S, M) bool) { t.walk(r, descending, true, yield) }
}

// A direction is the change of rank from one element of a walk to the next.
type direction int

const (
	ascending  direction = 1
	descending direction = -1
)

// walk yields the elements of r. When yield changes the tree, ranks shift and
// nodes may be gone, so walk searches for the rest of its range again. The rest
// starts after the pair that it yielded last. It ends at the final pair of r if
// the walk is bounded, and otherwise at the end of the tree.
func (t *Tree[S, M]) walk(r Range, d direction, bounded bool, yield func(S, M) bool) {
	t.checkRange(r)
	if r.Len() == 0 {
		return
	}
	var finalScore S
	var finalMember M
	if bounded {
		finalScore, finalMember = t.At(firstRank(r, -d))
	}
	for r.Len() > 0 {
		score, member, changed := t.walkUntilChange(r, d, yield)
		if !changed {
			return
		}
		done, final := t.ranksOf(score, member), Range{End: t.len}
		if bounded {
			final = t.ranksOf(finalScore, finalMember)
		}
		if d == ascending {
			r = Range{Start: done.End, End: final.End}
		} else {
			r = Range{Start: final.Start, End: done.Start}
		}
	}
}

// walkUntilChange yields the elements of r by following the links between leaves.
// If yield changes the tree and asks for more, it returns the pair that it
// yielded last, and true.
func (t *Tree[S, M]) walkUntilChange(r Range, d direction, yield func(S, M) bool) (score S, member M, changed bool) {
	var p path[S, M]
	t.seekRank(firstRank(r, d), &p)
	leaf, i, version := p[0].node, p[0].i, t.version
	for range r.Len() {
		if i == leaf.n {
			leaf, i = leaf.next, 0
		} else if i < 0 {
			leaf, i = leaf.prev, leaf.prev.n-1
		}
		score, member = leaf.entry(i)
		if !yield(score, member) {
			break
		}
		if t.version != version {
			return score, member, true
		}
		i += int(d)
	}
	return score, member, false
}

// firstRank returns the rank at which a walk over r begins.
func firstRank(r Range, d direction) int {
	if d == ascending {
		return r.Start
	}
	return r.End - 1
}

// ranksOf returns the range that holds just the pair. If the pair is missing, it
// returns the empty range at the pair's place.
func (t *Tree[S, M]) ranksOf(score S, member M) Range {
	rank, found := t.Rank(score, member)
	return Range{Start: rank, End: rank + int(bit(found))}
}

func (t *Tree[S, M]) checkRange(r Range) {
	if r.Start < 0 || r.Start > r.End || r.End > t.len {
		panic(fmt.Sprintf("btree: range [%d:%d] out of bounds with length %d", r.Start, r.End, t.len))
	}
}
