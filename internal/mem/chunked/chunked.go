// Package chunked is a stack whose elements are reached by 32-bit handles. It
// replaces malloc where a structure has many nodes of one size.
//
// A plain slice would pause to copy itself when it grows, and keep its memory
// when it shrinks. A stack only ever copies its last chunk.
package chunked

import (
	"math"

	"github.com/redisds/redisds/internal/mem/footprint"
)

// A Handle identifies an element by a chunk's number and a position in that
// chunk, which counts from 1.
type Handle uint32

// None is no element's handle.
const None Handle = 0

const (
	stride = 1024
	// chunkLen is one less than a power of two because Go puts a header before an
	// array that contains pointers. With a power of two, that header would push the
	// chunk into the next size class.
	chunkLen = stride - 1
	minStep  = 4

	// MaxLen is the most elements that a stack holds. Their handles have 31 bits.
	MaxLen = (math.MaxInt32/stride + 1) * chunkLen
)

// Nth returns the handle of element i, where 0 is the bottom of the stack.
func Nth(i int) Handle { return Handle(uint32(i) + uint32(i)/chunkLen + 1) }

// A Stack holds elements without gaps. The zero Stack is empty.
type Stack[T any] struct {
	chunks   [][]T // all but the last have room for chunkLen
	len, cap int32
}

// Len returns the number of elements.
func (s *Stack[T]) Len() int { return int(s.len) }

// At returns an element's address, which is valid until the next Push or Pop.
func (s *Stack[T]) At(h Handle) *T { return &s.chunks[h/stride][h%stride-1] }

// Top returns the handle of the last element. The stack must not be empty.
func (s *Stack[T]) Top() Handle { return Nth(s.Len() - 1) }

// Push adds an element. It panics beyond MaxLen.
func (s *Stack[T]) Push(v T) Handle {
	if s.len == s.cap {
		s.grow()
	}
	h := Nth(s.Len())
	s.len++
	*s.At(h) = v
	return h
}

// Pop removes the last element.
func (s *Stack[T]) Pop() {
	var zero T
	*s.At(s.Top()) = zero // so that the garbage collector can free what it points to
	s.len--
	if int(s.cap-s.len) > 2*s.step() {
		s.resize(s.Len() + s.step()/2)
	}
}

// MemoryUsage returns the heap bytes of the chunks.
func (s *Stack[T]) MemoryUsage() int {
	return footprint.Slice(s.chunks) + int(s.cap)*footprint.Of[T](nil)
}

// step returns how many elements the stack grows by. It shrinks only when it has
// twice that many spare, so that alternating pushes and pops do not allocate each
// time.
func (s *Stack[T]) step() int { return min(max(s.Len()/2, minStep), chunkLen) }

func (s *Stack[T]) grow() {
	if s.len == MaxLen {
		panic("redisds: more elements than 32-bit links can number")
	}
	s.resize(s.Len() + min(s.step(), chunkLen-s.Len()%chunkLen))
}

// resize leaves room for n elements, or a few more if the allocator rounds up.
func (s *Stack[T]) resize(n int) {
	last := (n - 1) / chunkLen
	if last == len(s.chunks) {
		s.chunks = append(s.chunks, nil)
	}
	clear(s.chunks[last+1:])
	s.chunks = s.chunks[:last+1]
	if len(s.chunks) < cap(s.chunks)/4 {
		s.chunks = append([][]T(nil), s.chunks...)
	}
	chunk := append([]T(nil), make([]T, n-last*chunkLen)...) // one allocation, which is rounded up
	chunk = chunk[:min(cap(chunk), chunkLen)]
	copy(chunk, s.chunks[last])
	s.chunks[last], s.cap = chunk, int32(last*chunkLen+len(chunk))
}
