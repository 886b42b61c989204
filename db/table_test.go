package db

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/redisds/redisds/object"
)

// A dict compares 32 bits of a hash, and Get trusts them for its first guess.
func TestKeysWithOneHash(t *testing.T) {
	f := newFixture(t, Options{})
	var a, b string
	for i, seen := 0, map[uint32]int{}; a == ""; i++ {
		hash := uint32(f.databases[0].hash(name("k", i)))
		if j, ok := seen[hash]; ok {
			a, b = name("k", i), name("k", j)
		}
		seen[hash] = i
	}
	for _, pad := range []string{"", strings.Repeat("v", maxText)} {
		f.set(a, a+pad, time.Second)
		_, err := f.Get(b)
		fails(t, "before it is set", err, ErrNotFound)
		f.set(b, b+pad, time.Hour)
		equal(t, "the first", must(f.Get(a)), a+pad)
		equal(t, "the second", must(f.Get(b)), b+pad)

		f.advance(time.Minute)
		f.Maintain()
		same(t, "keys", f.keys(), b)
		equal(t, "the survivor", must(f.Get(b)), b+pad)
		f.must(f.check())
		must(f.Delete(b))
	}
}

func bucketsOf(t *table) (n int) {
	for _, stats := range t.keys.Stats().Tables {
		n += stats.Buckets
	}
	return n
}

func TestCrampedDictGrowsLater(t *testing.T) {
	for cramped, most := range map[bool]int{false: 256, true: 416} {
		table := newTable(nil)
		table.cramped = cramped
		for i := 0; bucketsOf(table) <= 256; i++ {
			s := table.find(name("k", i))
			table.write(&s, contents{})
			table.keys.Rehash(math.MaxInt)
		}
		equal(t, "the most keys in 256 buckets", table.keys.Len()-1, most)
	}
}

func TestDeletesFinishTheShrinkThatTheyStart(t *testing.T) {
	f := newFixture(t, Options{})
	for i := range 4000 {
		f.set(name("k", i), "", 0)
	}
	for i := range 3650 { // the shrink starts at 409 keys
		must(f.Delete(name("k", i)))
	}
	equal(t, "buckets", bucketsOf(f.databases[0].table), 512)
}

func TestRepackingKeepsEverything(t *testing.T) {
	f := newFixture(t, Options{})
	for i := range 300 {
		f.set(name("k", i), strings.Repeat("v", i*20), time.Duration(i%3)*time.Hour)
		f.advance(time.Second)
	}
	f.push("list", "a")
	type facts struct {
		value    string
		deadline time.Time
		usage    Usage
	}
	seen := map[string]facts{}
	factsOf := func(tx *Tx, key string) facts {
		v, _ := tx.Peek(key)
		deadline, _ := tx.Deadline(key)
		usage, _ := tx.Usage(key)
		return facts{portrait(v), deadline, usage}
	}
	f.do(func(tx *Tx) {
		for _, key := range allKeys(tx) {
			seen[key] = factsOf(tx, key)
		}
	})
	for cursor, more := uint64(0), true; more; more = cursor != 0 {
		f.do(func(tx *Tx) {
			tx.current.table = tx.current.repacked(nil)
			var keys []string
			keys, cursor = tx.Scan(cursor, object.ScanOptions{Count: 50})
			for _, key := range keys {
				equal(t, key, factsOf(tx, key), seen[key])
				delete(seen, key)
			}
		})
	}
	equal(t, "keys that the scan missed", len(seen), 0)
}

func TestScanAmongOpenValues(t *testing.T) {
	f := newFixture(t, Options{})
	for i := range 100 {
		f.push(name("k", i), "a")
	}
	f.do(func(tx *Tx) {
		var lists []*object.List
		for i := range 100 {
			lists = append(lists, must(tx.List(name("k", i))))
		}
		_, cursor := tx.Scan(0, object.ScanOptions{Count: 1})
		for _, l := range lists {
			l.PopBack()
		}
		keys, _ := tx.Scan(cursor, object.ScanOptions{Count: 1000})
		same(t, "emptied lists", keys)
		equal(t, "keys, as none was settled", tx.current.keys.Len(), 100)
	})
}

func TestReleaseSettlesAndForgets(t *testing.T) {
	f := newFixture(t, Options{})
	f.do(func(tx *Tx) {
		for i := range 3 * handful {
			must(tx.List(name("k", i))).PushBack("a")
		}
		tx.Release()
		equal(t, "values remembered", len(f.open.all), 0)
		must(tx.List("k20")).PushBack("b")
		equal(t, "keys", tx.Len(), 3*handful)
	})
	same(t, "list", f.list("k20"), "a", "b")
}
