package skiplist

import (
	"fmt"

	"github.com/redisds/redisds/internal/container"
)

// String returns a text such as skiplist[1:"a" 2:"b"], for package fmt. It shows
// at most the first 16 elements.
func (l List[S, M]) String() string { return container.ShowPairs("skiplist", l.len, l.All()) }

// MarshalJSON writes the list as an array of {"score":...,"member":...}, in
// ascending order. A string that is not UTF-8 is written as {"base64":"..."},
// and a float that JSON has no number for as "inf", "-inf" or "nan".
func (l List[S, M]) MarshalJSON() ([]byte, error) { return container.MarshalScored(l.All()) }

// UnmarshalJSON replaces the elements with those that [List.MarshalJSON] wrote.
// After an error, or if data is null, the list is unchanged.
//
// The list keeps its comparison functions. A zero List becomes usable and takes
// the natural order, if its scores and members are numbers, strings, []byte, or
// structs with a Compare method such as time.Time. If the elements are not in that
// order, they come from a list with another, and that is an error. Make the list
// with [NewFunc] before reading them.
func (l *List[S, M]) UnmarshalJSON(data []byte) error {
	if container.IsNull(data) {
		return nil
	}
	pairs, err := container.UnmarshalScored[S, M](data)
	if err != nil {
		return fmt.Errorf("skiplist: %w", err)
	}
	if l.compareScores == nil {
		scores, members, err := container.NaturalOrder(pairs)
		if err != nil {
			return fmt.Errorf("skiplist: %w", err)
		}
		l.compareScores, l.compareMembers = scores, members
	}
	l.nodes, l.sweep, l.len = newStore[S, M](), sweep{}, 0
	l.version++
	for _, p := range pairs {
		l.Insert(p.Key, p.Value)
	}
	return nil
}
