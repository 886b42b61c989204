package db

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/redisds/redisds/object"
)

func TestGetMany(t *testing.T) {
	f := newFixture(t, Options{})
	keys, want := []string{"list", "dead", "missing", "large"}, []string{"3 5000"}
	f.push("list", "x")
	f.set("large", strings.Repeat("v", 5000), 0)
	for i := range 100 {
		f.set(name("k", i), strings.Repeat("v", i), time.Hour)
		want = append(want, fmt.Sprint(len(keys), i))
		keys = append(keys, name("k", i))
	}
	for _, getMany := range []func(func(int, string)){
		func(found func(int, string)) { f.must(f.GetMany(keys, found)) },
		func(found func(int, string)) { f.do(func(tx *Tx) { tx.GetMany(keys, found) }) },
	} {
		f.set("dead", "", time.Second)
		f.advance(time.Minute)
		var got []string
		before := f.Stats()
		getMany(func(i int, value string) { got = append(got, fmt.Sprint(i, len(value))) })
		after := f.Stats()
		same(t, "found", got, want...)
		same(t, "hits, misses and expired", []int64{after.Hits - before.Hits, after.Misses - before.Misses, after.Expired - before.Expired}, 102, 2, 1)
		equal(t, "idle time", f.usage("k7").Idle, 0)
	}
	f.must(f.GetMany(keys, func(i int, _ string) { must(f.Delete(keys[i])) }))
	same(t, "keys that found did not delete", f.keys(), "list")
	f.must(f.GetMany(nil, nil))
	f.must(f.Close())
	fails(t, "after Close", f.GetMany(nil, nil), ErrClosed)
}

func TestNewValueCanKeepTheDeadline(t *testing.T) {
	f := newFixture(t, Options{})
	for _, replace := range []func(key string){
		func(key string) { f.must(f.SetKeepTTL(key, "new")) },
		func(key string) { f.do(func(tx *Tx) { tx.PutKeepTTL(key, object.NewString(tx.Config(), "new")) }) },
		func(key string) {
			f.do(func(tx *Tx) {
				deadline, _ := tx.Deadline(key)
				tx.PutString(key, "new", deadline)
			})
		},
	} {
		f.do((*Tx).Flush)
		f.set("timed", "old", time.Second)
		f.set("plain", "old", 0)
		for _, key := range []string{"timed", "plain", "missing"} {
			replace(key)
			equal(t, key, must(f.Get(key)), "new")
		}
		f.advance(time.Minute)
		same(t, "keys", f.keys(), "missing", "plain")
	}
	f.do(func(tx *Tx) { tx.PutString("plain", "v", tx.Now()) })
	same(t, "after a deadline that has come", f.keys(), "missing")
}

func TestStatsNeedNoLock(t *testing.T) {
	f := newFixture(t, Options{})
	f.set("k", "v", time.Hour)
	must(f.Get("k"))
	f.do(func(tx *Tx) {
		locked := tx.Stats()
		equal(t, "stats", fmt.Sprint(f.Stats()), fmt.Sprint(locked))
		same(t, "databases", locked.Databases, DatabaseStats{0, 1, 1})
	})
}

func TestPolicyAsJSON(t *testing.T) {
	equal(t, "marshalled", string(must(json.Marshal(VolatileTTL))), `"volatile-ttl"`)
	var policies []Policy
	equal(t, "error", json.Unmarshal([]byte(`["AllKeys-LFU", "allkeys-lru"]`), &policies), nil)
	same(t, "names", policies, AllKeysLFU, AllKeysLRU)
	equal(t, "a bad name fails", json.Unmarshal([]byte(`["lru"]`), &policies) != nil, true)
}

// A slowLoad is a load that returns "loaded" when it is told to, or fails when its context ends.
type slowLoad struct {
	f       *fixture
	calls   atomic.Int32
	proceed chan struct{}
}

func newSlowLoad(t *testing.T) *slowLoad {
	return &slowLoad{f: newFixture(t, Options{}), proceed: make(chan struct{})}
}

func (l *slowLoad) callers() (n int) {
	k := l.f.key(0, "k")
	s := l.f.shardOf(k)
	s.lock()
	defer s.mu.Unlock()
	if running := s.loads.get("k"); running != nil {
		n = running.callers
	}
	return n
}

// join calls GetOrLoad on another goroutine, and returns once that call is waiting.
func (l *slowLoad) join(t *testing.T, ctx context.Context) <-chan string {
	before, result := l.callers(), make(chan string, 1)
	go func() {
		value, err := l.f.GetOrLoad(ctx, "k", time.Second, func(ctx context.Context) (string, error) {
			l.calls.Add(1)
			select {
			case <-l.proceed:
				return "loaded", nil
			case <-ctx.Done():
				l.calls.Add(-1)
				return "", ctx.Err()
			}
		})
		if err != nil {
			value = err.Error()
		}
		result <- value
	}()
	eventually(t, func() bool { return l.callers() > before && l.calls.Load() > 0 })
	return result
}

func TestOneLoadServesManyCallers(t *testing.T) {
	l := newSlowLoad(t)
	ctx, cancel := context.WithCancel(t.Context())
	first, second, third := l.join(t, ctx), l.join(t, t.Context()), l.join(t, t.Context())
	cancel()
	equal(t, "the caller that gave up", <-first, context.Canceled.Error())
	close(l.proceed)
	same(t, "the others", []string{<-second, <-third}, "loaded", "loaded")
	equal(t, "calls", l.calls.Load(), 1)
	equal(t, "stored", must(l.f.GetOrLoad(t.Context(), "k", 0, nil)), "loaded")
	l.f.advance(time.Minute)
	same(t, "keys after the time to live", l.f.keys())
}

