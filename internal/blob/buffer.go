// Package blob is what listpack and ziplist have in common. Each is a single
// slice of bytes, called a blob, with this frame around its entries:
//
//	+-------------+-----+--------------+---------+----+
//	| size u32 LE | ... | count u16 LE | entries | ff |
//	+-------------+-----+--------------+---------+----+
//	 \____________ header ____________/
package blob

import (
	"math"
	"math/bits"
	"slices"

	"github.com/redisds/redisds/internal/mem/view"
)

const (
	// maxSize is the most that both the size field and an int can hold.
	maxSize = min(math.MaxUint32, math.MaxInt)
	// A blob that has to move gains spare room of 1/spareRatio of its size. Any
	// fixed fraction makes pushes amortised O(1), and a small fraction wastes
	// little.
	spareRatio = 16
	// A blob gives memory back when it fills less than 1/sparseRatio of it. If the
	// ratio were 2, alternating pushes and pops could double and halve the memory
	// each time.
	sparseRatio = 3
	// smallMemory bytes are not worth giving back.
	smallMemory = 64
	// LongEntry is the size from which a few entries fill a quicklist's node.
	LongEntry = 512
)

// A Buffer holds a blob with spare room on both sides, so that an edit near
// either end moves only the few bytes between it and that end.
//
//	0           head            len(mem)    cap(mem)
//	| head-room | the blob      | tail-room |
//
// The zero Buffer holds no blob and must not be spliced.
type Buffer struct {
	mem   []byte
	head  uint32
	count uint32 // of entries; exact even when the header's count field stops at 65535

	version uint32
	reused  bool // the memory is for one blob after another: see Reset
}

// BufferHeap is the number of bytes that Go allocates for the Buffer struct.
const BufferHeap = 16 + 4*bits.UintSize/8

// Copy returns a Buffer with a copy of p, a blob of count entries.
func Copy(p []byte, count int) Buffer {
	return Buffer{mem: slices.Clone(p), count: uint32(count)}
}

// Use makes the Buffer hold p, a blob of count entries, and use its spare capacity. It
// keeps the version.
func (b *Buffer) Use(p []byte, count int) { b.mem, b.head, b.count = p, 0, uint32(count) }

// Init gives a Buffer that holds no blob a copy of the empty blob.
func (b *Buffer) Init(empty []byte) { b.mem = slices.Clone(empty) }

// Reset makes the Buffer hold the empty blob, in at least size bytes of memory. It keeps
// the memory that it has, if that is enough, and so does [Buffer.Pop] afterwards.
func (b *Buffer) Reset(empty []byte, size int) {
	if cap(b.mem) < size {
		b.mem = allocate(size)
	}
	b.Replace(Buffer{mem: append(b.mem[:0], empty...), reused: true})
}

// Bytes returns the blob, or nil for the zero Buffer.
func (b *Buffer) Bytes() []byte { return b.mem[b.head:len(b.mem):len(b.mem)] }

// Size returns len(b.Bytes()).
func (b *Buffer) Size() int { return len(b.mem) - int(b.head) }

// Len returns the number of entries.
func (b *Buffer) Len() int { return int(b.count) }

// Clone returns a copy without spare room.
func (b *Buffer) Clone() Buffer { return Copy(b.Bytes(), b.Len()) }

// MemoryUsage returns the heap bytes of a Buffer and its memory.
func (b *Buffer) MemoryUsage() int { return BufferHeap + cap(b.mem) }

// Grow makes sure that there are n spare bytes. It rounds the memory up to a
// power of two, so that calling it before every push is amortised O(1).
func (b *Buffer) Grow(n int) {
	if n > cap(b.mem)-b.Size() {
		b.grow(n)
	}
}

func (b *Buffer) grow(n int) {
	need := sum(b.Size(), n)
	rounded := min(uint64(1)<<bits.Len(uint(need-1)), maxSize)
	b.mem, b.head = append(allocate(int(rounded)), b.Bytes()...), 0
}

