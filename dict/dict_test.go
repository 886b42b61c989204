package dict

import (
	"fmt"
	"hash/maphash"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
)

func seek(d *Dict[int, int], key int) Cursor[int, int] {
	return d.Seek(identity(key), func(stored int) bool { return stored == key })
}

// TestPicture checks the picture in the package comment.
func TestPicture(t *testing.T) {
	d := newIdentity()
	for _, key := range []int{4, 9, 2, 6, 13} {
		d.Set(key, 0)
	}
	d.Rehash(2)
	var tables [2][][]int
	for i := range tables {
		tables[i] = make([][]int, d.tables[i].size)
		for bucket := range tables[i] {
			d.chain(&d.tables[i], uint32(bucket), func(e *entry[int, int]) bool {
				tables[i][bucket] = append(tables[i][bucket], e.key)
				return true
			})
		}
	}
	const want = "2 [[[] [] [6 2] []] [[] [9] [] [] [4] [13] [] []]]"
	if got := fmt.Sprint(d.rehashIndex, tables); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// Two walks made with iter.Pull2 need not end in the order in which they began.
func TestWalksThatOverlap(t *testing.T) {
	d := newIdentity()
	d.SetPolicy(ResizeForbid)
	for key := range 6 {
		d.Set(4*key, 0) // one chain, from 20 down to 0
	}
	first, stop := iter.Pull2(d.All())
	first()
	var got []int
	for key := range d.All() {
		got = append(got, key)
		if key == 20 {
			stop()
			d.Scan(0, func(int, int) {})
			d.Delete(16)
		}
	}
	if want := []int{20, 12, 8, 4, 0}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestInnerWalkMayDeleteAheadOfTheOuter(t *testing.T) {
	d := newIdentity()
	for key := range 4 {
		d.Set(4*key, 0) // one chain, from 12 down to 0
	}
	var got []int
	for key := range d.All() {
		got = append(got, key)
		d.Scan(0, func(int, int) { d.Delete(8) })
	}
	if want := []int{12, 4, 0}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestWalkThatEmptiesAndRefillsRepeatsNothing(t *testing.T) {
	d, yields := filled(8), 0
	for key := range d.All() {
		if key == 9 {
			yields++
			continue
		}
		for key := range 8 {
			d.Delete(key)
		}
		d.Set(9, 0)
	}
	if yields > 1 {
		t.Errorf("the new key came %d times", yields)
	}
}

func TestHooksRunInOrder(t *testing.T) {
	var log []string
	note := func(call string) func(string) {
		return func(s string) { log = append(log, call+" "+s) }
	}
	upper := func(s string) string { note("copy")(s); return strings.ToUpper(s) }
	d := NewFunc(Type[string, string]{
		Hash: func(string) uint64 { return 0 }, Equal: strings.EqualFold,
		CopyKey: upper, CopyValue: upper, ReleaseKey: note("key"), ReleaseValue: note("value"),
	})
	d.Set("k", "a")
	d.Set("k", "b")
	d.Delete("absent")
	d.Delete("k")
	want := []string{"copy k", "copy a", "copy b", "value A", "key K", "value B"}
	if !slices.Equal(log, want) {
		t.Errorf("got %q, want %q", log, want)
	}
}

func TestWalkThatChangesNothingMovesNothing(t *testing.T) {
	for name, walk := range map[string]func(*Dict[int, int]){
		"All":  func(d *Dict[int, int]) { d.All()(func(int, int) bool { return true }) },
		"Scan": func(d *Dict[int, int]) { d.Scan(0, func(int, int) {}) },
	} {
		d := filled(3)
		c := seek(d, 1)
		walk(d)
		c.Set(1, 99)
		if got, _ := d.Get(1); got != 99 {
			t.Errorf("after %s, a write through a cursor left %d", name, got)
		}
	}
}

func TestPointerChangesTheValueInPlace(t *testing.T) {
	d := filled(3)
	c := seek(d, 2)
	*c.Pointer() += 5
	if got, _ := d.Get(2); got != 7 {
		t.Errorf("got %d, want 7", got)
	}
}

func TestMisusePanics(t *testing.T) {
	stale := func(change func(*Dict[int, int])) func(*Dict[int, int]) {
		return func(d *Dict[int, int]) {
			c := seek(d, 1)
			change(d)
			c.Value()
		}
	}
	readOnly := func(change func(*Dict[int, int])) func(*Dict[int, int]) {
		return func(d *Dict[int, int]) {
			for range d.AllReadOnly() {
				change(d)
				break
			}
		}
	}
	add := func(d *Dict[int, int]) { d.Set(50, 0) }
	remove := func(d *Dict[int, int]) { d.Delete(2) }
	step := func(d *Dict[int, int]) { d.Grow(1000); d.GetAndRehash(0) }
	for name, misuse := range map[string]func(*Dict[int, int]){
		"no Hash":                  func(*Dict[int, int]) { NewFunc(Type[int, int]{Equal: equal}) },
		"no Equal":                 func(*Dict[int, int]) { NewFunc(Type[int, int]{Hash: identity}) },
		"negative Grow":            func(d *Dict[int, int]) { d.Grow(-1) },
		"Delete in Sample":         func(d *Dict[int, int]) { sampleOne(d, func(key int) { d.Delete(key) }) },
		"Key of nothing":           func(d *Dict[int, int]) { c := seek(d, 9); c.Key() },
		"Delete twice":             func(d *Dict[int, int]) { c := seek(d, 1); c.Delete(); c.Delete() },
		"Set of a key added since": func(d *Dict[int, int]) { c := seek(d, 50); add(d); c.Set(50, 1) },
		"cursor after add":         stale(add),
		"cursor after delete":      stale(remove),
		"cursor after step":        stale(step),
		"cursor after Clear":       stale((*Dict[int, int]).Clear),
		"read-only add":            readOnly(add),
		"read-only delete":         readOnly(remove),
		"read-only step":           readOnly(step),
	} {
		t.Run(name, func(t *testing.T) {
			d := filled(3)
			defer func() {
				if message, _ := recover().(string); !strings.HasPrefix(message, "dict: ") {
					t.Errorf("panic %q", message)
				}
				if err := d.check(); err != nil {
					t.Errorf("afterwards: %v", err)
				}
			}()
			misuse(d)
		})
	}
}

func sampleOne(d *Dict[int, int], visit func(key int)) {
	for done := false; !done; {
		d.Sample(1, func(key, _ int) { visit(key); done = true })
	}
}

func TestScanMissesNothingAcrossResizes(t *testing.T) {
	const staying, passing = 50, 3000
	for _, perCall := range []int{1, 7, 60, 1000} {
		d := New[int, int]()
		for key := range staying {
			d.Set(key, 0)
		}
		// The temporary keys are added and then deleted, over and over.
		edits, seen := 0, map[int]bool{}
		for range 20 {
			clear(seen)
			for cursor, first := uint64(0), true; first || cursor != 0; first = false {
				cursor = d.Scan(cursor, func(key, _ int) { seen[key] = true })
				for range perCall {
					if key := staying + edits%passing; edits/passing%2 == 0 {
						d.Set(key, 0)
					} else {
						d.Delete(key)
					}
					edits++
				}
			}
			for key := range staying {
				if !seen[key] {
					t.Fatalf("with %d edits a call, Scan missed %d", perCall, key)
				}
			}
			if edits > 100_000 {
				break
			}
		}
	}
}

// When the tables differ this much in size, one call visits only some of the
// buckets that a bucket of the small table splits into.
func TestScanBoundsItsWork(t *testing.T) {
	const size = 16 * scanLimit
	for _, steps := range []int{0, 100, math.MaxInt} {
		d := newIdentity()
		d.Grow(size)
		keys := []int{0, 5, size/2 + 2, size - 4, size - 1}
		for _, key := range keys {
			d.Set(key, 0)
		}
		d.Delete(0)
		wantSizes(t, d, size, 4)
		seen, calls := map[int]bool{}, 0
		for cursor := uint64(0); calls == 0 || cursor != 0; calls++ {
			cursor = d.Scan(cursor, func(key, _ int) { seen[key] = true })
			d.Rehash(steps)
		}
		if len(seen) != 4 || steps == 0 && calls != 16 {
			t.Errorf("with %d steps a call, %d calls saw %v", steps, calls, seen)
		}
	}
}

func TestRandomPicksReachEverything(t *testing.T) {
	sparse := func(keys ...int) *Dict[int, int] {
		d := newIdentity()
		d.Grow(4 * pageBuckets)
		for _, key := range keys {
			d.Set(key, 0)
		}
		return d
	}
	rehashing, sparseRehashing := filled(64), sparse(3, 40_000, 40_001)
	rehashing.Set(64, 0)
	rehashing.Rehash(20)
	sparseRehashing.Grow(8 * pageBuckets)
	sparseRehashing.Set(100_000, 0)
	sparseRehashing.Rehash(1)
	oneChain := newIdentity()
	for i := range 40 {
		oneChain.Set(i<<10, 0)
	}
	for name, d := range map[string]*Dict[int, int]{
		"full": filled(64), "one chain": oneChain, "rehashing": rehashing,
		"sparse": sparse(0, 1, 1<<16|1, 63, 64, 40_000, 1<<16-1), "sparse and rehashing": sparseRehashing,
	} {
		d.SetPolicy(ResizeForbid)
		d.SetRand(rand.New(rand.NewPCG(1, 2)))
		for method, pick := range map[string]func() (int, int, bool){"Random": d.Random, "FairRandom": d.FairRandom} {
			seen := map[int]bool{}
			for range 30 * d.Len() {
				key, _, ok := pick()
				if _, there := d.Get(key); !ok || !there {
					t.Fatalf("%s: %s gave %d, %t", name, method, key, ok)
				}
				seen[key] = true
			}
			if len(seen) != d.Len() {
				t.Errorf("%s: %s reached %d of %d", name, method, len(seen), d.Len())
			}
		}
	}
}

func TestFairRandomEvensOutChains(t *testing.T) {
	// The even buckets hold one entry each and the odd ones three.
	d := newIdentity()
	d.Grow(256)
	d.SetPolicy(ResizeForbid)
	d.SetRand(rand.New(rand.NewPCG(1, 2)))
	for bucket := range 256 {
		for i := range 1 + bucket%2*2 {
			d.Set(i<<8|bucket, 0)
		}
	}
	alone := func(pick func() (int, int, bool)) (percent int) {
		for range 10_000 {
			key, _, _ := pick()
			percent += 1 - key%2
		}
		return percent / 100
	}
	if plain, fair := alone(d.Random), alone(d.FairRandom); plain < 47 || plain > 53 || fair < 22 || fair > 28 {
		t.Errorf("the quarter of entries that are alone got %d%% of picks and %d%% of fair ones", plain, fair)
	}
}

func TestSampleTakesAnyCount(t *testing.T) {
	for count, want := range map[int]int{math.MinInt: 0, 0: 0, 5: 5, 40: 40, math.MaxInt: 64} {
		got := 0
		filled(64).Sample(count, func(int, int) { got++ })
		if got != want {
			t.Errorf("Sample(%d) visited %d of a full table, want %d", count, got, want)
		}
	}
}

func TestSipHash(t *testing.T) {
	secret := [16]byte{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}
	const want uint64 = 0xec8f61bc1c8966a6
	if a, b := SipHash[[]byte](secret)(secret[:15]), SipHash[string](secret)(string(secret[:15])); a != want || b != want {
		t.Errorf("got %x and %x, want %x", a, b, want)
	}
}

func TestHotPathsDoNotAllocate(t *testing.T) {
	d := New[string, int]()
	// Under the purego tag, Go's own hash goes through reflection.
	if seed := maphash.MakeSeed(); testing.AllocsPerRun(20, func() { maphash.Comparable(seed, t.Name()) }) > 0 {
		d.typ.Hash = SipHash[string]([16]byte{})
	}
	for i := range 1000 {
		d.Set(fmt.Sprint("key", i), i)
	}
	rehashAll(d)
	for name, op := range map[string]func(){
		"Get":            func() { d.Get("key1"); d.Get("absent") },
		"Set":            func() { d.Set("key1", 2) },
		"Delete and Set": func() { d.Delete("key1"); d.Set("key1", 2) },
		"Random":         func() { d.Random(); d.FairRandom() },
		"Sample":         func() { d.Sample(5, func(string, int) {}) },
		"Scan":           func() { d.Scan(0, func(string, int) {}) },
		"All":            func() { d.All()(func(string, int) bool { return true }) },
		"AllReadOnly":    func() { d.AllReadOnly()(func(string, int) bool { return true }) },
	} {
		if n := testing.AllocsPerRun(20, op); n != 0 {
			t.Errorf("%s: %v allocations", name, n)
		}
	}
}

// TestSharedReads is for the race detector.
func TestSharedReads(t *testing.T) {
	d := filled(100)
	var readers sync.WaitGroup
	for range 4 {
		readers.Add(1)
		go func() {
			defer readers.Done()
			for key := range d.AllReadOnly() {
				if _, ok := d.Get(key); !ok {
					t.Errorf("Get(%d) found nothing", key)
				}
				entries, cloned, usage := d.Stats().Tables[0].Entries, d.Clone().Len(), d.MemoryUsage()
				if entries != cloned || usage == 0 {
					t.Errorf("Stats has %d entries, a clone has %d, and MemoryUsage = %d", entries, cloned, usage)
				}
			}
		}()
	}
	readers.Wait()
}

func TestReadOnlyWalkStopsWhenAsked(t *testing.T) {
	calls := 0
	filled(9).AllReadOnly()(func(int, int) bool { calls++; return calls < 2 })
	if calls != 2 {
		t.Errorf("%d calls, want 2", calls)
	}
}
