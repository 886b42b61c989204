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
func (l *List[S, M]) seek(score S, member M, p *path) (found node) {
	var at position
	for level := l.Height() - 1; level >= 0; level-- { // go down
		for to := l.nodes.link(at.node, level); to.next != head; to = l.nodes.link(at.node, level) { // go right
			r := l.nodes.record(to.next)
			order := l.compareScores(r.score, score)
			if order == 0 {
				order = l.compareMembers(r.member, member)
			}
			if order == 0 {
				found = to.next
			}
			if order >= 0 {
				break
			}
			at = position{to.next, at.passed + to.span}
		}
		p[level] = at
	}
	return found
}

// descend is the same search for any other target. It goes right while before returns
// true for the next node, and returns the first node for which before returns false.
func (l *List[S, M]) descend(p *path, before func(position) bool) node {
	var at position
	for level := l.Height() - 1; level >= 0; level-- {
		for to := l.nodes.link(at.node, level); to.next != head; to = l.nodes.link(at.node, level) {
			next := position{to.next, at.passed + to.span}
			if !before(next) {
				break
			}
			at = next
		}
		p[level] = at
	}
	return l.nodes.record(at.node).next
}

// seekRank sets p to the path to the element of a rank, and returns its node.
func (l *List[S, M]) seekRank(rank int, p *path) node {
	return l.descend(p, func(next position) bool { return int(next.passed) <= rank })
}

// nodeAt returns the node of a rank. At either end it needs no search.
func (l *List[S, M]) nodeAt(rank int) node {
	switch rank {
	case 0:
		return l.nodes.record(head).next
	case l.len - 1:
		return l.nodes.record(head).prev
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
