// Package arena stores many short strings in a few large slices.
//
// A Go string in a table costs a 16-byte header, a heap object rounded up to its
// size class, and a pointer for the garbage collector to follow. A record here
// costs its bytes, one more for their length, and a [Ref], which is not a
// pointer.
//
// Records are appended to large slices called chunks. The arena lends their bytes,
// which keep the whole chunk in memory, so whoever keeps them must make a copy. To
// reclaim the space of freed records, [Arena.Compact] moves the other records out of
// a chunk and drops it.
package arena

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/redisds/redisds/internal/mem/footprint"
	"github.com/redisds/redisds/internal/mem/prefetch"
)

const (
	minChunk = 128
	maxChunk = 16 << 10      // limits the work of emptying a chunk
	maxShare = maxChunk / 16 // a larger record gets a chunk to itself
)

// A Ref identifies a record by a chunk's number and an offset. The number is
// stored in two halves, so that a Ref takes 6 bytes. A chunk that is too large
// for a 16-bit offset holds only one record.
//
// The fields are for this package only. They are exported because the name of each
// function that is compiled for a Ref would otherwise spell the package's path three times.
type Ref struct{ Low, High, Offset uint16 }

func newRef(chunk uint32, offset int) Ref {
	return Ref{uint16(chunk), uint16(chunk >> 16), uint16(offset)}
}

func (r Ref) chunk() uint32 { return uint32(r.Low) | uint32(r.High)<<16 }

// An Arena holds records, each a key and a value. The zero Arena is empty.
// It must not be copied once in use.
//
// A record starts with a varint: twice the key's length, plus one if there is a
// value. The key follows. If there is a value, a varint of its length and the
// value itself come last.
type Arena struct {
	chunks []chunk
	used   int      // the chunks that are not vacant
	next   int      // where the next search for a vacant chunk starts
	sparse []uint32 // chunks that Compact has yet to empty
	bytes  int      // held by chunks
	open   uint32   // the number of the chunk that is being filled, plus one; or 0
}

type chunk struct {
	data   []byte // nil if the chunk is vacant
	live   int    // the bytes of records not freed
	listed bool   // it is in Arena.sparse, or is being dropped
}

// MemoryUsage returns the heap bytes that the arena holds.
func (a *Arena) MemoryUsage() int { return a.bytes + footprint.Slice(a.chunks) }

// Add stores a copy of key and value.
func (a *Arena) Add(key, value []byte) Ref {
	head := uint64(len(key))<<1 | uint64(min(len(value), 1))
	size := uvarintLen(head) + len(key)
	if len(value) > 0 {
		size += uvarintLen(uint64(len(value))) + len(value)
	}
	number := a.chunkFor(size)
	c := &a.chunks[number]
	ref := newRef(number, len(c.data))
	p := append(binary.AppendUvarint(c.data, head), key...)
	if len(value) > 0 {
		p = append(binary.AppendUvarint(p, uint64(len(value))), value...)
	}
	c.data = c.data[:len(p)]
	c.live += size
	return ref
}

func uvarintLen(n uint64) int { return (bits.Len64(n|1) + 6) / 7 }

// chunkFor returns a chunk that has room for a record. If the open chunk is full, it is
// replaced with one that suits the arena's size.
func (a *Arena) chunkFor(size int) uint32 {
	if size > maxShare {
		return a.newChunk(size)
	}
	old := a.open
	if old == 0 || size > cap(a.chunks[old-1].data)-len(a.chunks[old-1].data) {
		a.open = a.newChunk(max(size, min(max(a.bytes/4, minChunk), maxChunk))) + 1
		if old != 0 {
			a.noteIfSparse(old - 1)
		}
	}
	return a.open - 1
}

func (a *Arena) newChunk(size int) uint32 {
	data := slices.Grow([]byte(nil), size) // unlike make, it includes what the allocator adds
	a.bytes += cap(data)
	number := a.vacantNumber()
	if number == len(a.chunks) {
		a.chunks = append(a.chunks, chunk{})
	}
	a.chunks[number] = chunk{data: data}
	a.used++
	return uint32(number)
}

