package btree

import (
	"github.com/redisds/redisds/internal/container"
	"github.com/redisds/redisds/skiplist"
)

// A Range is the ranks from Start up to, but not including, End. It is only
// two numbers: once the tree changes, other elements may have those ranks. It is
// the same type as in package skiplist, so one interface can describe both
// structures.
//
// A method that takes a Range ignores the ranks that no element has, so a Range may
// reach past either end. A Range whose End is below its Start is empty. An iterator
// cuts its Range to fit when the loop starts, not when the iterator is made.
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
	return between(t.len, low, high, func(v S, after bool) int {
		var p path[S, M]
		t.seekScore(v, after, &p)
		return t.rankOf(&p)
	})
}

// MemberRange returns the ranks of the elements whose members lie between the
// bounds, in O(log n). Members are in order only while all scores are equal.
// Otherwise the result is a valid but meaningless Range.
func (t *Tree[S, M]) MemberRange(low, high Bound[M]) Range {
	return between(t.len, low, high, func(v M, after bool) int {
		return t.Search(func(_ S, member M) bool {
			c := t.compareMembers(member, v)
			return c > 0 || c == 0 && !after
		})
	})
}

func between[T any](n int, low, high Bound[T], search func(v T, after bool) int) Range {
	start, end := container.Ranks(n, container.Opaque[T](low).Open(), container.Opaque[T](high).Open(), search)
	return Range{Start: start, End: end}
}

// DeleteRange removes the elements of r. It takes at most O(log n) for each
// leaf that they are in, and makes no comparison.
func (t *Tree[S, M]) DeleteRange(r Range) {
	r = fit(r, t.len)
	var p path[S, M]
	for remaining := r.Len(); remaining > 0; {
		t.seekRank(r.Start, &p)
		count := min(remaining, p[0].node.n-p[0].i)
		if remaining-count >= fanout { // the next leaf is wholly in the range
			t.nextLeaf(&p, ascending)
			remaining -= t.dropLeaves(&p, remaining-count)
			continue
		}
		t.deleteAt(&p, count)
		remaining -= count
	}
}

// fit returns the part of r that lies among the first n ranks.
func fit(r Range, n int) Range {
	r.Start, r.End = container.Fit(r.Start, r.End, n)
	return r
}
