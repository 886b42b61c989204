package btree

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/redisds/redisds/internal/mem/footprint"
)

func shuffled(n int) *Tree[int, int] {
	tree := New[int, int]()
	for _, i := range rand.New(rand.NewPCG(1, 2)).Perm(n) {
		tree.Insert(i, i)
	}
	return tree
}

func mustCheck[S, M any](t *testing.T, tree *Tree[S, M]) {
	t.Helper()
	if err := tree.check(); err != nil {
		t.Fatal(err)
	}
}

// The trees of the model test seldom have more than two levels. This one grows to
// four and shrinks to one, so inner nodes are split, refilled and merged too.
func TestTallTree(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	tree := shuffled(230_000)
	if tree.Height() != 4 {
		t.Fatalf("the height is %d, want 4", tree.Height())
	}
	model := make([]int, tree.Len())
	for i := range model {
		model[i] = i
	}
	original := tree
	for len(model) > 0 {
		tree = tree.Clone()
		mustCheck(t, tree)
		for range 100 {
			rank := r.IntN(len(model))
			score, _ := tree.At(rank)
			got, ok := tree.Rank(score, score)
			searched := tree.Search(func(s, _ int) bool { return s >= score })
			if score != model[rank] || got != rank || !ok || searched != rank {
				t.Fatalf("At(%d) = %d, want %d; Rank = %d, %t; Search = %d", rank, score, model[rank], got, ok, searched)
			}
		}
		start := r.IntN(len(model))
		end := min(start+1+len(model)/4, len(model))
		tree.DeleteRange(Range{Start: start, End: end})
		model = slices.Delete(model, start, end)
		model = slices.DeleteFunc(model, func(v int) bool { return r.IntN(5) == 0 && tree.Delete(v, v) })
	}
	mustCheck(t, tree)
	if tree.Height() != 1 || tree.Len() != 0 {
		t.Errorf("the emptied tree has height %d and length %d", tree.Height(), tree.Len())
	}
	mustCheck(t, original)
	up, down := 0, original.Len()
	for score := range original.All() {
		up += int(bit(score == up))
	}
	for score := range original.Backward() {
		down -= int(bit(score == down-1))
	}
	if up != 230_000 || down != 0 {
		t.Errorf("walks of the original tree reached %d and %d", up, down)
	}
}

func TestDeleteRangeDropsWholeNodes(t *testing.T) {
	const n = 12_000
	r, original := rand.New(rand.NewPCG(7, 8)), shuffled(n)
	for range 100 {
		start, end := r.IntN(n/2)>>r.IntN(14), n-r.IntN(n/2)>>r.IntN(14)
		tree := original.Clone()
		tree.DeleteRange(Range{Start: start, End: end})
		mustCheck(t, tree)
		gone := tree.ScoreRange(Inclusive(start), Exclusive(end))
		if tree.Len() != n-(end-start) || gone.Len() != 0 {
			t.Fatalf("deleting [%d:%d] left %d elements, %d of them in the range", start, end, tree.Len(), gone.Len())
		}
	}
	mustCheck(t, original)
}

func TestRangesAreCutToFit(t *testing.T) {
	for r, want := range map[Range][]int{
		{Start: 0, End: 10}:                    {0, 1, 2},
		{Start: -7, End: 3}:                    {0, 1, 2},
		{Start: 2, End: math.MaxInt}:           {2},
		{Start: math.MinInt, End: 1}:           {0},
		{Start: math.MinInt, End: math.MaxInt}: {0, 1, 2},
		{Start: 10, End: 20}:                   nil,
		{Start: -5, End: -1}:                   nil,
		{Start: 2, End: 1}:                     nil,
	} {
		tree := shuffled(3)
		var up, down []int
		for score := range tree.Range(r) {
			up = append(up, score)
		}
		for score := range tree.RangeBackward(r) {
			down = slices.Insert(down, 0, score)
		}
		tree.DeleteRange(r)
		if !slices.Equal(up, want) || !slices.Equal(down, want) || tree.Len() != 3-len(want) {
			t.Errorf("%v walks %v and %v, and deletes %d; want %v", r, up, down, 3-tree.Len(), want)
		}
	}
}

