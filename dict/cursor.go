package dict

// A Cursor is the place of one key in a [Dict], whether or not the key is
// there. It lets one search serve a read and then a write.
//
// A cursor becomes stale when anything else adds, removes or moves an entry. All
// methods of a stale cursor panic, except Valid.
type Cursor[K, V any] struct {
	_       [0]func() // not comparable, so that it can gain any field
	dict    *Dict[K, V]
	at      link // none if the key is absent
	hash    uint32
	version uint64
}

// Seek looks, in O(1), for the key that has the given hash and that match
// accepts. The hash must be the one that the dict's [Type] gives that key. Seek
// writes nothing. The rehash step of a write is taken by the cursor's Set or Delete.
//
// The caller does not need a K. For example, if the keys are offsets into a
// buffer, match can compare the text at each offset.
func (d *Dict[K, V]) Seek(hash uint64, match func(K) bool) Cursor[K, V] {
	at := d.find(uint32(hash), match)
	return Cursor[K, V]{dict: d, at: at, hash: uint32(hash), version: d.version}
}

// Valid reports whether the cursor is on an entry.
func (c *Cursor[K, V]) Valid() bool { return c.at != none }

// Key returns the entry's key. It panics if there is no entry.
func (c *Cursor[K, V]) Key() K { return c.present().key }

// Value returns the entry's value. It panics if there is no entry.
func (c *Cursor[K, V]) Value() V { return c.present().value }

// Pointer returns the address of the entry's value, so that it can be changed in
// place without calling a hook. The address is valid only while the cursor is on
// that entry: after a Delete, another entry may be there. Pointer panics if there
// is no entry.
func (c *Cursor[K, V]) Pointer() *V { return &c.present().value }

// Set adds the entry, or replaces both its key and its value, in O(1). The key
// must be equal to the one that [Dict.Seek] looked for.
func (c *Cursor[K, V]) Set(key K, value V) {
	c.checkFresh()
	d := c.dict
	d.Rehash(1) // which changes no entry's link
	c.version = d.version
	if c.at == none {
		c.at = d.add(c.hash, key, value)
		c.version = d.version
		return
	}
	e := c.present()
	old := e.key
	e.key = copied(d.typ.CopyKey, key)
	release(d.typ.ReleaseKey, old)
	d.setValue(e, value)
}

// Delete removes the entry, in O(1). It panics if there is none.
func (c *Cursor[K, V]) Delete() {
	c.present()
	c.dict.Rehash(1)
	c.dict.remove(c.at)
	c.at, c.version = none, c.dict.version
}

func (c *Cursor[K, V]) present() *entry[K, V] {
	if c.at == none {
		panic("dict: the Cursor is on no entry")
	}
	c.checkFresh()
	return c.dict.entries.At(c.at)
}

func (c *Cursor[K, V]) checkFresh() {
	if c.version != c.dict.version {
		panic("dict: Cursor used after the dict changed")
	}
}
