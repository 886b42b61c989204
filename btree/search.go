package btree

import (
	"github.com/redisds/redisds/internal/mem/prefetch"
)

// A tree of up to cachedLen elements fits in the processor's cache, so prefetching
// would only slow it down.
const cachedLen = 1 << 13

// In a larger tree, the nodes of the lowest coldLevels are seldom in the cache.
const coldLevels = 2

// maxHeight is enough for maxLen elements in nodes that are all half full.
const maxHeight = 7

// A position is an entry of a node, or the place just after its last entry.
type position[S, M any] struct {
	node *node[S, M]
	i    int
}

// A path is the position that a search chose on each level. Index 0 is the leaf.
type path[S, M any] [maxHeight]position[S, M]

// rankOf returns the number of elements before the position to which p leads.
func (t *Tree[S, M]) rankOf(p *path[S, M]) int {
	rank := p[0].i
	for _, at := range p[1:t.height] {
		rank += at.node.countBefore(at.i)
	}
	return rank
}

// seek sets p to the path to a pair, or to where the pair would be inserted, and
// reports whether the pair is there.
func (t *Tree[S, M]) seek(score S, member M, p *path[S, M]) (found bool) {
	t.checkMade()
	x, large := t.root, t.len > cachedLen
	for level := t.height - 1; ; level-- {
		i, tied := t.searchScores(&x.scores, x.n, score, large && level < coldLevels)
		found = tied > 0
		if found && t.compareMembers != nil {
			i, found = t.searchMembers(x, i, i+tied, member)
		}
		if level == 0 {
			p[0] = position[S, M]{x, i}
			return found
		}
		if i == x.n { // beyond every anchor
			t.seekEnd(p)
			return false
		}
		p[level] = position[S, M]{x, i}
		x = x.children[i]
		if large {
			x.prefetch(level - 1)
		}
	}
}

// seekToInsert is like seek, but takes only one comparison for ascending input.
func (t *Tree[S, M]) seekToInsert(score S, member M, p *path[S, M]) (found bool) {
	if t.appending && t.len > 0 && t.compareScores(t.root.scores[t.root.n-1], score) < 0 {
		t.seekEnd(p)
		return false
	}
	return t.seek(score, member, p)
}

// seekScore sets p to the path to the first element whose score is not less than the
// given one or, if after is true, is greater. If there is none, p leads to the place
// after the last element.
func (t *Tree[S, M]) seekScore(score S, after bool, p *path[S, M]) {
	t.checkMade()
	x, large := t.root, t.len > cachedLen
	for level := t.height - 1; ; level-- {
		i, tied := t.searchScores(&x.scores, x.n, score, large && level < coldLevels)
		if after {
			i += tied
		}
		if level == 0 {
			p[0] = position[S, M]{x, i}
			return
		}
		i = min(i, x.n-1)
		p[level] = position[S, M]{x, i}
		x = x.children[i]
		if large {
			x.prefetch(level - 1)
		}
	}
}

// seekEnd sets p to the path to the place after the last element.
func (t *Tree[S, M]) seekEnd(p *path[S, M]) {
	x := t.root
	for level := t.height - 1; level > 0; level-- {
		p[level] = position[S, M]{x, x.n - 1}
		x = x.children[x.n-1]
	}
	p[0] = position[S, M]{x, x.n}
}

// prefetch starts loading the part of x that a search needs after the scores. Which
// member or child it needs is known only once the scores have arrived, so asking for
// all of them now saves a second wait for memory.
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
	if rank >= t.len-1 {
		t.seekEnd(p)
		p[0].i -= t.len - rank
		return
	}
	x := t.root
	for level := t.height - 1; level > 0; level-- {
		i := 0
		for ; i+4 < x.n; i += 4 {
			four := (*[4]uint32)(x.counts[i:])
			sum := int(four[0] + four[1] + four[2] + four[3])
			if rank < sum {
				break
			}
			rank -= sum
		}
		for ; rank >= int(x.counts[i]); i++ {
			rank -= int(x.counts[i])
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
