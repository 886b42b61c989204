package robj

import (
	"github.com/redisds/redisds/internal/mem/footprint"
	"github.com/redisds/redisds/internal/packed"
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

func (b Blob) clone() Blob { return Blob{b.Entries.Clone(), b.Rules} }

// find looks for key in every stride-th entry.
func (b Blob) find(key []byte, stride int) (packed.Cursor, bool) {
	c := b.Entries.Seek(0)
	found := c.Find(key, stride)
	return c, found
}

// remove deletes key and the rest of its group of stride entries. It deletes them
// one at a time, as Redis does, because deleting them together can leave different
// bytes in a ziplist.
func (b Blob) remove(key []byte, stride int) bool {
	c, found := b.find(key, stride)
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
