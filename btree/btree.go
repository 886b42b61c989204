package btree

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"strings"

	"github.com/redisds/redisds/internal/mem/footprint"
)

// maxLen is the most elements that the 32-bit counts of an inner node can hold.
const maxLen = min(math.MaxUint32, math.MaxInt)

// A Tree is a set of (score, member) pairs in ascending order. Make one with
// [New], [NewMemberFunc] or [NewFunc]. A score may occur many times; for one value
// under each key, use a [Map].
type Tree[S, M any] struct {
	root           *node[S, M]
	owner          *owner // of the nodes that the tree may change in place
	len, height    int
	leaves, inners int    // how many nodes there are of each kind
	appending      bool   // the last insert was at the end, so the next one probably is too
	version        uint64 // counts changes, so that a walk can tell that its position is invalid

	searchScores   scoreSearch[S]
	compareScores  func(a, b S) int
	compareMembers func(a, b M) int // nil in the tree of a Map, where equal scores mean equal elements
}

// New returns an empty tree that is ordered by [cmp.Compare].
func New[S, M cmp.Ordered]() *Tree[S, M] {
	return NewMemberFunc[S](orderedCompare[M]())
}

// orderedCompare returns the fastest function for the order of [cmp.Compare].
func orderedCompare[T cmp.Ordered]() func(a, b T) int {
	// strings.Compare gives the same order, and reads the strings once, not twice.
	if compare, ok := any(strings.Compare).(func(a, b T) int); ok {
		return compare
	}
	return cmp.Compare[T]
}

// NewMemberFunc returns an empty tree whose scores are ordered by [cmp.Compare],
// and whose members are ordered by the given function. When the scores are
// numbers, it is faster than the same tree from [NewFunc]. It panics if the
// function is nil.
func NewMemberFunc[S cmp.Ordered, M any](compareMembers func(a, b M) int) *Tree[S, M] {
	return newTree(orderedSearch[S](), orderedCompare[S](), compareMembers)
}

// NewFunc returns an empty tree that is ordered by the given functions. Like
// [cmp.Compare], each returns a negative number, zero or a positive number.
// NewFunc panics if either is nil.
func NewFunc[S, M any](compareScores func(a, b S) int, compareMembers func(a, b M) int) *Tree[S, M] {
	return newTree(binarySearch(compareScores), compareScores, compareMembers)
}

const nilComparison = "btree: a comparison function is nil"

func newTree[S, M any](search scoreSearch[S], compareScores func(a, b S) int, compareMembers func(a, b M) int) *Tree[S, M] {
	if compareScores == nil || compareMembers == nil {
		panic(nilComparison)
	}
	t := &Tree[S, M]{searchScores: search, compareScores: compareScores, compareMembers: compareMembers}
	t.reset()
	return t
}

// reset makes the tree one empty leaf.
func (t *Tree[S, M]) reset() {
	t.len, t.height, t.leaves, t.inners = 0, 1, 0, 0
	t.owner, t.appending = new(owner), false
	t.root = t.newLeaf()
	t.version++
}

// Collect returns a tree, made as by [New], of the (score, member) pairs that
// seq yields.
func Collect[S, M cmp.Ordered](seq iter.Seq2[S, M]) *Tree[S, M] {
	t := New[S, M]()
	for score, member := range seq {
		t.Insert(score, member)
	}
	return t
}

func (t *Tree[S, M]) checkMade() {
	if t.root == nil {
		panic("btree: use of a zero Tree; make one with New or NewFunc")
	}
}

// SetRand does nothing, because a tree makes no random choices. It exists so that
// a Tree can replace a skiplist.List.
func (t *Tree[S, M]) SetRand(*rand.Rand) {}

// Len returns the number of elements, in O(1).
func (t *Tree[S, M]) Len() int { return t.len }

// Height returns the number of levels, in O(1). A tree of one leaf has height 1.
func (t *Tree[S, M]) Height() int { return t.height }