// Splice replaces the del bytes at offset at with add bytes, which the caller
// must fill. It returns the whole blob. The caller must then call [Buffer.Seal]
// to update the header.
func (b *Buffer) Splice(at, del, add int) []byte {
	old := b.Bytes()
	before, after := old[:at], old[at+del:]
	size, delta := sum(len(old)-del, add), add-del
	head, atFront := int(b.head), len(before) < len(after)
	switch {
	case delta == 0:
		return old
	case b.turnsSparse(size):
		b.move(allocate(withSpare(size)), before, add, after, atFront)
	case atFront && delta <= head:
		copy(b.mem[head-delta:], before)
		b.head = uint32(head - delta)
	case !atFront && delta <= cap(b.mem)-len(b.mem):
		b.mem = b.mem[:head+size]
		copy(b.mem[head+at+add:], after)
	case withSpare(size) <= cap(b.mem):
		b.move(b.mem, before, add, after, atFront)
	default:
		b.move(allocate(withSpare(size)), before, add, after, atFront)
	}
	return b.Bytes()
}

// Extend is the fast path of Splice at the back. It inserts add bytes before the
// end mark and returns them, or returns nil if the tail-room is too small. No
// entry moves, so the caller does not need [Buffer.Detach].
func (b *Buffer) Extend(add int) []byte {
	end := len(b.mem) - 1
	if add >= cap(b.mem)-end || end < 0 {
		return nil
	}
	b.mem = b.mem[:end+add+1]
	b.mem[end+add] = End
	return b.mem[end : end+add]
}

// Advance is the fast path of Splice at the front. It drops the first del bytes,
// and the caller must write a new header. If the blob would then be small enough
// to give memory back, Advance does nothing and returns false.
func (b *Buffer) Advance(del int) bool {
	if b.turnsSparse(b.Size() - del) {
		return false
	}
	b.head += uint32(del)
	return true
}

// Pop is like a Splice that deletes the first or the last entry, and the caller must write
// a new header. A reused Buffer of long entries keeps its memory, since it will be empty
// after a few more pops.
func (b *Buffer) Pop(at, del int) {
	size := b.Size() - del
	switch {
	case !b.reused || min(del, size) < LongEntry:
		b.Splice(at, del, 0)
	case at == size-1:
		b.mem = append(b.mem[:int(b.head)+at], End)
	default:
		b.head += uint32(del)
	}
}

// turnsSparse reports whether shrinking to size takes the blob below the
// threshold at which memory is given back. It is false for a blob that is already
// below it, so memory that Grow set aside stays until it has been used.
func (b *Buffer) turnsSparse(size int) bool {
	line := int(uint(cap(b.mem)) / sparseRatio)
	return size < line && line <= b.Size() && cap(b.mem) > smallMemory
}

// move copies before and after to mem, with gap bytes between them. mem may be
// the memory that they are in now. The spare room goes to the end that is being
// edited. But the front keeps a little of its room, because pushes at alternate
// ends would otherwise move the blob every time.
func (b *Buffer) move(mem, before []byte, gap int, after []byte, atFront bool) {
	size := len(before) + gap + len(after)
	head := cap(mem) - size
	if !atFront {
		head = min(head, int(b.head), size/spareRatio/2)
	}
	mem = mem[:head+size]
	// Copy in an order in which neither part overwrites the other before that has
	// been copied.
	if head <= int(b.head) {
		copy(mem[head:], before)
		copy(mem[head+len(before)+gap:], after)
	} else {
		copy(mem[head+len(before)+gap:], after)
		copy(mem[head:], before)
	}
	b.mem, b.head = mem, uint32(head)
}

// Detach returns p, or a copy if p lies in the Buffer's own memory, where a
// splice could overwrite it.
func (b *Buffer) Detach(p []byte) []byte {
	if len(p) > 0 && len(b.mem) > 0 && view.Address(&p[0])-view.Address(&b.mem[0]) < uintptr(cap(b.mem)) {
		return slices.Clone(p)
	}
	return p
}

// allocate returns an empty slice with room for n bytes or more. The allocator
// rounds the size up in any case, and slices.Grow, unlike make, lets us use the
// extra bytes.
func allocate(n int) []byte {
	mem := slices.Grow([]byte(nil), n)
	return mem[:0:min(cap(mem), maxSize)]
}

func withSpare(size int) int { return size + min(size/spareRatio, maxSize-size) }

// sum adds two sizes, and panics if no blob can be that large.
func sum(a, b int) int {
	if b < 0 || b > maxSize-a {
		panic("redisds: packed list too large")
	}
	return a + b
}
