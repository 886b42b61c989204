package rax

import (
	"errors"
	"fmt"
	"slices"
)

// check returns an error that names the first broken invariant. It does not
// require that all chains of plain nodes are joined, because Redis leaves some of
// them unjoined.
func (t *Tree[V]) check() error {
	count, used := 0, 0
	for pending := []ref{t.nodes.root.get()}; len(pending) > 0; count++ {
		r := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if r.isLeaf() {
			continue
		}
		n := t.nodes.node(r)
		if err := n.check(); err != nil {
			return fmt.Errorf("node %q: %w", n.text(), err)
		}
		if !t.nodes.isRetired(r.address()) {
			used += blockSize(n.header().recordSize())
		}
		for i := range n.header().degree() {
			pending = append(pending, n.link(i).get())
		}
	}
	if err := t.checkSlots(); err != nil {
		return err
	}
	if count != t.NodeCount() {
		return fmt.Errorf("%d nodes, but NodeCount is %d", count, t.NodeCount())
	}
	return t.nodes.arena.check(used)
}

// checkSlots verifies that each slot is vacant, moved, or owned by exactly one key.
func (t *Tree[V]) checkSlots() error {
	owners, unowned := map[*pool[V]][]slot{}, map[*pool[V]]int{&t.pool: 0}
	if t.sweep != nil {
		unowned = map[*pool[V]]int{&t.pool: t.sweep.moved, &t.sweep.pool: 0}
	}
	for c := t.Seek(First, nil); c.Valid(); c.Next() {
		p := t.poolOf(c.Key())
		owners[p] = append(owners[p], t.nodes.slot(c.cursor.at))
	}
	for p, moved := range unowned {
		slots := slices.Concat(owners[p], p.vacant)
		slices.Sort(slots)
		if len(slots)+moved != values(p).Len() {
			return fmt.Errorf("%d of %d slots are accounted for", len(slots)+moved, values(p).Len())
		}
		if len(slices.Compact(slots)) < len(slots) {
			return errors.New("a slot has two owners")
		}
	}
	return nil
}

func (n node) check() error {
	h, text := n.header(), n.text()
	switch {
	case len(text) == 0:
		return errors.New("a leaf has a record")
	case h.isRun() && (len(text) < 2 || len(text) > maxRun):
		return fmt.Errorf("a run has %d bytes", len(text))
	case h.isKey() && n.slot() == noSlot:
		return errors.New("a key has no value")
	}
	for i := range h.degree() {
		if i > 0 && text[i-1] >= text[i] {
			return errors.New("edges are out of order")
		}
		if n.link(i).get() == leafRef(noSlot) {
			return errors.New("an edge leads to no key")
		}
	}
	return nil
}

// check verifies that every block is either in use or on a free list. used is the
// number of bytes in use.
func (a *arena) check(used int) error {
	cut, held, free := 0, 0, 0
	for i, chunk := range a.chunks {
		if chunk == nil && i < int(a.unused) {
			return fmt.Errorf("chunk number %d is free but will not be used again", i)
		}
		if !a.isRetired(address(i << offsetBits)) {
			cut, held = cut+len(chunk), held+cap(chunk)
		}
	}
	for size := unit; size <= maxShared; size = blockSize(size + 1) {
		class, _ := sizeClass(size)
		if class >= len(a.freed) {
			break
		}
		for p := a.freed[class]; p != endOfList; p = a.nextFree(p) {
			free += size
		}
	}
	switch {
	case held != a.held || free != a.idle:
		return fmt.Errorf("%d bytes held and %d idle, but counted as %d and %d", held, free, a.held, a.idle)
	case cut != used+free:
		return fmt.Errorf("%d bytes cut, but %d used and %d free", cut, used, free)
	case a.retired == nil && a.wasteful():
		return errors.New("the arena should have been compacted")
	}
	return nil
}
