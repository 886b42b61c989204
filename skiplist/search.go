package skiplist

// A path records a search: for each level, the node at which it went down. An
// insert or a delete has to update the links of those nodes.
type path [maxHeight]position

// A position is a node that a search has reached.
type position struct {
	node   node
	passed uint32 // the number of elements up to and including node
}

// seek sets p to the path to a pair, and returns the pair's node, or head if the
// pair is not in the list.
func (l *List[S, M]) seek(score S, member M, p *path) node {
	var at position
	for level := l.Height() - 1; level > 0; level-- {
		for link := l.nodes.cell(at.node, level); link.next != head; link = l.nodes.cell(at.node, level) {
			c := l.compareScores(link.score, score)
			if c > 0 || c == 0 && l.compareMembers(*l.nodes.member(link.next), member) >= 0 {
				break
			}
			at = position{link.next, at.passed + link.span}
		}
		p[level] = at
	}
	p[0] = at
	for n := l.nodes.next(at.node); n != head; n = l.nodes.next(n) {
		// The member is seldom needed, but fetching both at once overlaps the cache
		// misses.
		s, m := l.nodes.element(n)
		c := l.compareScores(s, score)
		if c == 0 {
			c = l.compareMembers(m, member)
		}
		if c == 0 {
			return n
		}
		if c > 0 {
			break
		}
		p[0] = position{n, p[0].passed + 1}
	}
	return head
}

// descend is the general search. It moves right while before returns true for the
// next node, and records its path in p. It returns the first node for which
// before returns false.
func (l *List[S, M]) descend(p *path, before func(position) bool) node {
	var at position
	for level := l.Height() - 1; level >= 0; level-- {
		for {
			link := l.nodes.cell(at.node, level)
			to := position{link.next, at.passed + 1}
			if level > 0 {
				to.passed = at.passed + link.span
			}
			if to.node == head || !before(to) {
				break
			}
			at = to
		}
		p[level] = at
	}
	return l.nodes.next(at.node)
}

// seekRank sets p to the path to the element of a rank, and returns its node.
func (l *List[S, M]) seekRank(rank int, p *path) node {
	var at position
	for level := l.Height() - 1; level > 0; level-- {
		link := l.nodes.cell(at.node, level)
		for link.next != head && int(at.passed+link.span) <= rank {
			at = position{link.next, at.passed + link.span}
			link = l.nodes.cell(at.node, level)
		}
		p[level] = at
	}
	for int(at.passed) < rank {
		at = position{l.nodes.next(at.node), at.passed + 1}
	}
	p[0] = at
	return l.nodes.next(at.node)
}

// nodeAt returns the node of a rank. At either end it needs no search.
func (l *List[S, M]) nodeAt(rank int) node {
	switch rank {
	case 0:
		return l.nodes.next(head)
	case l.len - 1:
		return l.nodes.prev(head)
	}
	var p path
	return l.seekRank(rank, &p)
}

// Search returns the rank of the first element for which f returns true, or Len
// if there is none, in O(log n). As with [sort.Search], once f is true for an
// element, it must be true for all later elements.
func (l *List[S, M]) Search(f func(S, M) bool) int {
	var p path
	l.descend(&p, func(t position) bool { return !f(l.nodes.element(t.node)) })
	return int(p[0].passed)
}
