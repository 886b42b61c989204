package db

import (
	"context"
	"errors"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/redisds/redisds/object"
)

func TestKeptResultsHoldOnlyThemselves(t *testing.T) {
	const limit, results = 1 << 20, 2000
	before, kept := liveHeap(), make([]string, 0, 3*results)
	f := newFixture(t, Options{MaxMemory: limit, Policy: AllKeysLRU})
	for i := range 100 * results {
		key := name("k", i)
		f.set(key, name(strings.Repeat("v", 90), i), 0)
		if i%100 == 0 {
			kept = append(kept, must(f.Get(key)))
			f.must(f.GetMany([]string{key}, func(_ int, value string) { kept = append(kept, value) }))
			f.do(func(tx *Tx) { kept = append(kept, must(tx.String(key)).String()) })
		}
	}
	if heap := liveHeap() - before; heap > 2*limit {
		t.Errorf("the heap has %d bytes", heap)
	}
	for i, value := range kept {
		equal(t, "a kept value", value, name(strings.Repeat("v", 90), i/3*100))
	}
	runtime.KeepAlive(f)
}

// There is no background cycle here at all.
func TestWritersRemoveExpiredKeys(t *testing.T) {
	const live = 8000
	f := newFixture(t, Options{})
	for i := range 30 * live {
		f.set(name("k", i), "v", 10*time.Millisecond)
		f.advance(10 * time.Millisecond / live)
	}
	if keys := f.keyCount(0); keys > live*3/2 {
		t.Errorf("%d keys are held, and about %d are live", keys, live)
	}
}

func TestWritersRemoveExpiredKeysAmongManyDatabases(t *testing.T) {
	const live, databases = 1000, 800
	f := newFixture(t, Options{Databases: databases})
	f.do(func(tx *Tx) {
		for i := range 64 * (databases - 1) {
			f.must(tx.Select(1 + i/64))
			tx.PutString(name("k", i), "v", epoch.Add(time.Hour))
		}
	})
	for i := range 60 * live {
		f.set(name("k", i), "v", 10*time.Millisecond)
		f.advance(10 * time.Millisecond / live)
	}
	if keys := f.keyCount(0); keys > 3*live {
		t.Errorf("%d keys are held, and about %d are live", keys, live)
	}
}

func TestWritersRemoveExpiredFields(t *testing.T) {
	f := newFixture(t, Options{Encoding: object.Redis74()})
	for i := range 20_000 {
		f.do(func(tx *Tx) {
			h := must(tx.Hash(name("k", i)))
			h.Set("f", "v")
			must(h.Expire("f", tx.Now().Add(time.Second)))
		})
		f.advance(time.Millisecond)
	}
	if keys := f.keyCount(0); keys > 2500 {
		t.Errorf("%d keys are held, and 1000 are live", keys)
	}
}

// The shards must agree on the age at which keys go, although one key takes much of one shard.
func TestEvictionIsFairAmongShards(t *testing.T) {
	const writes = 100_000
	f := newFixture(t, Options{MaxMemory: 1 << 20, Policy: AllKeysLRU})
	for i := range writes {
		f.set(name("k", i), "value", 0)
		if i%100 == 0 {
			f.push("growing", strings.Repeat("v", 300))
			f.advance(time.Second)
		}
	}
	keys, missing := f.keyCount(0), 0
	for i := writes - keys/2; i < writes; i++ {
		if _, err := f.TTL(name("k", i)); err != nil {
			missing++
		}
	}
	if missing > keys/100 || f.Stats().Memory > 1<<20 || f.Stats().Memory < 1<<20*97/100 {
		t.Errorf("%d of the newest %d keys are gone, and the memory is %d", missing, keys/2, f.Stats().Memory)
	}
}

func TestEditBeyondTheLimitIsAnError(t *testing.T) {
	f, huge := newFixture(t, Options{MaxMemory: 64 << 10, Policy: AllKeysLRU}), strings.Repeat("v", 64<<10)
	f.push("small", "v")
	f.push("large", huge[:2000])
	for _, key := range []string{"small", "large", "new"} {
		fails(t, key, f.Update(func(tx *Tx) error { must(tx.List(key)).PushBack(huge); return nil }), ErrOutOfMemory)
	}
	same(t, "keys", f.keys(), "small")
	same(t, "list", f.list("small"), "v")
}

