package robj

import (
	"math/rand/v2"

	"github.com/redisds/redisds/internal/mem/footprint"
	"github.com/redisds/redisds/internal/packed"
	"github.com/redisds/redisds/sds"
)

// maxBlob is the size in bytes above which Redis stops using a packed encoding,
// whatever the thresholds are.
const maxBlob = 1 << 30

// A Blob is what the packed encodings of all types share: one ziplist or
// listpack, searched from end to end.
type Blob struct {
	Entries packed.List
	Rules   *Rules
}

// NewBlob returns an empty blob in the format that the rules choose.
func NewBlob(r *Rules) Blob { return Blob{packed.New(r.Packed), r} }

// MemoryUsage returns the heap bytes of the body.
func (b Blob) MemoryUsage() int { return footprint.Of(&b) + b.Entries.MemoryUsage() }

// Bytes returns the blob's bytes without copying. They are valid until it changes.
func (b Blob) Bytes() []byte { return b.Entries.Bytes() }

// HasRoom reports whether the blob can safely take n more bytes.
func (b Blob) HasRoom(n int) bool { return n <= maxBlob-b.Entries.Size() }

// Trim gives back the room that is left after building the blob, unless that is little.
func (b Blob) Trim() {
	const little = 512
	if size := b.Entries.Size(); b.Entries.MemoryUsage()-size > max(size/8, little) {
		b.Entries.Shrink()
	}
}

func (b Blob) clone() Blob { return Blob{b.Entries.Clone(), b.Rules} }

// find moves a zero cursor to key, which it looks for in every stride-th entry.
func (b Blob) find(c *packed.Cursor, key []byte, stride int) bool {
	c.Seek(b.Entries, 0)
	return c.Find(key, stride)
}

// remove deletes key and the rest of its group of stride entries. It deletes them
// one at a time, as Redis does, because deleting them together can leave different
// bytes in a ziplist.
func (b Blob) remove(key []byte, stride int) bool {
	var c packed.Cursor
	found := b.find(&c, key, stride)
	if found {
		for range stride {
			c.Delete()
		}
	}
	return found
}

// replace replaces the entry at c with p. It may leave c on the following entry.
func (r *Rules) replace(c *packed.Cursor, p []byte) {
	if r.ReplacesByDelete {
		c.Delete()
		c.InsertBefore(p)
	} else {
		c.Replace(p)
	}
}

// appendEntries appends the element that c is on, whose name is followed by stride-1 entries,
// and moves c past it. The first of those entries becomes the Value.
func appendEntries(dst []Element, c *packed.Cursor, stride int) []Element {
	var name, value sds.Value
	name = c.Read()
	if stride > 1 {
		value = c.Read()
	}
	if stride > 2 {
		c.Skip(stride - 2)
	}
	return appendElement(dst, name, value)
}

func (b Blob) appendAll(dst []Element, stride int) []Element {
	var c packed.Cursor
	c.Seek(b.Entries, 0)
	for range b.Entries.Len() / stride {
		dst = appendEntries(dst, &c, stride)
	}
	return dst
}

// pick is [Keyed.Pick]. It draws all the indexes first, so that it walks the list only once.
func (b Blob) pick(dst []Element, stride int, r *rand.Rand, count int) []Element {
	var c packed.Cursor
	n, start := b.Entries.Len()/stride, len(dst)
	if count == 1 {
		c.Seek(b.Entries, stride*r.IntN(n))
		return appendEntries(dst, &c, stride)
	}
	// Each index is counted, which sorts them. The picks are shuffled afterwards.
	picks := append(make([]uint32, 0, 512), make([]uint32, n)...)
	for range count {
		picks[r.IntN(n)]++
	}
	c.Seek(b.Entries, 0)
	at := 0
	for i, times := range picks {
		if times == 0 {
			continue
		}
		c.Skip(stride * (i - at))
		dst, at = appendEntries(dst, &c, stride), i+1
		for range times - 1 {
			dst = append(dst, dst[len(dst)-1])
		}
	}
	r.Shuffle(count, func(i, j int) { dst[start+i], dst[start+j] = dst[start+j], dst[start+i] })
	return dst
}
