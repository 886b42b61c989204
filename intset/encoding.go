package intset

import (
	"encoding/binary"
	"math"
	"slices"
)

const (
	countOffset = 4 // the width is at 0
	headerSize  = 8
)

// encoded is a set's bytes: the header, then the members.
type encoded []byte

// empty is used as the bytes of a zero Set. It is never written.
var empty = encoded{2, 0, 0, 0, 0, 0, 0, 0}

func (s *Set) encoded() encoded {
	if s.data == nil {
		return empty
	}
	return s.data
}

// widthOf returns the least width that holds v.
func widthOf(v int64) int {
	switch v {
	case int64(int16(v)):
		return 2
	case int64(int32(v)):
		return 4
	}
	return 8
}

func (e encoded) width() int { return int(e[0]) }
func (e encoded) count() int { return int(binary.LittleEndian.Uint32(e[countOffset:])) }

func (e encoded) setCount(n int) {
	if uint64(n) > math.MaxUint32 {
		panic("intset: too many members")
	}
	binary.LittleEndian.PutUint32(e[countOffset:], uint32(n))
}

// offset returns where member i starts.
func (e encoded) offset(i int) int { return headerSize + i*e.width() }

// word returns the eight bytes that end size bytes after the header. The member
// that ends there is in the top bits of the word, with its sign, whatever its
// width. The header is 8 bytes long, so this works for the first member too.
func (e encoded) word(size int) int64 {
	return int64(binary.LittleEndian.Uint64(e[size : headerSize+size]))
}

// padding returns how many bits of a word lie below its member.
func (e encoded) padding() int { return (64 - 8*e.width()) & 63 }

func (e encoded) load(i int) int64 { return e.word((i+1)*e.width()) >> e.padding() }

func (e encoded) store(i int, v int64) {
	p := e[e.offset(i):]
	switch e.width() {
	case 2:
		binary.LittleEndian.PutUint16(p, uint16(v))
	case 4:
		binary.LittleEndian.PutUint32(p, uint32(v))
	default:
		binary.LittleEndian.PutUint64(p, uint64(v))
	}
}

// newEncoded returns a set of count members that are not stored yet, with room for one more.
func newEncoded(width, count int) encoded {
	size := headerSize + count*width
	e := allocate(size + width)[:size]
	e[0] = byte(width)
	e.setCount(count)
	return e
}

// widened returns a copy of e at the given width, with room for one more member.
func (e encoded) widened(width int) encoded {
	wide := newEncoded(width, e.count())
	for i := range e.count() {
		wide.store(i, e.load(i))
	}
	return wide
}

// inserted returns e with v, which must fit its width, as member i.
func (e encoded) inserted(i int, v int64) encoded {
	e.setCount(e.count() + 1)
	size := len(e) + e.width()
	if size > cap(e) {
		e = append(allocate(size), e...)
	}
	e = e[:size]
	copy(e[e.offset(i+1):], e[e.offset(i):])
	e.store(i, v)
	return e
}

// deleted returns e without member i.
func (e encoded) deleted(i int) encoded {
	e.setCount(e.count() - 1)
	e = slices.Delete(e, e.offset(i), e.offset(i+1))
	if len(e) < cap(e)/2 {
		e = append(allocate(len(e)), e...)
	}
	return e
}

// allocate returns an empty slice with room for size bytes and an eighth more.
// Doubling, as append does, would waste up to half of the memory, and the purpose
// of an intset is to be small.
func allocate(size int) encoded { return slices.Grow(encoded(nil), size+size/8) }