func TestCallsForOneKey(t *testing.T) {
	f := newFixture(t, Options{})
	equal(t, "added", must(f.SetIfAbsent("k", "first", time.Minute)), true)
	equal(t, "added again", must(f.SetIfAbsent("k", "second", 0)), false)
	equal(t, "appended", string(must(f.AppendGet([]byte("the "), "k"))), "the first")
	equal(t, "TTL", must(f.TTL("k")), time.Minute)
	f.must(f.SetTTL("k", 0))
	equal(t, "no TTL", must(f.TTL("k")), 0)
	f.must(f.SetTTL("k", time.Second))
	f.advance(time.Second)
	equal(t, "the last TTL", must(f.TTL("k")), time.Millisecond)
	_, err := f.IncrBy("k", 1, 0)
	fails(t, "IncrBy of text", err, object.ErrNotInteger)
	f.advance(time.Second)
	fails(t, "SetTTL", f.SetTTL("k", time.Second), ErrNotFound)

	for _, want := range []int64{5, 10, 5} {
		equal(t, "count", must(f.IncrBy("n", 5, time.Minute)), want)
		f.advance(40 * time.Second)
	}
}

func TestStaleValueIsServedDuringOneRefresh(t *testing.T) {
	f, results := newFixture(t, Options{}), make(chan string, 1)
	get := func() string {
		return must(f.GetOrRefresh(context.Background(), "k", time.Hour, func(context.Context) (string, time.Duration, error) {
			if value := <-results; value != "" {
				return value, time.Minute, nil
			}
			return "", 0, errors.New("the source is down")
		}))
	}
	results <- "first"
	equal(t, "loaded", get(), "first")
	f.advance(time.Minute)
	equal(t, "fresh", get(), "first")
	equal(t, "loads while fresh", f.Stats().Loads, 1)

	f.advance(time.Second)
	same(t, "stale", []string{get(), get()}, "first", "first")
	equal(t, "loads while stale", f.Stats().Loads, 2)
	results <- ""
	eventually(t, func() bool { return f.refreshAttempts("k") == 0 })
	same(t, "after a failure", []string{get(), get()}, "first", "first")
	equal(t, "loads during the pause", f.Stats().Loads, 2)
	f.advance(time.Second)
	equal(t, "after the pause", get(), "first")
	equal(t, "loads after the pause", f.Stats().Loads, 3)
	results <- "second"
	eventually(t, func() bool { return get() == "second" })
	equal(t, "failed loads", f.Stats().FailedLoads, 1)

	f.advance(2 * time.Hour)
	results <- "third"
	equal(t, "too stale to serve", get(), "third")
}

func (f *fixture) refreshAttempts(key string) int {
	s := f.shardOf(f.key(0, key))
	s.lock()
	defer s.mu.Unlock()
	return len(s.loads.get(key).attempts)
}

func TestAHungRefreshGetsAnotherBesideIt(t *testing.T) {
	f, cancelled := newFixture(t, Options{}), make(chan struct{})
	get := func(load loadFunc) string { return must(f.GetOrRefresh(context.Background(), "k", time.Hour, load)) }
	give := func(value string, ttl time.Duration) loadFunc {
		return func(context.Context) (string, time.Duration, error) { return value, ttl, nil }
	}
	equal(t, "a value whose time is over", get(give("past", -time.Second)), "past")
	equal(t, "loaded", get(give("old", time.Minute)), "old")
	f.advance(2 * time.Minute)
	get(func(ctx context.Context) (string, time.Duration, error) {
		<-ctx.Done()
		close(cancelled)
		return "", 0, ctx.Err()
	})
	f.advance(14 * time.Minute)
	get(give("early", time.Minute))
	equal(t, "loads within a quarter of the stale time", f.Stats().Loads, 3)
	f.advance(2 * time.Minute)
	get(give("new", time.Minute))
	<-cancelled
	equal(t, "refreshed", must(f.Get("k")), "new")
}
