package skiplist

import (
	"cmp"
	"fmt"
	"iter"
	"math/bits"
	"math/rand/v2"

	"github.com/redisds/redisds/internal/container"
	"github.com/redisds/redisds/internal/mem/footprint"
)

const maxHeight = 32

// A List is a set of (score, member) pairs in ascending order. Make one with
// [New] or [NewFunc].
type List[S, M any] struct {
	nodes   store[S, M]
	sweep   sweep
	len     int
	version uint64 // counts changes, so that a walk can tell that its position is invalid

	compareScores  func(a, b S) int
	compareMembers func(a, b M) int
	rand           *rand.Rand
}

// New returns an empty list that is ordered by [cmp.Compare].
func New[S, M cmp.Ordered]() *List[S, M] {
	return NewFunc(cmp.Compare[S], cmp.Compare[M])
}

// NewFunc returns an empty list that is ordered by the given functions. Like
// [cmp.Compare], each returns a negative number, zero or a positive number.
// NewFunc panics if either is nil.
func NewFunc[S, M any](compareScores func(a, b S) int, compareMembers func(a, b M) int) *List[S, M] {
	if compareScores == nil || compareMembers == nil {
		panic("skiplist: NewFunc needs both comparisons")
	}
	return &List[S, M]{nodes: newStore[S, M](), compareScores: compareScores, compareMembers: compareMembers}
}

// Collect returns a list, made as by [New], of the (score, member) pairs that
// seq yields.
func Collect[S, M cmp.Ordered](seq iter.Seq2[S, M]) *List[S, M] {
	l := New[S, M]()
	for score, member := range seq {
		l.Insert(score, member)
	}
	return l
}

// SetRand sets the random generator that picks the heights of new nodes. Nil, the
// default, means the global source of math/rand/v2.
func (l *List[S, M]) SetRand(r *rand.Rand) { l.rand = r }

// Len returns the number of elements, in O(1).
func (l *List[S, M]) Len() int { return l.len }

// Height returns the number of levels in use, at least 1, in O(1).
func (l *List[S, M]) Height() int {
	l.checkMade()
	return l.nodes.chunks[0].height
}

// checkMade panics on a zero List. Every search checks it by calling Height.
func (l *List[S, M]) checkMade() {
	if len(l.nodes.chunks) == 0 {
		panic("skiplist: use of a zero List; make one with New or NewFunc")
	}
}

// MemoryUsage returns the heap bytes that the list holds, in O(1). Whatever
// its scores and members point to is not counted.
func (l *List[S, M]) MemoryUsage() int {
	l.checkMade()
	return footprint.Of(l) + l.nodes.memoryUsage()
}

// Clone returns a list with the same elements and heights, in O(n). Both lists
// use the generator that was given to [List.SetRand], if any.
func (l *List[S, M]) Clone() *List[S, M] {
	clone := *l
	clone.nodes = l.nodes.clone()
	return &clone
}

// First returns the least element, or false if there is none, in O(1).
func (l *List[S, M]) First() (S, M, bool) {
	l.checkMade()
	score, member := l.nodes.element(l.nodes.record(head).next)
	return score, member, l.len > 0
}

// Last returns the greatest element, or false if there is none, in O(1).
func (l *List[S, M]) Last() (S, M, bool) {
	l.checkMade()
	score, member := l.nodes.element(l.nodes.record(head).prev)
	return score, member, l.len > 0
}

// At returns the element of the given rank, in O(log n). It panics if there
// is none.
func (l *List[S, M]) At(rank int) (S, M) {
	if rank < 0 || rank >= l.len {
		panic(fmt.Sprintf("skiplist: rank %d out of range with length %d", rank, l.len))
	}
	var p path
	return l.nodes.element(l.seekRank(rank, &p))
}

// Rank returns the number of elements that are less than the pair, and whether
// the pair itself is in the list, in O(log n).
func (l *List[S, M]) Rank(score S, member M) (int, bool) {
	var p path
	n := l.seek(score, member, &p)
	return int(p[0].passed), n != head
}

// Insert adds the pair and reports whether it is new, in O(log n).
func (l *List[S, M]) Insert(score S, member M) bool {
	var p path
	if l.seek(score, member, &p) != head {
		return false
	}
	l.link(score, member, l.randomHeight(), &p)
	l.compact(1)
	return true
}

// Replace stores member in place of the member that compares equal to it and has
// the same score, in O(log n). It returns the old member. If there is no such
// element it returns false and adds nothing. This is useful when members carry
// data that the comparison ignores.
func (l *List[S, M]) Replace(score S, member M) (old M, ok bool) {
	var p path
	n := l.seek(score, member, &p)
	if n == head {
		return old, false
	}
	stored := &l.nodes.record(n).member
	old, *stored = *stored, member
	return old, true
}

// PopFirst removes and returns the least element, or false if there is none, in
// O(log n).
func (l *List[S, M]) PopFirst() (S, M, bool) { return l.pop(0) }

// PopLast removes and returns the greatest element, or false if there is none, in
// O(log n).
func (l *List[S, M]) PopLast() (S, M, bool) { return l.pop(l.len - 1) }

func (l *List[S, M]) pop(rank int) (score S, member M, ok bool) {
	l.checkMade()
	if l.len == 0 {
		return score, member, false
	}
	var p path
	n := l.seekRank(rank, &p)
	score, member = l.nodes.element(n)
	l.unlink(n, &p)
	l.compact(1)
	return score, member, true
}

// Delete removes the pair and reports whether it was there, in O(log n).
func (l *List[S, M]) Delete(score S, member M) bool {
	var p path
	n := l.seek(score, member, &p)
	if n != head {
		l.unlink(n, &p)
		l.compact(1)
	}
	return n != head
}

// Update changes the score of a pair to newScore, in O(log n). It returns false
// and changes nothing if the pair is missing, or if another element already has
// newScore and an equal member.
func (l *List[S, M]) Update(score S, member M, newScore S) bool {
	var p path
	n := l.seek(score, member, &p)
	if n == head {
		return false
	}
	// Use the stored pair, because equal values need not be identical: -0 equals 0.
	score, member = l.nodes.element(n)
	height := l.nodes.height(n)
	l.unlink(n, &p)
	free := l.seek(newScore, member, &p) == head
	if !free {
		newScore = score
		l.seek(score, member, &p)
	}
	l.link(newScore, member, height, &p)
	l.compact(1)
	return free
}

// randomHeight returns the height of a new node. Each further level has a chance
// of 1 in 4, which is the chance that two random bits are both zero.
func (l *List[S, M]) randomHeight() int {
	return min(1+bits.TrailingZeros64(container.Rand(l.rand).Uint64())/2, maxHeight)
}
