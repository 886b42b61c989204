package quicklist

import (
	"github.com/redisds/redisds/internal/packed"
	"github.com/redisds/redisds/sds"
)

// A Cursor is on an element of a list, or off its front or its back. Any change
// to the list spoils every cursor but the one that made it, which stays good
// even when its node splits or merges. Each method is O(1).
type Cursor struct {
	_     [0]func() // not comparable, so that it can gain any field
	list  *List
	node  *node // nil when off an end
	index int   // in node, or offFront or offBack
	// entry is found only when needed, so passing a compressed node is free.
	entry  packed.Cursor
	loaded bool
}

const (
	offFront = -1
	offBack  = 0
)

// Seek returns a cursor on element i, stepping over whole nodes from the nearer
// end in O(nodes). A negative i counts from the back, where -1 is the last
// element. If i is out of range, the cursor is off the end that i lies beyond.
func (l *List) Seek(i int) Cursor {
	if i < 0 {
		i += l.count
	}
	switch {
	case i < 0:
		return Cursor{list: l, index: offFront}
	case i >= l.count:
		return Cursor{list: l, index: offBack}
	case i < l.count/2:
		n := l.head
		for ; i >= n.count; n = n.next {
			i -= n.count
		}
		return Cursor{list: l, node: n, index: i}
	default:
		n := l.tail
		for i -= l.count - n.count; i < 0; i += n.count {
			n = n.prev
		}
		return Cursor{list: l, node: n, index: i}
	}
}

// Valid reports whether the cursor is on an element.
func (c *Cursor) Valid() bool { return c.node != nil }

// Value returns the element, which is good until the list changes. In a
// compressed node it reads a copy that the cursor makes on arrival. It panics
// if the cursor is not valid.
func (c *Cursor) Value() sds.Value {
	c.mustBeValid()
	if c.node.plain {
		return sds.BytesValue(c.node.inflated())
	}
	c.load()
	return c.entry.Value()
}

// Next moves one element towards the back. From off the front it comes to the
// first element; off the back it stays.
func (c *Cursor) Next() {
	switch {
	case c.node == nil && c.index == offFront:
		c.moveTo(c.list.head, 0)
	case c.node == nil:
	case c.index == c.node.count-1:
		c.moveTo(c.node.next, 0)
	default:
		c.index++
		if c.loaded {
			c.entry.Next()
		}
	}
}

// Prev moves one element towards the front. From off the back it comes to the
// last element; off the front it stays.
func (c *Cursor) Prev() {
	switch {
	case c.node == nil && c.index == offBack:
		c.moveToLast(c.list.tail)
	case c.node == nil:
	case c.index == 0:
		c.moveToLast(c.node.prev)
	default:
		c.index--
		if c.loaded {
			c.entry.Prev()
		}
	}
}

// Replace puts p in place of the element, and stays on it. As in Redis, a node
// splits only if p is plain, and may otherwise outgrow the fill. Replace panics
// if the cursor is not valid.
func (c *Cursor) Replace(p []byte) {
	c.mustBeValid()
	if !c.node.plain && !c.list.isPlain(p) {
		c.edit().Replace(p)
		c.list.update(c.node)
		return
	}
	// A plain element comes or goes, and with it a node.
	c.InsertAfter(p)
	shrinks := c.node.count > 1
	c.Delete()
	if shrinks {
		c.moveTo(c.list.mergeAround(c.node, c.index))
	}
}

// Delete deletes the element and moves to the next, or off the back. A backward
// walk goes on with Prev in either case. It panics if the cursor is not valid.
func (c *Cursor) Delete() {
	c.mustBeValid()
	n := c.node
	if n.count == 1 {
		c.moveTo(n.next, 0)
		c.list.drop(n)
		return
	}
	c.edit().Delete()
	c.list.update(n)
	if c.index == n.count {
		c.moveTo(n.next, 0)
	}
}

// moveTo moves to element i of n. Element 0 of no node is off the back.
func (c *Cursor) moveTo(n *node, i int) { *c = Cursor{list: c.list, node: n, index: i} }

func (c *Cursor) moveToLast(n *node) {
	if n == nil {
		c.moveTo(nil, offFront)
	} else {
		c.moveTo(n, n.count-1)
	}
}

func (c *Cursor) load() {
	if !c.loaded {
		c.entry, c.loaded = c.list.read(c.node).Seek(c.index), true
	}
}

// edit opens the cursor's node, and returns the entry in the node itself and
// not in a copy.
func (c *Cursor) edit() *packed.Cursor {
	if c.node.compressed {
		c.loaded = false
	}
	c.list.open(c.node)
	c.load()
	return &c.entry
}

func (c *Cursor) mustBeValid() {
	if c.node == nil {
		panic("quicklist: cursor is not on an element")
	}
}
