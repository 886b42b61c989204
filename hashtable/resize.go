package hashtable

import "math/bits"

const (
	// minFill is the percentage of slots in use below which a table shrinks.
	minFill = 13
	// maxShrink is the largest factor by which one rehash shrinks a table. Each step
	// moves that many chains, so the factor needs a limit.
	maxShrink = 8
	// stepsPerWrite is the number of rehash steps that an insert or delete takes.
	stepsPerWrite = 8
)

// sizeFor returns the number of buckets for n entries: the power of two at or
// above 5n/32. That leaves the table at most 91.4% full.
func sizeFor(n int) uint64 {
	least := max((5*uint64(n)+31)/32, 1)
	return 1 << bits.Len64(least-1)
}

// Rehashing reports whether the table is moving its entries to a new size, in O(1).
func (t *Table[K, V]) Rehashing() bool { return t.arrays[1].pages != nil }

// Rehash takes up to the given number of rehash steps, and reports whether the
// table is still rehashing. A step moves the entries of one bucket.
//
// Each insert and delete takes a few steps, and lookups are as fast during a rehash
// as after it. So few programs need to call Rehash.
func (t *Table[K, V]) Rehash(steps int) (more bool) {
	for ; steps > 0 && t.Rehashing(); steps-- {
		t.step()
	}
	return t.Rehashing()
}

// Grow makes room for n more entries, so that adding them needs no rehash. It
// does all the work at once, in O(Len + n). It panics if n is negative or too large.
func (t *Table[K, V]) Grow(n int) {
	const limit = 1 << 48
	if n < 0 || uint64(n) > limit || t.len+n < 0 {
		panic("hashtable: Grow with a count that is negative or too large")
	}
	t.finishRehash()
	if uint64(t.len+n) > slots*t.arrays[0].size() {
		t.resize(sizeFor(t.len + n))
		t.finishRehash()
	}
}

func (t *Table[K, V]) finishRehash() {
	for t.Rehashing() {
		t.step()
	}
}

func (t *Table[K, V]) full() bool { return uint64(t.len) >= slots*t.arrays[0].size() }

func (t *Table[K, V]) sparse() bool {
	return 100*uint64(t.len) <= minFill*slots*(t.arrays[0].mask+1)
}

// makeRoom starts or continues a rehash. It is called before an insert into a table
// that is full or is rehashing.
func (t *Table[K, V]) makeRoom() {
	if t.Rehashing() {
		t.Rehash(stepsPerWrite)
	} else {
		t.resize(sizeFor(t.len + 1))
	}
}

// giveBackRoom shrinks the table or continues a rehash. It is called after a delete
// from a table that is sparse or is rehashing.
func (t *Table[K, V]) giveBackRoom() {
	switch size := t.arrays[0].size(); {
	case size == 1 && !t.Rehashing():
		// One bucket stays, so that a key that comes and goes does not allocate each time.
	case t.len == 0:
		t.Clear()
	case t.Rehashing():
		t.Rehash(stepsPerWrite)
	default:
		t.resize(max(sizeFor(t.len), size/maxShrink))
	}
}

// resize starts a rehash to a table of the given size.
func (t *Table[K, V]) resize(size uint64) {
	if t.len > 0 {
		t.arrays[1] = newArray[K, V](size)
		t.rehashMask = min(t.arrays[0].mask, t.arrays[1].mask)
		return
	}
	// There is nothing to move.
	if size == 1 {
		t.arrays[0] = array[K, V]{pages: onlyBucket[K, V](), allocated: 1}
		return
	}
	t.arrays[0] = newArray[K, V](size)
	for i := uint64(0); i < size; i += pageLen {
		t.arrays[0].allocate(i)
	}
}

// step moves the entries that belong to the next bucket of the smaller array. In
// the larger array they belong to every bucket whose index has the same low bits.
func (t *Table[K, V]) step() {
	from, to := &t.arrays[0], &t.arrays[1]
	index, stride := t.rehashIndex, t.rehashMask+1
	if index%pageLen == 0 {
		for i := index; i <= to.mask; i += stride {
			to.allocate(i)
		}
	}
	if ahead := index + stepsPerWrite; t.keys.Prefetch != nil && to.mask > from.mask && ahead <= from.mask {
		b := from.head(ahead)
		for s := b.tags.occupied(); s != 0; s = s.rest() {
			t.keys.Prefetch(b.entries[s.first()].key)
		}
	}
	for i := index; i <= from.mask; i += stride {
		t.moveChain(i)
		if index%pageLen == pageLen-1 {
			// The old page is now empty. The new array can use it as its next page.
			if index+1 < stride && to.page(index+1) == nil {
				to.setPage(index+1, from.page(i))
			}
			from.setPage(i, nil)
		}
	}
	t.version++
	t.rehashIndex++
	if t.rehashIndex == stride {
		*from, *to = *to, array[K, V]{}
		t.rehashMask, t.rehashIndex = 0, 0
	}
}

// moveChain moves chain i of the old array to the new one.
func (t *Table[K, V]) moveChain(i uint64) {
	from, to := &t.arrays[0], &t.arrays[1]
	for b := from.head(i); b != nil && b.tags != 0; {
		// Growing needs more bits of each hash. When shrinking, i has all the bits needed.
		var hashes [slots]uint64
		if to.mask > from.mask {
			t.hashBucket(b, &hashes)
		}
		for s := b.tags.occupied(); s != 0; s = s.rest() {
			slot := s.first()
			target, g := to.head(hashes[slot]&^from.mask|i), b.tags.at(slot)
			if target.tags.free() == 0 {
				target = to.overflowWithRoom(target, g)
			}
			target.entries[target.tags.claim(g)] = b.entries[slot]
		}
		next := from.after(b)
		*b = bucket[K, V]{}
		b = next
	}
}

// hashBucket hashes all the keys of b before any is moved, so that the cache
// misses for their bytes overlap.
func (t *Table[K, V]) hashBucket(b *bucket[K, V], hashes *[slots]uint64) {
	for s := b.tags.occupied(); s != 0; s = s.rest() {
		hashes[s.first()] = t.keys.hash(b.entries[s.first()].key)
	}
}
