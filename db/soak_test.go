package db

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/stream"
)

var soakFor = flag.Duration("soak", 0, "go on with TestSoak for this long")

const (
	soakLimit = 256 << 10
	soakSteps = 800 // of each worker, in a round
)

// A soak is a keyspace at its memory limit, used in every way at once. Its clock
// advances with the work, so that keys expire in the same way on a fast machine and on a
// slow one.
type soak struct {
	*fixture
	test     *testing.T
	path     string
	reported atomic.Int64
}

func TestSoak(t *testing.T) {
	goroutines, emptyHeap := runtime.NumGoroutine(), liveHeap()
	s := &soak{fixture: &fixture{t: t}, test: t, path: filepath.Join(t.TempDir(), "soak.rdb")}
	s.DB = must(New(Options{MaxMemory: soakLimit, Now: s.time, Interval: time.Millisecond, OnRemove: func(r Removal) {
		s.reported.Add(1)
		_, _ = s.Get(r.Key) // it may use the DB
	}}))
	defer s.Close()

	policies := []Policy{AllKeysLRU, VolatileLRU, AllKeysLFU, VolatileTTL, AllKeysRandom, VolatileLFU, VolatileRandom}
	rounds := 0
	for end := time.Now().Add(*soakFor); rounds < len(policies) || time.Now().Before(end); rounds++ {
		s.round(policies[rounds%len(policies)])
		if heap := liveHeap() - emptyHeap; heap > 2*soakLimit {
			t.Fatalf("after round %d the heap is %d bytes, for a limit of %d", rounds, heap, soakLimit)
		}
	}

	s.advance(time.Hour)
	eventually(t, func() bool { // the background goroutine alone must remove expired keys, and report them
		stats := s.figures()
		for _, b := range stats.Databases {
			if b.Volatile > 0 {
				return false
			}
		}
		return s.reported.Load() == stats.Expired+stats.Evicted
	})
	stats := s.figures()
	t.Logf("%d rounds: %d keys expired, %d were evicted", rounds, stats.Expired, stats.Evicted)
	equal(t, "keys both expired and were evicted", min(stats.Expired, stats.Evicted) > int64(10*rounds), true)

	last := blockedTry(t, s.fixture, onLists("never"), func(*Tx) (bool, error) { return false, nil })
	s.must(s.Close())
	fails(t, "a wait at Close", <-last, ErrClosed)
	eventually(t, func() bool { return runtime.NumGoroutine() <= goroutines })
}

func (s *soak) round(policy Policy) {
	s.configure(func(o *Options) { o.Policy = policy })
	ctx, stop := context.WithCancel(context.Background())
	var taken [soakSteps]atomic.Int32
	var consumers sync.WaitGroup
	for range 3 {
		consumers.Add(1)
		go func() {
			defer consumers.Done()
			s.consume(ctx, taken[:])
		}()
	}
	workers := []func(step int) error{s.cache, s.cache, s.edit, s.produce, s.transfer, s.save}
	together(len(workers), func(i int) {
		for step := range soakSteps {
			if err := workers[i](step); err != nil {
				s.test.Errorf("%v, worker %d, step %d: %v", policy, i, step, err)
				return
			}
			runtime.Gosched() // otherwise they would run in turn on one processor
		}
	})
	eventually(s.test, func() bool { return len(s.list("jobs")) == 0 })
	stop()
	consumers.Wait()

	for job := range taken {
		if n := taken[job].Load(); n > 1 || n == 0 && policy.volatile() { // a volatile policy never evicts the queue
			s.test.Fatalf("%v: job %d was taken %d times", policy, job, n)
		}
	}
	stats := s.figures()
	equal(s.test, "waiters left", stats.Blocked, 0)
	equal(s.test, "within the limit", stats.Memory <= soakLimit, true)
	equal(s.test, "watched keys left", s.anyWatched(), false)
	s.must(s.check())
	if s.test.Failed() {
		s.test.FailNow()
	}
}

func lifetime() time.Duration { return time.Millisecond + rand.N(3*time.Second) }

// cache writes a value that identifies its key, and reads another value.
func (s *soak) cache(int) error {
	s.advance(time.Millisecond)
	key := name("k", rand.N(3000))
	if err := s.Set(key, strings.Repeat(key+" ", 1+rand.N(1<<rand.N(13))), lifetime()); err != nil {
		return err
	}
	key = name("k", rand.N(3000))
	value, err := s.Get(key)
	if errors.Is(err, ErrNotFound) {
		return nil
	} else if err == nil && (value == "" || strings.ReplaceAll(value, key+" ", "") != "") {
		return fmt.Errorf("%s holds %.40q", key, value)
	}
	return err
}

// edit grows collections in another database, some past their compact encodings.
func (s *soak) edit(step int) error {
	member := strings.Repeat(name("m", step), 1+step%20)
	return s.Update(func(tx *Tx) (err error) {
		kind := rand.N(16)
		key := name("c", kind)
		switch _ = tx.Select(1); kind % 4 {
		case 0:
			must(tx.Hash(key)).Set(member, member)
		case 1:
			must(tx.Set(key)).Add(member)
		case 2:
			_, err = must(tx.ZSet(key)).Add(member, rand.Float64())
		case 3:
			log := must(tx.Stream(key))
			_, err = log.Add(object.Field{Name: "f", Value: member})
			log.TrimLen(50, stream.TrimOptions{})
		}
		if deadline, _ := tx.Deadline(key); deadline.IsZero() {
			tx.Expire(key, tx.Now().Add(lifetime()))
		}
		return err
	})
}

func (s *soak) produce(job int) error {
	return s.Update(func(tx *Tx) error {
		must(tx.List("jobs")).PushBack(fmt.Sprint(job))
		return nil
	})
}

// consume gives up often, so that timeouts race with deliveries.
func (s *soak) consume(ctx context.Context, taken []atomic.Int32) {
	for ctx.Err() == nil {
		brief, cancel := context.WithTimeout(ctx, rand.N(2*time.Millisecond))
		element, err := pop(brief, s.DB, "never", "jobs")
		cancel()
		if err == nil {
			taken[must(strconv.Atoi(element))].Add(1)
		} else if !errors.Is(err, brief.Err()) {
			s.test.Errorf("a wait ended with %v", err)
			return
		}
	}
}

// transfer moves money between two fields, and uses a Watch.
func (s *soak) transfer(step int) error {
	var w Watch
	err := s.View(func(tx *Tx) error { tx.Watch(&w, "accounts", name("k", step)); return nil })
	return errors.Join(err, s.Update(func(tx *Tx) error {
		if !tx.Unwatch(&w) {
			must(must(tx.Hash("accounts")).IncrBy("a", int64(step)))
			must(must(tx.Hash("accounts")).IncrBy("b", int64(-step)))
		}
		return nil
	}))
}

// save writes a snapshot from time to time. The snapshot must load, and contain no
// half-finished transfer.
func (s *soak) save(step int) error {
	if step%200 != 199 {
		return nil
	}
	twin := must(New(Options{Now: s.time, Interval: -1}))
	defer twin.Close()
	return errors.Join(s.SaveFile(s.path), twin.LoadFile(s.path, LoadOptions{}), twin.check(), twin.Update(func(tx *Tx) error {
		accounts := must(tx.Hash("accounts"))
		if a, b := must(accounts.IncrBy("a", 0)), must(accounts.IncrBy("b", 0)); a != -b {
			return fmt.Errorf("the snapshot has balances of %d and %d", a, b)
		}
		return nil
	}))
}
