package listpack

import (
	"math"

	"github.com/redisds/redisds/sds"
)

// A Cursor is a position in a list: on an entry, before the first entry ("off the
// front"), or after the last ("off the back"). A copy moves independently.
//
// A change to the list makes every cursor stale, except the one that made the
// change. The methods of a stale cursor panic. Replacing an entry with one of the
// same size moves nothing, and does not count as a change.
//
// An edit takes time proportional to the distance to the nearer end of the list.
type Cursor struct {
	_    [0]func() // not comparable, so that it can gain any field
	list *List
	at   int // the offset of an entry or of the end mark, or offFront

	version uint32 // of the list, when at was last known to be right
}

const offFront = 0

// Seek returns a cursor on entry i, walking from the nearer end in O(n). A
// negative i counts from the back, where -1 is the last entry. If i is too small,
// the cursor is before the first entry. If i is too large, it is after the last.
func (l *List) Seek(i int) Cursor {
	if i < 0 {
		i += l.Len()
	}
	if i < 0 {
		return Cursor{list: l, at: offFront, version: l.buf.Version()}
	}
	b, at := l.Bytes(), headerSize
	if i <= l.Len()/2 {
		return Cursor{list: l, at: skip(b, at, i), version: l.buf.Version()}
	}
	at = len(b) - 1
	for range l.Len() - i {
		at -= sizeBefore(b, at)
	}
	return Cursor{list: l, at: at, version: l.buf.Version()}
}

// Valid reports in O(1) whether the cursor is on an entry.
func (c *Cursor) Valid() bool {
	return c.list != nil && c.at < len(c.bytes())-1 && c.at != offFront
}

// Value returns the entry at the cursor, in O(1). The result is valid until the
// list changes. Value panics if the cursor is not on an entry.
func (c *Cursor) Value() sds.Value { return decode(c.entry()) }

// Next moves one entry towards the back, in O(1). A cursor before the first entry
// moves to the first entry. A cursor after the last entry stays there.
func (c *Cursor) Next() {
	b := c.bytes()
	switch {
	case c.at == offFront:
		c.at = headerSize
	case c.at < len(b)-1:
		c.at = next(b, c.at)
	}
}

// Skip does what n calls of [Cursor.Next] do, but faster.
func (c *Cursor) Skip(n int) {
	if n > 0 && c.at == offFront {
		c.at, n = headerSize, n-1
	}
	c.at = skip(c.bytes(), c.at, n)
}

// Prev moves one entry towards the front, in O(1). A cursor after the last entry
// moves to the last entry. A cursor before the first entry stays there.
func (c *Cursor) Prev() {
	b := c.bytes()
	if c.at <= headerSize {
		c.at = offFront
		return
	}
	c.at -= sizeBefore(b, c.at)
}

// Find moves forward to the first entry that equals p, and reports whether there
// is one, in O(n). It tests the entry at the cursor, and then moves stride
// entries at a time. A stride of 1 tests every entry, and a stride of 2 tests
// only the fields of a hash.
//
// If nothing matches, or the cursor was before the first entry, the cursor ends
// after the last entry and Find returns false. Find panics if stride is less than
// 1.
func (c *Cursor) Find(p []byte, stride int) bool {
	_, found := c.FindWithin(p, stride, math.MaxInt)
	return found
}

// FindWithin is like [Cursor.Find], but tests at most limit entries, and also returns how many
// did not match. If the limit stops it, the cursor is on the next entry that it would have tested.
func (c *Cursor) FindWithin(p []byte, stride, limit int) (passed int, found bool) {
	if stride < 1 {
		panic("listpack: stride is less than 1")
	}
	if c.at == offFront {
		c.at = c.list.end()
	}
	c.at, passed, found = find(c.bytes(), c.at, p, stride, limit)
	return passed, found
}

// InsertBefore adds p before the cursor, which stays on its entry. If the cursor
// is after the last entry, p becomes the last entry. InsertBefore panics if the
// cursor is before the first entry.
func (c *Cursor) InsertBefore(p []byte) {
	c.checkFresh()
	if c.at == offFront {
		panic("listpack: insert before the front")
	}
	c.at += c.list.insert(c.at, p)
	c.refresh()
}

// InsertAfter adds p after the cursor, which stays on its entry. If the cursor is
// before the first entry, p becomes the first entry. InsertAfter panics if the
// cursor is after the last entry.
func (c *Cursor) InsertAfter(p []byte) {
	c.checkFresh()
	at := headerSize
	if c.at != offFront {
		at = c.at + entrySize(c.entry())
	}
	c.list.insert(at, p)
	c.refresh()
}

// Replace replaces the entry at the cursor with p, and leaves the cursor on the
// new entry. It panics if the cursor is not on an entry.
func (c *Cursor) Replace(p []byte) {
	c.list.replace(c.at, entrySize(c.entry()), p)
	c.refresh()
}

// Delete deletes the entry at the cursor, and moves to the next entry, or to the
// position after the last entry. In both cases, Prev then moves to the entry
// before the deleted one. Delete panics if the cursor is not on an entry.
func (c *Cursor) Delete() {
	c.list.remove(c.at, c.at+entrySize(c.entry()), 1)
	c.refresh()
}

// entry returns the list's bytes from the cursor's entry on.
func (c *Cursor) entry() []byte {
	b := c.bytes()
	if c.at == offFront || c.at >= len(b)-1 {
		panic("listpack: cursor is not on an entry")
	}
	return b[c.at:]
}

// bytes returns the list's bytes, and panics if the cursor is stale.
func (c *Cursor) bytes() []byte {
	c.checkFresh()
	return c.list.Bytes()
}

func (c *Cursor) checkFresh() {
	if c.version != c.list.buf.Version() {
		panic("listpack: Cursor used after the list changed")
	}
}

// refresh keeps the cursor usable after a change that it made itself.
func (c *Cursor) refresh() { c.version = c.list.buf.Version() }
