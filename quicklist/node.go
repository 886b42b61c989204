package quicklist

import (
	"bytes"
	"math/bits"

	"github.com/redisds/redisds/internal/blob"
	"github.com/redisds/redisds/internal/packed"
)

// A node is one node of the linked list. Once linked, it is never empty.
type node struct {
	prev, next *node
	entries    packed.List // unless plain or compressed
	data       []byte      // otherwise: the plain element, or the compressed bytes
	size       int         // bytes before compression
	count      int         // elements
	heap       int         // this node's part of List.heap
	plain      bool
	compressed bool
	class      uint8 // of the pool that the node came from, or 0
}

// nodeHeap is the number of bytes that Go allocates for the node struct.
const nodeHeap = 12 * bits.UintSize / 8

// bytes returns what n stores: a listpack, a ziplist or a plain element, which
// may be compressed.
func (n *node) bytes() []byte {
	if n.plain || n.compressed {
		return n.data[:len(n.data):len(n.data)]
	}
	return n.entries.Bytes()
}

// spare returns about how many more bytes the entries have memory for.
func (n *node) spare() int { return n.heap - nodeHeap - blob.BufferHeap - n.size }

// newNode returns an unlinked node that holds only p.
func (l *List) newNode(p []byte) *node {
	if l.isPlain(p) {
		return plainNode(p)
	}
	n := &node{entries: packed.New(l.options.format())}
	n.entries.PushBack(p)
	return n
}

func plainNode(p []byte) *node {
	return &node{data: bytes.Clone(p), size: len(p), count: 1, plain: true}
}

// update brings the sizes and counts of n and l up to date. Call it after every
// change to what a linked node stores.
func (l *List) update(n *node) {
	count, heap := n.count, nodeHeap+cap(n.data)
	if !n.plain && !n.compressed {
		n.size, count, heap = n.entries.Size(), n.entries.Len(), nodeHeap+n.entries.MemoryUsage()
	}
	l.version++
	l.count += count - n.count
	l.heap += heap - n.heap
	n.count, n.heap = count, heap
}

// reserve makes room for need more bytes in n, the first or last node. neighbour
// may be nil. A node that is filling up beside a full neighbour will probably
// become as large as that neighbour, so it grows to that size in one step. Any
// other node doubles.
func (l *List) reserve(n, neighbour *node, need int) {
	if neighbour != nil && n.size >= 128 && n.size < neighbour.size/8 && neighbour.size <= l.limits.size {
		need = max(need, neighbour.size-n.size)
	}
	n.entries.Grow(need)
}

// trim gives back the spare room of an uncompressed node that has stopped
// growing, if there is enough to be worth a copy. n may be nil.
func (l *List) trim(n *node) {
	if n != nil && !n.plain && n.spare() > 16+n.size/32 && !n.fillsClass() {
		n.entries.Shrink()
		l.update(n)
	}
}

// add links n after prev, or at the front if prev is nil. It compresses the nodes
// that are now in the interior.
func (l *List) add(prev, n *node) {
	l.link(prev, n)
	l.compressIfInterior(n)
	l.updateEnds()
}

// drop unlinks n, and decompresses the nodes that are now near an end.
func (l *List) drop(n *node) {
	l.unlink(n)
	l.updateEnds()
}

// link puts a new node after prev.
func (l *List) link(prev, n *node) {
	l.limits = l.options.limits()
	next := l.head
	if prev != nil {
		next = prev.next
	}
	l.join(prev, n)
	l.join(n, next)
	l.nodes++
	l.count += n.count
	l.update(n)
}

func (l *List) unlink(n *node) {
	l.join(n.prev, n.next)
	if l.opened == n {
		l.opened = nil
	}
	l.version++
	l.nodes--
	l.count -= n.count
	l.heap -= n.heap
}

// join makes a and b neighbours. nil stands for an end of the list.
func (l *List) join(a, b *node) {
	if a == nil {
		l.head = b
	} else {
		a.next = b
	}
	if b == nil {
		l.tail = a
	} else {
		b.prev = a
	}
}
