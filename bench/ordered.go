package main

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	tidwall "github.com/tidwall/btree"

	"github.com/redisds/redisds/btree"
)

// few is how many elements a short walk reads.
const few = 5

// orderedMatches time the operations of btree.Map and btree.Tree. The peer has no
// ranks of keys, no floor and no ranges, so it does those steps with its walks.
func orderedMatches() []match {
	const peer = "tidwall/btree"
	integer := func(it *item) int { return int(it.score * (1 << 52)) }
	short := func(it *item) string { return strconv.Itoa(int(it.score * 1e7)) }
	text := func(it *item) string { return it.key[:keyLen] }
	path := func(it *item) string { return "https://example.com/users/profiles/" + it.key[:keyLen] }
	return []match{
		{"btree.Map, integer keys:", peer, ourMap[int, int](integer), tidwallMap[int, int](integer)},
		{"btree.Map, string keys:", peer, ourMap[string, int](text), tidwallMap[string, int](text)},
		{"btree.Map, short keys:", peer, ourMap[string, int](short), tidwallMap[string, int](short)},
		{"btree.Map, long keys:", peer, ourMap[string, int](path), tidwallMap[string, int](path)},
		{"btree.Map, large values:", peer, ourMap[int, [16]int](integer), tidwallMap[int, [16]int](integer)},
		{"btree.Map of ten:", peer, ourSmallMaps, tidwallSmallMaps},
		{"btree.Tree:", peer, ourTreeSteps, tidwallTreeSteps},
	}
}

// orderedKeys returns the keys to store, copies of them in another order, and the keys
// in ascending order.
func orderedKeys[K cmp.Ordered](w *workload, keyOf func(*item) K) (keys, probes, sorted []K) {
	for i := range w.items {
		keys = append(keys, keyOf(&w.items[i]))
	}
	for i := range w.copies {
		probes = append(probes, keyOf(&w.copies[i]))
	}
	return keys, probes, slices.Sorted(slices.Values(keys))
}

// eachKey times a step that applies op to every key.
func eachKey[K any](m *meter, name string, keys []K, op func(K) int) {
	m.time(name, func() (sum int) {
		for _, key := range keys {
			sum += op(key)
		}
		return sum
	})
}

// scattered returns the i-th of a series of ranks below n that has no simple pattern.
func scattered(i, n int) int { return int(uint64(i) * 0x9e3779b97f4a7c15 >> 33 % uint64(n)) }

// ourMap is not inlined, because the compiler would then not inline the iterators in its
// closures, as it does in ordinary code.
//
//go:noinline
func ourMap[K cmp.Ordered, V any](keyOf func(*item) K) func(*workload, *meter) {
	return func(w *workload, m *meter) {
		keys, probes, sorted := orderedKeys(w, keyOf)
		var value V
		t, i := btree.NewMap[K, V](), 0
		eachKey(m, "set", keys, func(k K) int { return count(t.Set(k, value)) })
		eachKey(m, "get", probes, func(k K) int { _, ok := t.Get(k); return count(ok) })
		eachKey(m, "overwrite", probes, func(k K) int { return count(t.Set(k, value)) })
		eachKey(m, "floor", probes, func(k K) int { _, _, ok := t.Floor(k); return count(ok) })
		eachKey(m, "a few from a key", probes, func(k K) (n int) {
			for range t.From(k) {
				n++
				if n == few {
					break
				}
			}
			return n
		})
		eachKey(m, "at a rank", probes, func(k K) int { i++; key, _ := t.At(scattered(i, t.Len())); return count(key == k) })
		eachKey(m, "first and last", probes, func(K) int { _, _, a := t.First(); _, _, b := t.Last(); return count(a && b) })
		m.time("walk", func() (n int) {
			for range t.All() {
				n++
			}
			return n
		})
		eachKey(m, "clone and set", probes[:len(probes)/50+1], func(k K) int { return count(t.Clone().Set(k, value)) })
		eachKey(m, "delete", probes, func(k K) int { return count(t.Delete(k)) })
		eachKey(m, "ascending set", sorted, func(k K) int { return count(t.Set(k, value)) })
		eachKey(m, "pop first", keys[:len(keys)/2], func(K) int { _, _, ok := t.PopFirst(); return count(ok) })
		eachKey(m, "pop last", keys[:len(keys)/2], func(K) int { _, _, ok := t.PopLast(); return count(ok) })
	}
}

//go:noinline
func tidwallMap[K cmp.Ordered, V any](keyOf func(*item) K) func(*workload, *meter) {
	return func(w *workload, m *meter) {
		keys, probes, sorted := orderedKeys(w, keyOf)
		var value V
		t, i := new(tidwall.Map[K, V]), 0
		set := func(k K) int { _, had := t.Set(k, value); return count(!had) }
		eachKey(m, "set", keys, set)
		eachKey(m, "get", probes, func(k K) int { _, ok := t.Get(k); return count(ok) })
		eachKey(m, "overwrite", probes, set)
		eachKey(m, "floor", probes, func(k K) (n int) { t.Descend(k, func(K, V) bool { n++; return false }); return n })
		eachKey(m, "a few from a key", probes, func(k K) (n int) { t.Ascend(k, func(K, V) bool { n++; return n < few }); return n })
		eachKey(m, "at a rank", probes, func(k K) int { i++; key, _, _ := t.GetAt(scattered(i, t.Len())); return count(key == k) })
		eachKey(m, "first and last", probes, func(K) int { _, _, a := t.Min(); _, _, b := t.Max(); return count(a && b) })
		m.time("walk", func() (n int) { t.Scan(func(K, V) bool { n++; return true }); return n })
		eachKey(m, "clone and set", probes[:len(probes)/50+1], func(k K) int { _, had := t.Copy().Set(k, value); return count(!had) })
		eachKey(m, "delete", probes, func(k K) int { _, had := t.Delete(k); return count(had) })
		eachKey(m, "ascending set", sorted, set)
		eachKey(m, "pop first", keys[:len(keys)/2], func(K) int { _, _, ok := t.PopMin(); return count(ok) })
		eachKey(m, "pop last", keys[:len(keys)/2], func(K) int { _, _, ok := t.PopMax(); return count(ok) })
	}
}

