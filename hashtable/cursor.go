package hashtable

// A Cursor is the place of one key in a [Table], whether or not the key is
// there. It lets one search serve a read and then a write.
//
// A cursor becomes invalid when an entry is added, removed or moved other than
// through that cursor. After that, every method but Valid panics.
type Cursor[K, V any] struct {
	_     [0]func() // not comparable, so that it can gain any field
	table *Table[K, V]
	hash  uint64
	place place[K, V]
}

// A place is a position, and the low bits of the table's version when it was found. It is
// packed so that a Cursor has four words and four fields, and so stays in registers.
type place[K, V any] struct {
	bucket        *bucket[K, V]
	slot, version uint32
}

func (t *Table[K, V]) cursor(at position[K, V], hash uint64) Cursor[K, V] {
	return Cursor[K, V]{table: t, hash: hash, place: place[K, V]{at.bucket, uint32(at.slot), uint32(t.version)}}
}

// Find returns a cursor at key, in O(1). It writes nothing to the table.
func (t *Table[K, V]) Find(key K) Cursor[K, V] {
	return t.cursor(t.lookup(key))
}

// Seek returns a cursor at the key that has the given hash and that match
// accepts, in O(1). It writes nothing to the table. The table must come from
// [NewFunc], and the hash must be the one that its [Type] gives that key.
//
// The caller does not need a value of type K. For example, a table of offsets into a
// buffer can be searched by the text at those offsets.
func (t *Table[K, V]) Seek(hash uint64, match func(K) bool) Cursor[K, V] {
	if t.keys.kind != customKey {
		panic("hashtable: Seek needs a Table made with NewFunc; use Find")
	}
	return t.cursor(t.search(hash, match), hash)
}

// Valid reports whether the cursor is on an entry.
func (c *Cursor[K, V]) Valid() bool { return c.place.bucket != nil }

// Key returns the entry's key. It panics if there is no entry.
func (c *Cursor[K, V]) Key() K { return c.entry().key }

// Value returns the entry's value. It panics if there is no entry.
func (c *Cursor[K, V]) Value() V { return c.entry().value }

// Pointer returns the address of the entry's value, for a change in place. Do not
// use the address after any insert, delete or rehash step, since entries move.
// Pointer panics if there is no entry.
func (c *Cursor[K, V]) Pointer() *V { return &c.entry().value }

// Set adds the entry, or replaces both its key and its value, in O(1). The
// key must be equal to the one that was searched for.
func (c *Cursor[K, V]) Set(key K, value V) {
	if c.Valid() {
		*c.entry() = entry[K, V]{key: key, value: value}
		return
	}
	c.checkVersion()
	*c = c.table.cursor(c.table.add(key, value, c.hash))
}

// Delete removes the entry, in O(1). It panics if there is no entry.
func (c *Cursor[K, V]) Delete() {
	c.entry()
	c.table.remove(c.hash, position[K, V]{c.place.bucket, int(c.place.slot)})
	*c = c.table.cursor(position[K, V]{}, c.hash)
}

func (c *Cursor[K, V]) entry() *entry[K, V] {
	if c.place.bucket == nil {
		panic("hashtable: the Cursor is on no entry")
	}
	c.checkVersion()
	return &c.place.bucket.entries[c.place.slot]
}

func (c *Cursor[K, V]) checkVersion() {
	if c.table == nil || c.place.version != uint32(c.table.version) {
		panic("hashtable: Cursor used after the table changed")
	}
}
