package dict

import "github.com/redisds/redisds/internal/mem/footprint"

// A table is an array of buckets, cut into pages. A bucket is the link to the first
// entry of a chain. The methods accept either a hash or a bucket's number, because they
// use only the low bits.
type table struct {
	pages [][]link // each is nil until an entry arrives
	size  uint32   // buckets: a power of two, or 0 if there is no table
	used  int      // entries
	bytes int      // of heap memory
}

const pageBuckets = 1 << 15

func newTable(size uint32) table {
	pages := make([][]link, max(1, size/pageBuckets))
	return table{pages: pages, size: size, bytes: footprint.Slice(pages)}
}

func (t *table) mask() uint32 { return t.size - 1 }

// head returns the first entry of a chain, or none.
func (t *table) head(hash uint32) link {
	i := hash & t.mask()
	if t.size == 0 || t.pages[i/pageBuckets] == nil {
		return none
	}
	return t.pages[i/pageBuckets][i%pageBuckets]
}

// setHead changes a bucket whose page exists.
func (t *table) setHead(hash uint32, l link) {
	i := hash & t.mask()
	t.pages[i/pageBuckets][i%pageBuckets] = l
}

// push makes an entry the head of its chain, and returns the old head.
func (t *table) push(hash uint32, l link) (next link) {
	i := hash & t.mask()
	page := &t.pages[i/pageBuckets]
	if *page == nil {
		*page = make([]link, min(t.size, pageBuckets))
		t.bytes += footprint.Slice(*page)
	}
	next, (*page)[i%pageBuckets] = (*page)[i%pageBuckets], l
	t.used++
	return next
}

// dropPage frees the page that holds a bucket. The whole page must be empty.
func (t *table) dropPage(bucket uint32) {
	t.bytes -= footprint.Slice(t.pages[bucket/pageBuckets])
	t.pages[bucket/pageBuckets] = nil
}
