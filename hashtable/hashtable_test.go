package hashtable

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/redisds/redisds/internal/mem/footprint"
)

// filled returns a table in which each of 0 to n-1 is its own value.
func filled(n int) *Table[int, int] {
	t := New[int, int]()
	for i := range n {
		t.Set(i, i)
	}
	return t
}

func mustCheck[K, V any](t *testing.T, table *Table[K, V]) {
	t.Helper()
	if err := table.check(); err != nil {
		t.Fatal(err)
	}
}

func (t *Table[K, V]) targetSize() uint64 {
	if t.Rehashing() {
		return t.arrays[1].size()
	}
	return t.arrays[0].size()
}

// The counts are those at which a set grows on Valkey 9.1.
func TestResizesWhereValkeyDoes(t *testing.T) {
	table := filled(1)
	var grew, shrank []int
	for table.Len() < 2000 {
		size := table.targetSize()
		table.Set(table.Len(), 0)
		if table.targetSize() != size {
			grew = append(grew, table.Len())
		}
	}
	for table.Len() > 1 {
		size := table.targetSize()
		table.Delete(table.Len() - 1)
		if table.targetSize() != size {
			shrank = append(shrank, table.Len())
		}
	}
	if want := []int{8, 15, 29, 57, 113, 225, 449, 897, 1793}; !slices.Equal(grew, want) {
		t.Errorf("grew at %v, want %v", grew, want)
	}
	// These are 13% of the slots in 512, 128, 32, 8 and 2 buckets.
	if want := []int{465, 116, 29, 7, 1}; !slices.Equal(shrank, want) {
		t.Errorf("shrank at %v, want %v", shrank, want)
	}
}

// The model test's tables fit in one page.
func TestManyPages(t *testing.T) {
	const n = 30_000
	table, checks := New[string, int](), 0
	each := func(i int) {
		before := table.MemoryUsage()
		if i < n {
			table.Set(strconv.Itoa(i), i)
		} else if !table.Delete(strconv.Itoa(i - n)) {
			t.Fatalf("key %d is lost", i-n)
		}
		if added, page := table.MemoryUsage()-before, pageLen*footprint.Of[bucket[string, int]](nil); added > 3*page {
			t.Fatalf("one write allocated %d bytes", added)
		}
		if table.Rehashing() && table.rehashMask >= pageLen && table.rehashIndex%(pageLen+stepsPerWrite) == 0 {
			mustCheck(t, table)
			mustCheck(t, table.Clone())
			table.Layout(nil)
			if got := len(maps.Collect(table.All())); got != table.Len() {
				t.Fatalf("a walk found %d of %d keys", got, table.Len())
			}
			checks++
		}
	}
	for i := range 2 * n {
		each(i)
	}
	if checks < 5 {
		t.Errorf("only %d states in mid-rehash were checked", checks)
	}
	if size := table.MemoryUsage(); size > 1000 {
		t.Errorf("the emptied table holds %d bytes", size)
	}
}

func TestGetManyOfALargeTable(t *testing.T) {
	same := func(i int) int { return i }
	t.Run("int", getsMany(New[int, int](), same))
	t.Run("string", getsMany(New[string, int](), strconv.Itoa))
	t.Run("func", getsMany(withHash(func(i int) uint64 { return uint64(i) * 0x9e3779b97f4a7c15 })(), same))
}

func getsMany[K any](table *Table[K, int], keyOf func(int) K) func(*testing.T) {
	return func(t *testing.T) {
		var keys []K
		var got, want []int
		for i := 0; table.Len() < cachedLen || table.rehashIndex < 500; i++ {
			keys = append(keys, keyOf(i))
			if i%3 != 0 {
				table.Set(keyOf(i), -i)
				want = append(want, i, -i)
			}
		}
		table.GetMany(keys, func(i, value int) { got = append(got, i, value) })
		if !slices.Equal(got, want) {
			t.Errorf("GetMany found %d keys, want %d with their values", len(got)/2, len(want)/2)
		}
		calls := 0
		table.GetMany(keys, func(int, int) { calls++; table.Clear() })
		if calls != 1 {
			t.Errorf("after Clear, GetMany found %d more keys", calls-1)
		}
	}
}

