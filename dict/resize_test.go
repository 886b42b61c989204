package dict

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/redisds/redisds/internal/mem/footprint"
)

// filled returns a dict of the keys 0 to n-1, each in the bucket of its own
// number, that is not rehashing.
func filled(n int) *Dict[int, int] {
	d := newIdentity()
	for key := range n {
		d.Set(key, key)
	}
	rehashAll(d)
	return d
}

func rehashAll[K, V any](d *Dict[K, V]) { d.Rehash(math.MaxInt) }

func wantSizes[K, V any](t *testing.T, d *Dict[K, V], want ...uint32) {
	t.Helper()
	got := slices.DeleteFunc([]uint32{d.tables[0].size, d.tables[1].size}, func(n uint32) bool { return n == 0 })
	if !slices.Equal(got, want) {
		t.Fatalf("with %d entries the tables have %v buckets, want %v", d.Len(), got, want)
	}
}

func TestGrowsWhereRedisDoes(t *testing.T) {
	d := newIdentity()
	wantSizes(t, d)
	size := uint32(4)
	for n := 1; n <= 70; n++ {
		d.Set(n, n)
		if slices.Contains([]int{5, 9, 17, 33, 65}, n) {
			wantSizes(t, d, size, 2*size)
			size *= 2
			rehashAll(d)
		}
		wantSizes(t, d, size)
	}
}

func TestShrinksWhereRedisDoes(t *testing.T) {
	d := filled(256)
	size, shrinks := uint32(256), map[int]uint32{25: 32, 3: 4}
	for left := 255; left >= 0; left-- {
		d.Delete(left)
		if next, ok := shrinks[left]; ok {
			wantSizes(t, d, size, next)
			size = next
			rehashAll(d)
		}
		wantSizes(t, d, size)
	}
}

func TestResizeAvoid(t *testing.T) {
	d := newIdentity()
	d.SetPolicy(ResizeAvoid)
	for key := range 24 {
		d.Set(key, key)
	}
	wantSizes(t, d, 4)
	d.Set(24, 24)
	wantSizes(t, d, 4, 32)
	rehashAll(d)
	for key := range 25 {
		d.Delete(key)
	}
	wantSizes(t, d, 32)

	// A rehash between tables of similar size is postponed.
	d = filled(4)
	d.Grow(12)
	d.SetPolicy(ResizeAvoid)
	more, moreTimed := d.Rehash(100), d.RehashFor(time.Hour)
	if more || moreTimed || d.rehashIndex != 0 {
		t.Errorf("from 4 to 16 buckets, Rehash = %t, RehashFor = %t and the index is %d; want no progress", more, moreTimed, d.rehashIndex)
	}
	wantSizes(t, d, 4, 16)
}

func TestResizeForbid(t *testing.T) {
	d := newIdentity()
	d.SetPolicy(ResizeForbid)
	for key := range 100 {
		d.Set(key, key)
	}
	wantSizes(t, d, 4)
	d.Grow(0)
	d.Get(1)
	if more := d.Rehash(100); more || d.tables[0].used != 100 {
		t.Errorf("Rehash = %t with %d entries in the old table, want false with 100", more, d.tables[0].used)
	}
	wantSizes(t, d, 4, 128)
	if got := d.Clone().policy; got != ResizeForbid {
		t.Errorf("a clone has policy %d", got)
	}
}

func TestGrowSparesLaterRehashes(t *testing.T) {
	d := filled(3)
	d.Grow(61)
	d.Grow(1000) // nothing, during a rehash
	wantSizes(t, d, 4, 64)
	for key := range 64 {
		d.Set(key, key)
	}
	wantSizes(t, d, 64)
	d.Grow(math.MaxInt)
	wantSizes(t, d, 64, maxSize)
}

func TestEachWriteTakesOneStep(t *testing.T) {
	d := filled(64)
	d.Set(64, 64)
	for name, op := range map[string]func(){
		"hit":     func() { d.GetAndRehash(1) },
		"miss":    func() { d.GetAndRehash(-1) },
		"add":     func() { d.Set(100, 0) },
		"replace": func() { d.Set(1, 0) },
		"delete":  func() { d.Delete(64) },
		"cursor":  func() { c := seek(d, 2); c.Set(2, 0) },
	} {
		before := d.rehashIndex
		op()
		if d.rehashIndex != before+1 {
			t.Errorf("%s took %d steps", name, d.rehashIndex-before)
		}
	}
}

