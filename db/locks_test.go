package db

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"runtime"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/redisds/redisds/object"
)

// keyApartFrom returns a key that is in another shard than the given one.
func (f *fixture) keyApartFrom(key string) string {
	for i := 0; ; i++ {
		if f.shardOf(f.key(0, name("k", i))) != f.shardOf(f.key(0, key)) {
			return name("k", i)
		}
	}
}

// With a single lock for all shards, this would wait for ever.
func TestOtherShardsGoOnDuringATx(t *testing.T) {
	f := newFixture(t, Options{})
	other := f.keyApartFrom("held")
	f.do(func(tx *Tx) {
		tx.Exists("held")
		together(1, func(int) {
			f.set(other, "v", 0)
			f.must(f.UpdateKeys([]string{other}, func(tx *Tx) error {
				_, err := must(tx.String(other)).Append("w")
				return err
			}))
			equal(t, "Get", must(f.Get(other)), "vw")
		})
	})
}

func TestLimitedTxRefusesOtherKeys(t *testing.T) {
	f := newFixture(t, Options{})
	for _, count := range []int{1, 3 * fewHandles} {
		var keys []string
		for i := range count {
			keys = append(keys, name("k", i))
		}
		f.must(f.ViewKeys(keys, func(tx *Tx) error {
			for _, i := range rand.Perm(count) {
				tx.PutString(keys[i], "v", time.Time{})
			}
			for title, use := range map[string]func(){
				"Exists": func() { tx.Exists("other") }, "Move": func() { _ = tx.Move("k0", 0, "other") },
				"Len": func() { tx.Len() }, "Scan": func() { allKeys(tx) }, "Flush": tx.Flush,
			} {
				equal(t, title+" panics", panics(use), true)
			}
			return tx.Move("k0", 1, "k0")
		}))
		equal(t, "keys", len(f.keys()), count-1)
	}
}

// Every kind of transfer keeps the total the same. Every kind of reader must always see
// that total.
func TestReadersSeeOneInstant(t *testing.T) {
	const accounts, transfers = 40, 3000
	f, keys := newFixture(t, Options{}), []string(nil)
	for i := range accounts {
		keys = append(keys, name("k", i))
		f.set(keys[i], "0", 0)
	}
	sumOf := func(d *DB) (sum int) {
		f.must(d.GetMany(keys, func(_ int, value string) { sum += must(strconv.Atoi(value)) }))
		return sum
	}
	var writing atomic.Int32
	writing.Store(3)
	write := func(update func(keys []string, fn func(*Tx) error) error) {
		defer writing.Add(-1)
		for range transfers {
			pair := []string{keys[rand.N(accounts)], keys[rand.N(accounts)]}
			f.must(update(pair, func(tx *Tx) error {
				must(must(tx.String(pair[0])).IncrBy(7))
				must(must(tx.String(pair[1])).IncrBy(-7))
				return nil
			}))
		}
	}
	read := func(title string, sum func() int) {
		for writing.Load() > 0 {
			if got := sum(); got != 0 {
				t.Errorf("%s saw a sum of %d", title, got)
				return
			}
			runtime.Gosched()
		}
	}
	workers := []func(){
		func() { write(f.UpdateKeys) },
		func() { write(f.UpdateKeys) },
		func() { write(func(_ []string, fn func(*Tx) error) error { return f.Update(fn) }) },
		func() { read("GetMany", func() int { return sumOf(f.DB) }) },
		func() {
			read("View", func() (sum int) {
				f.do(func(tx *Tx) {
					for _, key := range keys {
						sum += must(strconv.Atoi(must(tx.Get(key))))
					}
				})
				return sum
			})
		},
		func() {
			loaded := newFixture(t, Options{})
			read("Save", func() int {
				f.must(loaded.Load(bytes.NewReader(f.saved()), LoadOptions{}))
				return sumOf(loaded.DB)
			})
		},
	}
	together(len(workers), func(i int) { workers[i]() })
}

