package dict

import "github.com/redisds/redisds/internal/mem/chunked"

// An entry is a key and its value, as one element of a chain.
type entry[K, V any] struct {
	value V // first, because Go pads a struct that ends in an empty field
	key   K
	hash  word[uint32]
	next  word[link]
}

// A link identifies an entry, in place of a pointer.
type link = chunked.Handle

const none = chunked.None

// A word holds 32 bits but needs only 2-byte alignment. An entry then needs no
// padding when its key is 6 bytes long, as the keys in package object are.
type word[T ~uint32] struct{ low, high uint16 }

func (w *word[T]) get() T  { return T(w.low) | T(w.high)<<16 }
func (w *word[T]) set(x T) { w.low, w.high = uint16(x), uint16(x>>16) }

// unlink takes an entry out of its chain, and leaves it in d.entries.
func (d *Dict[K, V]) unlink(at link) {
	e := d.entries.At(at)
	hash, next := e.hash.get(), e.next.get()
	t, passed := d.redirect(hash, at, next)
	t.used--
	// Entries may share a filter bit, so the filter can be rebuilt only if the
	// whole chain has been read. Otherwise the entry's bits stay set, which is
	// cheaper than reading the rest of the chain.
	if next == none {
		t.setFilter(hash, passed)
	}
}

// fillGap frees the place of an unlinked entry, by moving the last entry into it.
func (d *Dict[K, V]) fillGap(at link) {
	last := d.entries.Top()
	if last != at {
		e := d.entries.At(at)
		*e = *d.entries.At(last)
		d.redirect(e.hash.get(), last, at)
	}
	d.entries.Pop()
}

// redirect replaces every link that equals from with to. hash is the hash of the
// entry at from. redirect returns the table that holds that entry, and the filter
// bits of the entries before it in its chain.
func (d *Dict[K, V]) redirect(hash uint32, from, to link) (t *table, passed bucket) {
	for i := 0; ; i++ {
		t, passed = &d.tables[i], 0
		at := t.head(hash)
		if at == from {
			t.setHead(hash, to)
			return t, passed
		}
		for at != none {
			e := d.entries.At(at)
			passed |= filterBits(e.hash.get())
			at = e.next.get()
			if at == from {
				e.next.set(to)
				return t, passed
			}
		}
	}
}

// chain yields the entries of a bucket. The dict must not change meanwhile.
func (d *Dict[K, V]) chain(t *table, bucket uint32, yield func(*entry[K, V]) bool) bool {
	for at := t.head(bucket); at != none; {
		e := d.entries.At(at)
		at = e.next.get()
		if !yield(e) {
			return false
		}
	}
	return true
}

func (d *Dict[K, V]) chainLen(t *table, bucket uint32) (n int) {
	d.chain(t, bucket, func(*entry[K, V]) bool { n++; return true })
	return n
}

// aheadBuckets is how many chains fetchAhead reads at a time.
const aheadBuckets = 64

// fetchAhead speeds up a pass over a table's buckets in order. The entries are
// scattered in memory, so following one chain at a time would wait for one cache
// miss at a time. Every 64 buckets, fetchAhead reads the next 64 chains side by
// side, so that their cache misses overlap.
func (d *Dict[K, V]) fetchAhead(t *table, bucket uint32) {
	if bucket%aheadBuckets == 0 && t.size >= pageBuckets { // a smaller table is in the cache already
		d.readChains(t, bucket)
	}
}

func (d *Dict[K, V]) readChains(t *table, first uint32) {
	var links [aheadBuckets]link
	n := 0
	keep := func(l link) {
		links[n] = l
		n += int((uint64(l) + 1<<32 - 1) >> 32) // 0 for none, with no branch to mispredict
	}
	for i := range uint32(aheadBuckets) {
		keep(t.head(first + i))
	}
	for n > 0 {
		row := links[:n]
		n = 0
		for _, at := range row {
			keep(d.entries.At(at).next.get())
		}
	}
}
