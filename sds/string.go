package sds

import (
	"bytes"
	"math"
	"math/bits"
	"slices"

	"github.com/redisds/redisds/internal/mem/footprint"
)

// maxSpare is the most room that growth adds beyond what is needed.
const maxSpare = 1 << 20

// A String is a growable string of any bytes. The zero value is an empty string.
// Concurrent reads are safe. Copy a String with [String.Clone], not by assignment.
//
// Methods copy the bytes that they are given, which may be the string's own.
type String struct {
	// The NUL is at buf[len(buf)], so cap(buf) is Redis's alloc + 1 + reserve.
	// A nil buf is the empty string, with no room and no NUL.
	buf     []byte
	reserve int // allocated bytes that Avail does not count; a large string grows into them without a copy
}

// New returns a string that holds a copy of p and has no spare room, in O(len(p)).
func New(p []byte) *String { return &String{buf: allocate(p, len(p))} }

// Clone returns a copy of s that has no spare room, in O(n).
func (s *String) Clone() *String { return New(s.buf) }

// Len returns the number of bytes, without the trailing NUL, in O(1).
func (s *String) Len() int { return len(s.buf) }

// Avail returns how many bytes can be appended before s has to grow, in O(1).
func (s *String) Avail() int { return s.capacity() - len(s.buf) }

// Bytes returns the string's own bytes, in O(1). Writing to them changes the
// string. They are valid until the next call of a method that changes s.
func (s *String) Bytes() []byte { return slices.Clip(s.buf) }

// CString returns the string's own bytes followed by a NUL, which must not be
// changed. They are valid until s changes.
func (s *String) CString() []byte {
	if s.buf == nil {
		return []byte{0}
	}
	return slices.Clip(s.buf[:len(s.buf)+1])
}

// String returns a copy of the bytes, in O(n). It lets package fmt print a
// String or a *String with %s, %q, %x and %v.
func (s String) String() string { return string(s.buf) }

// Compare orders s against other as [bytes.Compare] does, in O(n).
func (s *String) Compare(other *String) int { return bytes.Compare(s.buf, other.buf) }

// MemoryUsage estimates the heap bytes that s holds, spare room included, in O(1).
func (s *String) MemoryUsage() int {
	const header = 4 * bits.UintSize / 8
	size := cap(s.buf)
	if size > footprint.LargestClass {
		size += -size & (footprint.Page - 1)
	}
	return header + size
}

// Append adds p at the end, in amortised O(len(p)).
func (s *String) Append(p []byte) {
	s.Grow(len(p))
	s.setLen(len(append(s.buf, p...)))
}

// Write appends p, which makes a *String an [io.Writer]. It returns len(p) and
// nil.
func (s *String) Write(p []byte) (int, error) {
	s.Append(p)
	return len(p), nil
}

// WriteString appends text. It returns len(text) and nil.
func (s *String) WriteString(text string) (int, error) {
	s.Grow(len(text))
	s.setLen(len(append(s.buf, text...)))
	return len(text), nil
}

// Set replaces the contents with p, in O(len(p)). It grows s if p does not fit,
// and otherwise keeps the room.
func (s *String) Set(p []byte) {
	s.Grow(max(len(p)-len(s.buf), 0))
	s.setLen(copy(s.buf[:len(p)], p))
}

// Clear empties the string and keeps its room, in O(1).
func (s *String) Clear() { s.setLen(0) }

// KeepRange keeps only the bytes from start to stop, both included, in O(n). A
// negative index counts from the end, where -1 is the last byte. Any part of the
// range that lies outside the string is ignored.
func (s *String) KeepRange(start, stop int) {
	if start < 0 {
		start = max(start+len(s.buf), 0)
	}
	if stop < 0 {
		stop += len(s.buf)
	}
	stop = min(stop, len(s.buf)-1)
	if start > stop {
		s.Clear()
		return
	}
	s.Set(s.buf[start : stop+1])
}

// Trim removes from both ends every byte that is in cutset, in O(n+len(cutset)).
// Unlike [bytes.Trim], it treats cutset as single bytes, not as UTF-8.
func (s *String) Trim(cutset string) {
	var cut [256]bool
	for _, c := range []byte(cutset) {
		cut[c] = true
	}
	kept := s.buf
	for len(kept) > 0 && cut[kept[0]] {
		kept = kept[1:]
	}
	for len(kept) > 0 && cut[kept[len(kept)-1]] {
		kept = kept[:len(kept)-1]
	}
	s.Set(kept)
}

// Grow makes room to append n more bytes. If there is too little, it reallocates
// by the rule in the package comment, in O(Len+n). It panics if n is negative,
// or too large to allocate.
func (s *String) Grow(n int) {
	if uint(n) > uint(s.Avail()) {
		s.reallocate(n)
	}
}

// GrowZero extends the string with zeros to length n, in O(n). It does nothing
// if the string is that long already, and panics if n is too large to allocate.
func (s *String) GrowZero(n int) {
	old := len(s.buf)
	if n > old {
		s.Grow(n - old)
		s.setLen(n)
		clear(s.buf[old:]) // the spare room may still hold old bytes
	}
}

// Shrink gives back all spare room, in O(n).
func (s *String) Shrink() {
	if s.Avail()+s.reserve > 0 {
		*s = String{buf: allocate(s.buf, len(s.buf))}
	}
}

// capacity returns Redis's alloc field: the most bytes that s can hold without
// growing.
func (s *String) capacity() int { return max(cap(s.buf)-1-s.reserve, 0) }

func (s *String) setLen(n int) {
	if s.buf != nil {
		s.buf[:n+1][n] = 0
		s.buf = s.buf[:n]
	}
}

// reallocate is the slow path of Grow, kept apart so that the fast one inlines.
func (s *String) reallocate(extra int) {
	if extra < 0 || extra >= math.MaxInt-maxSpare-len(s.buf) {
		panic("sds: size out of range")
	}
	need := len(s.buf) + extra
	capacity := need + min(need, maxSpare)
	had := cap(s.buf)
	if capacity >= had {
		s.buf = allocate(s.buf, max(capacity, had+had/4))
	}
	s.reserve = cap(s.buf) - 1 - capacity
}

// allocate returns a copy of p with room for capacity bytes and a NUL.
func allocate(p []byte, capacity int) []byte {
	buf := make([]byte, capacity+1)
	copy(buf, p)
	return buf[:len(p)]
}
