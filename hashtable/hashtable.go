package hashtable

import (
	"iter"
	"math/rand/v2"

	"github.com/redisds/redisds/internal/mem/footprint"
)

// A Table maps keys to values. Make one with [New] or [NewFunc].
//
// The zero Table is empty and ready to use. It compares keys as a Go map does, and
// keys of type []byte by their contents. If K is any other type that is not comparable,
// adding a key to a zero Table panics.
type Table[K, V any] struct {
	// arrays[1] exists only during a rehash. The rehash goes through the buckets
	// of the smaller array in order, so a key has moved to arrays[1] if
	// hash&rehashMask < rehashIndex. At other times rehashIndex is 0.
	arrays      [2]array[K, V]
	rehashMask  uint64
	rehashIndex uint64

	len     int
	version uint64 // counts the changes that add, remove or move an entry
	keys    keyType[K]
	rand    *rand.Rand
}

// New returns an empty table whose keys are compared as a Go map's are. Each
// table hashes with a random seed of its own. The fastest keys are strings, integers,
// and arrays and structs of integers that have no padding.
func New[K comparable, V any]() *Table[K, V] {
	t := new(Table[K, V])
	setComparable(&t.keys)
	return t
}

// NewFunc returns an empty table whose keys are hashed and compared by t.
// It panics if t lacks Hash or Equal.
func NewFunc[K, V any](t Type[K]) *Table[K, V] {
	if t.Hash == nil || t.Equal == nil {
		panic("hashtable: a Type needs Hash and Equal")
	}
	return &Table[K, V]{keys: keyType[K]{Type: t, kind: customKey}}
}

// Collect returns a table, made as by [New], of the pairs that seq yields. If a
// key occurs more than once, its last value is kept.
func Collect[K comparable, V any](seq iter.Seq2[K, V]) *Table[K, V] {
	t := New[K, V]()
	for key, value := range seq {
		t.Set(key, value)
	}
	return t
}

// Len returns the number of entries, in O(1).
func (t *Table[K, V]) Len() int { return t.len }

// MemoryUsage returns the heap bytes that the table holds, in O(1). Whatever
// its keys and values point to is not counted.
func (t *Table[K, V]) MemoryUsage() int {
	return footprint.Of(t) + t.arrays[0].memoryUsage() + t.arrays[1].memoryUsage()
}

// Get returns the value of key, and whether there is one, in O(1). It writes
// nothing, so any number of goroutines may call it under a read lock.
func (t *Table[K, V]) Get(key K) (value V, ok bool) {
	return t.get(key)
}

// Contains reports whether key is in the table, in O(1). It writes nothing.
func (t *Table[K, V]) Contains(key K) bool {
	_, ok := t.get(key)
	return ok
}

// Set gives key a value and reports whether the key is new, in O(1). If an equal key is
// already in the table, only its value is replaced.
func (t *Table[K, V]) Set(key K, value V) (added bool) {
	at, hash := t.lookup(key)
	if at.found() {
		at.entry().value = value
		return false
	}
	t.add(key, value, hash)
	return true
}

// GetOrSet returns the value of key and true, if key is in the table. Otherwise it adds
// key with the given value, and returns that value and false. It searches once, in O(1).
// To make the value only when it is needed, use [Table.Find].
func (t *Table[K, V]) GetOrSet(key K, value V) (actual V, found bool) {
	at, hash := t.lookup(key)
	if at.found() {
		return at.entry().value, true
	}
	t.add(key, value, hash)
	return value, false
}

// Delete removes key and reports whether it was there, in O(1).
func (t *Table[K, V]) Delete(key K) bool {
	at, hash := t.lookup(key)
	if at.found() {
		t.remove(hash, at)
	}
	return at.found()
}

// Clear removes every entry and frees the buckets, in O(1).
func (t *Table[K, V]) Clear() {
	*t = Table[K, V]{version: t.version + 1, keys: t.keys, rand: t.rand}
}

// Clone returns a table with the same entries, in O(n). Keys and values are
// copied as by assignment. The clone has the same hash function and seed, and
// shares any generator given to [Table.SetRand].
func (t *Table[K, V]) Clone() *Table[K, V] {
	clone := *t
	clone.arrays[0].unshare()
	clone.arrays[1].unshare()
	return &clone
}

// home returns the array in which a key with this hash belongs now.
func (t *Table[K, V]) home(hash uint64) *array[K, V] {
	if hash&t.rehashMask < t.rehashIndex {
		return &t.arrays[1]
	}
	return &t.arrays[0]
}

// search returns the position of the key that has this hash and that match accepts.
func (t *Table[K, V]) search(hash uint64, match func(K) bool) position[K, V] {
	if t.len == 0 {
		return position[K, V]{}
	}
	g := tagOf(hash)
	a := t.home(hash)
	head := a.head(hash)
	for b := head; b != nil; b = a.after(b) {
		for s := b.tags.match(g); s != 0; s = s.rest() {
			if match(b.entries[s.first()].key) {
				return position[K, V]{b, s.first()}
			}
		}
		if !head.tags.mayOverflow(g) {
			break
		}
	}
	return position[K, V]{}
}

// add stores a key that is known to be absent, and that a search gave this hash. It
// returns what lookup would. The hash differs only for the first key of a zero Table.
func (t *Table[K, V]) add(key K, value V, hash uint64) (position[K, V], uint64) {
	if t.keys.kind == unsetKey {
		err := t.keys.setDefault()
		if err != nil {
			panic("hashtable: " + err.Error())
		}
		hash = t.keys.hash(key)
	}
	if t.Rehashing() || t.full() {
		t.makeRoom()
	}
	t.len++
	t.version++
	a := t.home(hash)
	b, g := a.head(hash), tagOf(hash)
	if b.tags.free() == 0 {
		b = a.overflowWithRoom(b, g)
	}
	slot := b.tags.claim(g)
	b.entries[slot] = entry[K, V]{key: key, value: value}
	return position[K, V]{b, slot}, hash
}

func (t *Table[K, V]) remove(hash uint64, at position[K, V]) {
	a := t.home(hash)
	if head := a.head(hash); head.next == 0 {
		at.clear()
	} else {
		a.fillHole(head, at)
	}
	t.len--
	t.version++
	if t.Rehashing() || t.sparse() {
		t.giveBackRoom()
	}
}
