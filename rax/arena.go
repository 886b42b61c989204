package rax

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/redisds/redisds/internal/mem/footprint"
)

// An arena allocates the records of nodes, as malloc does in Redis. It cuts
// blocks from chunks of bytes, which the garbage collector never has to scan.
// Chunks do not move, so a slice of one record stays valid when another record is
// allocated.
type arena struct {
	chunks [][]byte  // the length of each is the part that has been allocated
	freed  []address // by size class, the head of a list of free blocks
	open   int32     // one more than the number of the chunk that small blocks are cut from, or 0
	unused int32     // no chunk number below this one is free
	held   int       // bytes in all chunks that are not retired
	idle   int       // bytes in the freed blocks that have not been used again

	retired *retired // nil except during a sweep
}

// retired lists the chunks that a sweep is emptying. No block in them is used again.
type retired struct {
	chunks []bool // by number
	bytes  int
}

// An address is 31 bits: a chunk's number, then an offset in it, in units.
type address uint32

const (
	unit       = 8 // blocks are multiples of this many bytes
	offsetBits = 13
	maxChunks  = 1 << (31 - offsetBits)
	minChunk   = 64
	earlyChunk = 512
	maxChunk   = unit << offsetBits
	maxShared  = maxChunk / 4 // a larger block has a chunk to itself

	endOfList address = 1 << 31

	tooLarge = "rax: tree too large"
)

// bytes returns the block at p, and whatever follows it in its chunk.
func (a *arena) bytes(p address) []byte {
	return a.chunks[p>>offsetBits][p%(1<<offsetBits)*unit:]
}

// sizeClass rounds size up to one of a few block sizes, so that a freed block is
// likely to be used again and a branch has room to grow. Small block sizes are
// one unit apart. After those, there are eight steps from one power of two to the
// next.
func sizeClass(size int) (class, block int) {
	units := uint(size-1) / unit
	shift := max(bits.Len(units)-4, 0)
	step := int(units >> shift)
	return shift*8 + step, (step + 1) << shift * unit
}

// blockSize returns the bytes that alloc sets aside for a record of this size.
func blockSize(size int) int {
	if size > maxShared {
		return size
	}
	_, block := sizeClass(size)
	return block
}

// alloc returns a block of at least size bytes. The block is not zeroed.
func (a *arena) alloc(size int) address {
	if size > maxShared {
		return a.cut(a.addChunk(size), size)
	}
	class, block := sizeClass(size)
	if class < len(a.freed) && a.freed[class] != endOfList {
		p := a.freed[class]
		a.freed[class] = a.nextFree(p)
		a.idle -= block
		return p
	}
	if a.room() < block {
		// Chunks grow with the tree, so that a small tree stays small. The first few grow
		// faster, or a tree of twenty keys would spend most of its time allocating them.
		i := a.addChunk(max(block, min(2*a.held, earlyChunk), min(minChunk+a.held/4, maxChunk)))
		a.open = int32(i + 1)
	}
	return a.cut(int(a.open-1), block)
}

// room returns the bytes that are left in the open chunk.
func (a *arena) room() int {
	if a.open == 0 {
		return 0
	}
	return cap(a.chunks[a.open-1]) - len(a.chunks[a.open-1])
}

// stretch makes the block at p longer without moving it, if it is the last that was cut
// from the open chunk and there is room. Ascending keys often grow the newest branch.
func (a *arena) stretch(p address, from, to int) bool {
	i := int(p >> offsetBits)
	ok := i+1 == int(a.open) && from < to && to <= maxShared && len(a.bytes(p)) == from && to-from <= a.room()
	if ok {
		a.cut(i, to-from)
	}
	return ok
}

// free takes back a block that was allocated with this size.
func (a *arena) free(p address, size int) {
	if a.isRetired(p) {
		return
	}
	if size > maxShared {
		a.held -= cap(a.chunks[p>>offsetBits])
		a.dropChunk(int(p >> offsetBits))
		return
	}
	class, block := sizeClass(size)
	if a.freed == nil {
		a.freed = make([]address, 0, 16) // the classes that are one unit apart
	}
	for len(a.freed) <= class {
		a.freed = append(a.freed, endOfList)
	}
	binary.LittleEndian.PutUint32(a.bytes(p), uint32(a.freed[class]))
	a.freed[class] = p
	a.idle += block
}

// nextFree returns the block after p on its free list. That block's address is in
// p's first four bytes.
func (a *arena) nextFree(p address) address {
	return address(binary.LittleEndian.Uint32(a.bytes(p)))
}

// addChunk makes a chunk of at least size bytes and returns its number.
func (a *arena) addChunk(size int) int {
	i := int(a.unused)
	for i < len(a.chunks) && a.chunks[i] != nil {
		i++
	}
	if i == maxChunks {
		panic(tooLarge)
	}
	if i == 1 {
		a.chunks = slices.Grow(a.chunks, 3) // in one step, for the early chunks
	}
	if i == len(a.chunks) {
		a.chunks = append(a.chunks, nil)
	}
	a.chunks[i] = slices.Grow([]byte(nil), size) // unlike make, this includes the allocator's rounding in cap
	a.held += cap(a.chunks[i])
	a.unused = int32(i + 1)
	return i
}

func (a *arena) dropChunk(i int) {
	a.chunks[i] = nil
	a.unused = min(a.unused, int32(i))
}

// canRetire reports whether there are enough chunk numbers for a second copy.
func (a *arena) canRetire() bool { return len(a.chunks) < maxChunks/3 }

// retire closes every chunk, so that all new blocks come from new chunks.
func (a *arena) retire() {
	a.retired = &retired{chunks: make([]bool, len(a.chunks)), bytes: a.held}
	for i, chunk := range a.chunks {
		a.retired.chunks[i] = chunk != nil
	}
	a.freed, a.open, a.held, a.idle = nil, 0, 0, 0
}

func (a *arena) isRetired(p address) bool {
	i := int(p >> offsetBits)
	return a.retired != nil && i < len(a.retired.chunks) && a.retired.chunks[i]
}

// dropRetired frees the retired chunks, which must no longer hold any record.
func (a *arena) dropRetired() {
	for i, isRetired := range a.retired.chunks {
		if isRetired {
			a.dropChunk(i)
		}
	}
	a.retired = nil
	end := len(a.chunks)
	for end > int(a.unused) && a.chunks[end-1] == nil {
		end--
	}
	a.chunks = slices.Clone(a.chunks[:end])
}

// cut takes the next size bytes of chunk i.
func (a *arena) cut(i, size int) address {
	offset := len(a.chunks[i])
	a.chunks[i] = a.chunks[i][:offset+size]
	return address(i<<offsetBits | offset/unit)
}

// wasteful reports whether over a third of the arena is unused. A new chunk is
// smaller than that, so an arena that was just compacted is never wasteful. A small tree may
// waste more, or else it would be copied again and again as it grows.
func (a *arena) wasteful() bool { return a.idle+a.room() > a.held/3+2*earlyChunk }

func (a *arena) memoryUsage() int {
	usage := a.held + footprint.Slice(a.chunks) + footprint.Slice(a.freed)
	if a.retired != nil {
		usage += a.retired.bytes + cap(a.retired.chunks)
	}
	return usage
}
