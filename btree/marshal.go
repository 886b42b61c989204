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
		*t = *NewFunc(scores, members)
		useNumberSearch(&t.searchScores)
	}
	t.reset()
	for _, p := range pairs {
		t.Insert(p.Key, p.Value)
	}
	return nil
}

// useNumberSearch sets the search of a tree in the natural order to the one that [New]
// would have chosen, if its scores have one of the usual number types. It is not generic,
// so that these four searches are compiled only here.
//
//go:noinline
func useNumberSearch(search any) {
	switch search := search.(type) {
	case *scoreSearch[float64]:
		*search = searchNumbers
	case *scoreSearch[int]:
		*search = searchNumbers
	case *scoreSearch[int64]:
		*search = searchNumbers
	case *scoreSearch[uint64]:
		*search = searchNumbers
	}
}
