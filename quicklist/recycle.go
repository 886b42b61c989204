package quicklist

import (
	"math/bits"
	"sync"

	"github.com/redisds/redisds/internal/blob"
	"github.com/redisds/redisds/internal/packed"
)

// A queue of long elements starts a node and drops one every few pushes. Clearing new
// memory and collecting the old would cost more than copying the elements. So a node
// that a pop empties goes to a pool, which plays the part of malloc's free lists. The
// garbage collector empties a pool that is not in use.

const (
	classSteps = 16 // size classes from one power of two to the next
	doublings  = 11
	maxPooled  = blob.LongEntry << doublings
)

// pools holds unlinked listpack nodes, by size class. Class 0 is not used.
var pools [doublings*classSteps + 1]sync.Pool

// classOf returns the least class that has room for size bytes. size must be over
// blob.LongEntry, and at most maxPooled.
func classOf(size int) uint8 {
	doubling := bits.Len(uint(size-1)/blob.LongEntry) - 1
	step := (size - 1) >> doubling / (blob.LongEntry / classSteps)
	return uint8((doubling-1)*classSteps + step + 1)
}

func classSize(class uint8) int {
	return (classSteps + int(class%classSteps)) * (blob.LongEntry / classSteps) << (class / classSteps)
}

// newEndNode is like [List.newNode], for a push. If p is long and the list has nodes
// already, more like it will probably follow, so the node has room for as many as the
// fill allows.
func (l *List) newEndNode(p []byte) *node {
	const frame = 16 // at least the header, the end mark and the rest of one entry
	if len(p) < blob.LongEntry || len(p) > maxPooled-frame || l.options.Ziplist || l.isPlain(p) {
		return l.newNode(p)
	}
	size := len(p) + frame
	if l.nodes > 0 {
		need := l.options.estimate(p)
		size = max(size, need*min(l.limits.size/need, l.limits.count))
	}
	class := classOf(size)
	n, ok := pools[class].Get().(*node)
	if !ok {
		n = &node{entries: packed.New(packed.Listpack), class: class}
	}
	n.entries.Reset(classSize(class))
	n.entries.PushBack(p)
	return n
}

// recycle gives an unlinked node to its pool, unless its memory has changed in size.
func recycle(n *node) {
	size, room := classSize(n.class), n.size+n.spare()
	if n.class != 0 && size <= room && room <= size+size/4 {
		*n = node{entries: n.entries, class: n.class}
		pools[n.class].Put(n)
	}
}

// fillsClass reports whether n nearly fills the room that newEndNode asked for. The rest
// of its spare room is then the allocator's rounding, which a copy would have too.
func (n *node) fillsClass() bool {
	size := classSize(n.class)
	return n.class != 0 && size-size/8 <= n.size && n.size <= size
}
