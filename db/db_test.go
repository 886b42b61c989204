package db

import (
	"bytes"
	"context"
	"errors"
	"io"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/redisds/redisds/internal/mem/footprint"
	"github.com/redisds/redisds/object"
)

func TestBadOptions(t *testing.T) {
	for want, o := range map[string]Options{
		"MaxMemory": {MaxMemory: -1}, "Policy(8)": {Policy: 8}, "Samples": {Samples: -1}, "Databases": {Databases: -1},
	} {
		if _, err := New(o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want one that names %s", err, want)
		}
	}
}

func TestPolicyNames(t *testing.T) {
	for p := range VolatileTTL + 1 {
		equal(t, "parsed", must(ParsePolicy(strings.ToUpper(p.String()))), p)
	}
	_, err := ParsePolicy("lru")
	equal(t, "a bad name fails", err != nil, true)
}

func TestConfigIsCopied(t *testing.T) {
	cfg := object.Redis72()
	f := newFixture(t, Options{Encoding: cfg})
	cfg.HashMaxEntries = 0
	encodingAfter := func(field string) (e object.Encoding) {
		f.do(func(tx *Tx) {
			tx.Options().Encoding.HashMaxEntries = 0
			h := must(tx.Hash("h"))
			h.Set(field, "")
			e = h.Encoding()
		})
		return e
	}
	equal(t, "encoding", encodingAfter("a"), object.EncodingListpack)
	f.configure(func(o *Options) { o.Encoding.HashMaxEntries = 1 })
	equal(t, "encoding once configured", encodingAfter("b"), object.EncodingHashtable)
}

func TestErrors(t *testing.T) {
	f := newFixture(t, Options{})
	f.push("list", "x")
	_, err := f.Get("list")
	fails(t, "Get of a list", err, ErrWrongType)
	equal(t, "a negative ttl fails", f.Set("k", "v", -1) != nil, true)
	fails(t, "Update", f.Update(func(*Tx) error { return io.EOF }), io.EOF)
	f.do(func(tx *Tx) {
		_, err := tx.ZSet("list")
		fails(t, "ZSet of a list", err, ErrWrongType)
		f.must(tx.Select(15))
		for _, err := range []error{tx.Select(16), tx.Select(-1), tx.Swap(0, 16), tx.Move("list", 16, "k")} {
			fails(t, "a database out of range", err, ErrDatabase)
		}
	})
}

func TestTxIsInvalidAfterwards(t *testing.T) {
	f := newFixture(t, Options{})
	var kept *Tx
	f.do(func(tx *Tx) { kept = tx })
	equal(t, "panics", panics(func() { kept.Exists("k") }), true)
}

func TestStringsKeepTheirEncoding(t *testing.T) {
	f := newFixture(t, Options{})
	for key, text := range map[string]string{"int": "12", "embstr": "text", "raw": strings.Repeat("x", 45), "appended": "1", "float": "1"} {
		f.set(key, text, 0)
	}
	f.do(func(tx *Tx) {
		must(must(tx.String("appended")).Append("2"))
		must(must(tx.String("float")).IncrByDecimal("1"))
	})
	f.do(func(tx *Tx) {
		for key, want := range map[string]string{"int": "int", "embstr": "embstr", "raw": "raw", "appended": "raw", "float": "embstr"} {
			equal(t, key, must(tx.String(key)).Encoding().String(), want)
		}
	})
}

func TestEmptiedStreamStays(t *testing.T) {
	f := newFixture(t, Options{})
	f.do(func(tx *Tx) {
		must(tx.Stream("untouched"))
		s := must(tx.Stream("emptied"))
		s.Delete(must(s.Add(object.Field{Name: "f"})))
	})
	same(t, "keys", f.keys(), "emptied")
}

func TestValueFollowsItsKey(t *testing.T) {
	f := newFixture(t, Options{})
	f.set("text", "a", 0)
	f.push("list", "a")
	f.do(func(tx *Tx) {
		text, list := must(tx.String("text")), must(tx.List("list"))
		f.must(tx.Move("text", 0, "moved"))
		must(text.Append("b"))

		f.must(tx.Swap(0, 1))
		tx.Put("copy", list)
		list.PushBack("b")
		same(t, "keys", allKeys(tx), "copy")
		equal(t, "the copy's length", must(tx.List("copy")).Len(), 1)
		f.must(tx.Swap(0, 1))
	})
	equal(t, "moved", must(f.Get("moved")), "ab")
	same(t, "list", f.list("list"), "a", "b")
}