func TestHashesAreSeededAndSpread(t *testing.T) {
	const n = 7 << 10
	spreads(t, "multiples of 2^32", n, func(i int) int64 { return int64(i) << 32 })
	spreads(t, "int32", n, func(i int) int32 { return int32(i) << 16 })
	spreads(t, "struct", n, func(i int) struct{ x, y int32 } { return struct{ x, y int32 }{int32(i % 80), int32(i / 80)} })
	spreads(t, "zero bytes", n/8, func(i int) string { return strings.Repeat("\x00", i) })
	for _, length := range []int{3, 4, 7, 8, 9, 16, 17, 24, 32, 33} {
		for at := 0; at+2 <= length; at += 2 {
			spreads(t, fmt.Sprint("length ", length, ", offset ", at), n/4, func(i int) string {
				key := make([]byte, length)
				key[at], key[at+1] = byte(i), byte(i>>8)
				return string(key)
			})
		}
	}
}

func spreads[K comparable](t *testing.T, name string, n int, keyOf func(int) K) {
	table, other, hashes := New[K, bool](), New[K, bool](), map[uint64]bool{}
	for i := range n {
		table.Set(keyOf(i), true)
		hashes[table.keys.hash(keyOf(i))] = true
	}
	if len(hashes) != n || table.arrays[0].depth > 4 {
		t.Errorf("%s: %d keys have %d hashes, and a chain of depth %d", name, n, len(hashes), table.arrays[0].depth)
	}
	if hashes[other.keys.hash(keyOf(1))] {
		t.Errorf("%s: two tables hash alike", name)
	}
}

func TestFairRandomIsUniform(t *testing.T) {
	// Bucket 0 has a chain of three buckets, and a rehash is under way.
	table := withHash(func(i int) uint64 { return uint64(max(i-18, 0)) })()
	for i := range 29 {
		table.Set(i, 0)
	}
	table.Rehash(2)
	table.SetRand(rand.New(rand.NewPCG(1, 2)))
	fair, quick, sampled := make([]int, 29), make([]int, 29), make([]int, 29)
	for range 29 * 1000 {
		key, _, _ := table.FairRandom()
		fair[key]++
		key, _, _ = table.Random()
		quick[key]++
		table.Sample(1, func(key, _ int) { sampled[key]++ })
	}
	if slices.Min(fair) < 880 || slices.Max(fair) > 1120 {
		t.Errorf("FairRandom drew the keys %v times", fair)
	}
	if slices.Min(quick) == 0 || slices.Min(sampled) == 0 {
		t.Errorf("some key never came up: Random %v, Sample %v", quick, sampled)
	}
}

func TestReadsNeverWrite(t *testing.T) {
	table := filled(900)
	if !table.Rehashing() {
		t.Fatal("the table should be rehashing")
	}
	before := fmt.Sprintf("%#v", table.arrays)
	var group sync.WaitGroup
	for range 3 {
		group.Add(1)
		go func() {
			defer group.Done()
			for key := range table.All() {
				table.Get(key)
				table.Find(key)
				table.Scan(uint64(key), func(int, int) {})
				table.FairRandom()
				table.Sample(2, func(int, int) {})
			}
		}()
	}
	group.Wait()
	if fmt.Sprintf("%#v", table.arrays) != before {
		t.Error("reading changed the table")
	}
}

// Each of these loops is quadratic if a walk pauses the rehash, or always starts
// at bucket 0. The count of key comparisons or hashes shows that.
func TestWalksDoLinearWork(t *testing.T) {
	const n = 20_000
	for name, loop := range map[string]func(*Table[int, int]){
		"insert during a walk": func(table *Table[int, int]) {
			table.Set(0, 0)
			for range table.All() {
				for table.Len() < n {
					table.Set(table.Len(), 0)
				}
			}
		},
		"delete during a walk": func(table *Table[int, int]) {
			for i := range n {
				table.Set(i, 0)
			}
			for key := range table.All() {
				table.Delete(key)
			}
		},
	} {
		calls, s := 0, New[int, int]().keys.seed
		loop(NewFunc[int, int](Type[int]{
			Hash:  func(i int) uint64 { calls++; return s.Integer(uint64(i)) },
			Equal: func(a, b int) bool { calls++; return a == b },
		}))
		if calls > 20*n {
			t.Errorf("%s: %d calls of Hash and Equal for %d keys", name, calls, n)
		}
	}
	table, firsts := filled(1000), map[uint64]bool{}
	for range 20 {
		for key := range table.All() {
			firsts[table.keys.hash(key)&table.smallerMask()/16] = true
			table.Delete(key)
			break
		}
	}
	if len(firsts) < 6 {
		t.Errorf("20 walks began in only %d parts of the table", len(firsts))
	}
}

