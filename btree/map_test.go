package btree

import (
	"encoding/json"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/redisds/redisds/internal/mem/footprint"
)

// squares maps each number below n to its square.
func squares(n int) *Map[int, int] {
	m := NewMap[int, int]()
	for i := range n {
		m.Set(i, i*i)
	}
	return m
}

func TestZeroMapReadsAsEmpty(t *testing.T) {
	var m Map[struct{}, int] // these keys have no order, so nothing may ask for one
	var key struct{}
	everything := Range{End: 10}
	m.Clear()
	m.DeleteRange(everything)
	_, got := m.Get(key)
	_, _, floor := m.Floor(key)
	_, _, popped := m.PopLast()
	walked := slices.Concat(entries(m.All()), entries(m.BackwardFrom(key)), entries(m.Range(everything)))
	if got || floor || popped || m.Delete(key) || len(walked) > 0 || m.Clone().Len() > 0 || m.KeyRange(Inclusive(key), Inclusive(key)).Len() > 0 {
		t.Error("a zero Map has an entry")
	}
	if title := m.Layout(nil).Title; title != "btree: 0 elements on 1 level" {
		t.Errorf("the title is %q", title)
	}
	if err := json.Unmarshal([]byte("[]"), &m); err == nil || !strings.Contains(err.Error(), "NewMapFunc") {
		t.Errorf("reading JSON gave the error %v", err)
	}
}

func TestZeroMapTakesTheNaturalOrder(t *testing.T) {
	checkNaturalOrder(t, func(i int) time.Duration { return time.Duration(i - 1000) })
	checkNaturalOrder(t, func(i int) uint32 { return uint32(i) << 20 })
	checkNaturalOrder(t, func(i int) time.Time { return time.Unix(int64(i), 0) })
	checkNaturalOrder(t, func(i int) []byte { return []byte{byte(i >> 8), byte(i)} })
}

// checkNaturalOrder needs a keyOf that ascends.
func checkNaturalOrder[K any](t *testing.T, keyOf func(int) K) {
	const n = 2000
	var m Map[K, int]
	for i := range n {
		m.Set(keyOf(i*7%n), i*7%n)
	}
	values, key := slices.Collect(m.Values()), keyOf(999)
	allocs := testing.AllocsPerRun(10, func() { m.Get(key) })
	if len(values) != n || !slices.IsSorted(values) || allocs > 0 {
		t.Errorf("%T: got %v, and Get makes %v allocations", key, m, allocs)
	}
}

func TestMapWorksWithPackageMaps(t *testing.T) {
	want := map[string]int{"b": 1, "a": 2, "c": 0}
	m := CollectMap(maps.All(want))
	keys, values := slices.Collect(m.Keys()), slices.Collect(m.Values())
	if !maps.Equal(maps.Collect(m.Backward()), want) || !slices.Equal(keys, []string{"a", "b", "c"}) || !slices.Equal(values, []int{2, 1, 0}) {
		t.Errorf("got the keys %q and the values %v", keys, values)
	}
	for name, edit := range map[string]func(*Map[string, int]){
		"nothing":     func(*Map[string, int]) {},
		"a value":     func(m *Map[string, int]) { m.Set("a", 3) },
		"a key":       func(m *Map[string, int]) { m.Delete("c"); m.Set("d", 0) },
		"another key": func(m *Map[string, int]) { m.Set("d", 0) },
	} {
		other := m.Clone()
		edit(other)
		if got := m.EqualFunc(other, func(a, b int) bool { return a == b }); got != (name == "nothing") {
			t.Errorf("EqualFunc = %t after a change of %s", got, name)
		}
	}
}

func TestClearEndsAWalk(t *testing.T) {
	m, steps := squares(500), 0
	for range m.Range(Range{Start: 100, End: 400}) {
		m.Clear()
		steps++
	}
	if steps != 1 {
		t.Errorf("the walk took %d steps", steps)
	}
}

func TestCloneCopiesOnlyWhatChanges(t *testing.T) {
	m := squares(100_000)
	var clone *Map[int, int]
	cloning := footprint.Allocated(func() { clone = m.Clone() })
	writing := footprint.Allocated(func() { m.Set(5, 0) })
	again := testing.AllocsPerRun(10, func() { m.Set(6, 0) })
	if cloning > 500 || writing > 8000 || again > 0 {
		t.Errorf("Clone takes %d bytes, the first write %d, and later ones %v allocations", cloning, writing, again)
	}
	if value, _ := clone.Get(5); value != 25 || clone.MemoryUsage() != m.MemoryUsage() {
		t.Errorf("the clone has the value %d and uses %d bytes, not %d", value, clone.MemoryUsage(), m.MemoryUsage())
	}
}

// The writer keeps a window of consecutive keys. Readers clone it under a read lock, and
// use their clones without one. This test needs the race detector to be thorough.
func TestClonesAreIndependentAcrossGoroutines(t *testing.T) {
	const n = 5000
	m := squares(n)
	var mu sync.RWMutex
	var readers sync.WaitGroup
	for range 3 {
		readers.Add(1)
		go func() {
			defer readers.Done()
			for range 50 {
				mu.RLock()
				_ = m.String()
				clone := m.Clone()
				mu.RUnlock()
				first, _, _ := clone.PopFirst()
				want := first + 1
				for key, value := range clone.All() {
					want += int(bit(key == want && value == key*key))
				}
				if want != first+n {
					t.Errorf("a clone that starts at %d is wrong at %d", first, want)
				}
				clone.DeleteRange(Range{Start: 100, End: n - 100})
			}
		}()
	}
	for i := n; i < 6*n; i++ {
		mu.Lock()
		m.Set(i, i*i)
		m.PopFirst()
		mu.Unlock()
	}
	readers.Wait()
	mustCheck(t, &m.tree)
}

func TestMapDoesNotAllocate(t *testing.T) {
	m := squares(5000)
	allocs := testing.AllocsPerRun(100, func() {
		m.Delete(70)
		m.Set(70, 70)
		m.Get(9)
		m.Floor(9)
		for range m.From(4900) {
		}
		for range m.Keys() {
		}
		for range m.RangeBackward(m.KeyRange(Inclusive(5), Exclusive(200))) {
		}
	})
	if allocs > 0 {
		t.Errorf("%v allocations", allocs)
	}
}

// The maps of the model test seldom have inner nodes with siblings. These have several, which
// split, merge and pass entries while a clone shares them.
func TestTallClonesKeepTheirEntries(t *testing.T) {
	const keys = 30_000
	r := rand.New(rand.NewPCG(3, 4))
	sides := [2]*Map[int, int]{squares(keys / 2)}
	models := [2]map[int]int{maps.Collect(sides[0].All())}
	for round := range 40 {
		if round%2 == 0 {
			sides[1], models[1] = sides[0].Clone(), maps.Clone(models[0])
		}
		i, start := r.IntN(2), r.IntN(keys)
		for key := start; key < start+4000; key++ {
			if round%5 < 3 {
				sides[i].Set(key%keys, round)
				models[i][key%keys] = round
			} else {
				sides[i].Delete(key % keys)
				delete(models[i], key%keys)
			}
		}
		for i, m := range sides {
			mustCheck(t, &m.tree)
			if !maps.Equal(maps.Collect(m.All()), models[i]) {
				t.Fatalf("map %d is wrong after round %d", i, round)
			}
		}
	}
}
