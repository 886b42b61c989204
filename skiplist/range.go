package skiplist

import (
	"iter"

	"github.com/redisds/redisds/internal/container"
)

// A Range is the ranks from Start up to, but not including, End. It is only
// two numbers: once the list changes, other elements may have those ranks.
//
// A method that takes a Range ignores the ranks that no element has, so a Range may
// reach past either end. A Range whose End is below its Start is empty. An iterator
// cuts its Range to fit when the loop starts, not when the iterator is made.
type Range struct{ Start, End int }

// Len returns the number of ranks in r.
func (r Range) Len() int { return max(r.End, r.Start) - r.Start }

// A Bound is one end of an interval of scores or members. The zero Bound sets
// no limit.
type Bound[T any] container.Opaque[T]

// Inclusive returns a bound that includes v.
func Inclusive[T any](v T) Bound[T] { return Bound[T](container.Hide(container.Inclusive(v))) }

// Exclusive returns a bound that excludes v.
func Exclusive[T any](v T) Bound[T] { return Bound[T](container.Hide(container.Exclusive(v))) }

// ScoreRange returns the ranks of the elements whose scores lie between the
// bounds, in O(log n).
func (l *List[S, M]) ScoreRange(low, high Bound[S]) Range {
	return between(l, low, high, func(score S, _ M, v S) int { return l.compareScores(score, v) })
}

// MemberRange returns the ranks of the elements whose members lie between the
// bounds, in O(log n). Members are in order only while all scores are equal.
// Otherwise the result is a valid but meaningless Range.
func (l *List[S, M]) MemberRange(low, high Bound[M]) Range {
	return between(l, low, high, func(_ S, member, v M) int { return l.compareMembers(member, v) })
}

func between[S, M, T any](l *List[S, M], low, high Bound[T], compare func(S, M, T) int) Range {
	start, end := container.Ranks(l.Len(), container.Opaque[T](low).Open(), container.Opaque[T](high).Open(), func(v T, after bool) int {
		return l.Search(func(score S, member M) bool {
			c := compare(score, member, v)
			return c > 0 || c == 0 && !after
		})
	})
	return Range{start, end}
}

// DeleteRange removes the elements of r. It searches once, and then updates one
// link on each level for each element. That is O(log n) for each element, but
// calls no comparison.
func (l *List[S, M]) DeleteRange(r Range) {
	r = l.cut(r)
	var p path
	l.seekRank(r.Start, &p)
	for range r.Len() {
		l.unlink(l.nodes.record(p[0].node).next, &p)
	}
	l.compact(r.Len())
}

// All yields every element in ascending order. The loop may change the list:
// the walk then searches for its place and goes on from the next greater
// element.
func (l *List[S, M]) All() iter.Seq2[S, M] {
	return func(yield func(S, M) bool) {
		if l.len > 0 {
			l.walk(l.nodes.record(head).next, head, false, yield)
		}
	}
}

// Backward yields every element in descending order. The loop may change the
// list, as with [List.All].
func (l *List[S, M]) Backward() iter.Seq2[S, M] {
	return func(yield func(S, M) bool) {
		if l.len > 0 {
			l.walk(l.nodes.record(head).prev, head, true, yield)
		}
	}
}

// Range yields the elements of r in ascending order, in O(log n) plus O(1)
// for each. The loop may change the list, as with All; the walk still ends at
// the pair that was last in r when it began.
func (l *List[S, M]) Range(r Range) iter.Seq2[S, M] {
	return func(yield func(S, M) bool) { l.walkRange(r, false, yield) }
}

// RangeBackward yields the elements of r in descending order, in O(log n) plus
// O(1) for each. The loop may change the list, as with [List.Range].
func (l *List[S, M]) RangeBackward(r Range) iter.Seq2[S, M] {
	return func(yield func(S, M) bool) { l.walkRange(r, true, yield) }
}

func (l *List[S, M]) walkRange(r Range, backward bool, yield func(S, M) bool) {
	r = l.cut(r)
	if r.Len() == 0 {
		return
	}
	first, last := l.nodeAt(r.Start), l.nodeAt(r.End-1)
	if backward {
		first, last = last, first
	}
	l.walk(first, last, backward, yield)
}

// walk yields from n to last, or to the end of the list if last is head.
func (l *List[S, M]) walk(n, last node, backward bool, yield func(S, M) bool) {
	bounded := last != head
	lastScore, lastMember := l.nodes.element(last)
	stop := head // the first node not to yield
	if bounded {
		stop = l.step(last, backward)
	}
	for version := l.version; n != stop; {
		score, member := l.nodes.element(n)
		if !yield(score, member) {
			return
		}
		if l.version == version {
			n = l.step(n, backward)
			continue
		}
		// A change may have moved the nodes, so search again by score and member.
		version, n = l.version, l.beyond(score, member, backward)
		if bounded {
			stop = l.beyond(lastScore, lastMember, backward)
		}
	}
}

func (l *List[S, M]) step(n node, backward bool) node {
	if backward {
		return l.nodes.record(n).prev
	}
	return l.nodes.record(n).next
}

// beyond returns the first node past a pair, which need not be in the list.
func (l *List[S, M]) beyond(score S, member M, backward bool) node {
	var p path
	n := l.seek(score, member, &p)
	switch {
	case backward:
		return p[0].node
	case n == head:
		return l.nodes.record(p[0].node).next
	}
	return l.nodes.record(n).next
}

// cut returns the part of r that is in the list.
func (l *List[S, M]) cut(r Range) Range {
	r.Start, r.End = container.Fit(r.Start, r.End, l.len)
	return r
}
