package btree

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestMapMatchesModel(t *testing.T) {
	integer := func(i int) int { return i }
	t.Run("integers", checkMap(NewMap[int, int], cmp.Compare[int], integer))
	t.Run("zero value with strings", checkMap(func() *Map[string, int] { return new(Map[string, int]) }, cmp.Compare[string],
		func(i int) string { return fmt.Sprint([]string{"", "user:", "/a/long/path/"}[i%3], i) }))
	t.Run("floats", checkMap(NewMap[float64, int], cmp.Compare[float64], func(i int) float64 { return math.Log(float64(i - 40)) }))
	coarse := func(a, b int) int { return b/2 - a/2 }
	t.Run("descending with equal keys", checkMap(func() *Map[int, int] { return NewMapFunc[int, int](coarse) }, coarse, integer))
}

type entry[K any] struct {
	key   K
	value int
}

// A side is a map and the sorted slice that it must equal.
type side[K any] struct {
	m     *Map[K, int]
	model []entry[K]
}

// A mapMachine edits several maps that are clones of one another, and checks all of them
// after each action.
type mapMachine[K any] struct {
	*side[K] // the one that is being edited
	sides    []*side[K]
	t        *rapid.T
	r        *rand.Rand
	compare  func(a, b K) int
	keyOf    func(int) K
}

const keyCount = 2000

func checkMap[K any](newMap func() *Map[K, int], compare func(a, b K) int, keyOf func(int) K) func(*testing.T) {
	return rapid.MakeCheck(func(t *rapid.T) {
		first := &side[K]{m: newMap()}
		c := &mapMachine[K]{first, []*side[K]{first}, t, rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)), compare, keyOf}
		repeat := func(most int, action func()) func(*rapid.T) {
			return func(*rapid.T) {
				for range c.r.IntN(most) {
					action()
				}
			}
		}
		t.Repeat(map[string]func(*rapid.T){
			"set": repeat(400, func() { c.set(c.someKey()) }),
			"set in order": func(*rapid.T) {
				for i := c.r.IntN(keyCount); i < keyCount && c.r.IntN(100) > 0; i++ {
					c.set(keyOf(i))
				}
			},
			"delete":      repeat(200, func() { c.delete(c.someKey()) }),
			"pop":         repeat(40, c.pop),
			"search":      repeat(20, c.search),
			"walk":        repeat(3, c.walk),
			"delete many": repeat(2, c.deleteMany),
			"clone":       func(*rapid.T) { c.clone() },
			"switch":      func(*rapid.T) { c.side = c.sides[c.r.IntN(len(c.sides))] },
			"":            func(*rapid.T) { c.check() },
		})
	})
}

func (c *mapMachine[K]) someKey() K { return c.keyOf(c.r.IntN(keyCount)) }

func (c *mapMachine[K]) find(key K) (int, bool) {
	return slices.BinarySearchFunc(c.model, key, func(e entry[K], key K) int { return c.compare(e.key, key) })
}

func (c *mapMachine[K]) same(a, b entry[K]) bool {
	return c.compare(a.key, b.key) == 0 && a.value == b.value
}

// expect returns a check that a result is the entry of a rank, or is missing if none has it.
func (c *mapMachine[K]) expect(what string, rank int) func(K, int, bool) {
	return func(key K, value int, ok bool) {
		if ok != (rank >= 0 && rank < len(c.model)) || ok && !c.same(entry[K]{key, value}, c.model[rank]) {
			c.t.Fatalf("%s gave %v, %d, %t; want rank %d of %v", what, key, value, ok, rank, c.model)
		}
	}
}

func (c *mapMachine[K]) clone() {
	c.sides = slices.DeleteFunc(c.sides, func(s *side[K]) bool { return s != c.side && c.r.IntN(3) == 0 })
	c.sides = append(c.sides, &side[K]{c.m.Clone(), slices.Clone(c.model)})
}