// scramble makes one random change of any kind.
func scramble(f *fixture, r *rand.Rand) {
	key, other := name("k", r.IntN(200)), name("k", r.IntN(200))
	word := name(strings.Repeat("w", []int{1, 1, 700, 5000}[r.IntN(4)]), r.IntN(3))
	f.do(func(tx *Tx) {
		if r.IntN(2) == 0 {
			tx.Borrow()
		}
		f.must(tx.Select(r.IntN(2)))
		v, found := tx.Value(key)
		if !found {
			v = must(tx.List(key))
		}
		switch choice := r.IntN(400); {
		case choice == 0:
			tx.Flush()
		case choice == 1:
			f.must(tx.Swap(0, 1))
		case !found || choice < 40:
			cfg := tx.Config()
			v = []object.Value{object.NewString(cfg, ""), object.NewList(cfg), object.NewHash(cfg), object.NewSet(cfg), object.NewZSet(cfg), object.NewStream(cfg)}[r.IntN(6)]
			tx.Put(key, v)
		case choice < 80:
			tx.Delete(key)
		case choice < 120:
			f.must(tx.Move(key, r.IntN(2), other))
		case choice < 160:
			tx.Expire(key, tx.Now().Add(time.Duration(choice)*time.Hour))
		}
		edit(v, word, r.IntN(4) == 0 && v.Type() != object.TypeString) // even if its key is gone
	})
}

// contents is like the function described, but does not depend on encodings or on the
// order of a table.
func (f *fixture) contents() (lines []string) {
	f.do(func(tx *Tx) {
		for index := 0; tx.Select(index) == nil; index++ {
			for _, key := range allKeys(tx) {
				v, _ := tx.Peek(key)
				deadline, _ := tx.Deadline(key)
				lines = append(lines, fmt.Sprint(index, key, v.Type(), deadline, elementsOf(v)))
			}
		}
	})
	return lines
}

// saveDuring calls meanwhile each time that Save writes, and checks that the file has
// what the keyspace had at the start.
func saveDuring(t *testing.T, f *fixture, meanwhile func()) {
	want, loaded := f.contents(), newFixture(t, Options{})
	var file bytes.Buffer
	writes := 0
	f.must(f.Save(writerFunc(func(p []byte) (int, error) {
		writes++
		together(1, func(int) { meanwhile() })
		return file.Write(p)
	})))
	equal(t, "Save wrote several times", writes > 2, true)
	f.must(loaded.Load(&file, LoadOptions{}))
	got := loaded.contents()
	equal(t, "keys saved", len(got), len(want))
	for i := range got {
		if got[i] != want[i] {
			t.Fatalf("saved %.200s, want %.200s", got[i], want[i])
		}
	}
}

func TestSnapshotIsOfOneInstantWhileWritesGoOn(t *testing.T) {
	f, r := newFixture(t, Options{NoCompression: true}), rand.New(rand.NewPCG(1, 2))
	for range 3 {
		for i := range 100 { // so that the file is written in several pieces
			f.set(name("filler", i), strings.Repeat("f", 3000), 0)
		}
		for range 200 {
			scramble(f, r)
		}
		saveDuring(t, f, func() {
			for range 100 {
				scramble(f, r)
			}
		})
	}
}

// hugeValues returns a keyspace whose key "k" takes several writes to save.
func hugeValues(t *testing.T) (fixtures []*fixture) {
	for _, v := range []object.Value{
		object.NewString(nil, ""), object.NewList(nil), object.NewHash(nil), object.NewSet(nil), object.NewZSet(nil), object.NewStream(nil),
	} {
		for i := range 400 {
			edit(v, name(strings.Repeat("v", 1000), i), false)
		}
		f := newFixture(t, Options{NoCompression: true})
		f.do(func(tx *Tx) { tx.Put("k", v) })
		fixtures = append(fixtures, f)
	}
	return fixtures
}

