package btree

import (
	"fmt"

	"github.com/redisds/redisds/internal/container"
)

// String returns a text such as btree[1:"a" 2:"b"], for package fmt. It shows
// at most the first 16 elements.
func (t Tree[S, M]) String() string { return container.ShowPairs("btree", t.len, t.All()) }

// MarshalJSON writes the tree as an array of {"score":...,"member":...}, in
// ascending order. A string that is not UTF-8 is written as {"base64":"..."},
// and a float that JSON has no number for as "inf", "-inf" or "nan".
func (t Tree[S, M]) MarshalJSON() ([]byte, error) { return container.MarshalScored(t.All()) }

// UnmarshalJSON replaces the elements with those that [Tree.MarshalJSON] wrote.
// After an error, or if data is null, the tree is unchanged.
//
// The tree keeps its comparison functions. A zero Tree becomes usable and takes
// the natural order, if its scores and members are numbers, strings, []byte, or
// structs with a Compare method such as time.Time. If the elements are not in that
// order, they come from a tree with another, and that is an error. Make the tree
// with [NewFunc] before reading them.
func (t *Tree[S, M]) UnmarshalJSON(data []byte) error {
	if container.IsNull(data) {
		return nil
	}
	pairs, err := container.UnmarshalScored[S, M](data)
	if err != nil {
		return fmt.Errorf("btree: %w", err)
	}
	if t.root == nil {
		scores, members, err := container.NaturalOrder(pairs)
		if err != nil {
			return fmt.Errorf("btree: %w", err)
		}
		t.searchScores, t.compareScores, t.compareMembers = naturalSearch(scores), scores, members
	}
	t.reset()
	for _, p := range pairs {
		t.Insert(p.Key, p.Value)
	}
	return nil
}

// String returns a text such as btree["a":1 "b":2], for package fmt. It shows at
// most the first 16 entries.
func (m Map[K, V]) String() string { return m.tree.String() }

// MarshalJSON writes the map as an object, with its keys in the map's order. If some
// key cannot be a name in an object, it writes an array of {"key":...,"value":...}
// instead. A key or value that is a string but is not UTF-8 is written as
// {"base64":"..."}.
func (m Map[K, V]) MarshalJSON() ([]byte, error) { return container.MarshalOrderedMap(m.All()) }

// UnmarshalJSON replaces the entries with those that [Map.MarshalJSON] wrote, which
// may come in any order. After an error, or if data is null, the map is unchanged.
//
// The map keeps its order. It is an error to read into a zero Map whose keys have no
// natural order.
func (m *Map[K, V]) UnmarshalJSON(data []byte) error {
	if container.IsNull(data) {
		return nil
	}
	pairs, err := container.UnmarshalMap[K, V](data)
	if err == nil && m.tree.root == nil {
		err = m.useNaturalOrder()
	}
	if err != nil {
		return fmt.Errorf("btree: %w", err)
	}
	m.Clear()
	for _, p := range pairs {
		m.Set(p.Key, p.Value)
	}
	return nil
}
