package btree

import (
	"cmp"
	"errors"
	"iter"

	"github.com/redisds/redisds/internal/container"
)

// A Map maps keys to values, and keeps the keys in ascending order. Unless a method
// says otherwise, it takes O(log n).
//
// The zero Map is empty and ready to use. Its keys take their natural order, so they
// must be numbers, strings, []byte, or structs with a Compare method such as time.Time.
// For other keys, or another order, use [NewMapFunc]. A key must not change while it is
// in a map. Do not copy a Map by assignment once it is in use; call [Map.Clone].
//
// A loop over any of the iterators may change the map. The walk then goes on from the
// next key in its direction, so it sees a key that was added ahead of it.
type Map[K, V any] struct {
	tree Tree[K, V] // the scores are the keys, and the members are the values
}

// NewMap returns an empty map that is ordered by [cmp.Compare]. In that order NaN is
// one key, which comes first.
func NewMap[K cmp.Ordered, V any]() *Map[K, V] {
	m := new(Map[K, V])
	m.init(orderedSearch[K](), orderedCompare[K]())
	return m
}

// NewMapFunc returns an empty map that is ordered by the given function. Like
// [cmp.Compare], it returns a negative number, zero or a positive number. Keys for
// which it returns zero are the same key. NewMapFunc panics if the function is nil.
func NewMapFunc[K, V any](compare func(a, b K) int) *Map[K, V] {
	if compare == nil {
		panic(nilComparison)
	}
	m := new(Map[K, V])
	m.init(binarySearch(compare), compare)
	return m
}

// CollectMap returns a map, made as by [NewMap], of the entries that seq yields. If a
// key occurs more than once, its last value stays.
func CollectMap[K cmp.Ordered, V any](seq iter.Seq2[K, V]) *Map[K, V] {
	m := NewMap[K, V]()
	m.Insert(seq)
	return m
}

func (m *Map[K, V]) init(search scoreSearch[K], compare func(a, b K) int) {
	m.tree.searchScores, m.tree.compareScores = search, compare
	m.tree.reset()
}

var errNoOrder = errors.New("the keys of this zero Map have no natural order; make it with NewMapFunc")

// useNaturalOrder makes a zero Map ready for its first entry.
func (m *Map[K, V]) useNaturalOrder() error {
	compare, err := container.DefaultCompare[K]()
	if err != nil {
		return errNoOrder
	}
	m.init(naturalSearch(compare), compare)
	return nil
}

// Len returns the number of entries, in O(1).
func (m *Map[K, V]) Len() int { return m.tree.len }

// MemoryUsage returns the heap bytes that the map holds, as [Tree.MemoryUsage] does.
func (m *Map[K, V]) MemoryUsage() int { return m.tree.MemoryUsage() }

// Clone returns a map with the same entries, in O(1). The two maps share their nodes,
// and each copies a node when it first changes it. So different goroutines may use them,
// and change them, without a lock. Clone itself counts as a read of m.
//
// Keys and values are copied by assignment, so what they point to stays shared.
func (m *Map[K, V]) Clone() *Map[K, V] {
	if m.tree.root == nil {
		return new(Map[K, V])
	}
	return &Map[K, V]{*m.tree.Clone()}
}

// seek sets p to the path to key, or to where key would be inserted, and reports whether
// key is there. In a zero Map it leaves p as it is.
func (m *Map[K, V]) seek(key K, p *path[K, V]) bool {
	var ignored V
	return m.tree.root != nil && m.tree.seek(key, ignored, p)
}

// Get returns the value of key, or false if key is missing.
func (m *Map[K, V]) Get(key K) (value V, ok bool) {
	var p path[K, V]
	if !m.seek(key, &p) {
		return value, false
	}
	return p[0].node.members[p[0].i], true
}

// Contains reports whether key is in the map.
func (m *Map[K, V]) Contains(key K) bool {
	var p path[K, V]
	return m.seek(key, &p)
}

// Set stores value under key, and reports whether key is new. If an equal key is in
// the map already, that key stays and takes the value. Set panics on a zero Map whose
// keys have no natural order.
func (m *Map[K, V]) Set(key K, value V) (added bool) {
	m.prepare()
	var p path[K, V]
	if m.tree.seekToInsert(key, value, &p) {
		m.tree.replaceAt(&p, value)
		return false
	}
	m.tree.insertAt(&p, key, value)
	return true
}

// GetOrSet returns the value of key and true. If key is missing, it stores value as
// [Map.Set] does, and returns that value and false.
func (m *Map[K, V]) GetOrSet(key K, value V) (actual V, found bool) {
	m.prepare()
	var p path[K, V]
	if m.tree.seekToInsert(key, value, &p) {
		return p[0].node.members[p[0].i], true
	}
	m.tree.insertAt(&p, key, value)
	return value, false
}

// prepare gives a zero Map its order.
func (m *Map[K, V]) prepare() {
	if m.tree.root == nil && m.useNaturalOrder() != nil {
		panic("btree: " + errNoOrder.Error())
	}
}

// Insert sets each entry that seq yields, as [maps.Insert] does.
func (m *Map[K, V]) Insert(seq iter.Seq2[K, V]) {
	for key, value := range seq {
		m.Set(key, value)
	}
}

// Delete removes key and reports whether it was there.
func (m *Map[K, V]) Delete(key K) bool {
	var p path[K, V]
	if !m.seek(key, &p) {
		return false
	}
	m.tree.deleteAt(&p, 1)
	return true
}

// DeleteFunc removes each entry for which del returns true. It takes O(n), and O(log n)
// for each entry that it removes.
func (m *Map[K, V]) DeleteFunc(del func(K, V) bool) {
	for key, value := range m.All() {
		if del(key, value) {
			m.Delete(key)
		}
	}
}

// Clear removes every entry, in O(1). The map keeps its order.
func (m *Map[K, V]) Clear() {
	if m.tree.len > 0 {
		m.tree.reset()
	}
}

// EqualFunc reports whether the two maps have the same keys, with values for which eq
// returns true, in O(n log n).
func (m *Map[K, V]) EqualFunc(other *Map[K, V], eq func(a, b V) bool) bool {
	if m.Len() != other.Len() {
		return false
	}
	for key, value := range m.All() {
		otherValue, ok := other.Get(key)
		if !ok || !eq(value, otherValue) {
			return false
		}
	}
	return true
}
