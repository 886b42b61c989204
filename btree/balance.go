package btree

// minRoom is the fewest free slots that make it worthwhile to move entries from
// a full node to its sibling.
const minRoom = 6

// insertAt adds an element at the position to which p leads. p is invalid
// afterwards.
func (t *Tree[S, M]) insertAt(p *path[S, M], score S, member M) {
	if t.len == maxLen {
		panic("btree: too many elements")
	}
	t.own(p)
	for p[0].node.n == fanout {
		rank := t.rankOf(p)
		t.makeRoom(p, rank)
		t.seekRank(rank, p) // the rank is still in a leaf that t owns
	}
	leaf, i := p[0].node, p[0].i
	isAnchor := i == leaf.n
	if !isAnchor {
		copy(leaf.scores[i+1:], leaf.scores[i:leaf.n])
		copy(leaf.members[i+1:], leaf.members[i:leaf.n])
	}
	leaf.scores[i], leaf.members[i] = score, member
	leaf.n++
	for _, at := range p[1:t.height] {
		at.node.counts[at.i]++
		if isAnchor {
			at.node.scores[at.i], at.node.members[at.i] = score, member
			isAnchor = at.i == at.node.n-1
		}
	}
	t.appending = isAnchor
	t.len++
	t.version++
}

// replaceAt stores member in the element to which p leads, and returns the member
// that was there.
func (t *Tree[S, M]) replaceAt(p *path[S, M], member M) (old M) {
	t.own(p)
	leaf, i := p[0].node, p[0].i
	old, leaf.members[i] = leaf.members[i], member
	if i == leaf.n-1 {
		t.copyAnchors(p)
	}
	return old
}

// copyAnchors brings the anchors along the path p up to date.
func (t *Tree[S, M]) copyAnchors(p *path[S, M]) {
	for _, at := range p[1:t.height] {
		at.node.copyAnchor(at.i)
	}
}

// makeRoom takes one step towards freeing a slot at the given rank. p must lead
// to that rank, and is invalid afterwards.
//
// A full node passes entries to a sibling if it can, and otherwise splits. If its
// parent is full too, this step makes room in the parent instead.
func (t *Tree[S, M]) makeRoom(p *path[S, M], rank int) {
	for _, at := range p[1:t.height] {
		if t.passToSibling(at.node, at.i, rank == 0, rank == t.len) {
			return
		}
		if at.node.n < fanout {
			t.split(at.node, at.i)
			return
		}
	}
	root := t.newInner()
	root.n = 1
	root.setChild(0, t.root)
	t.root = root
	t.height++
	t.split(root, 0)
}

// passToSibling moves entries from the full child i of x to a sibling, and reports
// whether a sibling had enough room.
//
// Usually the two nodes end up equally full. But an insert at the front or the
// back of the tree suggests sorted input, and then no later insert will go to the
// sibling. In that case the sibling is filled completely.
func (t *Tree[S, M]) passToSibling(x *node[S, M], i int, atFront, atBack bool) bool {
	var leftRoom, rightRoom int
	if i > 0 {
		leftRoom = fanout - x.children[i-1].n
	}
	if i < x.n-1 {
		rightRoom = fanout - x.children[i+1].n
	}
	switch {
	case atBack && leftRoom > 0:
		t.divide(x, i-1, fanout)
	case atFront && rightRoom > 0:
		t.divide(x, i, fanout-rightRoom)
	case leftRoom >= max(rightRoom, minRoom):
		t.divide(x, i-1, fanout-leftRoom/2)
	case rightRoom >= minRoom:
		t.divide(x, i, fanout-rightRoom/2)
	default:
		return false
	}
	return true
}

// divide moves entries between children i and i+1 of x, so that child i has n
// of them.
func (t *Tree[S, M]) divide(x *node[S, M], i, n int) {
	left, right := t.ownChild(x, i), t.ownChild(x, i+1)
	if n > left.n {
		left.take(left.n, right, 0, n-left.n)
	} else {
		right.take(0, left, n, left.n-n)
	}
	x.setChild(i, left)
	x.setChild(i+1, right)
}

// split moves the upper half of child i of parent to a new node.
func (t *Tree[S, M]) split(parent *node[S, M], i int) {
	left := parent.children[i]
	parent.openGap(i+1, 1)
	if left.isLeaf() {
		parent.children[i+1] = t.newLeaf()
	} else {
		parent.children[i+1] = t.newInner()
	}
	t.divide(parent, i, minEntries)
}

// deleteAt removes count elements, starting at the position to which p leads.
// They must all be in one leaf. p is invalid afterwards.
func (t *Tree[S, M]) deleteAt(p *path[S, M], count int) {
	t.own(p)
	if count == 1 {
		p[0].node.cutElement(p[0].i)
	} else {
		p[0].node.cut(p[0].i, count)
	}
	t.repair(p[:t.height], count)
}

// dropLeaves removes the leaf to which p leads, and as many of the next leaves of its
// parent as it can without removing more than limit elements. It returns how many elements
// it removed. p is invalid afterwards.
func (t *Tree[S, M]) dropLeaves(p *path[S, M], limit int) (count int) {
	t.own(p)
	parent, start := p[1].node, p[1].i
	end := start
	for ; end < parent.n && count+int(parent.counts[end]) <= limit; end++ {
		count += int(parent.counts[end])
	}
	parent.cut(start, end-start)
	t.leaves -= end - start
	t.repair(p[1:t.height], count)
	return count
}

// repair brings the counts, the anchors and the sizes of nodes up to date along a path,
// after count elements were cut at its lowest position.
func (t *Tree[S, M]) repair(p []position[S, M], count int) {
	child := p[0].node
	lostAnchor := p[0].i == child.n
	for _, at := range p[1:] {
		at.node.counts[at.i] -= uint32(count)
		if child.n < minEntries {
			t.refill(at.node, at.i)
		} else if lostAnchor {
			at.node.copyAnchor(at.i)
		}
		child = at.node
	}
	if t.height > 1 && t.root.n == 1 {
		t.root = t.root.children[0]
		t.height--
		t.inners--
	}
	t.len -= count
	t.version++
}

// refill repairs child i of parent, which has too few entries. It merges the
// child with a sibling if they fit in one node, and otherwise divides their
// entries equally between them.
func (t *Tree[S, M]) refill(parent *node[S, M], i int) {
	// From here on, i is the left one of the pair. The smaller sibling is chosen,
	// because it is more likely to fit.
	if i == parent.n-1 || i > 0 && parent.counts[i-1] < parent.counts[i+1] {
		i--
	}
	left, right := parent.children[i], parent.children[i+1]
	if left.n+right.n > fanout {
		t.divide(parent, i, (left.n+right.n)/2)
		return
	}
	// The right node is only read, because a clone may still use it.
	left = t.ownChild(parent, i)
	left.copyEntries(left.n, right, 0, right.n)
	left.n += right.n
	parent.cut(i+1, 1)
	parent.setChild(i, left)
	if left.isLeaf() {
		t.leaves--
	} else {
		t.inners--
	}
}

func (t *Tree[S, M]) newLeaf() *node[S, M] {
	t.leaves++
	return &node[S, M]{owner: t.owner}
}

func (t *Tree[S, M]) newInner() *node[S, M] {
	t.inners++
	return &node[S, M]{owner: t.owner, branches: new(branches[S, M])}
}