// MemoryUsage returns the heap bytes that the tree holds, in O(1). Whatever
// its scores and members point to is not counted. A node that it shares with a
// clone is counted by both.
func (t *Tree[S, M]) MemoryUsage() int {
	return footprint.Of(t) + (t.leaves+t.inners)*footprint.Of(t.root) + t.inners*footprint.Of[branches[S, M]](nil)
}

// First returns the least element, or false if there is none, in O(log n).
func (t *Tree[S, M]) First() (S, M, bool) {
	t.checkMade()
	x := t.root
	for !x.isLeaf() {
		x = x.children[0]
	}
	return x.scores[0], x.members[0], t.len > 0
}

// Last returns the greatest element, or false if there is none, in O(1).
func (t *Tree[S, M]) Last() (S, M, bool) {
	t.checkMade()
	score, member := t.root.entry(max(t.root.n-1, 0))
	return score, member, t.len > 0
}

// At returns the element of the given rank, in O(log n). It panics if there
// is none.
func (t *Tree[S, M]) At(rank int) (S, M) {
	if rank < 0 || rank >= t.len {
		panic(fmt.Sprintf("btree: rank %d out of range with length %d", rank, t.len))
	}
	var p path[S, M]
	t.seekRank(rank, &p)
	return p[0].node.entry(p[0].i)
}

// Rank returns the number of elements that are less than the pair, and whether
// the pair itself is in the tree, in O(log n).
func (t *Tree[S, M]) Rank(score S, member M) (int, bool) {
	var p path[S, M]
	found := t.seek(score, member, &p)
	return t.rankOf(&p), found
}

// Insert adds the pair and reports whether it is new, in O(log n). If an equal
// pair is in the tree already, that pair stays.
func (t *Tree[S, M]) Insert(score S, member M) bool {
	var p path[S, M]
	if t.seekToInsert(score, member, &p) {
		return false
	}
	t.insertAt(&p, score, member)
	return true
}

// Replace stores member in place of the member that compares equal to it and has
// the same score, in O(log n). It returns the old member. If there is no such
// element it returns false and adds nothing. This is useful when members carry
// data that the comparison ignores. To read that data, use [Tree.Rank] and then
// [Tree.At]. [Tree.Update] keeps the data.
func (t *Tree[S, M]) Replace(score S, member M) (old M, ok bool) {
	var p path[S, M]
	if !t.seek(score, member, &p) {
		return old, false
	}
	return t.replaceAt(&p, member), true
}

// PopFirst removes and returns the least element, or false if there is none, in
// O(log n).
func (t *Tree[S, M]) PopFirst() (S, M, bool) {
	t.checkMade()
	return t.pop(0)
}

// PopLast removes and returns the greatest element, or false if there is none, in
// O(log n).
func (t *Tree[S, M]) PopLast() (S, M, bool) {
	t.checkMade()
	return t.pop(t.len - 1)
}

func (t *Tree[S, M]) pop(rank int) (score S, member M, ok bool) {
	if t.len == 0 {
		return score, member, false
	}
	var p path[S, M]
	t.seekRank(rank, &p)
	score, member = p[0].node.entry(p[0].i)
	t.deleteAt(&p, 1)
	return score, member, true
}

// Delete removes the pair and reports whether it was there, in O(log n).
func (t *Tree[S, M]) Delete(score S, member M) bool {
	var p path[S, M]
	if !t.seek(score, member, &p) {
		return false
	}
	t.deleteAt(&p, 1)
	return true
}

// Update changes the score of a pair to newScore, in O(log n). It returns false
// and changes nothing if the pair is missing, or if another element already has
// newScore and an equal member.
func (t *Tree[S, M]) Update(score S, member M, newScore S) bool {
	var p path[S, M]
	if !t.seek(score, member, &p) {
		return false
	}
	// Use the stored pair, because equal values need not be identical: -0 equals 0.
	score, member = p[0].node.entry(p[0].i)
	t.deleteAt(&p, 1)
	if t.Insert(newScore, member) {
		return true
	}
	t.Insert(score, member)
	return false
}
