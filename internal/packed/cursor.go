package packed

import (
	"github.com/redisds/redisds/internal/blob"
	"github.com/redisds/redisds/listpack"
	"github.com/redisds/redisds/sds"
	"github.com/redisds/redisds/ziplist"
)

// A Cursor is a position in a List: on an entry, before the first entry, or after
// the last.
type Cursor struct {
	lp     listpack.Cursor
	zl     ziplist.Cursor
	format Format
}

// Seek returns a cursor on entry i. A negative i counts from the back.
func (l List) Seek(i int) (c Cursor) {
	c.Seek(l, i)
	return c
}

// Seek moves a zero cursor, or one of the same list, to entry i. It is faster than [List.Seek],
// whose result has to be copied.
func (c *Cursor) Seek(l List, i int) {
	if l.zl != nil {
		c.zl, c.format = l.zl.Seek(i), Ziplist
	} else {
		c.lp = l.lp.Seek(i)
	}
}

// MoveTo moves c to where another cursor of its list is. It is faster than an assignment.
func (c *Cursor) MoveTo(other *Cursor) {
	if c.format == Ziplist {
		c.zl = other.zl
	} else {
		c.lp = other.lp
	}
}

// Valid reports whether the cursor is on an entry.
func (c *Cursor) Valid() bool {
	if c.format == Ziplist {
		return c.zl.Valid()
	}
	return c.lp.Valid()
}

// Value returns the entry at the cursor. The result is valid until the list
// changes.
func (c *Cursor) Value() sds.Value {
	if c.format == Ziplist {
		return c.zl.Value()
	}
	return c.lp.Value()
}

// Next moves one entry towards the back.
func (c *Cursor) Next() {
	if c.format == Ziplist {
		c.zl.Next()
	} else {
		c.lp.Next()
	}
}

// Skip moves n entries towards the back.
func (c *Cursor) Skip(n int) {
	if c.format == Listpack {
		c.lp.Skip(n)
		return
	}
	for range n {
		c.zl.Next()
	}
}

// Read returns the entry at the cursor, and moves to the next.
func (c *Cursor) Read() (v sds.Value) {
	if c.format == Ziplist {
		v = c.zl.Value()
		c.zl.Next()
	} else {
		v = c.lp.Value()
		c.lp.Next()
	}
	return v
}

// Prev moves one entry towards the front.
func (c *Cursor) Prev() {
	if c.format == Ziplist {
		c.zl.Prev()
	} else {
		c.lp.Prev()
	}
}

// Find moves forward, stride entries at a time, to the first entry that equals p,
// and reports whether there is one.
func (c *Cursor) Find(p []byte, stride int) bool {
	if c.format == Ziplist {
		return c.zl.Find(p, stride)
	}
	return c.lp.Find(p, stride)
}

// FindWithin is like Find, but tests at most limit entries, and also returns how many did not
// match.
func (c *Cursor) FindWithin(p []byte, stride, limit int) (passed int, found bool) {
	if c.format == Listpack {
		return c.lp.FindWithin(p, stride, limit)
	}
	needle := blob.Needle{Text: p}
	needle.Parse()
	for ; passed < limit && c.zl.Valid(); passed++ {
		if needle.Is(c.zl.Value()) {
			return passed, true
		}
		c.Skip(stride)
	}
	return passed, false
}

// InsertBefore adds p before the cursor. If the cursor is after the last entry, p
// becomes the last entry.
func (c *Cursor) InsertBefore(p []byte) {
	if c.format == Ziplist {
		c.zl.InsertBefore(p)
	} else {
		c.lp.InsertBefore(p)
	}
}

// InsertAfter adds p after the cursor. If the cursor is before the first entry, p
// becomes the first entry.
func (c *Cursor) InsertAfter(p []byte) {
	if c.format == Ziplist {
		c.zl.InsertAfter(p)
	} else {
		c.lp.InsertAfter(p)
	}
}

// Replace puts p in place of the entry.
func (c *Cursor) Replace(p []byte) {
	if c.format == Ziplist {
		c.zl.Replace(p)
	} else {
		c.lp.Replace(p)
	}
}

// Delete deletes the entry and moves to the next.
func (c *Cursor) Delete() {
	if c.format == Ziplist {
		c.zl.Delete()
	} else {
		c.lp.Delete()
	}
}
