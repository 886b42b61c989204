package skiplist

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"weak"

	"github.com/redisds/redisds/internal/mem/footprint"
)

// heights is a source that gives new nodes these heights, over and over.
type heights []int

func (h *heights) Uint64() uint64 {
	height := (*h)[0]
	*h = append((*h)[1:], height)
	return 1 << (2 * (height - 1))
}

// shuffled returns a list of the pairs (i, i) below n.
func shuffled(n int) *List[int, int] {
	l, r := New[int, int](), rand.New(rand.NewPCG(1, 2))
	l.SetRand(r)
	for _, i := range r.Perm(n) {
		l.Insert(i, i)
	}
	return l
}

func mustCheck[S, M any](t *testing.T, l *List[S, M]) {
	t.Helper()
	if err := l.check(); err != nil {
		t.Fatal(err)
	}
}

// TestPicture checks the picture in the package comment.
func TestPicture(t *testing.T) {
	l := New[int, string]()
	l.SetRand(rand.New(&heights{1, 2, 1, 3, 1}))
	for i, member := range []string{"a", "b", "c", "d", "e"} {
		l.Insert(i, member)
	}
	var got string
	for level := l.Height() - 1; level > 0; level-- {
		got += "head"
		for link := l.nodes.link(head, level); link.next != head; link = l.nodes.link(link.next, level) {
			got += fmt.Sprintf(" -%d-> %s", link.span, l.nodes.record(link.next).member)
		}
		got += "\n"
	}
	if want := "head -4-> d\nhead -2-> b -2-> d\n"; got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	var p path
	l.seek(2, "c", &p)
	if p[2].node != head || l.nodes.record(p[1].node).member != "b" || p[0] != p[1] || p[0].passed != 2 {
		t.Errorf("the way to c is %v", p[:3])
	}
}

func TestOneNodeInFourGoesUp(t *testing.T) {
	const n = 200_000
	l := shuffled(0)
	var reach [maxHeight]float64
	for range n {
		for level := range l.randomHeight() {
			reach[level]++
		}
	}
	for level := 1; level < 4; level++ {
		if p := reach[level] / reach[level-1]; math.Abs(p-0.25) > 0.01 {
			t.Errorf("%.3f of level %d goes up", p, level)
		}
	}
}

func TestHeightStopsAt32(t *testing.T) {
	l := New[int, int]()
	l.SetRand(rand.New(&heights{33, 1, 32}))
	for i := range 3 {
		l.Insert(i, i)
	}
	for i, want := range []int{32, 32, 32, 1} {
		mustCheck(t, l)
		if l.Height() != want {
			t.Errorf("after %d deletions Height = %d, want %d", i, l.Height(), want)
		}
		l.Delete(i, i)
	}
}

func TestManyChunksOfOneHeight(t *testing.T) {
	const n = 7 * chunkNodes
	l, r := New[int, int](), rand.New(rand.NewPCG(1, 2))
	l.SetRand(rand.New(&heights{1, 2, 3}))
	for range 2 { // the second round takes over the chunks of the first
		for _, i := range r.Perm(n) {
			l.Insert(i/3, i)
		}
		l = l.Clone()
		for i := range n {
			rank, ok := l.Rank(i/3, i)
			if _, member := l.At(i); rank != i || !ok || member != i {
				t.Fatalf("%d has rank %d, %t, and that rank has %d", i, rank, ok, member)
			}
		}
		l.DeleteRange(Range{n / 4, n / 2})
		for step, i := range r.Perm(n) {
			if l.Delete(i/3, i) != (i < n/4 || i >= n/2) {
				t.Fatalf("Delete(%d) is wrong", i)
			}
			if step%500 == 0 {
				mustCheck(t, l)
			}
		}
		mustCheck(t, l)
		if l.nodes.bytes > 2000 || len(l.nodes.chunks) > 24 {
			t.Fatalf("an emptied list has %d bytes in %d chunks", l.nodes.bytes, len(l.nodes.chunks))
		}
	}
}

// However a long list is edited, most nodes are stored right after the previous
// node of their height, and few slots are holes.
func TestSweepKeepsNeighboursTogether(t *testing.T) {
	const n = cachedLen * 3 / 2
	l, r := shuffled(n), rand.New(rand.NewPCG(3, 4))
	scores := make([]int, n)
	for score, member := range l.All() {
		scores[member] = score
	}
	for round, edit := range []func(member, score int){
		func(int, int) {},
		func(member, score int) { l.Update(scores[member], member, score); scores[member] = score },
		func(member, score int) { l.Delete(scores[member], member); l.Insert(score, member) },
	} {
		for member := range n {
			edit(member, r.IntN(n))
		}
		var last [maxHeight + 1]node
		together := 0
		for at := l.nodes.record(head).next; at != head; at = l.nodes.record(at).next {
			height := l.nodes.height(at)
			if at > last[height] && at <= last[height]+3 {
				together++
			}
			last[height] = at
		}
		mustCheck(t, l)
		if together < n*2/3 || l.nodes.slots > n*3/2 {
			t.Errorf("round %d: %d of %d nodes follow their neighbours, in %d slots", round, together, n, l.nodes.slots)
		}
	}
}

