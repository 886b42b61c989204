package quicklist

import (
	"bytes"

	"github.com/redisds/redisds/internal/packed"
	"github.com/redisds/redisds/sds"
)

// A Cursor is a position in a list: on an element, before the first element ("off
// the front"), or after the last ("off the back"). Each method is O(1), but for FindWithin.
//
// A change to the list makes every cursor stale, except the one that made the
// change. That one stays usable even if its node splits or merges. The methods of
// a stale cursor panic.
type Cursor struct {
	_     [0]func() // not comparable, so that it can gain any field
	list  *List
	node  *node // nil when off an end
	index int   // in node, or offFront or offBack
	// entry is looked up only when needed, so that moving through a compressed node
	// does not decompress it. loaded says whether that has been done.
	entry  packed.Cursor
	loaded bool

	version uint // of the list, when the fields above were last known to be right
}

const (
	offFront = -1
	offBack  = 0
)

// Seek returns a cursor on element i. It skips whole nodes from the nearer end,
// in O(nodes). A negative i counts from the back, where -1 is the last element.
// If i is too small, the cursor is before the first element. If i is too large,
// it is after the last.
func (l *List) Seek(i int) Cursor {
	if i < 0 {
		i += l.count
	}
	switch {
	case i < 0:
		return l.cursor(nil, offFront)
	case i >= l.count:
		return l.cursor(nil, offBack)
	case i < l.count/2:
		n := l.head
		for ; i >= n.count; n = n.next {
			i -= n.count
		}
		return l.cursor(n, i)
	default:
		n := l.tail
		for i -= l.count - n.count; i < 0; i += n.count {
			n = n.prev
		}
		return l.cursor(n, i)
	}
}

func (l *List) cursor(n *node, i int) Cursor {
	return Cursor{list: l, node: n, index: i, version: l.version}
}

// Valid reports whether the cursor is on an element.
func (c *Cursor) Valid() bool {
	if c.list != nil {
		c.checkFresh()
	}
	return c.node != nil
}

// Value returns the element at the cursor. The result is valid until the list
// changes. In a compressed node, the cursor reads from its own decompressed copy.
// Value panics if the cursor is not on an element.
func (c *Cursor) Value() sds.Value {
	c.mustBeValid()
	if c.node.plain {
		return sds.BytesValue(c.node.uncompressed())
	}
	c.load()
	return c.entry.Value()
}

// Next moves one element towards the back. A cursor before the first element
// moves to the first element. A cursor after the last element stays there.
func (c *Cursor) Next() {
	c.checkFresh()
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

// Prev moves one element towards the front. A cursor after the last element moves
// to the last element. A cursor before the first element stays there.
func (c *Cursor) Prev() {
	c.checkFresh()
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

// FindWithin moves forward to the first element that equals p, in O(the distance). It tests at
// most limit elements, starting with the one at the cursor. It returns how many did not match,
// and whether one did.
func (c *Cursor) FindWithin(p []byte, limit int) (passed int, found bool) {
	for passed < limit && c.Valid() {
		n := 1
		switch {
		case !c.node.plain:
			c.load()
			n, found = c.entry.FindWithin(p, 1, limit-passed)
		case bytes.Equal(c.node.uncompressed(), p):
			n, found = 0, true
		}
		passed, c.index = passed+n, c.index+n
		if found {
			break
		}
		if c.index == c.node.count {
			c.moveTo(c.node.next, 0)
		}
	}
	return passed, found
}

// Replace replaces the element at the cursor with p, and leaves the cursor on the
// new element. It panics if the cursor is not on an element.
//
// As in Redis, the node splits only if p is long enough to need a plain node (see
// [Options.PlainThreshold]). Otherwise the node may grow beyond [Options.Fill].
func (c *Cursor) Replace(p []byte) {
	c.mustBeValid()
	defer c.refresh()
	if !c.node.plain && !c.list.isPlain(p) {
		c.edit().Replace(p)
		c.list.update(c.node)
		return
	}
	// The old or the new element needs a plain node, so a node is added or removed.
	c.InsertAfter(p)
	shrinks := c.node.count > 1
	c.Delete()
	if shrinks {
		c.moveTo(c.list.mergeAround(c.node, c.index))
	}
}

// Delete deletes the element at the cursor, and moves to the next element, or to
// the position after the last element. In both cases, Prev then moves to the
// element before the deleted one. Delete panics if the cursor is not on an
// element.
func (c *Cursor) Delete() {
	c.mustBeValid()
	defer c.refresh()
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

// moveTo moves to element i of n. If n is nil and i is 0, the cursor is off the
// back.
func (c *Cursor) moveTo(n *node, i int) { *c = c.list.cursor(n, i) }

func (c *Cursor) moveToLast(n *node) {
	if n == nil {
		c.moveTo(nil, offFront)
	} else {
		c.moveTo(n, n.count-1)
	}
}

func (c *Cursor) load() {
	if !c.loaded {
		c.entry.Seek(c.list.read(c.node), c.index)
		c.loaded = true
	}
}

// edit opens the cursor's node for editing. It returns a cursor into the node
// itself, not into a decompressed copy.
func (c *Cursor) edit() *packed.Cursor {
	if c.node.compressed {
		c.loaded = false
	}
	c.list.open(c.node)
	c.load()
	return &c.entry
}

func (c *Cursor) mustBeValid() {
	if !c.Valid() {
		panic("quicklist: cursor is not on an element")
	}
}

func (c *Cursor) checkFresh() {
	if c.version != c.list.version {
		panic("quicklist: Cursor used after the list changed")
	}
}

// refresh keeps the cursor usable after a change that it made itself.
func (c *Cursor) refresh() { c.version = c.list.version }
