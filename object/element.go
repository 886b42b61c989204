package object

import (
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/sds"
)

// An Element is a field of a hash, or a member of a set or of a sorted set, as a Borrow
// method lends it. Only a field has a Value, and only the member of a sorted set has a Score.
type Element = struct {
	Name, Value sds.Value
	Score       float64
}

func fieldOf(e Element) Field { return Field{e.Name.String(), e.Value.String()} }

func nameOf(e Element) string { return e.Name.String() }

func memberOf(e Element) Member { return Member{e.Name.String(), e.Score} }

// copies returns a copy of each element, or nil if there is none.
func copies[T any](elements []Element, copyOf func(Element) T) []T {
	all := slices.Grow([]T(nil), len(elements))
	for _, e := range elements {
		all = append(all, copyOf(e))
	}
	return all
}

// filter keeps the first n elements, and those of the others that keep accepts.
func filter(elements []Element, n int, keep func(*Element) bool) []Element {
	for i := n; i < len(elements); i++ {
		if keep(&elements[i]) {
			elements[n] = elements[i]
			n++
		}
	}
	return elements[:n]
}

// sample appends count random elements of a body that has the encoding e. They are distinct,
// unless count is negative.
func sample(dst []Element, body robj.Keyed, e Encoding, r *rand.Rand, count int) []Element {
	left := body.Len()
	repeats := count < 0 || count == 1
	if left == 0 || count == 0 {
		return dst
	}
	if repeats {
		return sampleWithRepeats(dst, body, e, r, max(count, -count))
	}
	// Picking at random until enough picks are distinct is fast only if count is small.
	// It is never fast in a packed list, where each pick walks the list.
	if count < left/3 && !e.packed() {
		return pickDistinct(dst, body, r, count)
	}
	// Otherwise iterate once. Take each element with the probability (picks still
	// needed) / (elements left).
	count = min(count, left)
	for cursor := uint64(0); count > 0; {
		before := len(dst)
		dst, cursor = body.Scan(dst, cursor)
		dst = filter(dst, before, func(*Element) bool {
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

func (e Encoding) packed() bool {
	return e == EncodingListpack || e == EncodingZiplist || e == EncodingListpackEx
}

func sampleWithRepeats(dst []Element, body robj.Keyed, e Encoding, r *rand.Rand, count int) []Element {
	const few = 4
	if count <= few || !e.packed() {
		for range count {
			dst = append(dst, body.Random(r))
		}
		return dst
	}
	// Each pick would walk the list, so it is read once.
	start := len(dst)
	dst, _ = body.Scan(dst, 0)
	n := len(dst) - start
	for range count {
		dst = append(dst, dst[start+r.IntN(n)])
	}
	return append(dst[:start], dst[start+n:]...)
}

func pickDistinct(dst []Element, body robj.Keyed, r *rand.Rand, count int) []Element {
	// The picks so far are in a table with open addressing. A slot has an index of dst, plus one.
	seen := append(make([]int, 0, 64), make([]int, 2<<bits.Len(uint(count)))...)
	var digits robj.Digits
	for end := len(dst) + count; len(dst) < end; {
		e := body.Random(r)
		name := digits.Of(e.Name)
		i := int(robj.HashOf(name)) & (len(seen) - 1)
		for seen[i] != 0 && dst[seen[i]-1].Name.Compare(name) != 0 {
			i = (i + 1) & (len(seen) - 1)
		}
		if seen[i] == 0 {
			dst = append(dst, e)
			seen[i] = len(dst)
		}
	}
	return dst
}
