package robj

import (
	"bytes"

	"github.com/redisds/redisds/adlist"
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
	for c := from.Seek(0); c.Valid(); c.Next() {
		l.Push(false, c.Value().String())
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
		l.nodes.PushFront(l.copyIn([]byte(value)))
	} else {
		l.nodes.PushBack(l.copyIn([]byte(value)))
	}
}

func (l *LinkedList) Pop(front bool) string {
	c := linkedCursor{l, l.nodes.Seek(endIndex(front))}
	value := c.Value().String()
	c.Delete()
	return value
}

func (l *LinkedList) Seek(i int) Cursor { return &linkedCursor{l, l.nodes.Seek(i)} }

func (l *LinkedList) At(i int) (string, bool) {
	if node := l.nodes.Seek(i); node != nil {
		return string(node.Value), true
	}
	return "", false
}

func (l *LinkedList) DeleteRange(i, n int) {
	for c := l.Seek(i); c.Valid() && n > 0; n-- {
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

func (c *linkedCursor) InsertBefore(p []byte) { c.list.nodes.InsertBefore(c.node, c.list.copyIn(p)) }

func (c *linkedCursor) InsertAfter(p []byte) { c.list.nodes.InsertAfter(c.node, c.list.copyIn(p)) }

func (c *linkedCursor) Replace(p []byte) {
	c.InsertBefore(p)
	c.Delete()
}

func (c *linkedCursor) Delete() {
	node := c.node
	c.Next()
	c.list.bytes -= cap(node.Value)
	c.list.nodes.Remove(node)
}
