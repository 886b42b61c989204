package quicklist

import (
	"bytes"
	"iter"
	"math/bits"

	"github.com/redisds/redisds/internal/blob"
	"github.com/redisds/redisds/sds"
)

// A List is a quicklist. The zero List is empty, has the zero [Options] and is
// ready to use. It must not be copied by assignment: use [List.Clone].
//
// Methods copy the bytes they are given, which may be the list's own. Concurrent
// reads are safe, even of compressed nodes. The costs stated for the methods
// count work inside one node as O(1), because [Options.Fill] limits a node's
// size.
type List struct {
	_          [0]func() // not comparable, so that it can gain any field
	options    Options
	limits     limits // of options, once there is a node
	head, tail *node
	opened     *node // the last node edited, which is not compressed again yet: see open
	count      int   // of elements
	nodes      int
	heap       int  // the sum of the nodes' heap bytes
	version    uint // changes with every edit, so that cursors and walks can notice
}

// New returns an empty list, in O(1).
func New(o Options) *List { return &List{options: o} }

// Collect returns a list of the elements that seq yields, in that order. The
// list has the zero [Options].
func Collect[T string | []byte | sds.Value](seq iter.Seq[T]) *List {
	l := new(List)
	blob.PushAll(seq, l.PushBack)
	return l
}

// Len returns the number of elements in O(1).
func (l *List) Len() int { return l.count }

// MemoryUsage returns the list's heap bytes in O(1).
func (l *List) MemoryUsage() int {
	const self = 14 * bits.UintSize / 8
	return self + l.heap
}

// Clone returns an independent copy with the same nodes, in O(n).
func (l *List) Clone() *List {
	clone := New(l.options)
	for n := l.head; n != nil; n = n.next {
		copied := &node{data: bytes.Clone(n.data), size: n.size, count: n.count, plain: n.plain, compressed: n.compressed}
		if !n.plain && !n.compressed {
			copied.entries = n.entries.Clone()
		}
		if n == l.opened {
			clone.opened = copied
		}
		clone.link(clone.tail, copied)
	}
	return clone
}

// PushBack adds p after the last element, in amortised O(1).
func (l *List) PushBack(p []byte) {
	n, need := l.tail, l.options.estimate(p)
	if !l.limits.allow(n, p, need) {
		l.trim(n)
		l.add(n, l.newEndNode(p))
		return
	}
	if need > n.spare() {
		l.reserve(n, n.prev, need)
	}
	n.entries.PushBack(p)
	l.update(n)
}

// PushFront adds p before the first element, in amortised O(1).
func (l *List) PushFront(p []byte) {
	n, need := l.head, l.options.estimate(p)
	if !l.limits.allow(n, p, need) {
		l.trim(n)
		l.add(nil, l.newEndNode(p))
		return
	}
	if need > n.spare() {
		l.reserve(n, n.next, need)
	}
	n.entries.PushFront(p)
	l.update(n)
}

// PopFront removes the first element and appends it to dst, in amortised O(1).
// If the list is empty it returns dst and false.
func (l *List) PopFront(dst []byte) ([]byte, bool) {
	n := l.head
	if n == nil || n.count == 1 {
		return l.popNode(dst, n)
	}
	dst, _ = n.entries.PopFront(dst)
	l.update(n)
	return dst, true
}

// PopBack removes the last element and appends it to dst, in amortised O(1). If
// the list is empty it returns dst and false.
func (l *List) PopBack(dst []byte) ([]byte, bool) {
	n := l.tail
	if n == nil || n.count == 1 {
		return l.popNode(dst, n)
	}
	dst, _ = n.entries.PopBack(dst)
	l.update(n)
	return dst, true
}

// popNode pops the only element of n, which is nil if the list is empty.
func (l *List) popNode(dst []byte, n *node) ([]byte, bool) {
	if n == nil {
		return dst, false
	}
	c := l.cursor(n, 0)
	dst = c.Value().AppendTo(dst)
	l.drop(n)
	recycle(n)
	return dst, true
}

// Rotate moves the last k elements to the front. If k is negative, it moves the
// first -k elements to the back. k is taken modulo the length. Rotate takes
// amortised O(|k|) at most.
func (l *List) Rotate(k int) {
	var scratch [64]byte
	for k %= max(l.count, 1); k > 0; k-- {
		last := l.Seek(-1)
		l.PushFront(last.Value().AppendTo(scratch[:0]))
		l.DeleteRange(-1, 1)
	}
	for ; k < 0; k++ {
		first := l.Seek(0)
		l.PushBack(first.Value().AppendTo(scratch[:0]))
		l.DeleteRange(0, 1)
	}
}

// DeleteRange deletes up to n elements, starting at index i. A negative i counts
// from the back, where -1 is the last element. If i is out of range, DeleteRange
// does nothing. It takes O(nodes), because it drops the nodes that are completely
// in the range without reading them.
func (l *List) DeleteRange(i, n int) {
	start := l.Seek(i)
	for at, i := start.node, start.index; at != nil && n > 0; i = 0 {
		next, take := at.next, min(n, at.count-i)
		if take == at.count {
			l.unlink(at)
		} else {
			l.open(at).DeleteRange(i, take)
			l.update(at)
		}
		at, n = next, n-take
	}
	l.updateEnds()
}

// All yields the elements from first to last, and allocates only to read a
// compressed node. A value is valid until the list changes. All panics if the
// list changes during the loop: use a [Cursor] to edit.
func (l *List) All() iter.Seq[sds.Value] {
	return func(yield func(sds.Value) bool) {
		version := l.version
		for n := l.head; n != nil; n = n.next {
			if n.plain {
				if !yield(sds.BytesValue(n.uncompressed())) {
					return
				}
				l.checkWalk(version)
				continue
			}
			for v := range l.read(n).All() {
				if !yield(v) {
					return
				}
				l.checkWalk(version)
			}
		}
	}
}

func (l *List) checkWalk(version uint) {
	if l.version != version {
		panic("quicklist: the list changed during a walk; use a Cursor to edit it")
	}
}

// Backward yields the elements from last to first. A value is valid until the
// list changes. Backward panics if the list changes during the loop.
func (l *List) Backward() iter.Seq[sds.Value] {
	return func(yield func(sds.Value) bool) {
		version := l.version
		for n := l.tail; n != nil; n = n.prev {
			if n.plain {
				if !yield(sds.BytesValue(n.uncompressed())) {
					return
				}
				l.checkWalk(version)
				continue
			}
			for v := range l.read(n).Backward() {
				if !yield(v) {
					return
				}
				l.checkWalk(version)
			}
		}
	}
}
