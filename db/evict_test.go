package db

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/redisds/redisds/object"
)

func seeded() *object.Config {
	cfg := object.Redis72()
	cfg.Rand = rand.New(rand.NewPCG(1, 2))
	return cfg
}

func TestPoliciesEvictWhatTheyShould(t *testing.T) {
	// Each group of keys is the best to evict under one policy. The groups in capitals
	// have no deadline.
	groups := []string{"old", "rare", "soon", "fine", "OLD", "RARE"}
	const each = 300
	for policy, victims := range map[Policy]string{
		AllKeysLRU: "old OLD", AllKeysLFU: "rare RARE", AllKeysRandom: strings.Join(groups, " "),
		VolatileLRU: "old", VolatileLFU: "rare", VolatileRandom: "old rare soon fine", VolatileTTL: "soon",
	} {
		t.Run(policy.String(), func(t *testing.T) {
			lost, total := map[string]int{}, 0
			f := newFixture(t, Options{Policy: policy, OnRemove: func(r Removal) {
				equal(t, "evicted", r.Evicted, true)
				lost[strings.TrimRight(r.Key, "0123456789")]++
				total++
			}})
			use := func(times int, groups ...string) {
				for _, group := range groups {
					for i := range each * times {
						must(f.Get(name(group, i%each)))
					}
				}
			}
			ttls := map[string]time.Duration{"old": time.Hour, "rare": time.Hour, "fine": time.Hour, "soon": time.Minute}
			for _, group := range groups {
				for i := range each {
					f.set(name(group, i), strings.Repeat("v", 200), ttls[group])
				}
			}
			f.configure(func(o *Options) { o.LFULogFactor = -1 })
			use(3, "old", "OLD", "soon", "fine")
			f.advance(10 * time.Second)
			use(1, "rare", "RARE", "soon", "fine")
			limit := f.figures().Memory * 94 / 100
			f.configure(func(o *Options) { o.MaxMemory = limit })

			right := 0
			for _, group := range strings.Fields(victims) {
				right += lost[group]
				if lost[group] == 0 {
					t.Errorf("no key of %s was evicted: %v", group, lost)
				}
			}
			if right < total*3/4 || policy.volatile() && lost["OLD"]+lost["RARE"] > 0 {
				t.Errorf("evicted %v, want %s", lost, victims)
			}
			stats := f.figures()
			equal(t, "evictions counted", stats.Evicted, int64(total))
			equal(t, "within the limit", stats.Memory <= limit, true)
		})
	}
}

func TestEvictionReachesEveryDatabase(t *testing.T) {
	for _, policy := range []Policy{AllKeysLRU, AllKeysRandom} {
		f := newFixture(t, Options{MaxMemory: 64 << 10, Policy: policy})
		for i := range 200 {
			f.set(name("k", i), strings.Repeat("v", 100), 0)
		}
		f.do(func(tx *Tx) { f.must(tx.Swap(0, 9)) })
		f.advance(time.Minute)
		for i := range 2000 {
			f.set(name("k", i), strings.Repeat("v", 100), 0)
		}
		equal(t, "databases with keys", len(f.figures().Databases), 1)
	}
}

func TestEvictionWithAHugeNumberOfSamples(t *testing.T) {
	f := newFixture(t, Options{MaxMemory: 256 << 10, Policy: AllKeysLRU, Samples: math.MaxInt})
	for i := 0; f.Stats().Evicted < 100; i++ {
		f.set(name("k", i), "v", 0)
	}
	equal(t, "within the limit", f.Stats().Memory <= 256<<10, true)
}

func TestFullKeyspaceRefusesWritesOnly(t *testing.T) {
	for _, policy := range []Policy{NoEviction, VolatileLRU, VolatileLFU, VolatileRandom, VolatileTTL} {
		f := newFixture(t, Options{MaxMemory: 16 << 10, Policy: policy})
		n := 0
		for f.Set(name("k", n), strings.Repeat("v", 100), 0) == nil && n < 1000 {
			n++
		}
		fails(t, "Set", f.Set("new", "v", 0), ErrOutOfMemory)
		fails(t, "Update", f.Update(nil), ErrOutOfMemory)
		equal(t, "keys", len(f.keys()), n)
		for i := range 20 {
			must(f.Get(name("k", i)))
			equal(t, "deleted", must(f.Delete(name("k", i))), true)
		}
		f.set("new", "v", 0)
	}
}

