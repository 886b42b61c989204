package rax

// A tree gives memory back by copying its records and values to new storage, and
// dropping the old. A small tree does that at once. A large tree would pause for
// too long, so it makes a sweep: each Set or Delete copies the next few nodes, in
// the order of their paths. A path is the bytes that lead from the root to a node.
//
// The tree may change freely during a sweep. An edit never changes the path of an
// existing record, so the sweep cannot miss one, and new records go straight to
// new storage.

const (
	sweepPace = 256      // the nodes that one change copies
	smallTree = 32 << 10 // a tree that holds fewer bytes is copied at once
)

// A sweep is the state of a copy that is under way.
type sweep[V any] struct {
	reached []byte  // every node whose path is not greater has been copied
	pool    pool[V] // the values of those nodes
	moved   int     // how many values have left the tree's old pool
	pace    int     // the nodes to copy for each change
}

// poolOf returns the pool that holds the value of key, or would hold it.
func (t *Tree[V]) poolOf(key []byte) *pool[V] {
	if t.sweep != nil && string(key) <= string(t.sweep.reached) {
		return &t.sweep.pool
	}
	return &t.pool
}

// changed must be called after a key is added or deleted. It tells the cursors,
// by changing the version, and compacts the tree once a third of its memory is
// unused. It takes many changes to waste that much, so the cost of the copy is
// amortised over them.
func (t *Tree[V]) changed() {
	t.nodes.version++
	if t.sweep != nil {
		t.advanceSweep()
	}
	switch {
	case t.Len() == 0:
		*t = Tree[V]{nodes: nodes{version: t.nodes.version}}
	case t.sweep != nil || !t.nodes.arena.wasteful() && !wasteful(&t.pool):
	case t.MemoryUsage() < smallTree || !t.nodes.arena.canRetire():
		*t = t.compacted()
	default:
		t.startSweep(sweepPace)
	}
}

// compacted returns a copy of t with no freed records and no vacant slots.
func (t *Tree[V]) compacted() Tree[V] {
	var p pool[V]
	nodes := t.nodes.clone(func(s slot) slot {
		// clone visits the keys in order, so those that a sweep has passed come first.
		from := &t.pool
		if t.sweep != nil && countValues(&p) < countValues(&t.sweep.pool) {
			from = &t.sweep.pool
		}
		return addValue(&p, *values(from).At(s))
	})
	return Tree[V]{nodes: nodes, pool: p}
}

func (t *Tree[V]) startSweep(pace int) {
	t.sweep = &sweep[V]{pace: pace}
	t.nodes.retire()
	t.nodes.relocate(&t.nodes.root, t.moveValue)
}

// advanceSweep copies the next nodes, and ends the sweep after the last.
func (t *Tree[V]) advanceSweep() {
	if !t.nodes.relocateNext(&t.sweep.reached, t.sweep.pace, t.moveValue) {
		t.pool, t.sweep = t.sweep.pool, nil
		t.nodes.dropRetired()
	}
}

func (t *Tree[V]) moveValue(s slot) slot {
	t.sweep.moved++
	return addValue(&t.sweep.pool, takeValue(&t.pool, s))
}

// relocateNext moves the nodes that follow the path in reached, and advances that path.
// It reports whether any nodes are left.
func (t *nodes) relocateNext(reached *[]byte, count int, moveValue func(slot) slot) (more bool) {
	c, child := new(cursor), 0
	c.init(t)
	rest := c.descend(*reached)
	if len(rest) > 0 {
		child = t.node(c.at).before(rest)
	}
	// In a deep tree, do at least as much work as it took to find the place.
	for budget := count + len(c.path); budget > 0; child = 0 {
		for c.valid() && child == c.degree() {
			child = c.up() + 1
		}
		if !c.valid() {
			return false
		}
		h := t.relocate(t.node(c.at).link(child), moveValue)
		c.down(child)
		budget -= 1 + h.textLen()/512 // a long run takes longer to copy
	}
	*reached = append((*reached)[:0], c.key...)
	return true
}

// relocate moves one node's record and value to new storage, and returns the
// node's header.
func (t *nodes) relocate(at *link, moveValue func(slot) slot) header {
	r := at.get()
	if r.isLeaf() {
		at.set(leafRef(moveValue(r.slot())))
		return 0
	}
	n := t.node(r)
	h := n.header()
	if h.isKey() {
		n.setSlot(moveValue(n.slot()))
	}
	if t.isRetired(r.address()) {
		moved := t.alloc(h.recordSize())
		copy(t.bytes(moved), n[:h.recordSize()])
		at.set(recordRef(moved))
	}
	return h
}
