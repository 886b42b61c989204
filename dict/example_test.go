package dict_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"log"

	"github.com/redisds/redisds/dict"
)

// numbers returns a dict in which the hash of a number is that number, so that it
// is easy to see which bucket a key is in.
func numbers(keys ...int) *dict.Dict[int, bool] {
	d := dict.NewFunc(dict.Type[int, bool]{
		Hash:  func(key int) uint64 { return uint64(key) },
		Equal: func(a, b int) bool { return a == b },
	})
	for _, key := range keys {
		d.Set(key, true)
	}
	return d
}

func Example() {
	ages := dict.New[string, int]()
	ages.Set("ada", 36)
	fmt.Println(ages.Set("ada", 37))
	fmt.Println(ages.Get("ada"))
	fmt.Println(ages.Delete("ada"), ages.Len())
	// Output:
	// false
	// 37 true
	// true 0
}

// The fifth key starts a rehash. Each later write moves one chain to the new table,
// and so does each of Redis's lookups.
func ExampleDict_Stats() {
	d := numbers(4, 9, 2, 6, 13)
	for range 4 {
		for _, table := range d.Stats().Tables {
			fmt.Printf("[%d in %d buckets]", table.Entries, table.Buckets)
		}
		fmt.Println()
		d.GetAndRehash(0)
	}
	// Output:
	// [4 in 4 buckets][1 in 8 buckets]
	// [3 in 4 buckets][2 in 8 buckets]
	// [2 in 4 buckets][3 in 8 buckets]
	// [5 in 8 buckets]
}

// The cursor counts with its bits reversed, so the table can double during a scan
// and no key is missed or repeated.
func ExampleDict_Scan() {
	d := numbers(0, 1, 2, 7)
	show := func(key int, _ bool) { fmt.Println("  key", key) }
	var cursor uint64
	for call := 1; call == 1 || cursor != 0; call++ {
		if call == 3 {
			fmt.Println("4 buckets become 8")
			d.Grow(4)
			d.Rehash(4)
		}
		fmt.Printf("cursor %03b\n", cursor)
		cursor = d.Scan(cursor, show)
	}
	// Output:
	// cursor 000
	//   key 0
	// cursor 010
	//   key 2
	// 4 buckets become 8
	// cursor 001
	//   key 1
	// cursor 101
	// cursor 011
	// cursor 111
	//   key 7
}

// The loop may delete any key, including the current one.
func ExampleDict_All() {
	d := numbers(0, 1, 2, 3)
	for key := range d.All() {
		fmt.Println(key)
		d.Delete(key)
		d.Delete(key + 1)
	}
	// Output:
	// 0
	// 2
}

// While Redis is saving, it lets the chains grow, because a rehash would make the
// system copy the memory that it shares with the saving process.
func ExampleDict_SetPolicy() {
	d := numbers()
	d.SetPolicy(dict.ResizeAvoid)
	for key := range 24 {
		d.Set(key, true)
	}
	fmt.Printf("%+v\n", d.Stats().Tables)
	// Output: [{Buckets:4 Entries:24 Chains:[0 0 0 0 0 0 4]}]
}

// A Type allows keys that a Go map does not, such as []byte. With CopyKey, the
// caller can use its buffer again.
func ExampleNewFunc() {
	var secret [16]byte // a server would fill this from crypto/rand
	d := dict.NewFunc(dict.Type[[]byte, int]{
		Hash: dict.SipHash[[]byte](secret), Equal: bytes.Equal, CopyKey: bytes.Clone,
	})
	buffer := []byte("cat")
	d.Set(buffer, 1)
	copy(buffer, "dog")
	fmt.Println(d.Get([]byte("cat")))
	// Output: 1 true
}

// With a cursor, a read and then a write need only one search.
func ExampleDict_Seek() {
	hash := dict.SipHash[string]([16]byte{})
	counts := dict.NewFunc(dict.Type[string, int]{Hash: hash, Equal: func(a, b string) bool { return a == b }})
	for _, word := range []string{"to", "be", "or", "not", "to", "be"} {
		n := 0
		c := counts.Seek(hash(word), func(key string) bool { return key == word })
		if c.Valid() {
			n = c.Value()
		}
		c.Set(word, n+1)
	}
	fmt.Println(counts.Get("be"))
	// Output: 2 true
}

// A dict in a struct can be written as JSON and read back. Reading JSON makes a
// zero Dict usable.
func ExampleDict_UnmarshalJSON() {
	var shop struct{ Stock dict.Dict[string, int] }
	if err := json.Unmarshal([]byte(`{"Stock":{"pears":3}}`), &shop); err != nil {
		log.Fatal(err)
	}
	shop.Stock.Set("apples", 5)
	data, err := json.Marshal(shop)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v\n%s\n", shop, data)
	// Output:
	// {dict["apples":5 "pears":3]}
	// {"Stock":{"apples":5,"pears":3}}
}