func TestPoolSparesAKeyThatLostItsDeadline(t *testing.T) {
	f := newFixture(t, Options{Policy: VolatileTTL})
	for i := range 5 {
		f.set(name("k", i), strings.Repeat("v", 1000), time.Hour)
	}
	limit := f.figures().Memory - 1
	f.configure(func(o *Options) { o.MaxMemory = limit })
	f.do(func(tx *Tx) {
		for _, key := range allKeys(tx) {
			tx.Persist(key)
		}
	})
	f.set("volatile", strings.Repeat("v", 3000), 2*time.Hour)
	equal(t, "keys", len(f.keys()), 4)
	equal(t, "keys with deadlines", f.figures().Databases[0].Volatile, 0)
}

func TestOversizeValueGoesAlone(t *testing.T) {
	for _, policy := range []Policy{AllKeysLRU, AllKeysRandom, VolatileTTL} {
		var removed []Removal
		f := newFixture(t, Options{MaxMemory: 66 << 10, Policy: policy, OnRemove: func(r Removal) { removed = append(removed, r) }})
		for i := range 100 {
			f.set(name("k", i), "v", time.Minute)
		}
		f.advance(time.Second)
		f.set("huge", "v", time.Hour)
		grow := func(n int) error {
			return f.Update(func(tx *Tx) error { must(must(tx.String("huge")).Append(strings.Repeat("v", n))); return nil })
		}
		f.must(grow(1000))
		fails(t, "the edit", grow(66<<10), ErrOutOfMemory)
		same(t, "removals", removed, Removal{Key: "huge", Evicted: true})
	}
}

func TestHookMayUseTheDB(t *testing.T) {
	var f *fixture
	f = newFixture(t, Options{OnRemove: func(r Removal) { f.push("gone", r.Key) }})
	f.set("k", "v", time.Second)
	f.advance(time.Minute)
	f.set("k", "v", 0)
	must(f.Delete("k")) // the hook is not told about this
	same(t, "gone", f.list("gone"), "k")
}

func TestIdleTime(t *testing.T) {
	f := newFixture(t, Options{})
	f.set("k", "v", 0)
	f.advance(time.Minute)
	f.do(func(tx *Tx) {
		tx.Exists("k")
		tx.Peek("k")
		tx.Deadline("k")
	})
	equal(t, "after a look", f.usage("k").Idle, time.Minute)
	f.do(func(tx *Tx) { tx.Expire("k", epoch.Add(time.Hour)) })
	equal(t, "after Expire", f.usage("k").Idle, 0)

	f.do(func(tx *Tx) { // as RESTORE does
		tx.Put("k", object.NewString(tx.Config(), "v"))
		tx.SetUsage("k", Usage{Idle: time.Hour})
		tx.Expire("k", epoch.Add(time.Hour))
	})
	equal(t, "after SetUsage", f.usage("k").Idle, time.Hour)
	must(f.Get("k"))
	equal(t, "after Get", f.usage("k").Idle, 0)
}

func TestFrequency(t *testing.T) {
	f := newFixture(t, Options{Policy: AllKeysLFU, Encoding: seeded()})
	f.do(func(tx *Tx) { // as SET with EX does
		tx.Put("k", object.NewString(tx.Config(), "v"))
		tx.Expire("k", epoch.Add(time.Hour))
	})
	equal(t, "new", f.usage("k").Frequency, 5)
	f.set("k", "w", 0)
	equal(t, "overwritten", f.usage("k").Frequency, 6)
	for range 1000 {
		must(f.Get("k"))
	}
	climbed := f.usage("k").Frequency
	if climbed < 13 || climbed > 26 {
		t.Errorf("a thousand uses count %d, want about 19", climbed)
	}
	f.advance(7 * time.Minute)
	equal(t, "decayed", f.usage("k").Frequency, climbed-7)
	f.do(func(tx *Tx) { f.must(tx.Move("k", 0, "moved")) })
	equal(t, "kept by Move", f.usage("moved").Frequency >= climbed-7, true)
}

func TestValueThatIsOversizeForANewLimitGoesAlone(t *testing.T) {
	limited := func(o *Options) { o.MaxMemory, o.Policy = 64<<10, AllKeysLRU }
	f := newFixture(t, Options{})
	for i := range 100 {
		f.set(name("k", i), "v", 0)
	}
	f.advance(time.Second)
	f.set("huge", strings.Repeat("v", 64<<10), 0)
	var file bytes.Buffer
	f.must(f.Save(&file))

	f.configure(limited)
	equal(t, "keys after Configure", len(f.keys()), 100)
	f.must(f.Load(&file, LoadOptions{}))
	equal(t, "keys after Load", len(f.keys()), 100)
}

