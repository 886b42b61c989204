package ziplist

import "github.com/redisds/redisds/sds"

// A Cursor is on an entry of a list, or off its front or its back. It is a
// small value, and a copy moves by itself. Any change to the list spoils every
// cursor but the one that made it.
//
// An edit is O(n) in the distance to the nearer end of the list, plus
// whatever it has to cascade.
type Cursor struct {
	_    [0]func() // not comparable, so that it can gain any field
	list *List
	at   int // the offset of an entry or of the end mark, or offFront
}

const offFront = 0

// Seek returns a cursor on entry i, walking from the nearer end in O(n). A
// negative i counts from the back, where -1 is the last entry. If i is out of
// range, the cursor is off the end that i lies beyond.
func (l *List) Seek(i int) Cursor {
	if i < 0 {
		i += l.Len()
	}
	if i < 0 {
		return Cursor{list: l, at: offFront}
	}
	b, at := l.Bytes(), headerSize
	if i <= l.Len()/2 {
		for range i {
			at += entrySize(b[at:])
		}
		return Cursor{list: l, at: at}
	}
	at = len(b) - 1
	for range l.Len() - i {
		at -= sizeBefore(b, at)
	}
	return Cursor{list: l, at: at}
}

// Valid reports in O(1) whether the cursor is on an entry.
func (c *Cursor) Valid() bool { return c.at != offFront && c.at < c.list.end() }

// Value returns the entry in O(1). It is good until the list changes. Value
// panics if the cursor is not valid.
func (c *Cursor) Value() sds.Value { return decode(c.entry()) }

// Next moves one entry towards the back in O(1). From off the front it comes
// to the first entry; off the back it stays.
func (c *Cursor) Next() {
	switch b := c.list.Bytes(); {
	case c.at == offFront:
		c.at = headerSize
	case c.at < len(b)-1:
		c.at += entrySize(b[c.at:])
	}
}

// Prev moves one entry towards the front in O(1). From off the back it comes
// to the last entry; off the front it stays.
func (c *Cursor) Prev() {
	if c.at <= headerSize {
		c.at = offFront
		return
	}
	c.at -= sizeBefore(c.list.Bytes(), c.at)
}

// Find moves to the first entry that equals p, testing the cursor's own and
// then every stride-th: 1 tests each, and 2 the fields of a hash. If there is
// none it runs off the back and returns false, as it does from off the front.
// It is O(n), and panics if stride is less than 1.
func (c *Cursor) Find(p []byte, stride int) bool {
	if stride < 1 {
		panic("ziplist: stride is less than 1")
	}
	if c.at == offFront {
		c.at = c.list.end()
	}
	c.at = find(c.list.Bytes(), c.at, p, stride)
	return c.Valid()
}

// InsertBefore adds p before the cursor, which stays on its entry. Off the back
// it appends; off the front it panics.
func (c *Cursor) InsertBefore(p []byte) {
	if c.at == offFront {
		panic("ziplist: insert before the front")
	}
	c.at += c.list.insert(c.at, p)
}

// InsertAfter adds p after the cursor, which stays on its entry. Off the front
// it prepends; off the back it panics.
func (c *Cursor) InsertAfter(p []byte) {
	at := headerSize
	if c.at != offFront {
		at = c.at + entrySize(c.entry())
	}
	c.list.insert(at, p)
}

// Replace puts p in place of the entry, and stays on it. It panics if the
// cursor is not valid.
//
// As in Redis 6.2, an entry that keeps its size is overwritten. For the bytes
// of Redis 3.0, which can differ, use Delete and InsertBefore.
func (c *Cursor) Replace(p []byte) { c.list.replace(c.at, entrySize(c.entry()), p) }

// Delete deletes the entry and moves to the next, or off the back. A backward
// walk goes on with Prev in either case. It panics if the cursor is not valid.
func (c *Cursor) Delete() { c.list.remove(c.at, c.at+entrySize(c.entry()), 1) }

// entry returns the list's bytes from the cursor's entry on.
func (c *Cursor) entry() []byte {
	b := c.list.Bytes()
	if c.at == offFront || c.at >= len(b)-1 {
		panic("ziplist: cursor is not on an entry")
	}
	return b[c.at:]
}
