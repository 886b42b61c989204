package dict_test

import (
	"fmt"
	"strconv"

	"github.com/redisds/redisds/dict"
)

// The fifth key starts a rehash, and each later operation moves one chain.
func ExampleDict_Layout() {
	d := dict.NewFunc(dict.Type[int, bool]{
		Hash:  func(n int) uint64 { return uint64(n) },
		Equal: func(a, b int) bool { return a == b },
	})
	for _, n := range []int{4, 9, 2, 6, 13} {
		d.Set(n, true)
	}
	d.GetAndRehash(2)
	fmt.Print(d.Layout(func(n int, _ bool) string { return strconv.Itoa(n) }))
	// Output:
	// dict: 5 entries, moving from table 0 to table 1; the rehash index is 1
	//
	// table 0: 3 entries in 4 buckets
	//   moved           [bucket 0]
	//   rehash index >  [bucket 1]-->[9]
	//                   [bucket 2]-->[6]-->[2]
	//                   [bucket 3]
	//
	// table 1: 2 entries in 8 buckets
	//   [bucket 0]
	//   [bucket 1]
	//   [bucket 2]
	//   [bucket 3]
	//   [bucket 4]-->[4]
	//   [bucket 5]-->[13]
	//   [bucket 6]
	//   [bucket 7]
}
