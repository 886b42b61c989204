package db

import (
	"bytes"
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/redisds/redisds/object"
)

func TestKeyLivesThroughItsDeadline(t *testing.T) {
	var removed []Removal
	f := newFixture(t, Options{OnRemove: func(r Removal) { removed = append(removed, r) }})
	f.set("k", "v", time.Nanosecond) // this rounds up
	f.advance(time.Millisecond)
	equal(t, "at the deadline", must(f.Get("k")), "v")

	f.advance(time.Millisecond)
	equal(t, "expired unseen", f.figures().Expired, 0)
	_, err := f.Get("k")
	fails(t, "past the deadline", err, ErrNotFound)
	equal(t, "expired", f.figures().Expired, 1)
	same(t, "removals", removed, Removal{Key: "k"})
}

func TestClockStandsStillInATx(t *testing.T) {
	f := newFixture(t, Options{})
	f.set("k", "v", time.Second)
	f.do(func(tx *Tx) {
		f.advance(time.Hour)
		equal(t, "exists", tx.Exists("k"), true)
	})
}

func TestDeadlineAtTheUnixEpoch(t *testing.T) {
	f := newFixture(t, Options{})
	f.advance(time.Unix(-1, 0).Sub(epoch))
	f.set("k", "v", time.Second)
	f.advance(2 * time.Second)
	same(t, "keys", f.keys())
}

func TestMaintainRemovesTheDeadOfEveryDatabase(t *testing.T) {
	f := newFixture(t, Options{})
	for _, index := range []int{0, 3, 15} {
		for i := range 500 {
			f.set(name("dead", i), "", time.Second)
		}
		f.set("later", "", time.Hour)
		f.set("never", "", 0)
		f.do(func(tx *Tx) { f.must(tx.Swap(0, 15-index)) })
	}
	f.Maintain()
	equal(t, "expired early", f.figures().Expired, 0)
	f.advance(time.Minute)
	eventually(t, func() bool { f.Maintain(); return f.figures().Expired == 1500 })
	same(t, "left", f.figures().Databases, DatabaseStats{0, 2, 1}, DatabaseStats{12, 2, 1}, DatabaseStats{15, 2, 1})
}

func TestOneCycleVisitsEveryDatabase(t *testing.T) {
	f := newFixture(t, Options{})
	eventually(t, func() bool { // a busy machine may cut a cycle short
		for _, index := range []int{2, 1, 0} {
			f.set("k", "", time.Second)
			f.do(func(tx *Tx) { f.must(tx.Swap(0, index)) })
		}
		f.advance(time.Minute)
		f.Maintain()
		return len(f.figures().Databases) == 0
	})
}

func TestDatabaseFullOfTheDeadStarvesNoOther(t *testing.T) {
	const dead = 20 * roundKeys * minShards
	f := newFixture(t, Options{MaxMemory: 1}) // a low limit gives few shards
	f.configure(func(o *Options) { o.MaxMemory = 0 })
	f.set("k", "", time.Second)
	f.do(func(tx *Tx) { f.must(tx.Swap(0, 1)) })
	for i := range dead {
		f.set(name("k", i), "", time.Second)
	}
	f.advance(time.Minute)
	f.clock.injected = func() time.Time { // so that a cycle has time for one round
		time.Sleep(slowCycle)
		return f.time()
	}
	eventually(t, func() bool { f.Maintain(); return f.keyCount(1) == 0 })
	equal(t, "the first is unfinished", f.keyCount(0) > 0, true)
}

func TestCycleStopsWhereFewAreDead(t *testing.T) {
	f := newFixture(t, Options{})
	for i := range 5000 {
		f.set(name("k", i), "", time.Duration(1+i%50)*time.Hour)
	}
	f.advance(90 * time.Minute) // one key in 50 expires
	f.Maintain()
	if expired := f.figures().Expired; expired > 40 {
		t.Errorf("one cycle found %d of 100 dead keys, so it did not stop at a sample", expired)
	}
}

func TestBackgroundExpiry(t *testing.T) {
	clock, removed := new(fixture), make(chan Removal, 1)
	d := must(New(Options{Now: clock.time, Interval: time.Millisecond, OnRemove: func(r Removal) { removed <- r }}))
	defer d.Close()
	equal(t, "Set", d.Set("k", "v", time.Hour), nil)
	clock.advance(2 * time.Hour)
	equal(t, "removal", <-removed, Removal{Key: "k"})
}

