package robj

import (
	"math/rand/v2"
	"slices"

	"github.com/redisds/redisds/internal/algo/num"
	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/sds"
)

// A body lends its elements: each is an [sds.Value] that is valid until the body changes.
// What a body is given, it copies.

// An Element is the same type as object.Element.
type Element = struct {
	Name, Value sds.Value
	Score       float64
}

// A Keyed is the body of a hash, a set or a sorted set, whose elements have distinct names.
type Keyed interface {
	Body
	// Scan appends the elements of one bucket of a table, or all those of a compact encoding.
	Scan(dst []Element, cursor uint64) (_ []Element, next uint64)
	// Pick appends count random elements, which may repeat. The body must not be empty.
	Pick(dst []Element, r *rand.Rand, count int) []Element
}

// appendElement fills the new element in place, which is faster than copying one.
func appendElement(dst []Element, name, value sds.Value) []Element {
	dst = slices.Grow(dst, 1)[:len(dst)+1]
	e := &dst[len(dst)-1]
	e.Name, e.Value, e.Score = name, value, 0
	return dst
}

// Filter keeps the first n elements, and those of the others that keep accepts.
func Filter(elements []Element, n int, keep func(*Element) bool) []Element {
	for i := n; i < len(elements); i++ {
		if keep(&elements[i]) {
			elements[n] = elements[i]
			n++
		}
	}
	return elements[:n]
}

// ValueOf returns a value that refers to text.
func ValueOf(text string) sds.Value { return sds.BytesValue(view.Bytes(text)) }

// Lend returns the text of v, which is valid as long as v is. It allocates only for an
// integer.
func Lend(v sds.Value) string {
	if p, ok := v.Bytes(); ok {
		return view.String(p)
	}
	return v.String()
}

// IntOf returns v as an integer, if it is one or has the text of one.
func IntOf(v sds.Value) (int64, bool) {
	if p, ok := v.Bytes(); ok {
		return num.ParseInt(p)
	}
	return v.Int()
}

// Digits is space on the stack for the text of an integer.
type Digits [num.MaxIntLen]byte

// Of returns the text of v, and uses d if v is an integer.
func (d *Digits) Of(v sds.Value) []byte {
	if p, ok := v.Bytes(); ok {
		return p
	}
	n, _ := v.Int()
	return num.AppendInt(d[:0], n)
}

// TextLen returns the length of the text of v.
func TextLen(v sds.Value) int { return len(new(Digits).Of(v)) }

// Span turns Redis's inclusive indexes into the bounds of a slice of length n.
func Span(start, stop, n int) (from, to int) {
	if start < 0 {
		start += n
	}
	if stop < 0 {
		stop += n
	}
	from = min(max(start, 0), n)
	return from, max(min(stop, n-1)+1, from)
}