// The strings have shared prefixes of many lengths, and bytes that equal the padding.
func TestStringSearchMatchesBisection(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for range 3000 {
		prefix, most := strings.Repeat("\x00p", 12)[:r.IntN(20)*r.IntN(2)], 1+r.IntN(14)
		draw := func() string {
			text := []byte(prefix)
			for range r.IntN(most) {
				text = append(text, "\x00\x00a\xff"[r.IntN(4)])
			}
			return string(text)
		}
		var scores [fanout]string
		n := r.IntN(fanout + 1)
		for i := range n {
			scores[i] = draw()
		}
		slices.Sort(scores[:n])
		for range 20 {
			score := draw()
			score = []string{score, score[:r.IntN(len(score)+1)], "q" + score, scores[r.IntN(n+1)%fanout]}[r.IntN(4)]
			less, equal := searchStrings(&scores, n, score, r.IntN(2) == 0)
			wantLess, wantEqual := bisect(scores[:n], score, strings.Compare)
			if less != wantLess || equal != wantEqual {
				t.Fatalf("%q in %q: got %d, %d; want %d, %d", score, scores[:n], less, equal, wantLess, wantEqual)
			}
		}
	}
}

func TestSortedInputFillsLeaves(t *testing.T) {
	const n = 20_000
	for _, step := range []int{1, -1} {
		tree := New[int, int]()
		for i := range n {
			tree.Insert(step*i, 0)
		}
		mustCheck(t, tree)
		if want := (n + fanout - 1) / fanout; tree.leaves != want {
			t.Errorf("step %d: %d leaves, want %d", step, tree.leaves, want)
		}
	}
}

func TestRandomInputFillsMostOfEachLeaf(t *testing.T) {
	tree := shuffled(30_000)
	if fill := 100 * tree.Len() / (tree.leaves * fanout); fill < 80 {
		t.Errorf("the leaves are %d%% full", fill)
	}
}

func TestEqualScoresTakeFewComparisons(t *testing.T) {
	const n = 1 << 15
	comparisons := 0
	compare := func(a, b int) int { comparisons++; return cmp.Compare(a, b) }
	for name, tree := range map[string]*Tree[int, int]{"NewFunc": NewFunc(compare, compare), "NewMemberFunc": NewMemberFunc[int](compare)} {
		for i := range n {
			tree.Insert(0, i*7919%n)
		}
		for member := 0; member < n; member += 97 {
			comparisons = 0
			if rank, _ := tree.Rank(0, member); rank != member || comparisons > 60 {
				t.Fatalf("%s: Rank(0, %d) = %d after %d comparisons", name, member, rank, comparisons)
			}
		}
	}
}

func TestStringScores(t *testing.T) {
	tree := New[string, int]()
	for i := range 1000 {
		tree.Insert(fmt.Sprint(i%300), i)
	}
	mustCheck(t, tree)
	if got := tree.ScoreRange(Inclusive("0"), Inclusive("1")).Len(); got != 8 {
		t.Errorf("%d elements have the scores 0 and 1, want 8", got)
	}
}

func TestMemoryComesBack(t *testing.T) {
	before := footprint.LiveHeap()
	tree := shuffled(50_000)
	full := tree.MemoryUsage()
	for i := range 50_000 {
		if i%10 != 0 {
			tree.Delete(i, i)
		}
	}
	heap, usage := footprint.LiveHeap()-before, tree.MemoryUsage()
	if usage > full/6 || heap > usage*5/4 || heap < usage*3/4 {
		t.Errorf("MemoryUsage went from %d to %d, and the heap holds %d", full, usage, heap)
	}
}

func TestHotPathsDoNotAllocate(t *testing.T) {
	tree := shuffled(5000)
	allocs := testing.AllocsPerRun(100, func() {
		tree.Delete(70, 70)
		tree.Insert(70, 70)
		tree.Update(70, 70, 70)
		tree.Rank(9, 9)
		tree.At(9)
		for range tree.Range(tree.ScoreRange(Inclusive(5), Exclusive(200))) {
		}
	})
	if allocs > 0 {
		t.Errorf("%v allocations", allocs)
	}
}

func TestMisusePanics(t *testing.T) {
	tree := shuffled(3)
	var zero Tree[int, int]
	for name, misuse := range map[string]func(){
		"negative rank":  func() { tree.At(-1) },
		"rank too large": func() { tree.At(3) },
		"nil comparison": func() { NewMemberFunc[int, int](nil) },
		"nil order":      func() { NewMapFunc[int, int](nil) },
		"no order":       func() { new(Map[struct{}, int]).Set(struct{}{}, 1) },
		"zero Map At":    func() { new(Map[int, int]).At(0) },
		"zero Insert":    func() { zero.Insert(1, 1) },
		"zero First":     func() { zero.First() },
		"zero PopLast":   func() { zero.PopLast() },
		"zero Search":    func() { zero.Search(nil) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if message, _ := recover().(string); !strings.HasPrefix(message, "btree: ") {
					t.Errorf("got the panic %q", message)
				}
			}()
			misuse()
		})
	}
}
