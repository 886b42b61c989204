package robj

import (
	"bytes"

	"github.com/redisds/redisds/adlist"
	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/sds"
)

// A LinkedList has a node for each element, as Redis 3.0's large lists do.
type LinkedList struct {
	nodes adlist.List[[]byte]
	bytes int // held by the elements
}

// NewLinkedList returns a linked list with the elements of from.
//
//go:noinline
func NewLinkedList(from List) List {
	l := new(LinkedList)
	var c Cursor
	for c.Seek(from, 0); c.Valid(); c.Next() {
		l.Push(false, Lend(c.Value()))
	}
	return l
}

func (l *LinkedList) Len() int { return l.nodes.Len() }

func (l *LinkedList) MemoryUsage() int { return l.nodes.MemoryUsage() + l.bytes }

func (l *LinkedList) Clone() List { return NewLinkedList(l) }

// copyIn returns a copy of p, and adds its size to the list's memory usage.
func (l *LinkedList) copyIn(p []byte) []byte {
	element := bytes.Clone(p)
	l.bytes += cap(element)
	return element
}

func (l *LinkedList) Push(front bool, value string) {
	if front {
		l.nodes.PushFront(l.copyIn(view.Bytes(value)))
	} else {
		l.nodes.PushBack(l.copyIn(view.Bytes(value)))
	}
}

func (l *LinkedList) Pop(dst []byte, front bool) []byte {
	c := linkedCursor{l, l.nodes.Back()}
	if front {
		c.node = l.nodes.Front()
	}
	dst = append(dst, c.node.Value...)
	c.Delete()
	return dst
}

func (l *LinkedList) seek(i int) linkedPosition { return &linkedCursor{l, l.nodes.Seek(i)} }

func (l *LinkedList) DeleteRange(i, n int) {
	for c := l.seek(i); c.Valid() && n > 0; n-- {
		c.Delete()
	}
}

type linkedCursor struct {
	list *LinkedList
	node *adlist.Node[[]byte]
}

func (c *linkedCursor) Valid() bool { return c.node != nil }

func (c *linkedCursor) Value() sds.Value { return sds.BytesValue(c.node.Value) }

func (c *linkedCursor) Next() { c.node = c.node.Next() }

func (c *linkedCursor) Prev() {
	if c.node == nil {
		c.node = c.list.nodes.Back()
	} else {
		c.node = c.node.Prev()
	}
}

func (c *linkedCursor) Insert(p []byte, after bool) {
	if after {
		c.list.nodes.InsertAfter(c.node, c.list.copyIn(p))
	} else {
		c.list.nodes.InsertBefore(c.node, c.list.copyIn(p))
	}
}

func (c *linkedCursor) Delete() {
	node := c.node
	c.Next()
	c.list.bytes -= cap(node.Value)
	c.list.nodes.Remove(node)
}