func TestLoadEndsWithItsLastCaller(t *testing.T) {
	l := newSlowLoad(t)
	ctx, cancel := context.WithCancel(t.Context())
	result := l.join(t, ctx)
	cancel()
	<-result
	eventually(t, func() bool { return l.calls.Load() == 0 })

	result = l.join(t, t.Context())
	l.f.must(l.f.Close())
	equal(t, "at Close", <-result, ErrClosed.Error())
	eventually(t, func() bool { return l.calls.Load() == 0 })
}

func TestStaleLoadIsNotStored(t *testing.T) {
	for title, event := range map[string]func(*fixture){
		"set":           func(f *fixture) { f.set("k", "newer", 0) },
		"set and gone":  func(f *fixture) { f.set("k", "newer", 0); must(f.Delete("k")) },
		"deleted":       func(f *fixture) { must(f.Delete("k")) },
		"deleted in Tx": func(f *fixture) { f.do(func(tx *Tx) { tx.Delete("k") }) },
		"flushed":       func(f *fixture) { f.do((*Tx).Flush) },
		"swapped":       func(f *fixture) { f.do(func(tx *Tx) { f.must(tx.Swap(1, 0)) }) },
		"loaded":        func(f *fixture) { f.must(f.Load(fileOf(), LoadOptions{})) },
	} {
		l := newSlowLoad(t)
		result := l.join(t, t.Context())
		event(l.f)
		before := l.f.described()
		close(l.proceed)
		equal(t, title, <-result, "loaded")
		same(t, title, l.f.described(), before...)
	}
}

func TestFailedLoadIsNotStored(t *testing.T) {
	f := newFixture(t, Options{})
	getOrLoad := func(load func() (string, error)) (string, error) {
		return f.GetOrLoad(t.Context(), "k", 0, func(context.Context) (string, error) { return load() })
	}
	_, err := getOrLoad(func() (string, error) { return "half", io.EOF })
	fails(t, "an error", err, io.EOF)
	_, err = getOrLoad(func() (string, error) { runtime.Goexit(); return "", nil })
	fails(t, "Goexit", err, errLoadExited)
	checkCarriedPanic(t, func() { _, _ = getOrLoad(func() (string, error) { explode(); return "", nil }) })
	equal(t, "the next load", must(getOrLoad(func() (string, error) { return "v", nil })), "v")

	f.push("list", "x")
	_, err = f.GetOrLoad(t.Context(), "list", 0, nil)
	fails(t, "a list", err, ErrWrongType)
	_, err = f.GetOrLoad(t.Context(), "other", -1, nil)
	fails(t, "a negative ttl", err, errNegativeTTL)
}

func explode() { panic(io.ErrNoProgress) }

// checkCarriedPanic checks that fn panics with the value and the stack of explode.
func checkCarriedPanic(t *testing.T, fn func()) {
	defer func() {
		err, _ := recover().(error)
		fails(t, "the panic", err, io.ErrNoProgress)
		equal(t, "it has the first stack", strings.Contains(err.Error(), "db.explode"), true)
	}()
	fn()
}

func TestGetManySeesAnEditOfTheSameTx(t *testing.T) {
	f := newFixture(t, Options{})
	f.set("k", "a", 0)
	var got []string
	f.do(func(tx *Tx) {
		must(must(tx.String("k")).Append("b"))
		tx.GetMany([]string{"k"}, func(_ int, value string) { got = append(got, value) })
	})
	same(t, "values", got, "ab")
}

func TestFailedLoadReturnsNoValue(t *testing.T) {
	f := newFixture(t, Options{})
	value, _ := f.GetOrLoad(t.Context(), "k", 0, func(context.Context) (string, error) { return "half", io.EOF })
	equal(t, "value", value, "")
}

func TestStaleLoadIsNotTakenForANewerOne(t *testing.T) {
	stale := newSlowLoad(t)
	newer := &slowLoad{f: stale.f, proceed: make(chan struct{})}
	staleResult := stale.join(t, t.Context())
	must(stale.f.Delete("k"))
	newerResult := newer.join(t, t.Context())
	close(stale.proceed)
	<-staleResult
	same(t, "keys after the stale load", stale.f.keys())
	close(newer.proceed)
	<-newerResult
	same(t, "keys after the newer load", stale.f.keys(), "k")
}

func TestLoadIgnoresTheSameNameInAnotherDatabase(t *testing.T) {
	l := newSlowLoad(t)
	result := l.join(t, t.Context())
	l.f.do(func(tx *Tx) {
		l.f.must(tx.Select(1))
		tx.PutString("k", "other", time.Time{})
	})
	close(l.proceed)
	<-result
	same(t, "keys", l.f.keys(), "k")
}

func TestPanicWhileALoadIsStoredReachesItsCallers(t *testing.T) {
	var broken atomic.Bool
	d := must(New(Options{Interval: -1, Now: func() time.Time {
		if broken.Swap(false) {
			panic("the clock is broken")
		}
		return epoch
	}}))
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Second)
	defer cancel()
	get := func(breaks bool) (string, error) {
		return d.GetOrLoad(ctx, "k", 0, func(context.Context) (string, error) { broken.Store(breaks); return "v", nil })
	}
	equal(t, "GetOrLoad panics", panics(func() { _, _ = get(true) }), true)
	equal(t, "the next load", must(get(false)), "v")
}
