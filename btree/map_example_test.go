package btree_test

import (
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/redisds/redisds/btree"
)

// The zero Map is ready to use, and walks its keys in order.
func ExampleMap() {
	var stock btree.Map[string, int]
	stock.Set("pear", 1)
	stock.Set("apple", 5)
	stock.Set("pear", 2)
	fmt.Println(stock.Get("pear"))
	for fruit, count := range stock.All() {
		fmt.Println(fruit, count)
	}
	// Output:
	// 2 true
	// apple 5
	// pear 2
}

// Readings by their times: the one in force at a moment, those since then, and the
// removal of old ones.
func ExampleMap_timeIndex() {
	at := func(hour, minute int) time.Time { return time.Date(2030, 1, 1, hour, minute, 0, 0, time.UTC) }
	degrees := btree.NewMapFunc[time.Time, float64](time.Time.Compare)
	degrees.Set(at(9, 0), 14.5)
	degrees.Set(at(10, 0), 16)
	degrees.Set(at(11, 0), 18.5)
	degrees.Set(at(12, 0), 21)

	when, reading, _ := degrees.Floor(at(10, 30))
	fmt.Println("in force:", reading, "from", when.Format(time.Kitchen))
	for when, reading := range degrees.From(at(10, 30)) {
		fmt.Println("later:", reading, "at", when.Format(time.Kitchen))
	}

	old := degrees.KeyRange(btree.Bound[time.Time]{}, btree.Exclusive(at(11, 0)))
	degrees.DeleteRange(old)
	fmt.Println(old.Len(), "removed,", degrees.Len(), "left")
	// Output:
	// in force: 16 from 10:00AM
	// later: 18.5 at 11:00AM
	// later: 21 at 12:00PM
	// 2 removed, 2 left
}

// A reader holds the lock only to take a snapshot. It then reads for as long as it
// likes, and the writer does not wait for it.
func ExampleMap_Clone() {
	var mu sync.RWMutex
	var balances btree.Map[string, int]
	balances.Set("ann", 70)
	balances.Set("bob", 30)

	mu.RLock()
	snapshot := balances.Clone()
	mu.RUnlock()
	report := make(chan string)
	go func() { report <- snapshot.String() }()

	mu.Lock()
	balances.Set("ann", 100)
	balances.Delete("bob")
	mu.Unlock()

	fmt.Println(<-report)
	fmt.Println(balances)
	// Output:
	// btree["ann":70 "bob":30]
	// btree["ann":100]
}

// Keys that compare equal are one key, which keeps its first spelling.
func ExampleNewMapFunc() {
	headers := btree.NewMapFunc[string, string](func(a, b string) int {
		return strings.Compare(strings.ToLower(a), strings.ToLower(b))
	})
	headers.Set("Accept", "text/html")
	headers.Set("ACCEPT", "text/plain")
	fmt.Println(headers)
	// Output: btree["Accept":"text/plain"]
}
