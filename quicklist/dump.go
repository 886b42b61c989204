package quicklist

import (
	"bytes"
	"iter"

	"github.com/redisds/redisds/internal/packed"
)

// A Node shows one node as Redis stores and dumps it.
type Node struct {
	// Data is a listpack, a ziplist or a plain element, which may be compressed
	// with LZF.
	Data       []byte
	Size       int  // of Data before compression
	Len        int  // the number of elements
	Plain      bool // Data is one element and not a listpack
	Compressed bool
}

// NodeCount returns the number of nodes in O(1).
func (l *List) NodeCount() int { return l.nodes }

// Nodes yields a copy of each node, from first to last, in O(1) each. It panics if
// the list changes during the loop.
func (l *List) Nodes() iter.Seq[Node] {
	return func(yield func(Node) bool) {
		l.BorrowNodes(func(n Node) bool {
			n.Data = bytes.Clone(n.Data)
			return yield(n)
		})
	}
}

// BorrowNodes yields the same nodes as [List.Nodes], but does not copy their bytes.
// The bytes must not be changed, and are valid until the list changes.
func (l *List) BorrowNodes(yield func(Node) bool) {
	version := l.version
	for n := l.head; n != nil && yield(l.show(n)); n = n.next {
		l.checkWalk(version)
	}
}

func (l *List) show(n *node) Node {
	shown := Node{Data: n.bytes(), Size: n.size, Len: n.count, Plain: n.plain, Compressed: n.compressed}
	if n == l.opened && l.isInterior(n) {
		if data, ok := n.tryCompress(); ok {
			shown.Data, shown.Compressed = data, true
		}
	}
	return shown
}

// PushBackNode adds a copy of blob as the last node, even if it exceeds the fill,
// in O(len(blob)). The blob is a listpack, or a ziplist if [Options.Ziplist] is
// set. A blob with no entries adds nothing. A damaged blob changes nothing, and
// gives an error that names the offset and the cause.
func (l *List) PushBackNode(blob []byte) error {
	entries, err := packed.Parse(l.options.format(), blob)
	if err == nil && entries.Len() > 0 {
		l.add(l.tail, &node{entries: entries})
	}
	return err
}

// PushBackPlain adds a copy of p at the back in a plain node, whatever its
// length, in O(len(p)). If [Options.Ziplist] is set there are no plain nodes, and
// PushBackPlain does the same as [List.PushBack].
func (l *List) PushBackPlain(p []byte) {
	if l.options.Ziplist {
		l.PushBack(p)
		return
	}
	l.add(l.tail, plainNode(p))
}
