package dict

import (
	"iter"
	"math/rand/v2"

	"github.com/redisds/redisds/internal/mem/chunked"
	"github.com/redisds/redisds/internal/mem/footprint"
)

// A Dict maps keys to values. Make one with [New] or [NewFunc].
type Dict[K, V any] struct {
	// tables[1] has buckets only during a rehash. The buckets of tables[0] before
	// rehashIndex are then empty.
	tables      [2]table
	rehashIndex uint32
	entries     chunked.Stack[entry[K, V]] // of both tables

	walkStart uint32 // a walk starts at the bucket of this hash: see moveWalkStart

	policy  Policy
	version uint64 // counts the changes that add, remove or move an entry
	typ     Type[K, V]
	rand    *rand.Rand
}

// New returns an empty dict whose keys are compared with ==, as in a Go map.
// With the purego build tag, hashing a key allocates.
func New[K comparable, V any]() *Dict[K, V] {
	return &Dict[K, V]{typ: comparableType[K, V]()}
}

// NewFunc returns an empty dict of the given type. It panics if the type
// lacks Hash or Equal.
func NewFunc[K, V any](t Type[K, V]) *Dict[K, V] {
	if t.Hash == nil || t.Equal == nil {
		panic("dict: a Type needs Hash and Equal")
	}
	return &Dict[K, V]{typ: t}
}

// Collect returns a dict, made as by [New], of the pairs that seq yields. If a
// key occurs more than once, its last value is kept.
func Collect[K comparable, V any](seq iter.Seq2[K, V]) *Dict[K, V] {
	d := New[K, V]()
	for key, value := range seq {
		d.Set(key, value)
	}
	return d
}

// Len returns the number of entries, in O(1).
func (d *Dict[K, V]) Len() int { return d.entries.Len() }

// MemoryUsage returns the heap bytes that the dict holds, in O(1). Whatever
// its keys and values point to is not counted.
func (d *Dict[K, V]) MemoryUsage() int {
	return footprint.Of(d) + d.tables[0].bytes + d.tables[1].bytes + d.entries.MemoryUsage()
}

// Get returns the value of key, and whether there is one, in O(1). It writes nothing,
// so any number of goroutines may call it under a read lock.
func (d *Dict[K, V]) Get(key K) (value V, ok bool) {
	at, _ := d.lookup(key)
	if at == none {
		return value, false
	}
	return d.entries.At(at).value, true
}

// GetAndRehash is Redis's lookup: it takes one rehash step, and then does what
// [Dict.Get] does. So a dict that is only read still finishes its rehash. The step is a
// write, and needs the same lock as [Dict.Set].
func (d *Dict[K, V]) GetAndRehash(key K) (value V, ok bool) {
	d.Rehash(1)
	return d.Get(key)
}

// Set gives key a value and reports whether the key is new, in O(1). If the key
// is already there, the stored key is kept.
func (d *Dict[K, V]) Set(key K, value V) (added bool) {
	d.Rehash(1)
	at, hash := d.lookup(key)
	if at != none {
		d.setValue(d.entries.At(at), value)
		return false
	}
	d.add(hash, key, value)
	return true
}

// Delete removes key and reports whether it was there, in O(1).
func (d *Dict[K, V]) Delete(key K) bool {
	d.Rehash(1)
	at, _ := d.lookup(key)
	if at != none {
		d.remove(at)
	}
	return at != none
}

// Clear removes every entry and drops the tables, in O(1), or O(n) with release
// hooks.
func (d *Dict[K, V]) Clear() {
	if d.typ.ReleaseKey != nil || d.typ.ReleaseValue != nil {
		for key, value := range d.AllReadOnly() {
			release(d.typ.ReleaseKey, key)
			release(d.typ.ReleaseValue, value)
		}
	}
	d.tables, d.rehashIndex, d.entries = [2]table{}, 0, chunked.Stack[entry[K, V]]{}
	d.walkStart = 0
	d.version++
}

// Clone returns a dict with the same type, policy and entries, in O(n). Keys and
// values are copied with the Type's CopyKey and CopyValue, if it has them. Both
// dicts use the generator that was given to [Dict.SetRand], if any.
func (d *Dict[K, V]) Clone() *Dict[K, V] {
	clone := &Dict[K, V]{typ: d.typ, rand: d.rand}
	clone.Grow(d.Len())
	for i := range d.Len() {
		e := d.entries.At(chunked.Nth(i))
		clone.add(e.hash.get(), e.key, e.value)
	}
	clone.policy = d.policy
	return clone
}

// lookup returns the entry of key, or none, and the key's hash.
func (d *Dict[K, V]) lookup(key K) (at link, hash uint32) {
	if d.typ.Hash == nil {
		panic("dict: use of a zero Dict; make one with New or NewFunc")
	}
	hash = uint32(d.typ.Hash(key))
	return d.find(hash, func(stored K) bool { return d.typ.Equal(stored, key) }), hash
}

// find is Redis's dictFind. It returns the entry whose key has the given hash and that
// match accepts, or none. During a rehash, that entry may be in either table.
func (d *Dict[K, V]) find(hash uint32, match func(K) bool) link {
	for i := range d.tables {
		for at := d.tables[i].head(hash); at != none; {
			e := d.entries.At(at)
			if e.hash.get() == hash && match(e.key) {
				return at
			}
			at = e.next.get()
		}
		if !d.Rehashing() {
			break
		}
	}
	return none
}

// add stores a key that is known to be absent.
func (d *Dict[K, V]) add(hash uint32, key K, value V) link {
	key, value = copied(d.typ.CopyKey, key), copied(d.typ.CopyValue, value)
	d.rehashIfOverloaded()
	d.growIfFull()
	t := &d.tables[0]
	if d.Rehashing() {
		t = &d.tables[1]
	}
	at := d.entries.Push(entry[K, V]{key: key, value: value})
	e := d.entries.At(at)
	e.hash.set(hash)
	e.next.set(t.push(hash, at))
	d.version++
	return at
}

func (d *Dict[K, V]) setValue(e *entry[K, V], value V) {
	// Copy before releasing, because the old and the new value may be the same
	// reference-counted object.
	old := e.value
	e.value = copied(d.typ.CopyValue, value)
	release(d.typ.ReleaseValue, old)
}

func (d *Dict[K, V]) remove(at link) {
	e := d.entries.At(at)
	key, value := e.key, e.value
	d.moveWalkStart(e.hash.get())
	d.unlink(at)
	d.fillGap(at)
	d.version++
	d.shrinkIfSparse()
	release(d.typ.ReleaseKey, key)
	release(d.typ.ReleaseValue, value)
}
