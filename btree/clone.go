package btree

import "sync/atomic"

// An owner marks the nodes that one tree has made since it was last cloned. No other
// tree can reach them, so that tree may change them in place. It must copy any other
// node first, and the owner of such a node is always retired. If a tree owns a node, it
// also owns every node above it.
type owner struct {
	// Clone sets retired, and from then on the nodes belong to no tree. It is atomic,
	// and is kept outside the Tree, so that Clone is safe among other readers.
	retired atomic.Bool
}

// Clone returns a tree with the same elements, in O(1). The two trees share their
// nodes, and each copies a node when it first changes it. So different goroutines may
// use them, and change them, without a lock. Clone itself counts as a read of t.
//
// Scores and members are copied by assignment, so what they point to stays shared.
func (t *Tree[S, M]) Clone() *Tree[S, M] {
	t.checkMade()
	t.owner.retired.Store(true)
	clone := *t
	return &clone
}

// own makes it safe to change the nodes along the path p.
func (t *Tree[S, M]) own(p *path[S, M]) {
	if p[0].node.owner.retired.Load() {
		t.copyPath(p)
	}
}

// copyPath replaces each shared node along p with a copy, in the tree and in p.
func (t *Tree[S, M]) copyPath(p *path[S, M]) {
	if t.owner.retired.Load() {
		t.owner = new(owner)
	}
	if t.root.owner != t.owner {
		t.root = t.copyNode(t.root)
	}
	p[t.height-1].node = t.root
	for level := t.height - 1; level > 0; level-- {
		p[level-1].node = t.ownChild(p[level].node, p[level].i)
	}
}

// ownChild returns child i of parent, which it first replaces with a copy if the child
// is shared. t must own parent.
func (t *Tree[S, M]) ownChild(parent *node[S, M], i int) *node[S, M] {
	if parent.children[i].owner != t.owner {
		parent.children[i] = t.copyNode(parent.children[i])
	}
	return parent.children[i]
}

func (t *Tree[S, M]) copyNode(shared *node[S, M]) *node[S, M] {
	x := &node[S, M]{owner: t.owner, n: shared.n}
	if !shared.isLeaf() {
		x.branches = new(branches[S, M])
	}
	x.copyEntries(0, shared, 0, shared.n)
	t.version++ // a walk must leave the shared node, which will miss the change
	return x
}
