package rax

import (
	"bytes"
	"iter"
)

// All yields the keys and values in ascending order, in time proportional to
// the size of the tree. Each key is a copy that belongs to the caller. To walk
// without an allocation for each key, use [Tree.BorrowWithPrefix] or a [Cursor].
//
// The loop's body may change the tree. Each step goes to the next key in the
// tree as it is then, so:
//
//  1. No key is yielded twice, or out of order.
//  2. A key that is in the tree throughout is yielded.
//  3. A key that is added after the current key in the order is yielded. A key
//     that is deleted before the loop reaches it is not.
func (t *Tree[V]) All() iter.Seq2[[]byte, V] { return t.WithPrefix(nil) }

// Backward yields the keys and values in descending order. As with [Tree.All],
// each key is a copy, and the loop may change the tree.
func (t *Tree[V]) Backward() iter.Seq2[[]byte, V] {
	return func(yield func([]byte, V) bool) {
		for c := t.Seek(Last, nil); c.Valid() && yield(copyOf(c.Key()), c.Value()); {
			c.Prev()
		}
	}
}

// From yields the keys that are not less than key, in ascending order. As with
// [Tree.All], each key is a copy, and the loop may change the tree.
// From copies key, and costs a [Tree.Seek] to start.
func (t *Tree[V]) From(key []byte) iter.Seq2[[]byte, V] {
	key = bytes.Clone(key)
	return func(yield func([]byte, V) bool) {
		for c := t.Seek(GreaterOrEqual, key); c.Valid() && yield(copyOf(c.Key()), c.Value()); {
			c.Next()
		}
	}
}

// Prefixes yields the keys in the tree that are prefixes of key, and their
// values, from the shortest to the longest. A router can use it to find every
// route that matches the start of a path. Prefixes copies key, and each prefix is
// a slice of that copy.
//
// The whole walk takes O(len(key)). The loop may change the tree, as with [Tree.All].
func (t *Tree[V]) Prefixes(key []byte) iter.Seq2[[]byte, V] {
	key = bytes.Clone(key)
	return func(yield func([]byte, V) bool) {
		t.nodes.prefixes(key, func(prefix []byte, s slot) bool {
			v, _ := t.value(prefix, s)
			return yield(prefix, v)
		})
	}
}

func (t *nodes) prefixes(key []byte, yield func([]byte, slot) bool) {
	shortest := 0 // of the prefixes that have not been yielded
	for r, depth := t.root.get(), 0; ; {
		s := t.slot(r)
		if s != noSlot && depth >= shortest {
			version := t.version
			if !yield(key[:depth:depth], s) {
				return
			}
			if t.version != version { // r may have moved, so start again from the root
				shortest, r, depth = depth+1, t.root.get(), 0
				continue
			}
		}
		n := t.node(r)
		i := n.match(key[depth:])
		if i < 0 {
			return
		}
		r, depth = n.link(i).get(), depth+n.stride()
	}
}

// Keys yields each key as a string, in ascending order. The loop may change the tree,
// as with [Tree.All].
func (t *Tree[V]) Keys() iter.Seq[string] {
	return func(yield func(string) bool) {
		t.nodes.withPrefix(nil, func(key []byte, _ slot) bool { return yield(string(key)) })
	}
}

func copyOf(key []byte) []byte { return append(make([]byte, 0, len(key)), key...) }
