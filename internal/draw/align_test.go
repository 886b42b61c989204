package draw

import (
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"
)

// distance is the textbook's edit distance.
func distance(a, b []string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		next := []int{i + 1}
		for j := range b {
			replace := row[j]
			if a[i] != b[j] {
				replace++
			}
			next = append(next, min(replace, row[j+1]+1, next[j]+1))
		}
		row = next
	}
	return row[len(b)]
}

func TestAlignAssumesTheFewestEdits(t *testing.T) {
	list := rapid.SliceOfN(rapid.SampledFrom([]string{"a", "b", "c"}), 0, 9)
	rapid.Check(t, func(t *rapid.T) {
		before, after := list.Draw(t, "before"), list.Draw(t, "after")
		partners, edits, last := align(before, after), len(before)+len(after), -1
		for j, i := range partners {
			if i < 0 {
				continue
			}
			if i <= last {
				t.Fatalf("the partners %v are out of order", partners)
			}
			last, edits = i, edits-1
			if before[i] == after[j] {
				edits--
			}
		}
		if want := distance(before, after); edits != want {
			t.Fatalf("the partners %v take %d edits, want %d", partners, edits, want)
		}
	})
}

func TestAlignPairsEqualElementsAfterManyEdits(t *testing.T) {
	after := []string{"b"}
	for i := range 600 {
		after = append(after, strconv.Itoa(i))
	}
	want := append([]int{1}, slices.Repeat([]int{-1}, 600)...)
	if got := align([]string{"a", "b"}, after); !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}
