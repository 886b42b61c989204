// Package recycle has large blocks of bytes that are used again once nobody needs them.
//
// Go's collector frees memory late. So a program that keeps replacing large values collects
// often, and writes each value to memory that has long left the processor's cache. Counting
// the users of a block avoids both. A user that never releases its block does no harm: the
// collector then frees it as usual.
package recycle

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/redisds/redisds/internal/mem/footprint"
)

const (
	// MinSize is the least size for which a block is worth its header and its count.
	MinSize = 4 << 10

	// Go's allocator has classes whose sizes are multiples of step up to largestClass, and
	// gives out whole pages beyond that. There is a pool for each size up to maxPooled.
	step, largestClass, page = 128, footprint.LargestClass, footprint.Page
	maxPooled                = 1 << 20
)

var (
	pools [largestClass/step + maxPooled/page]sync.Pool
	// classes has the size that the allocator has rounded each number of steps up to, or 0.
	classes [largestClass/step + 1]atomic.Int32
)

// poolFor returns the pool of the blocks that have room for n bytes, or nil.
func poolFor(n int) *sync.Pool {
	switch {
	case n > maxPooled:
		return nil
	case n > largestClass:
		return &pools[largestClass/step+(n-1)/page]
	}
	return &pools[classes[(n+step-1)/step].Load()/step]
}

// A Block is some bytes and the number of their users. Its methods are safe for concurrent use,
// and do nothing for a nil Block.
type Block struct {
	Bytes []byte
	users atomic.Int32
}

// kept is a bit in Block.users that no release clears.
const kept = 1 << 30

// New returns a block with a copy of text, and room for at least n bytes. It has no user yet.
func New(text string, n int) *Block {
	if pool := poolFor(n); pool != nil {
		if b, ok := pool.Get().(*Block); ok && cap(b.Bytes) >= n {
			b.Bytes = append(b.Bytes[:0], text...)
			return b
		}
	}
	var empty []byte
	if n > len(text) {
		empty = slices.Grow(empty, n)
	}
	b := &Block{Bytes: append(empty, text...)} // unlike make, append does not clear what it copies
	if size := cap(b.Bytes); n <= largestClass && size <= largestClass {
		classes[(n+step-1)/step].Store(int32(size))
	}
	return b
}

// Retain adds a user.
func (b *Block) Retain() {
	if b != nil {
		b.users.Add(1)
	}
}

// Keep adds a user who never releases the block.
func (b *Block) Keep() {
	if b != nil && b.users.Load() < kept {
		b.users.Or(kept)
	}
}

// Release removes a user. After the last one, New may hand the block out again.
func (b *Block) Release() {
	if b == nil || b.users.Add(-1) != 0 {
		return
	}
	switch size := cap(b.Bytes); {
	case size <= largestClass:
		pools[size/step].Put(b)
	case size <= maxPooled:
		poolFor(size).Put(b)
	}
}
