// Package arena stores many short strings in a few large ones.
//
// A Go string in a table costs a 16-byte header, a heap object rounded up to its
// size class, and a pointer for the garbage collector to follow. A record here
// costs its bytes, one more for their length, and a [Ref], which is not a
// pointer.
//
// Records are stored in large strings called chunks. A chunk is only appended to,
// so a record can be returned as a string without a copy. That string stays
// valid, but keeps its whole chunk in memory. To reclaim the space of freed
// records, [Arena.Compact] moves the other records out of a chunk and drops it.
package arena

import (
	"encoding/binary"
	"slices"
	"strings"

	"github.com/redisds/redisds/internal/mem/footprint"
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
	live   int      // in records not freed

	// Tight makes Compact drop a chunk when a quarter of it has been freed, instead
	// of half. That wastes half as much memory, but moves three times as many
	// records.
	Tight bool

	writer strings.Builder // fills the open chunk, once it has any capacity
	open   uint32
}

type chunk struct {
	text   string
	size   int  // on the heap
	live   int  // the bytes of records not freed
	listed bool // it is in Arena.sparse, or is being dropped
}

// MemoryUsage returns the heap bytes that the arena holds.
func (a *Arena) MemoryUsage() int { return a.bytes + footprint.Slice(a.chunks) }

// Live returns the bytes of the records that have not been freed. Unlike
// MemoryUsage, it falls at every Free.
func (a *Arena) Live() int { return a.live }

// Add stores a copy of key and value.
func (a *Arena) Add(key, value string) Ref {
	var lengths [2 * binary.MaxVarintLen64]byte
	keyLen := binary.AppendUvarint(lengths[:0], uint64(len(key))<<1|uint64(min(len(value), 1)))
	var valueLen []byte
	if value != "" {
		valueLen = binary.AppendUvarint(keyLen[len(keyLen):], uint64(len(value)))
	}
	size := len(keyLen) + len(key) + len(valueLen) + len(value)

	w, number := &a.writer, a.open
	if size > maxShare {
		w = new(strings.Builder)
		number = a.newChunk(w, size)
	} else if size > w.Cap()-w.Len() {
		number = a.reopen(size)
	}
	ref := newRef(number, w.Len())
	w.Write(keyLen)
	w.WriteString(key)
	w.Write(valueLen)
	w.WriteString(value)
	a.chunks[number].text = w.String()
	a.chunks[number].live += size
	a.live += size
	return ref
}

// reopen replaces the open chunk with one that suits the arena's size.
func (a *Arena) reopen(need int) uint32 {
	old, wasOpen := a.open, a.writer.Cap() > 0
	a.writer.Reset()
	a.open = a.newChunk(&a.writer, max(need, min(max(a.bytes/4, minChunk), maxChunk)))
	if wasOpen {
		a.noteIfSparse(old)
	}
	return a.open
}

func (a *Arena) newChunk(w *strings.Builder, size int) uint32 {
	w.Grow(size)
	a.bytes += w.Cap()
	number := a.vacantNumber()
	if number == len(a.chunks) {
		a.chunks = append(a.chunks, chunk{})
	}
	a.chunks[number] = chunk{size: w.Cap()}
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
		if a.next == len(a.chunks) || a.chunks[a.next].size == 0 {
			return a.next
		}
	}
}

// Key returns the key of a record.
func (a *Arena) Key(r Ref) string {
	text := a.chunks[r.chunk()].text[r.Offset:]
	n, width := uvarint(text)
	return text[width:][:n>>1]
}

// Record returns the key and the value of a record.
func (a *Arena) Record(r Ref) (key, value string) {
	key, value, _ = decode(a.chunks[r.chunk()].text[r.Offset:])
	return key, value
}

// Free marks a record as unused. Its Ref stays valid only until the next Compact.
func (a *Arena) Free(r Ref) {
	c := &a.chunks[r.chunk()]
	_, _, size := decode(c.text[r.Offset:])
	c.live -= size
	a.live -= size
	a.noteIfSparse(r.chunk())
}

func (a *Arena) noteIfSparse(number uint32) {
	c := &a.chunks[number]
	isOpen := number == a.open && a.writer.Cap() > 0
	mayWaste := len(c.text) / 2
	if a.Tight {
		mayWaste /= 2
	}
	if len(c.text)-c.live > mayWaste && !c.listed && !isOpen {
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
func (a *Arena) Compact(rescue func(r Ref, key, value string)) {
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
func (a *Arena) drop(number uint32, rescue func(r Ref, key, value string)) {
	if number == a.open {
		a.writer.Reset()
	}
	a.chunks[number].listed = true // so that Free does not list it
	text := a.chunks[number].text
	for offset := 0; a.chunks[number].live > 0; {
		key, value, size := decode(text[offset:])
		rescue(newRef(number, offset), key, value)
		offset += size
	}
	a.bytes -= a.chunks[number].size
	a.chunks[number] = chunk{}
	a.used--
}

// shortenList gives back the memory of the list of chunks, once it is mostly vacant
// and takes a quarter as much as the chunks themselves. A Ref holds its chunk's
// number, so the list can only be cut at its end. Records there move to chunks
// with low numbers.
func (a *Arena) shortenList(rescue func(r Ref, key, value string)) {
	const fewChunks = 16
	for len(a.chunks) > 2*a.used+fewChunks && len(a.chunks)*footprint.Of[chunk](nil) > a.bytes/4 {
		last := len(a.chunks) - 1
		if a.chunks[last].listed {
			return // Compact drops it next
		}
		if a.chunks[last].size > 0 {
			a.drop(uint32(last), rescue)
		}
		a.chunks = a.chunks[:last]
	}
	if len(a.chunks) < cap(a.chunks)/3 {
		a.chunks, a.sparse = slices.Clone(a.chunks), slices.Clone(a.sparse)
	}
}

func decode(text string) (key, value string, size int) {
	n, width := uvarint(text)
	key = text[width:][:n>>1]
	size = width + len(key)
	if n&1 != 0 {
		n, width = uvarint(text[size:])
		value = text[size+width:][:n]
		size += width + len(value)
	}
	return key, value, size
}

// uvarint is binary.Uvarint for a string that is known to start with one.
func uvarint(text string) (n uint64, width int) {
	for ; text[width] >= 0x80; width++ {
		n |= uint64(text[width]&0x7f) << (7 * width)
	}
	return n | uint64(text[width])<<(7*width), width + 1
}
