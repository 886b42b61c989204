package dict

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func longestChain[K, V any](d *Dict[K, V]) (n int) {
	for _, t := range d.Stats().Tables {
		n = max(n, len(t.Chains)-1)
	}
	return n
}

func TestInsertsDuringAWalkKeepChainsShort(t *testing.T) {
	for _, perWalk := range []int{20_000, 5} {
		d := New[int, int]()
		d.Set(0, 0)
		for d.Len() < 20_000 {
			for range d.All() {
				for range perWalk {
					d.Set(d.Len(), 0)
				}
				break
			}
		}
		if n := longestChain(d); n > 24 {
			t.Errorf("with %d inserts in each walk, a chain has %d entries", perWalk, n)
		}
	}
}

// The dict grows and shrinks at random places in two walks, one inside the other.
func TestWalksYieldEachEntryOnceAcrossResizes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 150).Draw(t, "n")
		d, next := New[int, int](), n
		for key := range n {
			d.Set(key, 0)
		}
		var walk func(depth int)
		walk = func(depth int) {
			seen, first, floodAt := map[int]bool{}, next, rapid.IntRange(1, n).Draw(t, "flood at")
			for key := range d.All() {
				if _, ok := d.Get(key); !ok || seen[key] {
					t.Fatalf("key %d is yielded; present %t, seen before %t", key, ok, seen[key])
				}
				seen[key] = true
				if len(seen) == floodAt && depth > 0 {
					walk(depth - 1)
				}
				for i := 0; len(seen) == floodAt && i < 900; i++ {
					d.Set(next, 0)
					next++
				}
				for i := 0; len(seen) == floodAt+1 && i < 1800; i++ { // so that old entries move too
					d.Delete(n + i)
				}
				d.Delete(key * 7 % (2 * n))
			}
			for key := range first {
				if _, ok := d.Get(key); ok && !seen[key] {
					t.Fatalf("key %d is missed", key)
				}
			}
		}
		walk(rapid.IntRange(0, 1).Draw(t, "depth"))
		if err := d.check(); err != nil {
			t.Fatal(err)
		}
	})
}

// Otherwise each walk of a drain would pass all the buckets that are already empty.
func TestWalkStartsAtTheLastDelete(t *testing.T) {
	d := filled(8)
	d.Delete(5)
	var got []int
	for key := range d.All() {
		got = append(got, key)
	}
	if want := []int{6, 7, 0, 1, 2, 3, 4}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestDrainBesideARecurringKeyPassesFewBuckets(t *testing.T) {
	const n = 1 << 12
	d, passed := filled(n-1), uint32(0)
	for range n / 2 {
		d.Set(n-1, 0)
		d.Delete(n - 1)
		for key := range d.All() {
			passed += (uint32(key) - d.walkStart) & d.largerMask()
			d.Delete(key)
			break
		}
	}
	if passed > 10*n {
		t.Errorf("%d walks passed %d empty buckets", n/2, passed)
	}
}

func checkIntegerKeys[K ~int8 | ~int32 | ~uint64](t *testing.T, shift int) {
	d := New[K, int]()
	for i := range 100 {
		d.Set(K(i)<<shift, i)
	}
	d = d.Clone()
	for i := range 128 {
		if v, ok := d.Get(K(i) << shift); ok != (i < 100) || ok && v != i {
			t.Errorf("%T key %d has %d, %t", K(i), K(i)<<shift, v, ok)
		}
	}
	if n := longestChain(d); n > 12 {
		t.Errorf("%T keys make a chain of %d", K(0), n)
	}
}

func TestIntegerKeysOfEverySize(t *testing.T) {
	type userID uint64
	checkIntegerKeys[int8](t, 0)
	checkIntegerKeys[int32](t, 25)
	checkIntegerKeys[userID](t, 57)
}

func TestShrink(t *testing.T) {
	d := newIdentity()
	d.Grow(64)
	for key := range 9 {
		d.Set(key, 0)
	}
	d.SetPolicy(ResizeAvoid)
	d.Shrink()
	wantSizes(t, d, 64)
	d.SetPolicy(ResizeEnable)
	d.Shrink()
	wantSizes(t, d, 64, 16)
}

func TestZeroDictPanicsWithAMessage(t *testing.T) {
	var d Dict[int, int]
	for _, use := range []func(){func() { d.Get(1) }, func() { d.GetAndRehash(1) }, func() { d.Set(1, 1) }, func() { d.Delete(1) }} {
		func() {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.Contains(got, "zero Dict") {
					t.Errorf("the panic is %s", got)
				}
			}()
			use()
		}()
	}
}