// Keys that expire together are stored together. That must not mislead the sampling.
func TestCycleFindsTheDeadBehindTheLiving(t *testing.T) {
	for _, keys := range []int{90, 8192, 11_790, 20_000} {
		f := newFixture(t, Options{})
		for i := range keys {
			f.set(name("k", i), "", []time.Duration{time.Hour, time.Second}[2*i/keys])
		}
		f.advance(time.Minute)
		f.expireCycle(time.Hour)
		// Samples are small, so a cycle may stop by chance while a quarter of the keys
		// have expired.
		if left := f.keyCount(0); left-keys/2 > left/3 {
			t.Errorf("%d keys: a cycle stopped with %d of %d dead", keys, left-keys/2, left)
		}
	}
}

func TestFarDeadlineDoesNotOverflow(t *testing.T) {
	f := newFixture(t, Options{})
	for at, stays := range map[time.Time]bool{
		time.Unix(1<<62, 0): true, time.Unix(math.MaxInt64, 0): true, time.Unix(math.MaxInt64/1000, 999e6): true,
		time.Unix(-1<<62+1<<40, 0): false,
	} {
		f.set("k", "v", 0)
		f.do(func(tx *Tx) { tx.Expire("k", at) })
		f.must(f.Load(bytes.NewReader(f.saved()), LoadOptions{}))
		equal(t, fmt.Sprint("the key stays until second ", at.Unix()), len(f.keys()) == 1, stays)
	}
}

func TestScanRemovesTheExpired(t *testing.T) {
	f := newFixture(t, Options{})
	for i := range 50 {
		f.set(name("k", i), "", time.Second)
	}
	f.advance(time.Minute)
	same(t, "KEYS", f.keys())
	equal(t, "keys left by KEYS", f.keyCount(0), 50)
	f.do(func(tx *Tx) { tx.Scan(0, object.ScanOptions{Count: 1000}) })
	equal(t, "keys left by SCAN", f.keyCount(0), 0)
}

func TestScanMissesNothingWhileShardsGrowAndShrink(t *testing.T) {
	f, unseen := newFixture(t, Options{}), map[string]bool{}
	for i := range 500 {
		f.set(name("k", i), "", 0)
		unseen[name("k", i)] = true
	}
	for cursor, call := uint64(0), 0; call == 0 || cursor != 0; call++ {
		f.do(func(tx *Tx) {
			var keys []string
			keys, cursor = tx.Scan(cursor, object.ScanOptions{Count: 60})
			for _, key := range keys {
				delete(unseen, key)
			}
			for i := 0; i < 3000 && call < 8; i++ {
				if !tx.Delete(name("extra", i)) {
					tx.PutString(name("extra", i), "", time.Time{})
				}
			}
		})
	}
	equal(t, "keys missed", len(unseen), 0)
}

func TestCycleThatRunsOutOfTimeIsFollowedByFastOnes(t *testing.T) {
	f := newFixture(t, Options{})
	for i := range 100 {
		f.set(name("k", i), "", time.Second)
	}
	f.advance(time.Minute)
	f.clock.injected = func() time.Time { // so that the first cycle has time for one round
		if f.Stats().Expired == 0 {
			time.Sleep(slowCycle)
		}
		return f.time()
	}
	onlyTick := make(chan time.Time, 1)
	onlyTick <- epoch
	f.background.Add(1)
	go func() {
		defer f.background.Done()
		f.maintainOn(onlyTick)
	}()
	eventually(t, func() bool { return f.keyCount(0) == 0 })
}

// The cycle itself would depend on time, so this test looks at one round.
func TestCycleGoesOnWhileFieldsAreDue(t *testing.T) {
	f := newFixture(t, Options{Encoding: object.Valkey91()})
	f.do(func(tx *Tx) {
		h := must(tx.Hash("h"))
		h.Set("stays", "v")
		for i := range fieldsPerStep + 1 {
			h.Set(name("f", i), "v")
			must(h.Expire(name("f", i), tx.Now().Add(time.Second)))
		}
	})
	f.advance(time.Minute)
	equal(t, "another round follows", f.expireIn(f.shardIndex(f.key(0, "h").Hash), 0), true)
}