func (c *mapMachine[K]) set(key K) {
	value := c.r.Int()
	i, had := c.find(key)
	if !had {
		c.model = slices.Insert(c.model, i, entry[K]{key, value})
	}
	if c.r.IntN(4) == 0 {
		if actual, found := c.m.GetOrSet(key, value); found != had || actual != c.model[i].value {
			c.t.Fatalf("GetOrSet(%v) = %d, %t", key, actual, found)
		}
		return
	}
	c.model[i].value = value
	if c.m.Set(key, value) == had {
		c.t.Fatalf("Set(%v) = %t", key, had)
	}
}

func (c *mapMachine[K]) delete(key K) {
	i, had := c.find(key)
	if c.m.Delete(key) != had {
		c.t.Fatalf("Delete(%v) = %t", key, !had)
	}
	c.model = slices.Delete(c.model, i, i+int(bit(had)))
}

func (c *mapMachine[K]) pop() {
	pop, i := c.m.PopFirst, 0
	if c.r.IntN(2) == 0 {
		pop, i = c.m.PopLast, len(c.model)-1
	}
	c.expect("a pop", i)(pop())
	if len(c.model) > 0 {
		c.model = slices.Delete(c.model, i, i+1)
	}
}

func (c *mapMachine[K]) deleteMany() {
	low, high := c.someKey(), c.someKey()
	gone := func(e entry[K]) bool { return c.compare(e.key, low) >= 0 && c.compare(e.key, high) < 0 }
	switch c.r.IntN(8) {
	case 0:
		c.m.Clear()
		c.model = nil
	case 1, 2:
		c.m.DeleteFunc(func(key K, value int) bool { return gone(entry[K]{key, value}) })
	default:
		c.m.DeleteRange(c.m.KeyRange(Inclusive(low), Exclusive(high)))
	}
	c.model = slices.DeleteFunc(c.model, gone)
}

func (c *mapMachine[K]) search() {
	key := c.someKey()
	i, had := c.find(key)
	value, ok := c.m.Get(key)
	rank, found := c.m.Rank(key)
	if ok != had || found != had || c.m.Contains(key) != had || rank != i || had && value != c.model[i].value {
		c.t.Fatalf("%v: Get = %d, %t; Rank = %d, %t; want rank %d, %t", key, value, ok, rank, found, i, had)
	}
	c.expect("Ceiling", i)(c.m.Ceiling(key))
	c.expect("Floor", i-int(bit(!had)))(c.m.Floor(key))
	c.expect("First", 0)(c.m.First())
	c.expect("Last", len(c.model)-1)(c.m.Last())
	if had {
		key, value := c.m.At(i)
		c.expect("At", i)(key, value, true)
	}
}

// walk edits and clones the map during a loop from a key, and uses the model to predict
// the next entry.
func (c *mapMachine[K]) walk() {
	from := c.someKey()
	next, had := c.find(from)
	walk, d := c.m.From(from), 1
	if c.r.IntN(2) == 0 {
		walk, d, next = c.m.BackwardFrom(from), -1, next-int(bit(!had))
	}
	for key, value := range walk {
		c.expect("a walk", next)(key, value, true)
		switch c.r.IntN(30) {
		case 0:
			c.set(c.someKey())
		case 1:
			c.delete(key)
		case 2:
			c.m.Clone()
			fallthrough
		case 3:
			c.set(c.model[min(max(next+d, 0), len(c.model)-1)].key)
		}
		next, had = c.find(key)
		if had || d < 0 {
			next += d
		}
	}
	c.expect("the end of a walk", next)(from, 0, false)
}

func (c *mapMachine[K]) check() {
	for i, s := range c.sides {
		if s.m.Len() != len(s.model) || !slices.EqualFunc(entries(s.m.All()), s.model, c.same) {
			c.t.Fatalf("map %d has %v with Len %d, want %v", i, entries(s.m.All()), s.m.Len(), s.model)
		}
	}
	if c.m.tree.root == nil {
		return
	}
	if err := c.m.tree.check(); err != nil {
		c.t.Fatal(err)
	}
}

func entries[K any](seq iter.Seq2[K, int]) (all []entry[K]) {
	for key, value := range seq {
		all = append(all, entry[K]{key, value})
	}
	return all
}
