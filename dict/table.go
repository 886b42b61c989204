package dict

import (
	"math/bits"

	"github.com/redisds/redisds/internal/mem/footprint"
	"github.com/redisds/redisds/internal/mem/prefetch"
)

// A table is an array of buckets, cut into pages. Its methods accept either a
// hash or a bucket's number, because they use only the low bits.
type table struct {
	pages    [][]bucket // each is nil until an entry arrives
	size     uint32     // buckets: a power of two, or 0 if there is no table
	linkMask bucket     // the bits of a bucket that hold its link
	used     int        // entries
	bytes    int        // of heap memory
}

const pageBuckets = 1 << 15

// A bucket is the link to a chain's first entry. Links do not need the top 8 bits
// until there are 16 million entries. Until then, those bits hold the filterBits
// of every entry in the chain.
type bucket uint32

const minLinkMask bucket = 1<<24 - 1

// filterBits picks two of a bucket's top eight bits, as in a Bloom filter. It
// uses the top bits of the hash, because all hashes in a chain have the same low
// bits.
func filterBits(hash uint32) bucket { return 1<<24<<(hash>>29) | 1<<24<<(hash>>26&7) }

// newTable returns a table that will be given links up to about last.
func newTable(size uint32, last link) table {
	t := table{pages: make([][]bucket, max(1, size/pageBuckets)), size: size, linkMask: minLinkMask}
	t.bytes = footprint.Slice(t.pages)
	t.widen(last)
	return t
}

func (t *table) mask() uint32 { return t.size - 1 }

// bucket returns the contents of a bucket. With no page, or no table, it is empty.
func (t *table) bucket(hash uint32) bucket {
	i := hash & (t.size - 1)
	n := i / pageBuckets
	if n < uint32(len(t.pages)) {
		page := t.pages[n]
		if i%pageBuckets < uint32(len(page)) {
			return page[i%pageBuckets]
		}
	}
	return 0
}

// prefetch starts loading the bucket of hash, unless the table fits in the cache.
func (t *table) prefetch(hash uint32) {
	if t.size > pageBuckets && t.pages[hash&t.mask()/pageBuckets] != nil {
		prefetch.One(prefetch.Of(t.slot(hash)))
	}
}

// slot returns the place of a bucket whose page exists.
func (t *table) slot(hash uint32) *bucket {
	i := hash & (t.size - 1)
	return &t.pages[i/pageBuckets][i%pageBuckets]
}

func (t *table) head(hash uint32) link { return link(t.bucket(hash) & t.linkMask) }

// filtered returns the link in b, or none if b's filter shows that no entry in
// the chain has this hash.
func (t *table) filtered(b bucket, hash uint32) link {
	if filterBits(hash)&^(b|t.linkMask) != 0 {
		return none
	}
	return link(b & t.linkMask)
}

func (t *table) setHead(hash uint32, l link) {
	b := t.slot(hash)
	*b = *b&^t.linkMask | bucket(l)
}

func (t *table) setFilter(hash uint32, filter bucket) {
	b := t.slot(hash)
	*b = *b&t.linkMask | filter&^t.linkMask
}

// push makes an entry the head of its chain, and returns the old head.
func (t *table) push(hash uint32, l link) (next link) {
	i := hash & t.mask()
	page := &t.pages[i/pageBuckets]
	if *page == nil {
		*page = make([]bucket, min(t.size, pageBuckets))
		t.bytes += footprint.Slice(*page)
	}
	b := &(*page)[i%pageBuckets]
	next = link(*b & t.linkMask)
	*b = (*b|filterBits(hash))&^t.linkMask | bucket(l)
	t.used++
	return next
}

// dropPage frees the page that holds a bucket. The whole page must be empty.
func (t *table) dropPage(bucket uint32) {
	t.bytes -= footprint.Slice(t.pages[bucket/pageBuckets])
	t.pages[bucket/pageBuckets] = nil
}

// widen turns filter bits into link bits until l fits. That takes a pass over the
// table. It happens only in an overfull table of more than 16 million entries.
func (t *table) widen(l link) {
	taken := bucket(1<<bits.Len32(uint32(l))-1) &^ t.linkMask
	for _, page := range t.pages {
		for i := range page {
			page[i] &^= taken
		}
	}
	t.linkMask |= taken
}
