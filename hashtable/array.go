package hashtable

import (
	"slices"

	"github.com/redisds/redisds/internal/mem/chunked"
	"github.com/redisds/redisds/internal/mem/footprint"
)

// pageLen is the number of buckets that are allocated together. Go clears memory
// when it allocates it, so one allocation for a large table would be a long pause.
const pageLen = 1024

// An array is one of the two tables of buckets. Its size is a power of two.
type array[K, V any] struct {
	pages     [][]bucket[K, V] // during a rehash, a page that is not in use is nil
	mask      uint64           // the size minus 1, which selects the low bits of a hash
	allocated int              // the number of buckets in pages

	overflow chunked.Stack[bucket[K, V]]
	unused   link  // the first of a list of overflow buckets that are in no chain
	depth    int32 // no chain has more overflow buckets than this
}

// A link names an overflow bucket, or is 0 for none. It is not a pointer, so the
// garbage collector need not follow it.
type link = chunked.Handle

func newArray[K, V any](size uint64) array[K, V] {
	return array[K, V]{pages: make([][]bucket[K, V], (size+pageLen-1)/pageLen), mask: size - 1}
}

// onlyBucket returns the pages of an array of one bucket. The bucket and the list of pages
// share an allocation, because allocating is most of the cost of a small table.
func onlyBucket[K, V any]() [][]bucket[K, V] {
	both := new(struct {
		pages   [1][]bucket[K, V]
		buckets [1]bucket[K, V]
	})
	both.pages[0] = both.buckets[:]
	return both.pages[:]
}

func (a *array[K, V]) size() uint64 {
	if a.pages == nil {
		return 0
	}
	return a.mask + 1
}

func (a *array[K, V]) memoryUsage() int {
	return footprint.Slice(a.pages) + a.allocated*footprint.Of[bucket[K, V]](nil) + a.overflow.MemoryUsage()
}

// page returns the page of bucket i, or nil if it is not allocated.
func (a *array[K, V]) page(i uint64) []bucket[K, V] { return a.pages[i/pageLen] }

// setPage replaces the page of bucket i.
func (a *array[K, V]) setPage(i uint64, page []bucket[K, V]) {
	a.allocated += len(page) - len(a.page(i))
	a.pages[i/pageLen] = page
}

// allocate makes sure that the page of bucket i exists.
func (a *array[K, V]) allocate(i uint64) {
	if a.page(i) == nil {
		a.setPage(i, make([]bucket[K, V], min(a.size(), pageLen)))
	}
}

// unshare gives a copy of an array buckets of its own.
func (a *array[K, V]) unshare() {
	pages, overflow := a.pages, a.overflow
	if a.allocated == 1 {
		a.pages = onlyBucket[K, V]()
		a.pages[0][0] = pages[0][0]
	} else {
		a.pages = slices.Clone(pages)
		for i, page := range pages {
			a.pages[i] = slices.Clone(page)
		}
	}
	a.overflow = chunked.Stack[bucket[K, V]]{}
	for i := range overflow.Len() {
		a.overflow.Push(*overflow.At(chunked.Nth(i)))
	}
}

// head returns the first bucket of the chain that a hash selects.
func (a *array[K, V]) head(hash uint64) *bucket[K, V] {
	i := hash & a.mask
	return &a.pages[i/pageLen][i%pageLen]
}

// after returns the bucket that follows b in its chain, or nil.
func (a *array[K, V]) after(b *bucket[K, V]) *bucket[K, V] {
	if b.next == 0 {
		return nil
	}
	return a.overflow.At(b.next)
}

// overflowWithRoom returns an overflow bucket with room for an entry that has the tag
// g. head is the first bucket of the chain, and must be full. The result is the chain's
// last bucket, or a new one if that is full too.
func (a *array[K, V]) overflowWithRoom(head *bucket[K, V], g tag) *bucket[K, V] {
	head.tags |= filterBit(g)
	if a.unused == 0 {
		// This comes before the loop, because Push may move the overflow buckets.
		a.unused = a.overflow.Push(bucket[K, V]{})
	}
	last, depth := head, int32(0)
	for last.next != 0 {
		last, depth = a.after(last), depth+1
	}
	if last.tags.free() != 0 {
		return last
	}
	a.depth = max(a.depth, depth+1)
	last.next = a.unused
	last = a.after(last)
	a.unused, last.next = last.next, 0
	return last
}

// fillHole deletes the entry at hole from a chain that begins with head and has
// overflow buckets. It moves an entry from the last bucket into the hole, so that
// a chain is never longer than it must be.
func (a *array[K, V]) fillHole(head *bucket[K, V], hole position[K, V]) {
	previous, last := head, a.after(head)
	for last.next != 0 {
		previous, last = last, a.after(last)
	}
	if hole.bucket != last {
		filler := position[K, V]{last, last.tags.occupied().first()}
		hole.bucket.tags.set(hole.slot, last.tags.at(filler.slot))
		*hole.entry() = *filler.entry()
		hole = filler
	}
	hole.clear()
	if last.tags.occupied() == 0 {
		last.next, a.unused, previous.next = a.unused, previous.next, 0
		previous.tags.clearFilter() // only the head has a filter
	}
}