func TestInsertsFillTheRoomThatASweepLeaves(t *testing.T) {
	l := New[int, int]()
	l.SetRand(rand.New(&heights{1}))
	for i := range 100 {
		l.Insert(i, i)
	}
	l.DeleteRange(Range{10, 100})
	before := l.MemoryUsage()
	l.Insert(10, 10)
	if l.MemoryUsage() != before {
		t.Errorf("an insert took the list from %d bytes to %d", before, l.MemoryUsage())
	}
}

func TestCloneSharesNoVacantChunks(t *testing.T) {
	const n = 4 * chunkNodes
	l := shuffled(n)
	l.DeleteRange(Range{10, n})
	clone := l.Clone()
	for i := range n {
		l.Insert(i, i)
	}
	l.DeleteRange(Range{10, n})
	mustCheck(t, clone)
}

func TestDeleteLetsScoreGo(t *testing.T) {
	type score = *[8]int
	l := NewFunc(func(a, b score) int { return cmp.Compare(a[0], b[0]) }, cmp.Compare[int])
	l.SetRand(rand.New(&heights{2}))
	goes := &[8]int{1}
	watch := weak.Make(goes)
	l.Insert(&[8]int{0}, 0)
	l.Insert(goes, 0)
	l.Delete(goes, 0)
	runtime.GC()
	if watch.Value() != nil {
		t.Error("the deleted score is still reachable")
	}
	runtime.KeepAlive(l)
}

func TestSearchesAreLogarithmic(t *testing.T) {
	const n = 1 << 14
	calls := 0
	l := NewFunc(func(a, b int) int { calls++; return cmp.Compare(a, b) }, cmp.Compare[int])
	l.SetRand(rand.New(rand.NewPCG(1, 2)))
	for i := range n {
		l.Insert(i, i)
	}
	calls = 0
	for i := range n {
		l.Rank(i, i)
		l.ScoreRange(Inclusive(i), Bound[int]{})
	}
	// About four comparisons on each of seven levels.
	if each := calls / (2 * n); each > 35 {
		t.Errorf("%d comparisons a search", each)
	}
}

func TestMisusePanics(t *testing.T) {
	l := shuffled(3)
	for name, misuse := range map[string]func(){
		"no comparison": func() { NewFunc[int, int](cmp.Compare, nil) },
		"negative rank": func() { l.At(-1) },
		"rank of Len":   func() { l.At(3) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if message, _ := recover().(string); !strings.HasPrefix(message, "skiplist: ") || l.Len() != 3 {
					t.Errorf("panic %q, leaving %d elements", message, l.Len())
				}
			}()
			misuse()
		})
	}
}

func TestRangesPastTheEndAreCut(t *testing.T) {
	for r, want := range map[Range][]int{{0, 10}: {0, 1, 2}, {2, math.MaxInt}: {2}, {3, 4}: nil, {7, 9}: nil, {-7, 2}: {0, 1}, {2, 1}: nil} {
		l := shuffled(3)
		var forward, backward []int
		for score := range l.Range(r) {
			forward = append(forward, score)
		}
		for score := range l.RangeBackward(r) {
			backward = slices.Insert(backward, 0, score)
		}
		l.DeleteRange(r)
		mustCheck(t, l)
		if !slices.Equal(forward, want) || !slices.Equal(backward, want) || l.Len() != 3-len(want) {
			t.Errorf("%v: walks give %v and %v, and deleting leaves %d; want %v", r, forward, backward, l.Len(), want)
		}
	}
}

func TestHotPathsDoNotAllocate(t *testing.T) {
	l := shuffled(1000)
	all := func(int, int) bool { return true }
	for name, op := range map[string]func(){
		"Rank and At": func() { l.Rank(5, 5); l.At(500) },
		"ranges":      func() { l.ScoreRange(Inclusive(5), Exclusive(50)); l.MemberRange(Inclusive(5), Exclusive(50)) },
		"walks":       func() { l.All()(all); l.RangeBackward(Range{5, 500})(all) },
		"Update":      func() { l.Update(5, 5, 700); l.Update(700, 5, 5) },
	} {
		if n := testing.AllocsPerRun(20, op); n != 0 {
			t.Errorf("%s: %v allocations", name, n)
		}
	}
}

func TestMemoryComesBack(t *testing.T) {
	const n = 100_000
	start := footprint.LiveHeap()
	l := shuffled(n)
	for _, keep := range []int{n, n / 20} {
		l.DeleteRange(Range{keep, l.Len()})
		heap, usage := footprint.LiveHeap()-start, l.MemoryUsage()
		if heap > 45*keep || usage < heap*85/100 || usage > heap*115/100 {
			t.Errorf("%d elements hold %d bytes, and MemoryUsage is %d", keep, heap, usage)
		}
	}
}