func TestHugeValueIsReadAndEditedWhileItIsSaved(t *testing.T) {
	for _, f := range hugeValues(t) {
		step := 0
		saveDuring(t, f, func() {
			step++
			f.do(func(tx *Tx) {
				v, _ := tx.Value("k")
				elementsOf(v)
				if step > 1 {
					edit(v, name("new", step), false)
				}
			})
		})
	}
}

func TestFailedSaveOfAHugeValueLeavesNothingRunning(t *testing.T) {
	for _, f := range hugeValues(t) {
		goroutines := runtime.NumGoroutine()
		fails(t, "Save", f.Save(writerFunc(func([]byte) (int, error) { return 0, io.ErrShortWrite })), io.ErrShortWrite)
		equal(t, "panics", panics(func() { _ = f.Save(writerFunc(nil)) }), true)
		eventually(t, func() bool { return runtime.NumGoroutine() <= goroutines })
		saveDuring(t, f, func() {})
	}
}

func TestSnapshotThatHasBegunSurvivesClose(t *testing.T) {
	f := hugeValues(t)[1]
	saveDuring(t, f, func() { f.must(f.Close()) })
}

// A long eviction calls OnRemove from time to time. Here OnRemove acts as another caller.
func TestOthersDoOnlyTheirShareOfALongEviction(t *testing.T) {
	const keys = 6 * bulkKeys
	var f *fixture
	var visited atomic.Bool
	f = newFixture(t, Options{Policy: AllKeysLRU, OnRemove: func(Removal) {
		if visited.Swap(true) {
			return
		}
		before := f.Stats().Evicted
		err := errors.Join(f.Set("new", "v", 0), f.Update(func(*Tx) error { return nil }))
		if evicted := f.Stats().Evicted - before; evicted > 20 {
			t.Errorf("a small write evicted %d keys", evicted)
		}
		err = errors.Join(err, f.Set("large", strings.Repeat("v", bulkBytes+1000), 0))
		if evicted := f.Stats().Evicted - before; err != nil || before > bulkKeys || evicted > 600 {
			t.Errorf("after %d evictions, another caller made %d and got the error %v", before, evicted, err)
		}
	}})
	for i := range keys {
		f.set(name("k", i), strings.Repeat("v", 100), 0)
	}
	limit := f.Stats().Memory / 8
	f.configure(func(o *Options) { o.MaxMemory = limit })
	equal(t, "the other caller ran", visited.Load(), true)
	equal(t, "within the limit", f.Stats().Memory <= limit, true)
}

func TestRandomKeyAmongTheExpiredDoesLittleWork(t *testing.T) {
	for _, ttl := range []time.Duration{time.Second, time.Hour, 0} {
		f := newFixture(t, Options{})
		for i := range 10 * maxRandomDraws {
			f.set(name("k", i), "", time.Second)
		}
		f.set("k77", "", ttl)
		f.advance(time.Minute)
		f.do(func(tx *Tx) {
			key, found := tx.RandomKey()
			equal(t, "found", found, ttl != time.Second)
			equal(t, "it is the living key", key == "k77", found)
		})
		equal(t, "few were removed", f.Stats().Expired <= maxRandomDraws, true)
	}
}

func TestUseDuringALongSaveIsNotTakenForAWrappedClock(t *testing.T) {
	f, loaded := newFixture(t, Options{Policy: AllKeysLRU, NoCompression: true}), newFixture(t, Options{})
	var keys []string
	for i := range 100 {
		keys = append(keys, name("k", i))
		f.set(keys[i], strings.Repeat("v", 3000), 0)
	}
	f.advance(time.Minute)
	var file bytes.Buffer
	f.must(f.Save(writerFunc(func(p []byte) (int, error) {
		f.advance(time.Hour)
		f.must(f.GetMany(keys[:50], func(int, string) {}))
		return file.Write(p)
	})))
	f.must(loaded.Load(&file, LoadOptions{}))
	for i, key := range keys {
		if idle := loaded.usage(key).Idle; idle != time.Minute && (idle != 0 || i >= 50) {
			t.Errorf("%s was saved as idle for %v", key, idle)
		}
	}
}
