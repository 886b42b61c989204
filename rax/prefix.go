package rax

import (
	"bytes"
	"iter"

	"github.com/redisds/redisds/internal/mem/prefetch"
)

// WithPrefix yields the keys that begin with prefix, in ascending order. As with
// [Tree.All], each key is a copy, and the loop may change the tree. WithPrefix
// copies prefix, and takes O(len(prefix)) to start.
func (t *Tree[V]) WithPrefix(prefix []byte) iter.Seq2[[]byte, V] {
	lent := t.BorrowWithPrefix(prefix)
	return func(yield func([]byte, V) bool) {
		lent(func(key []byte, v V) bool { return yield(copyOf(key), v) })
	}
}

// BorrowWithPrefix is like [Tree.WithPrefix], but lends each key, which makes it the
// fastest way to walk a tree. A key must not be changed, and is valid until the next step.
func (t *Tree[V]) BorrowWithPrefix(prefix []byte) iter.Seq2[[]byte, V] {
	prefix = bytes.Clone(prefix)
	return func(yield func([]byte, V) bool) {
		t.nodes.withPrefix(prefix, func(key []byte, s slot) bool {
			return yield(key[:len(key):len(key)], *values(t.poolOf(key)).At(s))
		})
	}
}

// CountPrefix returns the number of keys that begin with prefix. Nodes store no
// counts, so it takes time proportional to the nodes of those keys.
func (t *Tree[V]) CountPrefix(prefix []byte) int { return t.nodes.countPrefix(prefix) }

// DeletePrefix removes the keys that begin with prefix, and returns how many there
// were. It leaves the same nodes as deleting each of them would, and takes amortised
// time proportional to the nodes that it removes.
func (t *Tree[V]) DeletePrefix(prefix []byte) (deleted int) {
	t.nodes.withPrefix(prefix, func(key []byte, s slot) bool {
		dropValue(t.poolOf(key), s)
		return true
	})
	deleted = t.nodes.removePrefix(prefix)
	// Do as much of a sweep as that many calls of Delete would.
	for i := 0; i < deleted && (i == 0 || t.sweep != nil); i++ {
		t.changed()
	}
	return deleted
}

// subtree returns the link to the highest node whose path begins with prefix, and a copy of
// that path. The link is nil if there is no such node.
func (t *nodes) subtree(prefix []byte) (top *link, path []byte) {
	const usualRest = 64
	top, rest := t.walk(prefix)
	var beyond []byte
	if len(rest) > 0 { // prefix may end inside a run
		n := t.node(top.get())
		if !n.header().isRun() || !bytes.HasPrefix(n.text(), rest) {
			return nil, nil
		}
		top, beyond = n.link(0), n.text()[len(rest):]
	}
	path = make([]byte, 0, len(prefix)+len(beyond)+usualRest)
	return top, append(append(path, prefix...), beyond...)
}

// A fork is the part of a branch that a walk has yet to visit.
type fork struct {
	edges, links []byte
	depth        int // the length of the branch's path
}

// withPrefix calls f for each key that begins with prefix, in ascending order, until f
// returns false. f may change the tree.
//
// A cursor climbs back through every node. This walk only goes forward, so it remembers
// just the branches that have children left.
func (t *nodes) withPrefix(prefix []byte, f func(key []byte, s slot) bool) {
	top, key := t.subtree(prefix)
	if top == nil {
		return
	}
	version := t.version
	// changed finishes the walk if f has changed the tree.
	changed := func(key []byte) bool {
		if t.version == version {
			return false
		}
		t.resume(key, prefix, f)
		return true
	}
	var edges, links []byte // the fields of the nearest fork
	var depth int
	forks := make([]fork, 0, 16)
	for r := top.get(); ; {
		if r.isLeaf() {
			if r.slot() == noSlot || !f(key, r.slot()) || changed(key) {
				return
			}
		} else {
			n := node(t.bytes(r.address()))
			h := n.header()
			if h.isKey() && (!f(key, n.slot()) || changed(key)) {
				return
			}
			end := h.linkOffset(0)
			if h.degree() == 1 {
				r, key = (*link)(n[end:]).get(), appendText(key, n[wordSize:end])
				continue
			}
			if len(edges) > 0 {
				forks = append(forks, fork{edges, links, depth})
			}
			edges, links, depth = n[wordSize:end], n[end:], len(key)
			t.prefetch(links[:len(edges)*wordSize])
		}
		if len(edges) == 0 {
			if len(forks) == 0 {
				return
			}
			last := &forks[len(forks)-1]
			edges, links, depth, forks = last.edges, last.links, last.depth, forks[:len(forks)-1]
		}
		r, key = (*link)(links).get(), append(key[:depth], edges[0])
		edges, links = edges[1:], links[wordSize:]
	}
}

// appendText is append. A copy of a fixed size is faster than a call, so a short text is
// copied together with the bytes that follow it.
func appendText(key, text []byte) []byte {
	const short = 32
	n := len(key)
	if len(text) > short || cap(text) < short || cap(key)-n < short {
		return append(key, text...)
	}
	bytes := [short]byte(text[:short])
	*(*[short]byte)(key[n : n+short]) = bytes
	return key[:n+len(text)]
}

// prefetch starts loading the records that links lead to, so that their cache misses overlap.
func (t *nodes) prefetch(links []byte) {
	for ; len(links) > 0; links = links[wordSize:] {
		r := (*link)(links).get()
		if !r.isLeaf() {
			prefetch.One(prefetch.Of(&t.bytes(r.address())[0]))
		}
	}
}

// resume finishes a walk after the tree has changed. It uses a cursor, which can find its
// place again.
func (t *nodes) resume(after, prefix []byte, f func(key []byte, s slot) bool) {
	c := new(cursor)
	c.init(t)
	for c.seek(Greater, after); c.valid() && bytes.HasPrefix(c.key, prefix) && f(c.key, t.slot(c.at)); {
		c.next()
	}
}

// records calls f for the record of each node at or below top, in no particular order, and
// returns the number of keys there. f may free the record.
func (t *nodes) records(top ref, f func(ref)) (keys int) {
	pending := append(make([]ref, 0, 256), top)
	for len(pending) > 0 {
		// Take a whole level at a time, so that the cache misses overlap.
		level := len(pending)
		for _, r := range pending {
			if r.isLeaf() {
				keys += int(min(r.slot(), 1))
				continue
			}
			n := node(t.bytes(r.address()))
			h := n.header()
			keys += int(h & keyFlag)
			for i := range h.degree() {
				pending = append(pending, (*link)(n[h.linkOffset(i):]).get())
			}
			f(r)
		}
		pending = pending[:copy(pending, pending[level:])]
	}
	return keys
}

func (t *nodes) countPrefix(prefix []byte) int {
	top, _ := t.subtree(prefix)
	if top == nil {
		return 0
	}
	return t.records(top.get(), func(ref) {})
}

// removePrefix takes out the keys that begin with prefix, and returns their number.
func (t *nodes) removePrefix(prefix []byte) int {
	top, path := t.subtree(prefix)
	if top == nil {
		return 0
	}
	keys := t.records(top.get(), t.discard)
	// Put one key in the subtree's place. Removing it prunes and joins the nodes above.
	const anySlot = noSlot + 1
	top.set(leafRef(anySlot))
	t.remove(path)
	return keys
}
