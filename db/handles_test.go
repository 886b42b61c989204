package db

import (
	"testing"
	"time"

	"github.com/redisds/redisds/object"
)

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
	})
}

func TestReleaseStoresAndForgets(t *testing.T) {
	f := newFixture(t, Options{})
	f.do(func(tx *Tx) {
		for i := range 3 * fewHandles {
			must(tx.List(name("k", i))).PushBack("a")
		}
		tx.Release()
		equal(t, "values remembered", tx.t.count+len(tx.t.more), 0)
		must(tx.List("k20")).PushBack("b")
		equal(t, "keys", tx.Len(), 3*fewHandles)
	})
	same(t, "list", f.list("k20"), "a", "b")
}

func TestValueOutlastsTheLentNameOfItsKey(t *testing.T) {
	for _, others := range []int{0, fewHandles} {
		f := newFixture(t, Options{})
		f.set("current", "monday", 0)
		f.do(func(tx *Tx) {
			tx.Borrow()
			for i := range others {
				must(tx.List(name("other", i)))
			}
			must(tx.List(must(tx.Get("current")))).PushBack("v")
			tx.PutString("current", "friday", time.Time{})
		})
		same(t, "keys", f.keys(), "current", "monday")
	}
	f := newFixture(t, Options{})
	f.set("current", "monday", 0)
	f.must(f.UpdateKeys([]string{"current", "monday"}, func(tx *Tx) error {
		tx.Borrow()
		must(tx.List(must(tx.Get("current")))).PushBack("v")
		tx.PutString("current", "friday", time.Time{})
		return nil
	}))
	same(t, "named keys", f.keys(), "current", "monday")
}
