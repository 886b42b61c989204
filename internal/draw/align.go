package draw

import "slices"

// align returns, for each element of after, the index of the element of before that it is or
// that it replaces, or -1 if it was inserted. It assumes the fewest edits.
//
// This is Ukkonen's algorithm. Diagonal k pairs after[j] with before[j-k], and each round
// finds how far along each diagonal one more edit reaches.
func align(before, after []string) []int {
	const mostEdits = 500 // time and memory grow with the square of this
	type path struct {
		start, end int // in after, of the run of equal elements that follows the last edit
		previous   *path
		diagonal   int
	}
	extend := func(p *path) *path {
		for p.end = p.start; p.end < len(after) && p.end-p.diagonal < len(before) && after[p.end] == before[p.end-p.diagonal]; {
			p.end++
		}
		return p
	}
	goal := len(after) - len(before)
	best := map[int]*path{0: extend(&path{})}
	for edits := 1; best[goal] == nil || best[goal].end < len(after); edits++ {
		if edits > mostEdits {
			return alignAnywhere(before, after)
		}
		next := map[int]*path{}
		for k := -edits; k <= edits; k++ {
			for _, edit := range [...]struct{ from, advance int }{{k - 1, 1}, {k + 1, 0}, {k, 1}} { // insert, delete, replace
				p := best[edit.from]
				if p == nil {
					continue
				}
				start := p.end + edit.advance
				if start <= len(after) && start-k <= len(before) && (next[k] == nil || start > next[k].start) {
					next[k] = &path{start: start, previous: p, diagonal: k}
				}
			}
			if next[k] != nil {
				extend(next[k])
			}
		}
		best = next
	}
	partners := slices.Repeat([]int{-1}, len(after))
	for p := best[goal]; p != nil; p = p.previous {
		start := p.start
		if p.previous != nil && p.previous.diagonal == p.diagonal {
			start-- // the element that was replaced
		}
		for j := start; j < p.end; j++ {
			partners[j] = j - p.diagonal
		}
	}
	return partners
}

// alignAnywhere is align for sequences that differ widely. It pairs equal elements, whatever their order.
func alignAnywhere(before, after []string) []int {
	unpaired := map[string][]int{}
	for i, s := range before {
		unpaired[s] = append(unpaired[s], i)
	}
	partners := slices.Repeat([]int{-1}, len(after))
	for j, s := range after {
		if len(unpaired[s]) > 0 {
			partners[j], unpaired[s] = unpaired[s][0], unpaired[s][1:]
		}
	}
	return partners
}
