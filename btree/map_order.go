package btree

import "iter"

// All yields every entry, in ascending order of keys.
func (m *Map[K, V]) All() iter.Seq2[K, V] { return m.tree.All() }

// Backward yields every entry, in descending order of keys.
func (m *Map[K, V]) Backward() iter.Seq2[K, V] { return m.tree.Backward() }

// Keys yields every key in ascending order.
func (m *Map[K, V]) Keys() iter.Seq[K] {
	return func(yield func(K) bool) {
		m.All()(func(key K, _ V) bool { return yield(key) })
	}
}

// Values yields every value, in ascending order of keys.
func (m *Map[K, V]) Values() iter.Seq[V] {
	return func(yield func(V) bool) {
		m.All()(func(_ K, value V) bool { return yield(value) })
	}
}

// From yields the entries in ascending order, from the first key that is not less than
// the given one.
func (m *Map[K, V]) From(key K) iter.Seq2[K, V] { return m.tree.From(key) }

// BackwardFrom yields the entries in descending order, from the last key that is not
// greater than the given one.
func (m *Map[K, V]) BackwardFrom(key K) iter.Seq2[K, V] { return m.tree.BackwardFrom(key) }

// Floor returns the entry with the greatest key that is not greater than the given one,
// or false if there is none.
func (m *Map[K, V]) Floor(key K) (K, V, bool) { return m.nearest(key, descending) }

// Ceiling returns the entry with the least key that is not less than the given one, or
// false if there is none.
func (m *Map[K, V]) Ceiling(key K) (K, V, bool) { return m.nearest(key, ascending) }

// nearest returns the first entry of a walk from key.
func (m *Map[K, V]) nearest(from K, d direction) (key K, value V, ok bool) {
	if m.Len() == 0 {
		return key, value, false
	}
	var p path[K, V]
	m.tree.seekScore(from, d == descending, &p)
	if !m.tree.reachElement(&p, d) {
		return key, value, false
	}
	key, value = p[0].node.entry(p[0].i - int(bit(d == descending)))
	return key, value, true
}

// First returns the entry with the least key, or false if there is none.
func (m *Map[K, V]) First() (key K, value V, ok bool) {
	if m.Len() == 0 {
		return key, value, false
	}
	return m.tree.First()
}

// Last returns the entry with the greatest key, or false if there is none, in O(1).
func (m *Map[K, V]) Last() (key K, value V, ok bool) {
	if m.Len() == 0 {
		return key, value, false
	}
	return m.tree.Last()
}

// PopFirst removes and returns the entry with the least key, or false if there is none.
func (m *Map[K, V]) PopFirst() (K, V, bool) { return m.tree.pop(0) }

// PopLast removes and returns the entry with the greatest key, or false if there is none.
func (m *Map[K, V]) PopLast() (K, V, bool) { return m.tree.pop(m.Len() - 1) }

// Rank returns the number of keys that are less than key, and whether key itself is in
// the map.
func (m *Map[K, V]) Rank(key K) (int, bool) {
	if m.Len() == 0 {
		return 0, false
	}
	var ignored V
	return m.tree.Rank(key, ignored)
}

// At returns the entry of the given rank. It panics if there is none.
func (m *Map[K, V]) At(rank int) (K, V) { return m.tree.At(rank) }

// KeyRange returns the ranks of the keys that lie between the bounds. The Range's Len
// method counts them. low is the bound that comes first in the map's order.
func (m *Map[K, V]) KeyRange(low, high Bound[K]) Range {
	if m.Len() == 0 {
		return Range{}
	}
	return m.tree.ScoreRange(low, high)
}

// Range yields the entries of r in ascending order. If the loop changes the map, the walk
// still ends at the key that was last in r when it began.
func (m *Map[K, V]) Range(r Range) iter.Seq2[K, V] { return m.tree.Range(r) }

// RangeBackward is like [Map.Range], in descending order.
func (m *Map[K, V]) RangeBackward(r Range) iter.Seq2[K, V] { return m.tree.RangeBackward(r) }

// DeleteRange removes the entries of r. It takes O(log n) for each leaf that they are in.
func (m *Map[K, V]) DeleteRange(r Range) { m.tree.DeleteRange(r) }