func TestStepGivesUpAfterTenEmptyBuckets(t *testing.T) {
	d := newIdentity()
	d.Grow(128)
	d.Set(45, 0)
	d.Set(127, 0)
	d.Grow(200)
	for _, step := range []struct{ steps, index int }{{1, 10}, {0, 10}, {-1, 10}, {3, 40}, {1, 46}, {1, 56}} {
		if more := d.Rehash(step.steps); !more || int(d.rehashIndex) != step.index {
			t.Fatalf("Rehash(%d) = %t at bucket %d, want true at %d", step.steps, more, d.rehashIndex, step.index)
		}
	}
}

func TestRefillDuringAShrinkEndsIt(t *testing.T) {
	const size = 1 << 20
	d := newIdentity()
	d.Grow(size)
	d.Set(0, 0)
	d.Set(size-1, 0)
	d.Delete(0)
	wantSizes(t, d, size, 4)
	for key := 0; d.tables[0].size == size; key++ {
		d.Set(key, 0)
		if key > 1000 { // one step each would take 100,000
			t.Fatalf("%d keys share 4 buckets", key)
		}
	}
	if err := d.check(); err != nil {
		t.Fatal(err)
	}
}

func TestRehashFor(t *testing.T) {
	d := filled(1024)
	d.Set(1024, 0)
	if more := d.RehashFor(0); !more || d.rehashIndex != timedSteps {
		t.Errorf("RehashFor(0) = %t at bucket %d, want one batch", more, d.rehashIndex)
	}
	if more := d.RehashFor(time.Hour); more || d.Rehashing() {
		t.Errorf("RehashFor(an hour) = %t and then Rehashing = %t, want both false", more, d.Rehashing())
	}
}

// A pause that grows with the table would show as one large allocation.
func TestNoInsertTakesMuchMemory(t *testing.T) {
	const n = 1<<18 + 1<<15 // some way into the rehash to 2^19 buckets
	d := New[int, int]()
	for key := range n {
		before := d.MemoryUsage()
		d.Set(key, key)
		// An insert can allocate one page of 128 KiB, and its rehash step two more.
		if took := d.MemoryUsage() - before; took > 450<<10 {
			t.Fatalf("insert %d took %d bytes", key, took)
		}
	}
	if err := d.check(); err != nil {
		t.Fatal(err)
	}
}

func TestRehashFreesEachPageThatItPasses(t *testing.T) {
	d := filled(2 * pageBuckets)
	d.Grow(1)
	d.Rehash(pageBuckets - 1)
	before := d.MemoryUsage()
	d.Rehash(1)
	if freed := before - d.MemoryUsage(); freed != 4*pageBuckets {
		t.Errorf("the last step in a page freed %d bytes", freed)
	}
}

func TestMemoryComesBack(t *testing.T) {
	const n = 100_000
	for name, remove := range map[string]func(d *Dict[int, int], keep int){
		"one by one": func(d *Dict[int, int], keep int) {
			for key := keep; key < n; key++ {
				d.Delete(key)
			}
		},
		"in a walk": func(d *Dict[int, int], keep int) {
			for key := range d.All() {
				if key >= keep {
					d.Delete(key)
				}
			}
		},
	} {
		start := footprint.LiveHeap()
		d := New[int, int]()
		for key := range n {
			d.Set(key, key)
		}
		for _, keep := range []int{n, n / 4, n / 50} {
			remove(d, keep)
			rehashAll(d)
			heap, usage := footprint.LiveHeap()-start, d.MemoryUsage()
			if heap > 80*keep || usage < heap*85/100 || usage > heap*115/100 {
				t.Errorf("%s: %d entries hold %d bytes, and MemoryUsage is %d", name, keep, heap, usage)
			}
		}
		remove(d, 0)
		d.Get(0)
		if d.MemoryUsage() > 2000 {
			t.Errorf("%s: an emptied dict holds %d bytes", name, d.MemoryUsage())
		}
	}
}
