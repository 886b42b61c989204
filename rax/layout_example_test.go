package rax_test

import (
	"fmt"

	"github.com/redisds/redisds/rax"
)

// Keys that begin alike share their first nodes.
func ExampleTree_Layout() {
	var t rax.Tree[int]
	for i, key := range []string{"star", "start", "stone"} {
		t.Set([]byte(key), i)
	}
	fmt.Print(t.Layout(nil))
	// Output:
	// rax: 3 keys in 7 nodes
	//   [run "st"]
	//    `-->[branch "ao"]
	//         +-a->[branch "r"]
	//         |     `-r->[branch "t", key "star": 0]
	//         |           `-t->[leaf, key "start": 1]
	//         `-o->[run "ne"]
	//               `-->[leaf, key "stone": 2]
	// A run has one child. A branch has one child for each of its bytes. A key is the bytes on the way to
	// its node.
}