func TestMemoryUsageMatchesTheHeap(t *testing.T) {
	before := footprint.LiveHeap()
	table := filled(100_000)
	heap := footprint.LiveHeap() - before
	if got := table.MemoryUsage(); math.Abs(float64(got-heap)) > 0.08*float64(heap) {
		t.Errorf("MemoryUsage is %d, and the heap grew by %d", got, heap)
	}
}

func TestGrowMakesRoom(t *testing.T) {
	for _, start := range []int{0, 5, 900} {
		table := filled(start)
		table.Grow(20_000)
		for i := range start + 20_000 {
			added := table.Set(i, i)
			if added != (i >= start) || table.Rehashing() {
				t.Fatalf("from %d entries: Set(%d) gave %t, and Rehashing is %t", start, i, added, table.Rehashing())
			}
		}
		mustCheck(t, table)
	}
}

func TestReadsDoNotAllocate(t *testing.T) {
	table := New[string, int]()
	if table.keys.kind == otherKey {
		t.Skip("Go's hash allocates under the purego tag")
	}
	keys := []string{"a", "a key of more than sixteen bytes"}
	table.Set(keys[0], 1)
	if n := testing.AllocsPerRun(10, func() {
		table.Get(keys[1])
		table.GetMany(keys, func(int, int) {})
		table.Scan(0, func(string, int) {})
		table.FairRandom()
		table.Set(keys[0], 2)
	}); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func TestNaNKeysSurviveGrowth(t *testing.T) {
	table := New[float64, int]()
	for i := range 100 {
		table.Set(math.NaN(), i)
	}
	seen := map[int]bool{}
	for _, value := range table.All() {
		seen[value] = true
	}
	if len(seen) != 100 {
		t.Errorf("a walk found %d of 100 entries", len(seen))
	}
}

func TestMisusePanics(t *testing.T) {
	stale := func(change func(*Table[int, int])) func() {
		return func() {
			table := filled(15)
			c := table.Find(1)
			change(table)
			c.Set(1, 1)
		}
	}
	for _, test := range []struct {
		want string
		use  func()
	}{
		{"no default hash", func() { new(Table[[]int, int]).Set(nil, 1) }},
		{"needs Hash and Equal", func() { NewFunc[int, int](Type[int]{}) }},
		{"use Find", func() { filled(1).Seek(0, nil) }},
		{"negative", func() { filled(1).Grow(-1) }},
		{"too large", func() { filled(1).Grow(math.MaxInt) }},
		{"no entry", func() { c := filled(1).Find(2); c.Delete() }},
		{"table changed", stale(func(table *Table[int, int]) { table.Delete(2) })},
		{"table changed", stale(func(table *Table[int, int]) { table.Rehash(1) })},
		{"table changed", stale((*Table[int, int]).Clear)},
		{"table changed", func() { table := filled(3); c := table.Find(1); table.Set(9, 9); c.Value() }},
		{"during Sample", func() { table := filled(3); table.Sample(2, func(key, _ int) { table.Delete(key) }) }},
	} {
		func() {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.Contains(got, test.want) {
					t.Errorf("got the panic %q, want one with %q", got, test.want)
				}
			}()
			test.use()
		}()
	}
}

func TestJSON(t *testing.T) {
	type holder struct{ Table Table[string, int] }
	for _, want := range []map[string]int{{}, {"a": 1, "b": 2}, {"\xff": 1, "": 2}} {
		data, err := json.Marshal(holder{*Collect(maps.All(want))})
		if err != nil {
			t.Fatal(err)
		}
		var back holder
		if err := json.Unmarshal(data, &back); err != nil {
			t.Fatal(err)
		}
		if json.Unmarshal([]byte(`{"Table":{"c":3,"d":"four"}}`), &back) == nil {
			t.Error("a string was taken for an int")
		}
		if got := maps.Collect(back.Table.All()); !maps.Equal(got, want) {
			t.Errorf("%s came back as %v", data, got)
		}
		mustCheck(t, &back.Table)
	}
}
