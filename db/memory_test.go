package db

import (
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/redisds/redisds/db/internal/stored"
	"github.com/redisds/redisds/internal/mem/footprint"
)

func liveHeap() int64 { return int64(footprint.LiveHeap()) }

func TestLimitIsTrue(t *testing.T) {
	text := strings.Repeat("v", 1<<16)
	sized := func(size int, ttl time.Duration) func(*fixture, int) {
		return func(f *fixture, i int) { f.set(name("k", i), text[:size], ttl) }
	}
	for title, c := range map[string]struct {
		kib, writes int
		write       func(f *fixture, i int)
	}{
		// At these two limits, the hash tables become full at the same time as the cache.
		"tiny":           {1024, 50_000, sized(0, 0)},
		"tiny, volatile": {1200, 40_000, sized(0, time.Hour)},

		"medium":            {1024, 20_000, sized(100, time.Hour)},
		"long":              {1024, 5000, sized(920, 0)},
		"longer":            {1024, 2000, sized(2100, 0)},
		"not inline":        {2048, 6000, sized(stored.MaxInline+1, 0)},
		"large":             {4096, 400, sized(40_000, 0)},
		"overwrites":        {1024, 40_000, func(f *fixture, i int) { f.set(name("k", i*7919%9001), text[:50+i%101], 0) }},
		"tiny, then medium": {1024, 26_000, func(f *fixture, i int) { f.set(name("k", i), text[:i/20_000*300], time.Hour) }},
		"several databases": {4096, 60_000, func(f *fixture, i int) {
			f.do(func(tx *Tx) {
				f.must(tx.Select(i % 4))
				tx.PutString(name("k", i), text[:i*7919%300], time.Time{})
			})
		}},
		"small hashes": {1024, 10_000, func(f *fixture, i int) {
			f.do(func(tx *Tx) { must(tx.Hash(name("k", i/3))).Set(name("f", i), text[:i%80]) })
		}},
	} {
		t.Run(title, func(t *testing.T) {
			limit, before, evicted, full := int64(c.kib)<<10, liveHeap(), 0, false
			f := newFixture(t, Options{MaxMemory: limit, Policy: AllKeysLRU, OnRemove: func(Removal) { evicted++ }})
			for i := range c.writes {
				evicted = 0
				f.advance(time.Millisecond)
				c.write(f, i)
				if keys := f.keyCount(0); evicted > 2+keys/25 {
					t.Fatalf("write %d evicted %d keys, and left %d", i, evicted, keys)
				}
				if !full && evicted > 0 || full && (i+1)%(c.writes/10) == 0 {
					full = true
					if ratio := float64(liveHeap()-before) / float64(limit); ratio < 0.8 || ratio > 1.15 {
						t.Fatalf("after write %d the heap is %.2f of the limit", i, ratio)
					}
				}
			}
			equal(t, "full", full, true)
		})
	}
	runtime.KeepAlive(text)
}

// Much of a tiny key's memory is its slot in the hash table, which is not freed at
// once.
func TestLargeWriteAmongTinyKeysEvictsItsShare(t *testing.T) {
	const limit = 1 << 20
	f := newFixture(t, Options{MaxMemory: limit, Policy: AllKeysLRU})
	for i := range 25_000 {
		f.set(name("k", i), "", 0)
	}
	before := f.figures()
	f.set("large", strings.Repeat("v", limit/50), 0)
	if evicted, keys := int(f.figures().Evicted-before.Evicted), before.Databases[0].Keys; evicted > keys/20 {
		t.Errorf("a fiftieth of the limit evicted %d of %d keys", evicted, keys)
	}
}

func TestDeleteLowersTheCountBeforeTheHeap(t *testing.T) {
	f := newFixture(t, Options{})
	for i := range 3000 {
		f.set(name("k", i), "", 0)
	}
	before := f.figures().Memory
	must(f.Delete("k0"))
	if fell := before - f.figures().Memory; fell < 12 {
		t.Errorf("the count fell by %d bytes", fell)
	}
}

func TestMemoryComesBack(t *testing.T) {
	f := newFixture(t, Options{})
	empty := f.figures().Memory
	for i := range 5000 {
		f.set(name("k", i), "v", time.Hour)
		f.push(name("l", i), "v")
	}
	full := f.figures().Memory
	for _, key := range f.keys() {
		must(f.Delete(key))
	}
	if left := f.figures().Memory; left > full/50 {
		t.Errorf("%d bytes of %d are still counted", left, full)
	}
	f.do((*Tx).FlushAll)
	equal(t, "after a flush", f.figures().Memory, empty)
}

func TestMemoryUsageOfAKey(t *testing.T) {
	f := newFixture(t, Options{})
	f.set("text", strings.Repeat("v", 1000), 0)
	f.push("list", strings.Repeat("v", 1000))
	f.do(func(tx *Tx) {
		for _, key := range []string{"text", "list", "missing"} {
			bytes, found := tx.MemoryUsage(key)
			equal(t, key+" is found", found, key != "missing")
			equal(t, key+" takes a little over its 1000 bytes", bytes > 1000 && bytes < 1400, found)
		}
	})
}

func TestLimitSetLaterIsTrue(t *testing.T) {
	runtime.GC()
	before := liveHeap()
	f := newFixture(t, Options{})
	for i := range 10_000 {
		f.set(name("k", i), strings.Repeat("v", 200), 0)
	}
	for i := range 10_000 {
		if i%20 < 9 {
			must(f.Delete(name("k", i)))
		}
	}
	limit := f.figures().Memory
	f.configure(func(o *Options) { o.MaxMemory = limit })
	if ratio := float64(liveHeap()-before) / float64(limit); ratio < 0.8 || ratio > 1.15 {
		t.Errorf("the heap is %.2f of the limit", ratio)
	}
	equal(t, "keys", len(f.keys()), 5500)
}

func TestHeapComesBackAfterExpiry(t *testing.T) {
	runtime.GC()
	before := liveHeap()
	f := newFixture(t, Options{})
	f.set("stays", "v", 0)
	for i := range 20_000 {
		f.set(name("k", i), strings.Repeat("v", 1100), time.Second)
	}
	f.advance(time.Minute)
	eventually(t, func() bool { f.Maintain(); return f.figures().Expired == 20_000 })
	if left := liveHeap() - before; left > 300<<10 {
		t.Errorf("one key holds %d bytes", left)
	}
	equal(t, "the key that stays", must(f.Get("stays")), "v")
}

func TestEmptyDatabasesCostNothing(t *testing.T) {
	const databases = 4096
	f := newFixture(t, Options{Databases: databases, MaxMemory: 1 << 20})
	before := liveHeap()
	for index := range databases {
		f.do(func(tx *Tx) {
			f.must(tx.Select(index))
			tx.PutString(name("k", index), "v", time.Time{})
			tx.Delete(name("k", index))
		})
	}
	equal(t, "memory", f.Stats().Memory, 0)
	if grown := liveHeap() - before; grown > 100<<10 {
		t.Errorf("the heap has grown by %d bytes", grown)
	}
}

func TestUnwatchGivesMemoryBack(t *testing.T) {
	f := newFixture(t, Options{})
	var few, many Watch
	before := liveHeap()
	f.do(func(tx *Tx) {
		for i := range 20_000 {
			tx.Watch(&many, name("k", i))
			tx.Watch(&few, name("k", i%100))
		}
	})
	f.do(func(tx *Tx) { tx.Unwatch(&many) })
	if grown := liveHeap() - before; grown > 200<<10 {
		t.Errorf("a hundred watched keys keep %d bytes", grown)
	}
	runtime.KeepAlive(&few)
}
