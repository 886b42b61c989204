package quicklist

import (
	"errors"
	"fmt"

	"github.com/redisds/redisds/internal/packed"
)

// check returns the first broken invariant.
func (l *List) check() error {
	var prev *node
	count, nodes, heap, opened := 0, 0, 0, l.opened == nil
	for n := l.head; n != nil; prev, n = n, n.next {
		if n.prev != prev {
			return fmt.Errorf("node %d: wrong backward link", nodes)
		}
		if err := l.checkNode(n); err != nil {
			return fmt.Errorf("node %d: %w", nodes, err)
		}
		count, nodes, heap, opened = count+n.count, nodes+1, heap+n.heap, opened || n == l.opened
	}
	switch {
	case l.tail != prev:
		return errors.New("the tail is not the last node")
	case !opened:
		return errors.New("the opened node is not in the list")
	case count != l.count || nodes != l.nodes || heap != l.heap:
		return fmt.Errorf("the nodes add up to %d elements, %d nodes and %d bytes, but the list says %d, %d and %d",
			count, nodes, heap, l.count, l.nodes, l.heap)
	}
	return nil
}

func (l *List) checkNode(n *node) error {
	fresh := *n
	new(List).update(&fresh)
	fresh.size, fresh.count = len(n.uncompressed()), 1
	if !n.plain {
		entries, err := packed.Parse(l.options.format(), n.uncompressed())
		if err != nil {
			return err
		}
		fresh.count = entries.Len()
	}
	_, compressible := n.tryCompress()
	switch {
	case n.count == 0:
		return errors.New("the node is empty")
	case n.size != fresh.size || n.count != fresh.count || n.heap != fresh.heap:
		return fmt.Errorf("size, count and heap are %d, %d and %d, want %d, %d and %d",
			n.size, n.count, n.heap, fresh.size, fresh.count, fresh.heap)
	case n.compressed && !l.isInterior(n):
		return errors.New("compressed near an end")
	case compressible && l.isInterior(n) && n != l.opened:
		return errors.New("not compressed in the interior")
	}
	return nil
}
