package object

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/sds"
)

// An Element is a field of a hash, or a member of a set or of a sorted set, as a Borrow
// method lends it. Only a field has a Value, and only the member of a sorted set has a Score.
type Element = struct {
	Name, Value sds.Value
	Score       float64
}

func fieldOf(e *Element) Field { return Field{e.Name.String(), e.Value.String()} }

func nameOf(e *Element) string { return e.Name.String() }

func memberOf(e *Element) Member { return Member{e.Name.String(), e.Score} }

// copies returns a copy of each element, or nil if there is none.
func copies[T any](elements []Element, copyOf func(*Element) T) []T {
	all := slices.Grow([]T(nil), len(elements))
	for i := range elements {
		all = append(all, copyOf(&elements[i]))
	}
	return all
}

// sample appends count random elements of a body. They are distinct, unless count is negative.
func sample(dst []Element, body robj.Keyed, r *rand.Rand, count int) []Element {
	left := body.Len()
	switch {
	case left == 0 || count == 0:
		return dst
	case count < 0 || count == 1:
		return body.Pick(dst, r, max(count, -count))
	case count < left/3: // picking until enough picks are distinct is fast only if count is small
		return pickDistinct(dst, body, r, count)
	}
	// Otherwise iterate once. Take each element with the probability (picks still
	// needed) / (elements left).
	count = min(count, left)
	for cursor := uint64(0); count > 0; {
		before := len(dst)
		dst, cursor = body.Scan(dst, cursor)
		dst = robj.Filter(dst, before, func(*Element) bool {
			left--
			take := count > left || count > 0 && r.IntN(left+1) < count
			if take {
				count--
			}
			return take
		})
	}
	return dst
}

func pickDistinct(dst []Element, body robj.Keyed, r *rand.Rand, count int) []Element {
	// The picks so far are in a table with open addressing. A slot has an index of dst, plus one.
	seen := append(make([]int, 0, 64), make([]int, 2<<bits.Len(uint(count)))...)
	var digits robj.Digits
	for n, end := len(dst), len(dst)+count; n < end; {
		dst = body.Pick(dst, r, end-n)
		dst = robj.Filter(dst, n, func(e *Element) bool {
			name := digits.Of(e.Name)
			i := int(robj.HashOf(name)) & (len(seen) - 1)
			for ; seen[i] != 0; i = (i + 1) & (len(seen) - 1) {
				if dst[seen[i]-1].Name.Compare(name) == 0 {
					return false
				}
			}
			n++
			seen[i] = n
			return true
		})
	}
	return dst
}

// withOne calls use with a random element of a body that is not empty.
func withOne(body robj.Keyed, r *rand.Rand, use func(*Element)) {
	one := single.Get().(*[1]Element)
	use(&body.Pick(one[:0], r, 1)[0])
	one[0] = Element{}
	single.Put(one)
}

// single has space for withOne, since a slice that goes through an interface cannot be on the stack.
var single = sync.Pool{New: func() any { return new([1]Element) }}
