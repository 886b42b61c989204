package dict

import (
	"iter"
	"math/bits"

	"github.com/redisds/redisds/internal/algo/wyhash"
)

// A walk writes nothing, so it cannot pause the rehash as Redis's safe iterator does.
// Instead it divides the keys into groups by the low bits of their hashes. A key stays
// in its group whichever table holds it. The walk lists one group at a time, and then
// yields from that list. While there is one table, a group is one chain.

// A listed is an entry that a walk is about to yield. at is valid only until the dict
// changes. After that the walk searches for key.
type listed[K any] struct {
	at   link
	hash uint32
	key  K
}

// usualGroup is the size of the largest group that needs no allocation.
const usualGroup = 8

// All yields every entry once, bucket by bucket. It writes nothing, so any number of
// goroutines may iterate under a read lock.
//
// The loop may set and delete any key. An entry that is deleted before it is reached is
// not yielded. An entry that is added may or may not be. After a change, All looks up
// keys again, so it may pass a key that the loop has deleted to [Type.Equal].
func (d *Dict[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		mask, start := d.largerMask(), d.walkStart
		group := make([]listed[K], 0, usualGroup)
		for i := uint32(0); i <= mask && d.Len() > 0; i++ {
			group = group[:0]
			index := (start + i) & mask
			for n := range d.tables {
				// The table may have another size than when the walk began.
				t := &d.tables[n]
				for bucket := index & t.mask(); bucket < t.size; bucket += mask + 1 {
					group = d.list(group, t.head(bucket), mask, index)
				}
			}
			if !d.yieldListed(group, yield) {
				return
			}
		}
	}
}

func (d *Dict[K, V]) largerMask() uint32 { return max(d.tables[0].size, d.tables[1].size) - 1 }

// moveWalkStart is called for each removal. Some callers delete the first entry and then
// start a new loop. With a fixed start, each loop would pass more empty buckets, so the
// start follows such removals. After any other it moves at random, because following a key
// that is deleted again and again would fix it too.
func (d *Dict[K, V]) moveWalkStart(removed uint32) {
	const nearBuckets = 64
	if (removed-d.walkStart)&d.largerMask() < nearBuckets {
		d.walkStart = removed
	} else {
		d.walkStart = uint32(wyhash.Scramble(d.version))
	}
}

// list appends the entries of a chain for which hash&mask == index.
func (d *Dict[K, V]) list(group []listed[K], at link, mask, index uint32) []listed[K] {
	for at != none {
		e := d.entries.At(at)
		if e.hash.get()&mask == index {
			group = append(group, listed[K]{at, e.hash.get(), e.key})
		}
		at = e.next.get()
	}
	return group
}

// yieldListed yields those of the listed entries that are still in the dict, and
// reports whether the walk should continue.
func (d *Dict[K, V]) yieldListed(group []listed[K], yield func(K, V) bool) bool {
	version := d.version
	for _, item := range group {
		if d.version != version {
			item.at = d.find(item.hash, func(stored K) bool { return d.typ.Equal(stored, item.key) })
		}
		if item.at == none {
			continue
		}
		e := d.entries.At(item.at)
		if !yield(e.key, e.value) {
			return false
		}
	}
	return true
}

// AllReadOnly yields the same entries as [Dict.All], but panics if the loop adds,
// removes or moves an entry, as Redis's unsafe iterator does.
func (d *Dict[K, V]) AllReadOnly() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		version := d.version
		d.All()(func(key K, value V) bool {
			more := yield(key, value)
			if d.version != version {
				panic("dict: changed during AllReadOnly")
			}
			return more
		})
	}
}

// scanLimit is the most buckets that one Scan visits in the larger table.
const scanLimit = 1024

// Scan calls visit for the entries of one bucket, and returns the cursor for the
// next call. Start with cursor 0, and stop when Scan returns 0. The dict may
// change between calls, and visit may set and delete keys. An entry that is in
// the dict during the whole scan is visited at least once. After a resize, an
// entry may be visited again. Scan writes nothing.
//
// A cursor that counted 0, 1, 2 would miss entries. When 8 buckets shrink to 4,
// bucket 5 merges into bucket 1, which the count has already passed. So the
// cursor counts with its bits reversed:
//
//	4 buckets   00        10        01        11
//	8 buckets   000  100  010  110  001  101  011  111
//
// In this order, the buckets that one bucket splits into are neighbours. So an
// entry that is to the left of the cursor at one table size is to the left of it
// at every size. After a shrink the cursor may be in the middle of a bucket,
// whose first part is then visited again.
func (d *Dict[K, V]) Scan(cursor uint64, visit func(K, V)) (next uint64) {
	if d.Len() == 0 {
		return 0
	}
	small, large := &d.tables[0], &d.tables[1]
	if d.Rehashing() && small.size > large.size {
		small, large = large, small
	}
	group := d.list(make([]listed[K], 0, usualGroup), small.head(uint32(cursor)), 0, 0)
	if !d.Rehashing() {
		cursor = advance(cursor, small.mask())
	}
	// During a rehash, an entry of this bucket may also be in any bucket that it splits
	// into in the large table.
	for n := 0; d.Rehashing() && n < scanLimit; n++ {
		group = d.list(group, large.head(uint32(cursor)), 0, 0)
		cursor = advance(cursor, large.mask())
		if uint32(cursor)&(small.mask()^large.mask()) == 0 {
			break
		}
	}
	d.yieldListed(group, func(key K, value V) bool {
		visit(key, value)
		return true
	})
	return cursor
}

// advance adds 1 at the top bit of mask and carries downwards. The bits above
// the mask are set so that the carry passes through them and clears them.
func advance(cursor uint64, mask uint32) uint64 {
	return bits.Reverse64(bits.Reverse64(cursor|^uint64(mask)) + 1)
}
