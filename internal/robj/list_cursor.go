package robj

import (
	"github.com/redisds/redisds/internal/blob"
	"github.com/redisds/redisds/internal/packed"
	"github.com/redisds/redisds/quicklist"
	"github.com/redisds/redisds/sds"
)

// A Cursor is a position in a [List]. It is invalid after an insert or a replace. Like an
// [index] it is a switch and not an interface, so that it needs no allocation.
type Cursor struct {
	rules  *Rules // nil unless the list is packed
	packed packed.Cursor
	quick  quicklist.Cursor
	linked linkedPosition // nil unless the list is linked
}

// A linkedPosition is a linkedCursor, whose generic list other packages must not reach.
type linkedPosition interface {
	Valid() bool
	Value() sds.Value
	Next()
	Prev()
	Insert(p []byte, after bool)
	Delete()
}

// Seek moves a zero cursor to element i. A negative i counts from the back.
func (c *Cursor) Seek(l List, i int) {
	switch l := l.(type) {
	case PackedList:
		c.rules = l.Rules
		c.packed.Seek(l.Entries, i)
	case Quicklist:
		c.quick = l.List.Seek(i)
	default:
		c.linked = l.(interface{ seek(int) linkedPosition }).seek(i)
	}
}

func (c *Cursor) Valid() bool {
	switch {
	case c.rules != nil:
		return c.packed.Valid()
	case c.linked != nil:
		return c.linked.Valid()
	}
	return c.quick.Valid()
}

func (c *Cursor) Value() sds.Value {
	switch {
	case c.rules != nil:
		return c.packed.Value()
	case c.linked != nil:
		return c.linked.Value()
	}
	return c.quick.Value()
}

func (c *Cursor) Next() {
	switch {
	case c.rules != nil:
		c.packed.Next()
	case c.linked != nil:
		c.linked.Next()
	default:
		c.quick.Next()
	}
}

func (c *Cursor) Prev() {
	switch {
	case c.rules != nil:
		c.packed.Prev()
	case c.linked != nil:
		c.linked.Prev()
	default:
		c.quick.Prev()
	}
}

// Step calls Next, or Prev.
func (c *Cursor) Step(backward bool) {
	if backward {
		c.Prev()
	} else {
		c.Next()
	}
}

// Find moves to the nearest element that equals p, and returns how many elements it has
// passed. It looks at up to limit elements, starting with the one at the cursor.
func (c *Cursor) Find(p []byte, backward bool, limit int) (steps int, found bool) {
	switch {
	case backward || c.linked != nil:
	case c.rules != nil:
		return c.packed.FindWithin(p, 1, limit)
	default:
		return c.quick.FindWithin(p, limit)
	}
	needle := blob.Needle{Text: p}
	needle.Parse()
	for ; steps < limit && c.Valid(); steps++ {
		if needle.Is(c.Value()) {
			return steps, true
		}
		c.Step(backward)
	}
	return steps, false
}

// Delete moves to the next element. Prev works even if there is none.
func (c *Cursor) Delete() {
	switch {
	case c.rules != nil:
		c.packed.Delete()
	case c.linked != nil:
		c.linked.Delete()
	default:
		c.quick.Delete()
	}
}

// Insert adds p before the cursor, or after it.
func (c *Cursor) Insert(p []byte, after bool) {
	switch {
	case c.linked != nil:
		c.linked.Insert(p, after)
	case c.rules != nil && after:
		c.packed.InsertAfter(p)
	case c.rules != nil:
		c.packed.InsertBefore(p)
	case after:
		c.quick.InsertAfter(p)
	default:
		c.quick.InsertBefore(p)
	}
}

func (c *Cursor) Replace(p []byte) {
	switch {
	case c.rules != nil:
		c.rules.replace(&c.packed, p)
	case c.linked != nil:
		c.Insert(p, false)
		c.Delete()
	default:
		c.quick.Replace(p)
	}
}
