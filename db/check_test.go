package db

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/redisds/redisds/object"
)

// check returns the first invariant that the keyspace breaks.
func (d *DB) check() error {
	op := d.newOperation()
	defer op.release()
	if op.lockTx() != nil {
		return nil
	}
	op.locks.takeAll()
	waiters, reserved := map[*waiter]bool{}, int64(0)
	for i := range d.shards {
		s := &d.shards[i]
		if err := errors.Join(s.Check(), s.checkObservers(waiters)); err != nil {
			return fmt.Errorf("shard %d: %w", i, err)
		}
		if used := s.MemoryUsage(); used != s.memory.Load() || used > s.reserved {
			return fmt.Errorf("shard %d uses %d bytes, has published %d and reserved %d", i, used, s.memory.Load(), s.reserved)
		}
		reserved += s.reserved
	}
	if reserved != d.reserved.Load() {
		return fmt.Errorf("reservations of %d bytes are counted as %d", reserved, d.reserved.Load())
	}
	if len(waiters) != int(d.blocked.Load()) {
		return fmt.Errorf("%d waiters are counted as %d", len(waiters), d.blocked.Load())
	}
	return nil
}

// checkObservers checks a shard's queues and watches, and adds its waiters to a set.
func (s *shard) checkObservers(waiters map[*waiter]bool) error {
	awaited := map[uint64]int{}
	for at, q := range s.queues.entries {
		awaited[q.key.Hash]++
		streams := 0
		for group, l := range q.lines {
			var previous *spot
			for p := l.first; p != nil; previous, p = p, p.next {
				waiters[p.waiter] = true
				if p.waiter.on.Type == object.TypeStream {
					streams++
				}
				if p.previous != previous || p.waiter.on.Group != group {
					return fmt.Errorf("line %q of %q is broken", group, at.key)
				}
			}
			if previous == nil || previous != l.last {
				return fmt.Errorf("line %q of %q is empty or has the wrong end", group, at.key)
			}
		}
		if len(q.lines) == 0 || q.ready || q.streams != streams {
			return fmt.Errorf("the queue of %q has %d lines and ready is %t; it counts %d streams, want %d", at.key, len(q.lines), q.ready, q.streams, streams)
		}
	}
	if !maps.Equal(awaited, s.awaited.entries) {
		return errors.New("the awaited hashes differ from the queues")
	}
	for at, w := range s.watches.entries {
		if w.watches == 0 {
			return fmt.Errorf("%q is watched by nobody", at.key)
		}
	}
	return nil
}

// anyWatched reports whether some key is being watched.
func (f *fixture) anyWatched() (found bool) {
	f.do(func(tx *Tx) {
		tx.t.lockAll()
		for i := range f.shards {
			found = found || f.shards[i].watches.len() > 0
		}
	})
	return found
}

// keyCount returns the number of keys in a database, without taking a lock.
func (f *fixture) keyCount(database int) int {
	for _, b := range f.Stats().Databases {
		if b.Index == database {
			return b.Keys
		}
	}
	return 0
}

// A tester is a *testing.T or a *rapid.T.
type tester interface {
	Helper()
	Cleanup(func())
	Fatalf(format string, args ...any)
}

// A fixture is a DB with a stopped clock and no goroutine. Its invariants are checked
// when the test ends.
type fixture struct {
	*DB
	t       tester
	elapsed atomic.Int64
}

var epoch = time.Unix(1_700_000_040, 0) // at the start of a minute

func newFixture(t tester, o Options) *fixture {
	t.Helper()
	f := &fixture{t: t}
	o.Now, o.Interval = f.time, -1
	d, err := New(o)
	f.DB = d
	f.must(err)
	t.Cleanup(func() { f.must(errors.Join(d.check(), d.Close())) })
	return f
}

func (f *fixture) time() time.Time { return epoch.Add(time.Duration(f.elapsed.Load())) }

func (f *fixture) advance(by time.Duration) { f.elapsed.Add(int64(by)) }

func (f *fixture) must(err error) {
	if err != nil {
		f.t.Helper()
		f.t.Fatalf("%v", err)
	}
}

func (f *fixture) do(fn func(*Tx)) {
	f.t.Helper()
	f.must(f.View(func(tx *Tx) error { fn(tx); return nil }))
}

func (f *fixture) set(key, value string, ttl time.Duration) { f.must(f.Set(key, value, ttl)) }

func (f *fixture) push(key string, values ...string) {
	f.do(func(tx *Tx) { must(tx.List(key)).PushBack(values...) })
}

func (f *fixture) list(key string) (values []string) {
	f.do(func(tx *Tx) { values = slices.Collect(must(tx.List(key)).All()) })
	return values
}

func (f *fixture) keys() (keys []string) {
	f.do(func(tx *Tx) { keys = allKeys(tx) })
	return keys
}

func (f *fixture) figures() (stats Stats) {
	f.do(func(tx *Tx) { stats = tx.Stats() })
	return stats
}

func (f *fixture) usage(key string) (u Usage) {
	f.do(func(tx *Tx) { u, _ = tx.Usage(key) })
	return u
}

func (f *fixture) configure(change func(*Options)) {
	f.do(func(tx *Tx) {
		o := tx.Options()
		change(&o)
		f.must(tx.Configure(o))
	})
}

func allKeys(tx *Tx) []string {
	keys, _ := tx.Scan(0, object.ScanOptions{Count: math.MaxInt})
	slices.Sort(keys)
	return keys
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func name(prefix string, i int) string { return fmt.Sprint(prefix, i) }

func equal[T comparable](t tester, what string, got, want T) {
	if got != want {
		t.Helper()
		t.Fatalf("%s: got %v, want %v", what, got, want)
	}
}

func same[T comparable](t tester, what string, got []T, want ...T) {
	if !slices.Equal(got, want) {
		t.Helper()
		t.Fatalf("%s: got %v, want %v", what, got, want)
	}
}

func fails(t *testing.T, what string, got, want error) {
	if !errors.Is(got, want) {
		t.Helper()
		t.Fatalf("%s: got error %v, want %v", what, got, want)
	}
}

func panics(fn func()) (did bool) {
	defer func() { did = recover() != nil }()
	fn()
	return false
}
