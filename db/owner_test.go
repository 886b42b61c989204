package db

import (
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/redisds/redisds/db/internal/stored"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/stream"
)

// forEachValue runs a test once for each type and size of value. The keyspace has the
// value at key "k". kept is that value, taken from a Tx that has ended.
func forEachValue(t *testing.T, test func(t *testing.T, f *fixture, kept object.Value)) {
	for _, size := range []int{1, 2 * stored.MaxInline} {
		for _, v := range []object.Value{
			object.NewString(nil, ""), object.NewList(nil), object.NewHash(nil), object.NewSet(nil), object.NewZSet(nil), object.NewStream(nil),
		} {
			t.Run(fmt.Sprint(v.Type(), size), func(t *testing.T) {
				f := newFixture(t, Options{})
				edit(v, strings.Repeat("v", size), false)
				f.do(func(tx *Tx) { tx.Put("k", v) })
				test(t, f, v)
			})
		}
	}
}

func (f *fixture) length(key string) (n int) {
	f.do(func(tx *Tx) {
		if v, ok := tx.Peek(key); ok {
			n = v.Len()
		}
	})
	return n
}

func TestPutCopiesWhatIsAnothers(t *testing.T) {
	forEachValue(t, func(t *testing.T, f *fixture, kept object.Value) {
		other, length := newFixture(t, Options{}), f.length("k")
		f.do(func(tx *Tx) {
			tx.Put("later", kept)
			v, _ := tx.Value("k")
			other.do(func(tx *Tx) { tx.Put("during", v) })
			edit(v, "more", false)
		})
		same(t, "lengths", []int{f.length("later"), other.length("during")}, length, length)
		equal(t, "the original has grown", f.length("k") > length, true)
		f.must(f.Save(io.Discard))
	})
}

func TestLateEditPanics(t *testing.T) {
	forEachValue(t, func(t *testing.T, f *fixture, given object.Value) {
		var handedOut object.Value
		f.do(func(tx *Tx) { handedOut, _ = tx.Value("k") })
		before := f.described()
		for _, v := range []object.Value{given, handedOut} {
			equal(t, "between transactions", panics(func() { edit(v, "late", false) }), true)
			f.do(func(tx *Tx) {
				tx.Value("k")
				equal(t, "in a later one", panics(func() { edit(v, "late", false) }), true)
			})
		}
		same(t, "keyspace", f.described(), before...)
	})
}

func TestLateWorkOnAGroupPanics(t *testing.T) {
	var g *object.StreamGroup
	newFixture(t, Options{}).do(func(tx *Tx) { g = must(must(tx.Stream("s")).CreateGroup("g", stream.ID{}, 0)) })
	equal(t, "panics", panics(func() { g.CreateConsumer("late") }), true)
}

func TestValueOfADeletedKeyIsFree(t *testing.T) {
	forEachValue(t, func(t *testing.T, f *fixture, _ object.Value) {
		var v object.Value
		f.do(func(tx *Tx) {
			v, _ = tx.Value("k")
			tx.Delete("k")
		})
		length := v.Len()
		edit(v, "more", false)
		equal(t, "it has grown", v.Len() > length, true)
		same(t, "keys", f.keys())
	})
}

func TestEditDoesNotReachBytesThatWereHandedOut(t *testing.T) {
	f := newFixture(t, Options{})
	var earlier *object.Hash
	f.do(func(tx *Tx) { must(tx.Hash("h")).Set("f", "old") })
	f.do(func(tx *Tx) { earlier = must(tx.Hash("h")) })
	f.do(func(tx *Tx) { must(tx.Hash("h")).Set("f", "new") })
	value, _ := earlier.Get("f")
	equal(t, "the earlier reader's value", value, "old")
}

// A large value from an earlier Tx shares its body with its key, which another
// goroutine may be editing.
func TestPutOfAnOldValueWaitsForItsKey(t *testing.T) {
	f, kept := newFixture(t, Options{}), object.NewList(nil)
	kept.PushBack(strings.Repeat("v", 10*stored.MaxInline), "w")
	f.do(func(tx *Tx) { tx.Put("k", kept) })
	copies := make(chan int)
	f.must(f.UpdateKeys([]string{"k"}, func(tx *Tx) error {
		l := must(tx.List("k"))
		l.PushBack("half")
		go f.Update(func(tx *Tx) error {
			tx.Put("copy", kept)
			copies <- must(tx.List("copy")).Len()
			return nil
		})
		time.Sleep(20 * time.Millisecond) // a Put that does not wait copies now
		l.PushBack("done")
		return nil
	}))
	equal(t, "length of the copy", <-copies, 4)
}