// vacantNumber returns a low chunk number that is not in use, which may be
// len(a.chunks). The search cycles through the numbers up to 1.25 times a.used.
// At least a fifth of those are vacant, so on average it tries only a few.
func (a *Arena) vacantNumber() int {
	for ; ; a.next++ {
		if a.next > min(a.used+a.used/4, len(a.chunks)) {
			a.next = 0
		}
		if a.next == len(a.chunks) || a.chunks[a.next].data == nil {
			return a.next
		}
	}
}

// Key lends the key of a record.
func (a *Arena) Key(r Ref) []byte {
	p := a.chunks[r.chunk()].data[r.Offset:]
	n, width := uvarint(p)
	return p[width:][:n>>1]
}

// Prefetch starts loading a record into the processor's cache.
func (a *Arena) Prefetch(r Ref) { prefetch.One(prefetch.Of(&a.chunks[r.chunk()].data[r.Offset])) }

// Record lends the key and the value of a record. The caller may overwrite the value.
func (a *Arena) Record(r Ref) (key, value []byte) {
	key, value, _ = decode(a.chunks[r.chunk()].data[r.Offset:])
	return key, value
}

// Free marks a record as unused. Its Ref stays valid only until the next Compact.
func (a *Arena) Free(r Ref) {
	c := &a.chunks[r.chunk()]
	_, _, size := decode(c.data[r.Offset:])
	c.live -= size
	a.noteIfSparse(r.chunk())
}

func (a *Arena) noteIfSparse(number uint32) {
	c := &a.chunks[number]
	if 2*c.live < len(c.data) && !c.listed && number+1 != a.open {
		c.listed = true
		a.sparse = append(a.sparse, number)
	}
}

// Compact drops the chunks of which more than half has been freed. If the list of
// chunks is mostly vacant, it may drop other chunks too, to shorten that list.
// The arena does not know which records are still in use, so it passes the
// records of a dropped chunk to rescue. For a record that is in use, rescue must
// Add it again and Free the old one.
//
// Call Compact after every few changes. The bytes that it moves are proportional
// to the bytes that were freed.
func (a *Arena) Compact(rescue func(r Ref, key, value []byte)) {
	for len(a.sparse) > 0 {
		last := len(a.sparse) - 1
		number := a.sparse[last]
		a.sparse = a.sparse[:last]
		a.drop(number, rescue)
		if len(a.sparse) == 0 {
			a.shortenList(rescue)
		}
	}
}

// drop moves the live records out of a chunk, and makes it vacant.
func (a *Arena) drop(number uint32, rescue func(r Ref, key, value []byte)) {
	if number+1 == a.open {
		a.open = 0
	}
	a.chunks[number].listed = true // so that Free does not list it
	data := a.chunks[number].data
	for offset := 0; a.chunks[number].live > 0; {
		key, value, size := decode(data[offset:])
		rescue(newRef(number, offset), key, value)
		offset += size
	}
	a.bytes -= cap(data)
	a.chunks[number] = chunk{}
	a.used--
}

// shortenList gives back the memory of the list of chunks, once it is mostly vacant
// and takes a quarter as much as the chunks themselves. A Ref holds its chunk's
// number, so the list can only be cut at its end. Records there move to chunks
// with low numbers.
func (a *Arena) shortenList(rescue func(r Ref, key, value []byte)) {
	const fewChunks = 16
	for len(a.chunks) > 2*a.used+fewChunks && len(a.chunks)*footprint.Of[chunk](nil) > a.bytes/4 {
		last := len(a.chunks) - 1
		if a.chunks[last].listed {
			return // Compact drops it next
		}
		if a.chunks[last].data != nil {
			a.drop(uint32(last), rescue)
		}
		a.chunks = a.chunks[:last]
	}
	if len(a.chunks) < cap(a.chunks)/3 {
		a.chunks, a.sparse = slices.Clone(a.chunks), slices.Clone(a.sparse)
	}
}

func decode(p []byte) (key, value []byte, size int) {
	n, width := uvarint(p)
	key = p[width:][:n>>1]
	size = width + len(key)
	if n&1 != 0 {
		n, width = uvarint(p[size:])
		value = p[size+width:][:n]
		size += width + len(value)
	}
	return key, value, size
}

// uvarint is binary.Uvarint for bytes that are known to start with one.
func uvarint(p []byte) (n uint64, width int) {
	for ; p[width] >= 0x80; width++ {
		n |= uint64(p[width]&0x7f) << (7 * width)
	}
	return n | uint64(p[width])<<(7*width), width + 1
}
