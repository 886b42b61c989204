package db

import (
	"context"
	"errors"
	"runtime"
	"strings"
	"testing"
	"time"
	"weak"

	"github.com/redisds/redisds/object"
)

func TestZeroTimeMeansNever(t *testing.T) {
	f := newFixture(t, Options{})
	f.set("a", "v", 0)
	f.set("b", "v", time.Second)
	f.do(func(tx *Tx) {
		never, _ := tx.Deadline("a")
		equal(t, "b exists", tx.Expire("b", never), true)
		equal(t, "c exists", tx.Expire("c", never), false)
	})
	f.advance(time.Hour)
	same(t, "keys", f.keys(), "a", "b")
}

func TestDeadlineWaitsForTheFirstElement(t *testing.T) {
	f := newFixture(t, Options{})
	f.set("kept", "v", time.Second)
	f.do(func(tx *Tx) {
		h := must(tx.Hash("h"))
		tx.Expire("h", tx.Now().Add(time.Second))
		h.Set("f", "v")

		l := object.NewList(tx.Config())
		tx.PutKeepTTL("kept", l)
		l.PushBack("x")
	})
	same(t, "keys at first", f.keys(), "h", "kept")
	f.advance(time.Minute)
	same(t, "keys", f.keys())
}

func TestValueLargerThanTheLimitChangesNothing(t *testing.T) {
	huge := strings.Repeat("v", 63<<10) // too large when rounding is included
	for _, policy := range []Policy{NoEviction, AllKeysLRU, VolatileTTL} {
		f := newFixture(t, Options{MaxMemory: 63 << 10, Policy: policy})
		f.set("k", "old", time.Minute)
		for how, err := range map[string]error{
			"Set":        f.Set("k", huge, time.Hour),
			"SetKeepTTL": f.SetKeepTTL("k", huge),
			"long key":   f.Set(huge, "v", 0),
			"PutString":  f.Update(func(tx *Tx) error { tx.PutString("k", huge, time.Time{}); return nil }),
			"Put":        f.Update(func(tx *Tx) error { tx.Put("k", object.NewString(tx.Config(), huge)); return nil }),
		} {
			equal(t, how+" is refused", errors.Is(err, ErrOutOfMemory), true)
		}
		equal(t, "value", must(f.Get("k")), "old")
		equal(t, "refused", f.Stats().Refused, 5)
	}
}

func fill(f *fixture) {
	for i := 0; f.Set(name("k", i), "value", 0) == nil; i++ {
	}
}

func TestFullCacheSaysThatItStoresNothing(t *testing.T) {
	f := newFixture(t, Options{MaxMemory: 32 << 10})
	fill(f)
	value, err := f.GetOrLoad(context.Background(), "new", 0, func(context.Context) (string, error) { return "loaded", nil })
	equal(t, "value", value, "loaded")
	equal(t, "error", err, ErrOutOfMemory)
	equal(t, "refused", f.Stats().Refused, 2)
}

func TestForceUpdateDeletesFromAFullKeyspace(t *testing.T) {
	f := newFixture(t, Options{MaxMemory: 32 << 10})
	fill(f)
	flush := func(tx *Tx) error { tx.Flush(); return nil }
	equal(t, "Update", f.Update(flush), ErrOutOfMemory)
	f.must(f.ForceUpdate(flush))
	f.set("k", "v", 0)
}

// giveUpOn calls GetOrLoad, and gives up as soon as load has been called.
func giveUpOn(f *fixture, load func(context.Context) (string, error)) {
	ctx, cancel := context.WithCancel(context.Background())
	_, err := f.GetOrLoad(ctx, "k", 0, func(shared context.Context) (string, error) {
		cancel()
		return load(shared)
	})
	equal(f.t, "the caller's error", err, context.Canceled)
}

// waitPatiently starts a caller that never gives up, and returns once it waits.
func waitPatiently(f *fixture, load func(context.Context) (string, error)) <-chan string {
	started, result := make(chan struct{}), make(chan string, 1)
	go func() {
		value, _ := f.GetOrLoad(context.Background(), "k", 0, func(ctx context.Context) (string, error) {
			close(started)
			return load(ctx)
		})
		result <- value
	}()
	<-started
	return result
}

// joinAndGiveUp is a caller that gives up on a load that is already running.
func joinAndGiveUp(f *fixture) {
	_, err := f.GetOrLoad(&endsWhenAwaited{Context: context.Background()}, "k", 0, nil)
	equal(f.t, "the caller's error", err, context.Canceled)
}

type endsWhenAwaited struct {
	context.Context
	err error
}

func (c *endsWhenAwaited) Err() error { return c.err }

func (c *endsWhenAwaited) Done() <-chan struct{} {
	c.err = context.Canceled
	done := make(chan struct{})
	close(done)
	return done
}

func TestHungLoadDoesNotBlockItsKey(t *testing.T) {
	f := newFixture(t, Options{})
	cancelled := make(chan bool, 100)
	hang := func(ctx context.Context) (string, error) {
		<-ctx.Done()
		cancelled <- true
		return "", ctx.Err()
	}
	patient := waitPatiently(f, hang)
	joinAndGiveUp(f)
	for range 10 {
		giveUpOn(f, hang)
	}
	for range 11 - maxAttempts {
		<-cancelled // hung calls do not pile up
	}
	equal(t, "a later caller's value", must(f.GetOrLoad(context.Background(), "k", 0, func(context.Context) (string, error) { return "fresh", nil })), "fresh")
	equal(t, "the first caller's value", <-patient, "fresh")
	equal(t, "the stored value", must(f.Get("k")), "fresh")
	for range maxAttempts {
		<-cancelled
	}
}

func TestSlowLoadOutlastsImpatientCallers(t *testing.T) {
	f, proceed := newFixture(t, Options{}), make(chan struct{})
	patient := waitPatiently(f, func(ctx context.Context) (string, error) {
		<-proceed
		return "slow", ctx.Err()
	})
	joinAndGiveUp(f)
	for range 10 {
		giveUpOn(f, func(ctx context.Context) (string, error) { <-ctx.Done(); return "", ctx.Err() })
	}
	close(proceed)
	equal(t, "value", <-patient, "slow")
}

func TestDroppedDBIsFreed(t *testing.T) {
	ended := make(chan struct{})
	dropped := func() weak.Pointer[DB] {
		var d *DB
		d = must(New(Options{Interval: time.Millisecond, OnRemove: func(Removal) { d.Stats() }}))
		equal(t, "Set", d.Set("k", "v", time.Hour), nil)
		running := &d.background
		go func() { running.Wait(); close(ended) }()
		return weak.Make(d)
	}()
	eventually(t, func() bool { runtime.GC(); return dropped.Value() == nil })
	<-ended
}

func TestLookupsFinishARehash(t *testing.T) {
	f := newFixture(t, Options{})
	f.do(func(tx *Tx) {
		h := must(tx.Hash("k"))
		for i := range 1025 {
			h.Set(name("f", i), "v")
		}
	})
	before := f.Stats().Memory
	for range 1024 {
		f.do(func(tx *Tx) { must(tx.Hash("k")).Get("f0") })
	}
	equal(t, "the old buckets are freed", f.Stats().Memory < before, true)
	f.must(f.check())
}
