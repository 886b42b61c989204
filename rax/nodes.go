package rax

import "bytes"

// nodes is the tree without its values, and so without a type parameter.
type nodes struct {
	arena
	root    link
	links   uint32 // the number of links in all records together
	version uint64 // counts keys added and deleted, so that cursors can detect a change
}

// count returns the number of nodes. One link leads to each but the root.
func (t *nodes) count() int { return 1 + int(t.links) }

// node returns the node that r names.
func (t *nodes) node(r ref) node {
	if r.isLeaf() {
		return leafNode
	}
	return t.bytes(r.address())
}

// walk follows whole edges for as long as they match key. It returns the link to
// the node that it reached, and what is left of key.
//
// Get and Set spend their time in this loop. It repeats the code of node.match,
// which is too large to inline, and that makes it a tenth faster.
func (t *nodes) walk(key []byte) (at *link, rest []byte) {
	at = &t.root
	for len(key) > 0 && !at.get().isLeaf() {
		n := node(t.bytes(at.get().address()))
		text := n.text()
		if n.header().isRun() {
			if !bytes.HasPrefix(key, text) {
				break
			}
			at, key = n.link(0), key[len(text):]
		} else {
			i := bytes.IndexByte(text, key[0])
			if i < 0 {
				break
			}
			at, key = n.link(i), key[1:]
		}
	}
	return at, key
}

// longestPrefix returns the longest prefix of key that is a key, and its slot, or noSlot.
func (t *nodes) longestPrefix(key []byte) (prefix []byte, longest slot) {
	for r, depth := t.root.get(), 0; ; {
		s := t.slot(r)
		if s != noSlot {
			prefix, longest = key[:depth], s
		}
		n := t.node(r)
		i := n.match(key[depth:])
		if i < 0 {
			return prefix, longest
		}
		r, depth = n.link(i).get(), depth+n.stride()
	}
}

// slot returns the slot of the node that r names.
func (t *nodes) slot(r ref) slot {
	if r.isLeaf() {
		return r.slot()
	}
	n := t.node(r)
	if n.header().isKey() {
		return n.slot()
	}
	return noSlot
}

// setSlot makes a node a key with slot s. If s is noSlot, the node stops being a
// key.
func (t *nodes) setSlot(at *link, s slot) {
	if at.get().isLeaf() {
		at.set(leafRef(s))
		return
	}
	h := t.node(at.get()).header()
	if s == noSlot {
		t.resize(at, h&^keyFlag)
		return
	}
	t.resize(at, h|keyFlag).setSlot(s)
}

// create allocates a record and stores its ref in at. Only the header is filled
// in.
func (t *nodes) create(at *link, h header) node {
	at.set(recordRef(t.alloc(h.recordSize())))
	t.links += uint32(h.degree())
	n := t.node(at.get())
	n.setHeader(h)
	return n
}

// createRun makes a node with one child, and leaves its text and link unset.
func (t *nodes) createRun(at *link, size int, s slot) node {
	h := header(size) * textByte
	if size > 1 { // a run of one byte is the same thing as a branch
		h |= runFlag
	}
	if s == noSlot {
		return t.create(at, h)
	}
	n := t.create(at, h|keyFlag)
	n.setSlot(s)
	return n
}

// discard frees the record that r names, but not those of its children.
func (t *nodes) discard(r ref) {
	h := t.node(r).header()
	t.links -= uint32(h.degree())
	t.free(r.address(), h.recordSize())
}

// resize gives a record a new header, and moves the record if it then needs a
// block of another size. The other bytes keep their offsets, as far as they fit.
func (t *nodes) resize(at *link, h header) node {
	r := at.get()
	n := t.node(r)
	old := n.header()
	from, to := blockSize(old.recordSize()), blockSize(h.recordSize())
	if from == to || t.stretch(r.address(), from, to) {
		n = t.node(r)
		t.links += uint32(h.degree() - old.degree())
		n.setHeader(h)
		return n
	}
	moved := t.create(at, h)
	copy(moved[wordSize:h.recordSize()], n[wordSize:old.recordSize()])
	t.discard(r)
	return moved
}

// clone copies the nodes to a new arena, passing each slot through renumber.
func (t *nodes) clone(renumber func(slot) slot) nodes {
	c := nodes{root: t.root, version: t.version}
	// These links are in the copy, but still hold the original's refs.
	pending := []*link{&c.root}
	for len(pending) > 0 {
		at := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		r := at.get()
		if !r.isLeaf() {
			h := t.node(r).header()
			n := c.create(at, h)
			copy(n, t.node(r)[:h.recordSize()])
			for i := h.degree() - 1; i >= 0; i-- {
				pending = append(pending, n.link(i))
			}
		}
		s := t.slot(r)
		if s != noSlot {
			c.setSlot(at, renumber(s))
		}
	}
	return c
}