func TestScanAndRandomKeySkipTheDead(t *testing.T) {
	f := newFixture(t, Options{})
	for i := range 50 {
		f.set(name("dead", i), "", time.Second)
	}
	f.set("live", "", 0)
	f.advance(time.Minute)
	f.do(func(tx *Tx) {
		var found []string
		for cursor, first := uint64(0), true; first || cursor != 0; first = false {
			var keys []string
			keys, cursor = tx.Scan(cursor, object.ScanOptions{})
			found = append(found, keys...)
		}
		same(t, "scanned", found, "live")
		key, _ := tx.RandomKey()
		equal(t, "random key", key, "live")
	})
}

func TestHitsAndMisses(t *testing.T) {
	f := newFixture(t, Options{})
	f.set("k", "v", time.Hour)
	for _, key := range []string{"k", "k", "missing"} {
		_, _ = f.Get(key)
		f.do(func(tx *Tx) { tx.Value(key) })
		f.must(f.Update(func(tx *Tx) error { tx.Value(key); return nil }))
	}
	stats := f.figures()
	same(t, "hits and misses", []int64{stats.Hits, stats.Misses}, 4, 2)
	same(t, "databases", stats.Databases, DatabaseStats{Keys: 1, Volatile: 1})
}

func TestGetAndSetDoNotAllocate(t *testing.T) {
	if footprint.Inflated() {
		t.Skip("this build copies")
	}
	f, buf := newFixture(t, Options{}), make([]byte, 0, 8)
	f.set("long", strings.Repeat("v", 1<<20), 0)
	equal(t, "allocations", testing.AllocsPerRun(100, func() {
		f.set("k", "v", time.Hour)
		must(f.AppendGet(buf, "k"))
		must(f.Get("long"))
	}), 0)
}

func TestCloseLeavesNoGoroutine(t *testing.T) {
	running := func() bool {
		stacks := make([]byte, 1<<20)
		return bytes.Contains(stacks[:runtime.Stack(stacks, true)], []byte("created by github.com/redisds/redisds/db.New"))
	}
	d := must(New(Options{Interval: time.Microsecond}))
	equal(t, "running before", running(), true)
	equal(t, "Close", errors.Join(d.Close(), d.Close()), nil)
	eventually(t, func() bool { return !running() })

	_, getErr := d.Get("k")
	_, deleteErr := d.Delete("k")
	d.Maintain()
	for _, err := range []error{
		getErr, deleteErr, d.Set("k", "v", 0), d.View(nil), d.Update(nil), d.Wait(context.Background(), Await{}, nil),
		d.Save(io.Discard), d.Load(nil, LoadOptions{}),
	} {
		fails(t, "after Close", err, ErrClosed)
	}
}

// eventually yields to other goroutines until they have made ready true.
func eventually(t *testing.T, ready func() bool) {
	t.Helper()
	for end := time.Now().Add(time.Minute); !ready(); runtime.Gosched() {
		if time.Now().After(end) {
			t.Fatal("it never happened")
		}
	}
}

func together(n int, fn func(i int)) {
	var group sync.WaitGroup
	for i := range n {
		group.Add(1)
		go func() {
			defer group.Done()
			fn(i)
		}()
	}
	group.Wait()
}

// This is mostly for the race detector.
func TestEverythingAtOnce(t *testing.T) {
	for _, policy := range []Policy{AllKeysLRU, AllKeysLFU} {
		d := must(New(Options{MaxMemory: 32 << 10, Policy: policy, Interval: time.Millisecond}))
		together(4, func(worker int) {
			for i := range 2000 {
				key := name("k", i*(worker+1)%700)
				if err := d.Set(key, key, time.Duration(i%3)*time.Millisecond); err != nil {
					t.Error(err)
				}
				if got, err := d.Get(key); err == nil && got != key {
					t.Errorf("%s holds %s", key, got)
				}
				if i%400 == worker {
					var file bytes.Buffer
					configure := func(tx *Tx) error { return tx.Configure(tx.Options()) }
					if err := errors.Join(d.Save(&file), d.Load(&file, LoadOptions{}), d.View(configure)); err != nil {
						t.Error(err)
					}
				}
			}
		})
		equal(t, "check", errors.Join(d.check(), d.Close()), nil)
	}
}