func ourTreeSteps(w *workload, m *meter) {
	t, next := btree.New[float64, string](), 0.0
	m.each("random insert", w.items, func(it *item) int { return count(t.Insert(it.score, it.key)) })
	m.each("a few from a score", w.copies, func(it *item) (n int) {
		for range t.From(it.score) {
			n++
			if n == few {
				break
			}
		}
		return n
	})
	m.each("a few through a Range", w.copies, func(it *item) (n int) {
		for range t.Range(t.ScoreRange(btree.Inclusive(it.score), btree.Bound[float64]{})) {
			n++
			if n == few {
				break
			}
		}
		return n
	})
	m.each("a few between two scores", w.copies, func(it *item) (n int) {
		for range t.Range(t.ScoreRange(btree.Inclusive(it.score), btree.Exclusive(it.score+few/float64(m.n)))) {
			n++
		}
		return n
	})
	m.time("walk backward", func() (n int) {
		for range t.Backward() {
			n++
		}
		return n
	})
	m.each("update", w.shuffled, func(it *item) int { return count(t.Update(it.score, it.key, math.Sqrt(it.score))) })
	m.time("delete a range", func() int { t.DeleteRange(btree.Range{End: t.Len()}); return t.Len() })
	m.each("ascending insert", w.items, func(it *item) int { next++; return count(t.Insert(next, it.key)) })
	m.each("descending insert", w.items, func(it *item) int { next++; return count(t.Insert(-next, it.key)) })
}

func tidwallTreeSteps(w *workload, m *meter) {
	t, next := tidwall.NewBTreeGOptions(lessScored, tidwall.Options{NoLocks: true}), 0.0
	insert := func(score float64, member string) int {
		_, had := t.Set(scoredMember{score, member})
		return count(!had)
	}
	readFew := func(it *item) (n int) {
		t.Ascend(scoredMember{score: it.score}, func(scoredMember) bool { n++; return n < few })
		return n
	}
	m.each("random insert", w.items, func(it *item) int { return insert(it.score, it.key) })
	m.each("a few from a score", w.copies, readFew)
	m.each("a few through a Range", w.copies, readFew)
	m.each("a few between two scores", w.copies, func(it *item) (n int) {
		end := it.score + few/float64(m.n)
		t.Ascend(scoredMember{score: it.score}, func(e scoredMember) bool { n += count(e.score < end); return e.score < end })
		return n
	})
	m.time("walk backward", func() (n int) { t.Reverse(func(scoredMember) bool { n++; return true }); return n })
	m.each("update", w.shuffled, func(it *item) int {
		t.Delete(scoredMember{it.score, it.key})
		return insert(math.Sqrt(it.score), it.key)
	})
	m.time("delete a range", func() int { t.DeleteRange(scoredMember{}, scoredMember{score: 2}, nil); return t.Len() })
	m.each("ascending insert", w.items, func(it *item) int { next++; return insert(next, it.key) })
	m.each("descending insert", w.items, func(it *item) int { next++; return insert(-next, it.key) })
}

// ourSmallMaps gives each ten keys a map of their own.
func ourSmallMaps(w *workload, m *meter) {
	maps := make([]btree.Map[float64, int], m.n/10+1)
	eachOfTen(w, m, "set", func(i int, key float64) int { return count(maps[i].Set(key, i)) })
	eachOfTen(w, m, "get", func(i int, key float64) int { v, _ := maps[i].Get(key); return v })
	eachOfTen(w, m, "floor", func(i int, key float64) int { _, v, _ := maps[i].Floor(key); return v })
	eachOfTen(w, m, "walk from a key", func(i int, key float64) (n int) {
		for range maps[i].From(key) {
			n++
		}
		return n
	})
	m.memory()
	eachOfTen(w, m, "delete", func(i int, key float64) int { return count(maps[i].Delete(key)) })
}

func tidwallSmallMaps(w *workload, m *meter) {
	maps := make([]tidwall.Map[float64, int], m.n/10+1)
	eachOfTen(w, m, "set", func(i int, key float64) int { _, had := maps[i].Set(key, i); return count(!had) })
	eachOfTen(w, m, "get", func(i int, key float64) int { v, _ := maps[i].Get(key); return v })
	eachOfTen(w, m, "floor", func(i int, key float64) (value int) {
		maps[i].Descend(key, func(_ float64, v int) bool { value = v; return false })
		return value
	})
	eachOfTen(w, m, "walk from a key", func(i int, key float64) (n int) {
		maps[i].Ascend(key, func(float64, int) bool { n++; return true })
		return n
	})
	m.memory()
	eachOfTen(w, m, "delete", func(i int, key float64) int { _, had := maps[i].Delete(key); return count(had) })
}

// eachOfTen times a step that applies op to every score, with the index of its map.
func eachOfTen(w *workload, m *meter, name string, op func(i int, key float64) int) {
	m.time(name, func() (sum int) {
		for i := range w.items {
			sum += op(i/10, w.items[i].score)
		}
		return sum
	})
}
