package hashtable_test

import (
	"fmt"
	"hash/maphash"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/redisds/redisds/hashtable"
)

func Example() {
	ages := hashtable.New[string, int]()
	ages.Set("ann", 31)
	ages.Set("bob", 45)
	ages.Delete("bob")
	fmt.Println(ages.Get("ann"))
	fmt.Println(ages)
	// Output:
	// 31 true
	// hashtable["ann":31]
}

// A read never writes, so readers can share a table under a read lock.
func Example_shared() {
	var mu sync.RWMutex
	squares := hashtable.New[int, int]()
	square := func(n int) int {
		mu.RLock()
		result, ok := squares.Get(n)
		mu.RUnlock()
		if !ok {
			result = n * n
			mu.Lock()
			squares.Set(n, result)
			mu.Unlock()
		}
		return result
	}

	var group sync.WaitGroup
	for range 4 {
		group.Add(1)
		go func() {
			defer group.Done()
			for n := range 100 {
				square(n)
			}
		}()
	}
	group.Wait()
	fmt.Println(squares.Len(), square(12))
	// Output: 100 144
}

func ExampleTable_GetMany() {
	prices := hashtable.New[string, int]()
	prices.Set("tea", 3)
	prices.Set("cake", 5)

	order := []string{"cake", "soup", "tea"}
	prices.GetMany(order, func(i, price int) { fmt.Println(order[i], price) })
	// Output:
	// cake 5
	// tea 3
}

// One search serves both the read and the write.
func ExampleTable_Find() {
	counts := hashtable.New[string, int]()
	for _, word := range strings.Fields("to be or not to be") {
		if c := counts.Find(word); c.Valid() {
			*c.Pointer()++
		} else {
			c.Set(word, 1)
		}
	}
	fmt.Println(counts)
	// Output: hashtable["be":2 "not":1 "or":1 "to":2]
}

// The table holds indexes into a slice, and is searched by the names there.
func ExampleTable_Seek() {
	names, seed := []string{"ann", "bob"}, maphash.MakeSeed()
	index := hashtable.NewFunc[int, struct{}](hashtable.Type[int]{
		Hash:  func(i int) uint64 { return maphash.String(seed, names[i]) },
		Equal: func(i, j int) bool { return names[i] == names[j] },
	})
	for i := range names {
		index.Set(i, struct{}{})
	}
	c := index.Seek(maphash.String(seed, "bob"), func(i int) bool { return names[i] == "bob" })
	fmt.Println(c.Key())
	// Output: 1
}

// A scan's whole state is one number, and the table may grow between its calls.
func ExampleTable_Scan() {
	t := hashtable.New[int, bool]()
	for n := range 10 {
		t.Set(n, true)
	}
	var originals []int
	for cursor, added := uint64(0), 100; ; added++ {
		cursor = t.Scan(cursor, func(n int, original bool) {
			if original {
				originals = append(originals, n)
			}
		})
		if cursor == 0 {
			break
		}
		t.Set(added, false)
	}
	slices.Sort(originals)
	fmt.Println(originals)
	// Output: [0 1 2 3 4 5 6 7 8 9]
}

// In this table a number is its own low bits and its own tag. The even numbers
// overflow bucket 0, and the 15th entry starts a rehash.
func ExampleTable_Layout() {
	t := hashtable.NewFunc[int, bool](hashtable.Type[int]{
		Hash:  func(n int) uint64 { return uint64(n)<<56 | uint64(n) },
		Equal: func(a, b int) bool { return a == b },
	})
	for _, n := range []int{2, 4, 6, 8, 10, 12, 14, 16, 3, 5, 7, 9, 11, 13, 15} {
		t.Set(n, true)
	}
	text := func(n int, _ bool) string { return strconv.Itoa(n) }
	fmt.Println(t.Layout(text))
	t.Rehash(1)
	fmt.Print(t.Layout(text))
	// Output:
	// hashtable: 15 entries, moving from table 0 to table 1; the rehash index is 0
	// The two hex digits in a slot are its tag, the top byte of the key's hash.
	//
	// table 0: 2 buckets of 7 slots
	//   rehash index >  [bucket 0]  [02 2]  [04 4]  [06 6]  [08 8]  [0a 10]  [0c 12]  [0e 14]-->[10 16]
	//                   [bucket 1]  [03 3]  [05 5]  [07 7]  [09 9]  [0b 11]  [0d 13]  [0f 15]
	//
	// table 1: 4 buckets of 7 slots
	//   [bucket 0]  [ ]  [ ]  [ ]  [ ]  [ ]  [ ]  [ ]
	//   [bucket 1]  [ ]  [ ]  [ ]  [ ]  [ ]  [ ]  [ ]
	//   [bucket 2]  [ ]  [ ]  [ ]  [ ]  [ ]  [ ]  [ ]
	//   [bucket 3]  [ ]  [ ]  [ ]  [ ]  [ ]  [ ]  [ ]
	//
	// hashtable: 15 entries, moving from table 0 to table 1; the rehash index is 1
	// The two hex digits in a slot are its tag, the top byte of the key's hash.
	//
	// table 0: 2 buckets of 7 slots
	//   moved           [bucket 0]  [ ]     [ ]     [ ]     [ ]     [ ]      [ ]      [ ]
	//   rehash index >  [bucket 1]  [03 3]  [05 5]  [07 7]  [09 9]  [0b 11]  [0d 13]  [0f 15]
	//
	// table 1: 4 buckets of 7 slots
	//   [bucket 0]  [04 4]  [08 8]  [0c 12]  [10 16]  [ ]  [ ]  [ ]
	//   [bucket 1]  [ ]     [ ]     [ ]      [ ]      [ ]  [ ]  [ ]
	//   [bucket 2]  [02 2]  [06 6]  [0a 10]  [0e 14]  [ ]  [ ]  [ ]
	//   [bucket 3]  [ ]     [ ]     [ ]      [ ]      [ ]  [ ]  [ ]
}

// The zero Table is ready to use. GetOrSet gives each word the next number, once.
func ExampleTable_GetOrSet() {
	var numbers hashtable.Table[string, int]
	for _, word := range []string{"to", "be", "to"} {
		n, found := numbers.GetOrSet(word, numbers.Len())
		fmt.Println(word, n, found)
	}
	fmt.Println(slices.Sorted(numbers.Keys()), numbers.Contains("or"))
	// Output:
	// to 0 false
	// be 1 false
	// to 0 true
	// [be to] false
}
