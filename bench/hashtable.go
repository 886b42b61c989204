package main

import (
	"encoding/binary"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/redisds/redisds/hashtable"
)

// tables times the operations of hashtable beside Go's map, for several kinds of key.
func tables(o options) error {
	rows, err := playAll(options{n: 100, rounds: o.rounds, only: o.only}, tableMatches(5, 10, 1000, o.n))
	if err == nil {
		printRows(rows)
	}
	return err
}

type point struct{ x, y int32 }

type nameAndID struct {
	name string
	id   int
}

func tableMatches(sizes ...int) (matches []match) {
	for _, n := range sizes {
		matches = append(matches,
			tableMatch("integers", n, func(x uint64) uint64 { return x }),
			tableMatch("structs of 8 bytes", n, func(x uint64) point { return point{int32(x), int32(x >> 32)} }),
			tableMatch("arrays of 16 bytes", n, func(x uint64) (id [16]byte) { binary.BigEndian.PutUint64(id[4:], x); return id }),
			tableMatch("arrays of 32 bytes", n, func(x uint64) (id [32]byte) { binary.BigEndian.PutUint64(id[12:], x); return id }),
			tableMatch("structs with a string", n, func(x uint64) nameAndID { return nameAndID{fmt.Sprint(x >> 32), int(x)} }),
			tableMatch("short strings", n, func(x uint64) string { return fmt.Sprintf("%012x", x>>16) }),
			tableMatch("long paths", n, func(x uint64) string {
				return fmt.Sprintf("/srv/data/%s%x/index.html", strings.Repeat("archive/", 2+int(x%8)), x)
			}))
	}
	return matches
}

// leastSteps is the least number of operations in a timed step. A small table repeats its work.
const leastSteps = 100_000

// A tableLoad holds the keys of one match.
type tableLoad[K comparable] struct {
	keys         []K
	hits, misses []K // leastSteps of each, in random order; hits are copies of keys
	repeats      int
}

func newTableLoad[K comparable](n int, keyOf func(uint64) K) *tableLoad[K] {
	r := rand.New(rand.NewPCG(1, 2))
	load := &tableLoad[K]{repeats: max(1, leastSteps/n)}
	var copies, absent []K
	for i := range n {
		x := r.Uint64()
		load.keys = append(load.keys, keyOf(x))
		if i%max(1, n/leastSteps) == 0 {
			copies, absent = append(copies, keyOf(x)), append(absent, keyOf(r.Uint64()))
		}
	}
	for range leastSteps {
		i := r.IntN(len(copies))
		load.hits, load.misses = append(load.hits, copies[i]), append(load.misses, absent[i])
	}
	return load
}

// whole times a step that handles every key once.
func (l *tableLoad[K]) whole(m *meter, name string, step func(repeat int) int) {
	m.n = l.repeats * len(l.keys)
	m.time(name, func() (sum int) {
		for i := range l.repeats {
			sum += step(i)
		}
		return sum
	})
}

// probe times a step that handles hits or misses.
func probe(m *meter, name string, step func() int) {
	m.n = leastSteps
	m.time(name, step)
}

func tableMatch[K comparable](kind string, n int, keyOf func(uint64) K) match {
	var load *tableLoad[K]
	return match{fmt.Sprintf("hashtable of %d %s:", n, kind), "Go's map",
		func(_ *workload, m *meter) { load = newTableLoad(n, keyOf); load.useTable(m) },
		func(_ *workload, m *meter) { load.useMap(m); load = nil }}
}

func (l *tableLoad[K]) useTable(m *meter) {
	var t *hashtable.Table[K, int]
	l.whole(m, "presized", func(int) int {
		t = hashtable.New[K, int]()
		t.Grow(len(l.keys))
		for _, key := range l.keys {
			t.GetOrSet(key, 1)
		}
		return t.Len()
	})
	l.whole(m, "build", func(int) int {
		t = hashtable.New[K, int]()
		for _, key := range l.keys {
			t.Set(key, 1)
		}
		return t.Len()
	})
	get := func(keys []K) (sum int) {
		for _, key := range keys {
			v, _ := t.Get(key)
			sum += v
		}
		return sum
	}
	probe(m, "hit", func() int { return get(l.hits) })
	probe(m, "miss", func() int { return get(l.misses) })
	probe(m, "replace", func() int {
		for _, key := range l.hits {
			t.Set(key, 2)
		}
		return t.Len()
	})
	probe(m, "count", func() int {
		for _, key := range l.hits {
			c := t.Find(key)
			*c.Pointer()++
		}
		return t.Len()
	})
	l.whole(m, "walk", func(int) (sum int) {
		for _, v := range t.All() {
			sum += v
		}
		return sum
	})
	l.whole(m, "keys", func(int) int { return len(slices.AppendSeq(make([]K, 0, t.Len()), t.Keys())) })
	l.whole(m, "scan", func(int) (sum int) {
		add := func(_ K, v int) { sum += v }
		for cursor := t.Scan(0, add); cursor != 0; {
			cursor = t.Scan(cursor, add)
		}
		return sum
	})
	clones := make([]*hashtable.Table[K, int], l.repeats)
	l.whole(m, "clone", func(i int) int { clones[i] = t.Clone(); return clones[i].Len() })
	l.whole(m, "delete", func(i int) int {
		for _, key := range l.keys {
			clones[i].Delete(key)
		}
		return clones[i].Len()
	})
}

func (l *tableLoad[K]) useMap(m *meter) {
	var g map[K]int
	l.whole(m, "presized", func(int) int {
		g = make(map[K]int, len(l.keys))
		for _, key := range l.keys {
			if _, found := g[key]; !found {
				g[key] = 1
			}
		}
		return len(g)
	})
	l.whole(m, "build", func(int) int {
		g = map[K]int{}
		for _, key := range l.keys {
			g[key] = 1
		}
		return len(g)
	})
	get := func(keys []K) (sum int) {
		for _, key := range keys {
			sum += g[key]
		}
		return sum
	}
	probe(m, "hit", func() int { return get(l.hits) })
	probe(m, "miss", func() int { return get(l.misses) })
	probe(m, "replace", func() int {
		for _, key := range l.hits {
			g[key] = 2
		}
		return len(g)
	})
	probe(m, "count", func() int {
		for _, key := range l.hits {
			g[key]++
		}
		return len(g)
	})
	walk := func(int) (sum int) {
		for _, v := range g {
			sum += v
		}
		return sum
	}
	l.whole(m, "walk", walk)
	l.whole(m, "keys", func(int) int { return len(slices.AppendSeq(make([]K, 0, len(g)), maps.Keys(g))) })
	l.whole(m, "scan", walk)
	clones := make([]map[K]int, l.repeats)
	l.whole(m, "clone", func(i int) int { clones[i] = maps.Clone(g); return len(clones[i]) })
	l.whole(m, "delete", func(i int) int {
		for _, key := range l.keys {
			delete(clones[i], key)
		}
		return len(clones[i])
	})
}
