package hashtable

import (
	"iter"
	"math/bits"

	"github.com/redisds/redisds/internal/algo/wyhash"
)

// An iterator must write nothing, so it cannot tell the table to pause its rehash.
// Instead it divides the keys into groups by the low bits of their hashes. A key stays
// in its group at any size of table. The iterator makes a list of one group at a time,
// and then yields from that list. Most groups are a single bucket.

// A listed is an entry that an iterator is about to yield. at is valid only until the
// table changes. After that the iterator searches for key.
type listed[K, V any] struct {
	at  *entry[K, V]
	key K
}

// usualGroup is the size of the largest group that needs no allocation.
const usualGroup = 4 * slots

// All yields every entry once, in an order that stays the same until the table changes.
// It writes nothing, so any number of goroutines may iterate under a read lock.
//
// The loop may set and delete any key. An entry that is deleted before it is reached is
// not yielded. An entry that is added may or may not be yielded. After a change, All
// looks up keys again. So it may pass a key that the loop has deleted or replaced to
// the functions of the table's [Type].
func (t *Table[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		// Some callers delete the first entry and then start a new loop. With a fixed
		// start, each loop would have to skip more empty buckets. So the start moves each
		// time that the version changes.
		mask, start := t.smallerMask(), wyhash.Scramble(t.version)
		for i := uint64(0); i <= mask && t.len > 0; i++ {
			if !t.walkGroup((start+i)&mask, mask, yield) {
				return
			}
		}
	}
}

// Keys yields every key once, as [Table.All] does.
func (t *Table[K, V]) Keys() iter.Seq[K] {
	return func(yield func(K) bool) {
		t.All()(func(key K, _ V) bool { return yield(key) })
	}
}

// Values yields the value of every entry once, as [Table.All] does.
func (t *Table[K, V]) Values() iter.Seq[V] {
	return func(yield func(V) bool) {
		t.All()(func(_ K, value V) bool { return yield(value) })
	}
}

// Scan visits the entries of one bucket and returns the cursor of the next. Start at 0
// and stop when it returns 0. An entry that is in the table during the whole scan is
// visited at least once, even if the table changes between calls. If the table shrinks,
// an entry may be visited again. Scan writes nothing. visit may set and delete keys, as
// the loop of [Table.All] may.
//
// The cursor works as in package dict, whose Scan has a picture. It counts with its
// bits reversed. So the buckets that it has passed hold the same keys at every size of
// table.
func (t *Table[K, V]) Scan(cursor uint64, visit func(K, V)) (next uint64) {
	if t.len == 0 {
		return 0
	}
	mask := t.home(cursor).mask
	if t.len >= cachedLen {
		// The cursor jumps about in memory, so this loads the bucket of a later call.
		const callsAhead = 4
		t.Prefetch(bits.Reverse64(bits.Reverse64(cursor) + callsAhead<<bits.LeadingZeros64(mask)))
	}
	t.walkGroup(cursor&mask, mask, func(key K, value V) bool {
		visit(key, value)
		return true
	})
	// The bits above the mask are set so that the carry passes through them.
	return bits.Reverse64(bits.Reverse64(cursor|^mask) + 1)
}

// smallerMask returns the mask of the array that has fewer buckets.
func (t *Table[K, V]) smallerMask() uint64 {
	if t.Rehashing() {
		return t.rehashMask
	}
	return t.arrays[0].mask
}

// appendGroup appends the entries for which hash&mask == index.
func (t *Table[K, V]) appendGroup(group []listed[K, V], index, mask uint64) []listed[K, V] {
	for i := index; i == index || i <= max(t.arrays[0].mask, t.arrays[1].mask); i += mask + 1 {
		a := t.home(i)
		if i != index && i > a.mask {
			continue // In this array, a lower i has selected the same chain.
		}
		// If the table has shrunk since the iteration began, the chain has other groups too.
		mixed := a.mask < mask
		for b := a.head(i); b != nil; b = a.after(b) {
			for s := b.tags.occupied(); s != 0; s = s.rest() {
				e := &b.entries[s.first()]
				if !mixed || t.keys.hash(e.key)&mask == index {
					group = append(group, listed[K, V]{e, e.key})
				}
			}
		}
	}
	return group
}

// walkGroup yields the entries for which hash&mask == index, and reports whether the
// iteration should continue.
func (t *Table[K, V]) walkGroup(index, mask uint64, yield func(K, V) bool) bool {
	a := t.home(index)
	b := a.head(index)
	if a.mask != mask || b.next != 0 {
		return t.walkList(index, mask, yield)
	}
	// The group is one bucket, as most are. To copy all its keys takes no branch, and
	// so is faster than to make a list.
	e, version := &b.entries, t.version
	keys := [slots]K{e[0].key, e[1].key, e[2].key, e[3].key, e[4].key, e[5].key, e[6].key}
	for s := b.tags.occupied(); s != 0; s = s.rest() {
		at := &e[s.first()]
		if t.version != version {
			at = t.findAgain(keys[s.first()])
		}
		if at != nil && !yield(at.key, at.value) {
			return false
		}
	}
	return true
}

// walkList is walkGroup for a group that lies in any number of buckets.
func (t *Table[K, V]) walkList(index, mask uint64, yield func(K, V) bool) bool {
	version := t.version
	for _, item := range t.appendGroup(make([]listed[K, V], 0, usualGroup), index, mask) {
		at := item.at
		if t.version != version {
			at = t.findAgain(item.key)
		}
		if at != nil && !yield(at.key, at.value) {
			return false
		}
	}
	return true
}

// findAgain returns the entry of a listed key, or nil if the key has been deleted.
func (t *Table[K, V]) findAgain(key K) *entry[K, V] {
	at, _ := t.lookup(key)
	if !at.found() {
		return nil
	}
	return at.entry()
}
