package rax

import (
	"iter"

	"github.com/redisds/redisds/internal/mem/footprint"
)

// A Tree maps byte strings to values and keeps them in order. The zero Tree is
// empty and ready to use. A Tree must not be copied: use [Tree.Clone].
//
// A method that takes a key has a twin for strings, such as [Tree.GetString].
//
// Any number of goroutines may read a Tree at once, each with cursors of its
// own, while none changes it.
type Tree[V any] struct {
	nodes nodes
	pool  pool[V]
	sweep *sweep[V] // nil unless the tree is being compacted
}

// New returns an empty tree, in O(1).
func New[V any]() *Tree[V] { return new(Tree[V]) }

// Collect returns a tree of the keys and values that seq yields. If a key occurs
// more than once, its last value is kept.
func Collect[K ~string | ~[]byte, V any](seq iter.Seq2[K, V]) *Tree[V] {
	t := New[V]()
	for key, v := range seq {
		t.Set([]byte(key), v)
	}
	return t
}

// Len returns the number of keys, in O(1).
func (t *Tree[V]) Len() int {
	if t.sweep != nil {
		return countValues(&t.pool) - t.sweep.moved + countValues(&t.sweep.pool)
	}
	return countValues(&t.pool)
}

// NodeCount returns the number of nodes, in O(1). It is the number that Redis
// has after the same changes, which XINFO STREAM shows as radix-tree-nodes.
// An empty tree has one node.
func (t *Tree[V]) NodeCount() int { return t.nodes.count() }

// Get returns the value of key, or false if there is none. It takes
// O(len(key)) and does not allocate.
func (t *Tree[V]) Get(key []byte) (V, bool) {
	at, rest := t.nodes.walk(key)
	if len(rest) > 0 {
		return t.value(key, noSlot)
	}
	return t.value(key, t.nodes.slot(at.get()))
}

// LongestPrefix finds the longest key in the tree that is a prefix of key. It
// returns that prefix, as a slice of key, and its value, or false if there is
// none. It takes O(len(key)) and does not allocate.
func (t *Tree[V]) LongestPrefix(key []byte) (prefix []byte, v V, ok bool) {
	prefix, s := t.nodes.longestPrefix(key)
	v, ok = t.value(prefix, s)
	return prefix, v, ok
}

// Set gives key the value v and reports whether the key is new. It does not
// keep key. It takes amortised O(len(key)), plus the length of the run that
// it splits, if any.
//
// Set panics if the tree outgrows its 32-bit links, which takes two billion keys or
// several gigabytes of nodes.
func (t *Tree[V]) Set(key []byte, v V) (added bool) { return t.set(key, v, true) }

// SetIfAbsent is like [Tree.Set], but if the key is already there it keeps the old
// value and returns false.
func (t *Tree[V]) SetIfAbsent(key []byte, v V) (added bool) { return t.set(key, v, false) }

func (t *Tree[V]) set(key []byte, v V, overwrite bool) (added bool) {
	at, rest := t.nodes.walk(key)
	s := noSlot
	if len(rest) > 0 {
		at = t.nodes.insert(at, rest)
	} else {
		s = t.nodes.slot(at.get())
	}
	if s != noSlot {
		if overwrite {
			*values(t.poolOf(key)).At(s) = v
		}
		return false
	}
	t.nodes.setSlot(at, addValue(t.poolOf(key), v))
	t.changed()
	return true
}

// Delete removes key and reports whether it was there. It takes amortised
// O(len(key)), plus the length of the runs that it joins, if any.
func (t *Tree[V]) Delete(key []byte) bool {
	s := t.nodes.remove(key)
	if s == noSlot {
		return false
	}
	dropValue(t.poolOf(key), s)
	t.changed()
	return true
}

// Clone returns a tree with the same keys and nodes, in time proportional to
// its size. The values are copied by assignment.
func (t *Tree[V]) Clone() *Tree[V] {
	clone := t.compacted()
	return &clone
}

// MemoryUsage returns the bytes of heap that the tree holds, in O(1). It
// counts the values but not what they point to.
func (t *Tree[V]) MemoryUsage() int {
	usage := footprint.Of(t) + t.nodes.arena.memoryUsage() + poolBytes(&t.pool)
	if t.sweep != nil {
		usage += footprint.Of(t.sweep) + cap(t.sweep.reached) + poolBytes(&t.sweep.pool)
	}
	return usage
}

// value returns the value of key, whose slot is s, or false if s is noSlot.
func (t *Tree[V]) value(key []byte, s slot) (v V, ok bool) {
	if s == noSlot {
		return v, false
	}
	return *values(t.poolOf(key)).At(s), true
}
