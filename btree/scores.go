package btree

import (
	"cmp"
	"math/bits"
	"reflect"

	"github.com/redisds/redisds/internal/container"
)

// A scoreSearch looks for a score among the first n scores of a node. It returns
// how many of them are less than the score, and how many are equal to it. cold says
// that what the scores point to is probably not in the cache.
type scoreSearch[S any] func(scores *[fanout]S, n int, score S, cold bool) (less, equal int)

// orderedSearch returns the fastest search for the order of [cmp.Compare].
func orderedSearch[S cmp.Ordered]() scoreSearch[S] {
	if search, ok := any(searchStrings).(func(*[fanout]S, int, S, bool) (int, int)); ok {
		return search
	}
	if container.KindOf[S]() == reflect.String {
		return binarySearch(cmp.Compare[S])
	}
	return searchNumbers[S]
}

// naturalSearch returns the fastest search for a type that need not be [cmp.Ordered],
// given its natural order.
func naturalSearch[S any](compare func(a, b S) int) scoreSearch[S] {
	search := binarySearch(compare)
	useOrderedSearch(&search)
	return search
}

// useOrderedSearch sets a search to the one that [orderedSearch] would choose, if it is
// for one of the usual types. It is not generic, so that these searches are compiled only
// here.
//
//go:noinline
func useOrderedSearch(search any) {
	switch search := search.(type) {
	case *scoreSearch[string]:
		*search = searchStrings
	case *scoreSearch[float64]:
		*search = searchNumbers
	case *scoreSearch[int]:
		*search = searchNumbers
	case *scoreSearch[int64]:
		*search = searchNumbers
	case *scoreSearch[uint64]:
		*search = searchNumbers
	}
}

// binarySearch returns a search that makes few comparisons. It is for scores
// whose comparison is a function call.
func binarySearch[S any](compare func(a, b S) int) scoreSearch[S] {
	return func(scores *[fanout]S, n int, score S, _ bool) (less, equal int) {
		return bisect(scores[:n], score, compare)
	}
}

// bisect returns how many of the sorted scores are less than score, and how many equal it.
func bisect[S any](scores []S, score S, compare func(a, b S) int) (less, equal int) {
	low, high, tied := 0, len(scores), false
	for low < high {
		middle := (low + high) >> 1
		c := compare(scores[middle], score)
		if c < 0 {
			low = middle + 1
		} else {
			high, tied = middle, c == 0
		}
	}
	if !tied {
		return low, 0
	}
	return low, countEqual(scores[low:], compare)
}

// countEqual returns how many of the sorted scores equal the first of them.
func countEqual[S any](scores []S, compare func(a, b S) int) int {
	// The first probe is the second score, because most scores occur only once.
	low, high := 1, len(scores)
	for probe := 1; low < high; probe = (low + high) >> 1 {
		if compare(scores[probe], scores[0]) == 0 {
			low = probe + 1
		} else {
			high = probe
		}
	}
	return low
}

// searchNumbers is the search for integers and floats.
//
// A binary search must wait for each score before it knows which one to load
// next, and the processor guesses half of its branches wrong. This search makes
// more comparisons but takes less time. It first compares every eighth score,
// which is one from each cache line, so all the lines load at once. It then
// compares the seven scores that remain possible. Neither step has a branch.
func searchNumbers[S cmp.Ordered](s *[fanout]S, n int, score S, _ bool) (less, equal int) {
	if score != score { // NaN
		return 0, countNaNs(s[:n])
	}
	// Each bit stands for a score that is not less, so the lowest set bit marks
	// the first of them. A stored NaN sets no bit, and so counts as the least score.
	// The unused slots may set bits too, but min discards those results.
	eighths := bit(s[7] >= score)
	if n >= 16 { // a small node leaves its unused cache lines alone
		eighths |= bit(s[15] >= score)<<1 | bit(s[23] >= score)<<2 | bit(s[31] >= score)<<3 |
			bit(s[39] >= score)<<4 | bit(s[47] >= score)<<5 | bit(s[55] >= score)<<6
	}
	start := min(8*bits.TrailingZeros(eighths|1<<7), n&^7, fanout-7)
	g := (*[7]S)(s[start:])
	group := bit(g[0] >= score) | bit(g[1] >= score)<<1 | bit(g[2] >= score)<<2 | bit(g[3] >= score)<<3 |
		bit(g[4] >= score)<<4 | bit(g[5] >= score)<<5 | bit(g[6] >= score)<<6
	less = min(start+bits.TrailingZeros(group|1<<7), n)

	end := less
	if end < n && s[end] == score && s[n-1] == score {
		return less, n - less
	}
	for end < n && s[end] == score {
		end++
	}
	return less, end - less
}

// countNaNs returns how many of the sorted scores are NaN, which is the least score.
func countNaNs[S cmp.Ordered](scores []S) (n int) {
	for n < len(scores) && scores[n] != scores[n] {
		n++
	}
	return n
}

// bit returns 1 for true and 0 for false. The compiler makes no branch for it.
func bit(b bool) uint {
	if b {
		return 1
	}
	return 0
}
