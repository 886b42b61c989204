package hashtable

import (
	"fmt"

	"github.com/redisds/redisds/internal/container"
)

// String returns a text such as hashtable["a":1 "b":2], for package fmt. It shows
// at most 16 entries.
func (t Table[K, V]) String() string { return container.ShowMap("hashtable", t.len, t.All()) }

// MarshalJSON writes the table as an object with sorted keys. If some key cannot
// be a name in an object, it writes an array of {"key":...,"value":...} instead.
// A key or value that is a string but is not UTF-8 is written as {"base64":"..."}.
func (t Table[K, V]) MarshalJSON() ([]byte, error) { return container.MarshalMap(t.All()) }

// UnmarshalJSON replaces the entries with those that [Table.MarshalJSON] wrote.
// After an error, or if data is null, the table is unchanged.
//
// The table keeps its [Type]. For a zero Table, it is an error if the keys are
// neither comparable nor []byte.
func (t *Table[K, V]) UnmarshalJSON(data []byte) error {
	if container.IsNull(data) {
		return nil
	}
	pairs, err := container.UnmarshalMap[K, V](data)
	if err == nil && t.keys.kind == unsetKey {
		err = t.keys.setDefault()
	}
	if err != nil {
		return fmt.Errorf("hashtable: %w", err)
	}
	t.Clear()
	t.Grow(len(pairs))
	for _, p := range pairs {
		t.Set(p.Key, p.Value)
	}
	return nil
}
