package rax_test

import (
	"fmt"
	"maps"
	"slices"

	"github.com/redisds/redisds/rax"
)

// Keys come out in byte order, a prefix before the keys that extend it.
func Example() {
	var t rax.Tree[int]
	for i, key := range []string{"stone", "start", "star"} {
		t.SetString(key, i)
	}
	for key, v := range t.All() {
		fmt.Printf("%s %d\n", key, v)
	}
	// Output:
	// star 2
	// start 1
	// stone 0
}

// A second key splits a run, and deleting it joins the pieces again.
func ExampleTree_NodeCount() {
	var t rax.Tree[bool]
	t.Set([]byte("stream"), true)
	fmt.Println(t.NodeCount()) // "stream" and a leaf
	t.Set([]byte("stamp"), true)
	fmt.Println(t.NodeCount()) // "st", [a r], "mp", "eam" and two leaves
	t.Delete([]byte("stamp"))
	fmt.Println(t.NodeCount())
	// Output:
	// 2
	// 6
	// 2
}

// A stream stores each block of entries under its first ID. The block that holds
// an ID is then the last one whose key is not greater than that ID.
func ExampleTree_Seek() {
	var blocks rax.Tree[string]
	blocks.Set([]byte("100"), "first block")
	blocks.Set([]byte("200"), "second block")
	blocks.Set([]byte("300"), "third block")
	for c := blocks.Seek(rax.LessOrEqual, []byte("250")); c.Valid(); c.Next() {
		fmt.Printf("%s: %s\n", c.Key(), c.Value())
	}
	// Output:
	// 200: second block
	// 300: third block
}

// A walk may delete as it goes.
func ExampleTree_WithPrefix() {
	var t rax.Tree[bool]
	for _, key := range []string{"job:1", "job:2", "user:1"} {
		t.Set([]byte(key), true)
	}
	for key := range t.WithPrefix([]byte("job:")) {
		t.Delete(key)
	}
	fmt.Printf("%d left: %s\n", t.Len(), t.Seek(rax.First, nil).Key())
	// Output:
	// 1 left: user:1
}

// The most specific route wins, and the empty key matches every other path.
func ExampleTree_LongestPrefix() {
	var routes rax.Tree[string]
	routes.Set(nil, "not found")
	routes.Set([]byte("/api/"), "api")
	routes.Set([]byte("/api/users/"), "users")
	for _, path := range []string{"/api/users/7", "/api/use", "/about"} {
		prefix, handler, _ := routes.LongestPrefix([]byte(path))
		fmt.Printf("%q %s\n", prefix, handler)
	}
	// Output:
	// "/api/users/" users
	// "/api/" api
	// "" not found
}

// A router finds every route that matches the start of a path, from the most
// general to the most specific.
func ExampleTree_Prefixes() {
	routes := rax.Collect(maps.All(map[string]string{"/": "log", "/api/": "auth", "/api/users/": "users", "/docs/": "files"}))
	for prefix, handler := range routes.Prefixes([]byte("/api/users/7")) {
		fmt.Printf("%s %s\n", prefix, handler)
	}
	// Output:
	// / log
	// /api/ auth
	// /api/users/ users
}

// Keys, Strings and the methods that end in String yield keys as strings.
func ExampleStrings() {
	t := rax.Collect(maps.All(map[string]int{"user:ann": 1, "user:bob": 2, "visits": 3}))
	fmt.Println(slices.Collect(t.Keys()))
	fmt.Println(maps.Collect(t.WithPrefixString("user:")))
	fmt.Println(maps.Collect(rax.Strings(t.Backward())))
	// Output:
	// [user:ann user:bob visits]
	// map[user:ann:1 user:bob:2]
	// map[user:ann:1 user:bob:2 visits:3]
}

// A cache of pages forgets a whole folder at once.
func ExampleTree_DeletePrefixString() {
	var pages rax.Tree[int]
	pages.SetString("/blog/go", 200)
	pages.SetString("/blog/redis", 200)
	pages.SetString("/about", 301)
	fmt.Println(pages.CountPrefixString("/"), pages.DeletePrefixString("/blog/"))
	for url, status := range pages.BorrowWithPrefix(nil) {
		fmt.Printf("%s %d\n", url, status)
	}
	// Output:
	// 3 2
	// /about 301
}
