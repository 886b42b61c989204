package db

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/redisds/redisds/db/internal/stored"
	"github.com/redisds/redisds/internal/mem/footprint"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
)

// edit makes one change to a value of any type.
func edit(v object.Value, word string, remove bool) {
	switch v := v.(type) {
	case *object.String:
		if remove {
			must(v.SetBit(0, false))
		} else {
			must(v.Append(word))
		}
	case *object.List:
		v.PushBack(word)
		if remove {
			v.Remove(word, 0)
		}
	case *object.Hash:
		v.Set(word, word)
		if remove {
			v.Delete(word)
		}
	case *object.Set:
		v.Add(word)
		if remove {
			v.Remove(word)
		}
	case *object.ZSet:
		must(v.Add(word, float64(len(word))))
		if remove {
			v.Remove(word)
		}
	case *object.Stream:
		id := must(v.Add(object.Field{Name: word}))
		if remove {
			v.Delete(id)
		}
	}
}

// elementsOf returns a string's text, the elements of a list, the first names of a
// stream's entries, or the sorted members or fields of another type.
func elementsOf(v object.Value) (elements []string) {
	switch v := v.(type) {
	case *object.String:
		return []string{v.String()}
	case *object.List:
		return slices.Collect(v.All())
	case *object.Hash:
		return slices.Sorted(maps.Keys(maps.Collect(v.All())))
	case *object.Set:
		return slices.Sorted(v.All())
	case *object.ZSet:
		return slices.Sorted(maps.Keys(maps.Collect(v.All())))
	}
	for entry := range v.(*object.Stream).All() {
		elements = append(elements, entry.Fields[0].Name)
	}
	return elements
}

// portrait describes everything that a caller can see of a value, except the order of a
// hash table.
func portrait(v object.Value) string {
	if v.Encoding() == object.EncodingHashtable {
		return fmt.Sprint(v.Type(), v.Encoding(), v.(interface{ Len() int }).Len())
	}
	return fmt.Sprintf("%v %v %q", v.Type(), v.Encoding(), must(rdb.Dump(v, rdb.Options{})))
}

// However often a value is stored and read back, it must equal a value that got the same
// edits and was never stored.
func TestStoringChangesNothing(t *testing.T) {
	words := rapid.SampledFrom([]string{"1", "70000", "007", "a", "b", strings.Repeat("x", 40), strings.Repeat("y", 64), strings.Repeat("z", 300)})
	rapid.Check(t, func(t *rapid.T) {
		cfg := rapid.SampledFrom([]func() *object.Config{object.Redis30, object.Redis62, object.Redis72}).Draw(t, "profile")()
		f := newFixture(t, Options{Encoding: cfg})
		free := rapid.SampledFrom([]object.Value{
			object.NewString(cfg, words.Draw(t, "text")), object.NewList(cfg), object.NewHash(cfg), object.NewSet(cfg), object.NewZSet(cfg),
		}).Draw(t, "value")
		if free.Type() != object.TypeString {
			edit(free, "2", false) // this is never removed
		}
		f.do(func(tx *Tx) { tx.Put("k", object.Clone(free)) })
		for _, word := range rapid.SliceOf(words).Draw(t, "words") {
			remove := rapid.Bool().Draw(t, "remove")
			f.do(func(tx *Tx) {
				if rapid.Bool().Draw(t, "borrow") {
					tx.Borrow()
				}
				v, _ := tx.Value("k")
				edit(v, word, remove)
			})
			edit(free, word, remove)
			f.do(func(tx *Tx) {
				v, _ := tx.Value("k")
				equal(t, "the stored value", portrait(v), portrait(free))
			})
		}
	})
}

func TestOnlyLargeValuesAreObjects(t *testing.T) {
	f := newFixture(t, Options{})
	boxes := func() (n int) {
		f.do(func(tx *Tx) {
			for _, key := range allKeys(tx) {
				if _, e := tx.t.lookup(key); !e.Record().Form().Inline() {
					n++
				}
			}
		})
		return n
	}
	f.set("text", strings.Repeat("v", stored.MaxInline), 0)
	f.push("list", "a")
	equal(t, "small", boxes(), 0)
	f.set("text", strings.Repeat("v", stored.MaxInline+1), 0)
	f.push("list", strings.Repeat("v", stored.MaxCompact))
	equal(t, "large", boxes(), 2)
	f.set("text", "v", 0)
	f.do(func(tx *Tx) { must(tx.List("list")).PopBack() })
	equal(t, "small again", boxes(), 0)
	same(t, "list", f.list("list"), "a")
}

func TestBorrowedValuesAllocateNothing(t *testing.T) {
	if footprint.Inflated() {
		t.Skip("this build copies")
	}
	f, keys := newFixture(t, Options{}), []string{"h", "l", "n", "s", "z"}
	work := func(tx *Tx) error {
		tx.Borrow()
		must(tx.Hash("h")).Set("field", "value")
		must(tx.List("l")).PushFront("element")
		must(tx.List("l")).Trim(0, 9)
		must(must(tx.String("n")).IncrBy(1000))
		must(tx.Set("s")).Add("1", "2", "3", "4", "5")
		must(tx.Set("s")).Remove("2")
		must(must(tx.ZSet("z")).Add("member", 1))
		return nil
	}
	for range 20 {
		f.must(f.UpdateKeys(keys, work))
	}
	equal(t, "allocations", testing.AllocsPerRun(100, func() { f.must(f.UpdateKeys(keys, work)) }), 0)
}
