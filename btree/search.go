package btree

import (
	"github.com/redisds/redisds/internal/mem/prefetch"
)

// A tree of up to cachedLen elements fits in the processor's cache, so prefetching
// would only slow it down.
const cachedLen = 1 << 13

// maxHeight is enough for maxLen elements in nodes that are all half full.
const maxHeight = 7

// A position is an entry of a node, or the place just after its last entry.
type position[S, M any] struct {
	node *node[S, M]
	i    int
}

// A path is the position that a search chose on each level. Index 0 is the leaf.
type path[S, M any] [maxHeight]position[S, M]

// rank returns the number of elements before the position to which p leads.
func (p *path[S, M]) rank() (rank int) {
	for level := 0; level < maxHeight && p[level].node != nil; level++ {
		rank += p[level].node.countBefore(p[level].i)
	}
	return rank
}

// seek sets p to the path to a pair, or to where the pair would be inserted, and
// reports whether the pair is there.
func (t *Tree[S, M]) seek(score S, member M, p *path[S, M]) (found bool) {
	t.checkMade()
	x := t.root
	for level := t.height - 1; ; level-- {
		i, tied := t.searchScores(&x.scores, x.n, score)
		found = false
		if tied > 0 {
			i, found = t.searchMembers(x, i, i+tied, member)
		}
		if level == 0 {
			p[0] = position[S, M]{x, i}
			return found
		}
		i = min(i, x.n-1) // a pair beyond every anchor belongs to the last child
		p[level] = position[S, M]{x, i}
		x = x.children[i]
		if t.len > cachedLen {
			x.prefetch(level - 1)
		}
	}
}

// prefetch starts loading the part of x that a search needs after the scores. Which
// member or child it needs is known only once the scores have arrived, so asking for
// all of them now saves a second wait for memory. Nodes above the two lowest levels
// are few, and are in the cache already.
func (x *node[S, M]) prefetch(level int) {
	switch level {
	case 0:
		prefetch.Whole(x)
	case 1:
		prefetch.Whole(x.branches)
	}
}

// searchMembers is a binary search among the entries from low up to high, which
// all have the same score.
func (t *Tree[S, M]) searchMembers(x *node[S, M], low, high int, member M) (i int, found bool) {
	for low < high {
		middle := (low + high) >> 1
		c := t.compareMembers(x.members[middle], member)
		switch {
		case c == 0:
			return middle, true
		case c < 0:
			low = middle + 1
		default:
			high = middle
		}
	}
	return low, false
}

// seekRank sets p to the path to the element of the given rank. A rank equal to
// Len leads to the place after the last element.
func (t *Tree[S, M]) seekRank(rank int, p *path[S, M]) {
	x := t.root
	for level := t.height - 1; level > 0; level-- {
		i := 0
		for i < x.n-1 && rank >= int(x.counts[i]) {
			rank -= int(x.counts[i])
			i++
		}
		p[level] = position[S, M]{x, i}
		x = x.children[i]
	}
	p[0] = position[S, M]{x, rank}
}

// Search returns the rank of the first element for which f returns true, or Len
// if there is none, in O(log n). As with [sort.Search], once f is true for an
// element, it must be true for all later elements.
func (t *Tree[S, M]) Search(f func(S, M) bool) int {
	t.checkMade()
	x, rank := t.root, 0
	accepts := func(i int) bool { return f(x.entry(i)) }
	for !x.isLeaf() {
		i := firstAccepted(x.n-1, accepts)
		rank += x.countBefore(i)
		x = x.children[i]
	}
	return rank + firstAccepted(x.n, accepts)
}

// firstAccepted is [sort.Search], whose package takes longer to build than this one.
func firstAccepted(n int, accepts func(int) bool) (low int) {
	for high := n; low < high; {
		middle := (low + high) >> 1
		if accepts(middle) {
			high = middle
		} else {
			low = middle + 1
		}
	}
	return low
}