func TestOversizeKeyGoesAlone(t *testing.T) {
	f, huge := newFixture(t, Options{MaxMemory: 1 << 20, Policy: AllKeysLRU}), strings.Repeat("k", 2<<20)
	for i := range 100 {
		f.set(name("k", i), "v", 0)
	}
	f.advance(time.Second)
	f.set("renamed", "v", 0)
	f.do(func(tx *Tx) { f.must(tx.Move("renamed", 0, huge)) })
	equal(t, "keys", len(f.keys()), 100)

	f.configure(func(o *Options) { o.MaxMemory = 0 })
	f.set(huge, "v", 0)
	f.configure(func(o *Options) { o.MaxMemory = 1 << 20 })
	equal(t, "keys after a new limit", len(f.keys()), 100)
}

// The clock is stopped, so all the stamps are equal. Only the ticks show the order of use.
func TestLRUIsNearlyExactWithinOneSecond(t *testing.T) {
	f := newFixture(t, Options{MaxMemory: 32 << 10, Policy: AllKeysLRU})
	draw := rand.NewZipf(rand.New(rand.NewPCG(1, 2)), 1.01, 30, 20_000)
	trace, hits := make([]uint64, 40_000), 0
	for i := range trace {
		trace[i] = draw.Uint64()
		key := name("key:", 100_000+int(trace[i]))
		if _, err := f.Get(key); err == nil {
			hits++
		} else {
			f.set(key, key, 0)
		}
	}
	var exact []uint64 // the most recent is last
	exactHits, room := 0, f.keyCount(0)
	for _, key := range trace {
		if i := slices.Index(exact, key); i >= 0 {
			exactHits++
			exact = slices.Delete(exact, i, i+1)
		}
		exact = append(exact[max(len(exact)+1-room, 0):], key)
	}
	if hits < exactHits-len(trace)/100 {
		t.Errorf("%d hits in %d, where an exact LRU of %d keys has %d", hits, len(trace), room, exactHits)
	}
}

// A Tx's clock does not advance, but other goroutines stamp keys with later times.
func TestUseDuringATxIsNotTakenForAWrappedClock(t *testing.T) {
	for policy, want := range map[Policy]Usage{AllKeysLRU: {}, AllKeysLFU: {Frequency: 5}} {
		f := newFixture(t, Options{Policy: policy})
		f.advance(59 * time.Second)
		f.do(func(tx *Tx) {
			f.advance(2 * time.Second)
			together(1, func(int) { f.set("k", "v", 0) })
			got, _ := tx.Usage("k")
			equal(t, policy.String(), got, want)
		})
	}
}

// afterOneEviction returns a DB that has evicted one of k0 to k4, and has the others
// in its pool. A key with a lower number is older, and expires later.
func afterOneEviction(t *testing.T, policy Policy) *fixture {
	f := newFixture(t, Options{Policy: policy, Samples: 10})
	for i := range 5 {
		f.set(name("k", i), strings.Repeat("v", 5000), time.Duration(10-i)*time.Hour)
		f.advance(time.Minute)
	}
	evictOneKey(f)
	return f
}

func evictOneKey(f *fixture) {
	limit := f.figures().Memory - 1
	f.configure(func(o *Options) { o.MaxMemory = limit })
}

func TestPoolSparesAKeyThatWasUsedSince(t *testing.T) {
	f := afterOneEviction(t, AllKeysLRU)
	must(f.Get("k1"))
	evictOneKey(f)
	same(t, "keys", f.keys(), "k1", "k3", "k4")
}

func TestPoolForgetsTheOldPolicy(t *testing.T) {
	f := afterOneEviction(t, VolatileTTL)
	f.configure(func(o *Options) { o.Policy = AllKeysLRU })
	evictOneKey(f)
	same(t, "keys", f.keys(), "k1", "k2", "k3")
}

// One more use seldom raises a high counter, so Persist leaves the usage as it was.
func TestPoolOfVolatileLFUSparesAKeyThatLostItsDeadline(t *testing.T) {
	f := newFixture(t, Options{Policy: VolatileLFU, Samples: 10})
	add := func(key string, frequency uint8) {
		f.set(key, strings.Repeat("v", 5000), time.Hour)
		f.do(func(tx *Tx) { tx.SetUsage(key, Usage{Frequency: frequency}) })
	}
	for i := range 5 {
		add(name("k", i), 100)
	}
	evictOneKey(f)
	kept := f.keys()
	f.configure(func(o *Options) { o.MaxMemory *= 2 })
	for _, key := range kept {
		f.do(func(tx *Tx) { tx.Persist(key) })
	}
	add("volatile", 200)
	evictOneKey(f)
	same(t, "keys", f.keys(), kept...)
}
