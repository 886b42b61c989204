package object

import (
	"iter"
	"math/rand/v2"
)

// sample returns count distinct random elements of a collection that has left elements
// and the encoding e. pick returns a random element, and all yields every element.
func sample[T comparable](count, left int, e Encoding, r *rand.Rand, pick func() (T, bool), all iter.Seq[T]) []T {
	count = max(min(count, left), 0)
	picks := make([]T, 0, count)

	// Picking at random until enough picks are distinct is fast only if count is small.
	// It is never fast in a packed list, where each pick walks the list.
	packed := e == EncodingListpack || e == EncodingZiplist || e == EncodingListpackEx
	if count == 1 || count < left/3 && !packed {
		for seen := make(map[T]bool, count); len(picks) < count; {
			x, _ := pick()
			if !seen[x] {
				seen[x] = true
				picks = append(picks, x)
			}
		}
		return picks
	}
	// Otherwise iterate once. Take each element with the probability (picks still
	// needed) / (elements left).
	for x := range all {
		if r.IntN(left) < count-len(picks) {
			picks = append(picks, x)
		}
		left--
		if len(picks) == count {
			break
		}
	}
	return picks
}
