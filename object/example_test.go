package object_test

import (
	"fmt"
	"log"
	"slices"
	"strconv"
	"strings"

	"github.com/redisds/redisds/hyperloglog"
	"github.com/redisds/redisds/object"
)

// The same list, as three releases of Redis would store it.
func ExampleConfig() {
	for _, cfg := range []*object.Config{object.Redis30(), object.Redis62(), object.Redis72()} {
		l := object.NewList(cfg)
		l.PushBack("a")
		small := l.Encoding()
		l.PushBack(strings.Repeat("b", 9000))
		fmt.Println(small, "->", l.Encoding())
	}
	// Output:
	// ziplist -> linkedlist
	// quicklist -> quicklist
	// listpack -> quicklist
}

// A string's encoding depends on the last operation, not only on the contents.
func ExampleString() {
	s := object.NewString(nil, "12")
	fmt.Println(s, s.Encoding())
	if _, err := s.Append("3"); err != nil {
		log.Fatal(err)
	}
	fmt.Println(s, s.Encoding())
	if _, err := s.IncrBy(1); err != nil {
		log.Fatal(err)
	}
	fmt.Println(s, s.Encoding())
	if _, err := s.IncrByDecimal("1"); err != nil {
		log.Fatal(err)
	}
	fmt.Println(s, s.Encoding())
	// Output:
	// 12 int
	// 123 raw
	// 124 int
	// 125 embstr
}

// IncrByDecimal has 11 more bits of precision than a float64. That hides some rounding
// errors, but not all.
func ExampleString_IncrByDecimal() {
	fmt.Println(object.NewString(nil, "0.1").IncrByDecimal("0.2"))
	fmt.Println(object.NewString(nil, "1000").IncrByDecimal("1.8"))
	// Output:
	// 0.3 <nil>
	// 1001.79999999999999999 <nil>
}

// A sketch is a string, so package hyperloglog can read its bytes.
func ExampleString_SketchAdd() {
	var visitors object.String
	fmt.Println(visitors.SketchAdd("ann", "bob", "ann"))
	fmt.Println(visitors.SketchCount())
	fmt.Println(hyperloglog.Parse([]byte(visitors.String())))
	// Output:
	// true <nil>
	// 2 <nil>
	// hyperloglog[about 2, sparse, 24 bytes] <nil>
}

// A list becomes a quicklist when it passes its limit. It becomes a listpack again only
// at half of that limit.
func ExampleList() {
	cfg := object.Redis72()
	cfg.ListFill = 4
	l := object.NewList(cfg)
	l.PushBack("a", "b", "c", "d")
	fmt.Println(l.Len(), l.Encoding())
	l.PushBack("e")
	for range 4 {
		fmt.Println(l.Len(), l.Encoding())
		l.PopBack()
	}
	// Output:
	// 4 listpack
	// 5 quicklist
	// 4 quicklist
	// 3 quicklist
	// 2 listpack
}

// A Trim after each push keeps only the latest few elements.
func ExampleList_Trim() {
	var latest object.List
	for _, page := range []string{"home", "search", "item", "cart"} {
		latest.PushFront(page)
		latest.Trim(0, 2)
	}
	fmt.Println(slices.Collect(latest.All()))
	// Output: [cart item search]
}

// One long value converts the whole hash. Deleting that value does not convert the hash back.
func ExampleHash() {
	var user object.Hash
	user.Set("name", "Ada")
	user.Set("visits", "1")
	fmt.Println(user.Encoding())
	user.Set("bio", strings.Repeat(".", 65))
	user.Delete("bio")
	fmt.Println(user.Encoding())
	// Output:
	// listpack
	// hashtable
}

// Unlike an iterator, Scan allows the hash to change between calls.
func ExampleHash_Scan() {
	var h object.Hash
	for i := range 1000 {
		h.Set("session:"+strconv.Itoa(i), "x")
	}
	for cursor, first := uint64(0), true; first || cursor != 0; first = false {
		var fields []object.Field
		fields, cursor = h.Scan(cursor, object.ScanOptions{Match: "*[13579]"})
		for _, f := range fields {
			h.Delete(f.Name)
		}
	}
	fmt.Println(h.Len())
	// Output: 500
}

// The order of a set's members depends on its encoding. An intset is sorted, and a
// listpack adds new members at the end.
func ExampleSet() {
	var s object.Set
	s.Add("30", "10")
	fmt.Println(slices.Collect(s.All()), s.Encoding())
	s.Add("x", "20")
	fmt.Println(slices.Collect(s.All()), s.Encoding())
	// Output:
	// [10 30] intset
	// [10 30 x 20] listpack
}

// The encoding of the result depends on its own members. Here two listpacks give an intset.
func ExampleIntersect() {
	var a, b object.Set
	a.Add("1", "2", "cat")
	b.Add("2", "1", "dog")
	both := object.Intersect(nil, &a, &b)
	fmt.Println(slices.Collect(both.All()), both.Encoding())
	// Output: [1 2] intset
}

// A leaderboard that keeps each player's best score.
func ExampleZSet() {
	var board object.ZSet
	for _, game := range []object.Member{
		{Name: "ada", Score: 70}, {Name: "bob", Score: 90}, {Name: "cy", Score: 80}, {Name: "bob", Score: 10},
	} {
		if _, _, err := board.AddMany(object.IfGreater, game); err != nil {
			log.Fatal(err)
		}
	}
	for name, score := range board.Range(object.ByRank(0, 1).Reverse()) {
		fmt.Println(name, score)
	}
	// Output:
	// bob 90
	// cy 80
}

// The same Range can be used to count, to read and to remove members.
func ExampleByScore() {
	var requests object.ZSet
	for _, second := range []float64{10, 50, 60, 90} {
		if _, err := requests.Add(fmt.Sprint("at ", second), second); err != nil {
			log.Fatal(err)
		}
	}
	old := object.ByScore(object.Bound[float64]{}, object.Exclusive(60.0))
	fmt.Println(requests.Count(old), "old")
	requests.RemoveRange(old)
	fmt.Println(requests.PopMin(1))
	// Output:
	// 2 old
	// [{at 60 60}]
}

// A plain set can be an input too. Each of its members has the score 1, multiplied by
// the weight.
func ExampleZUnion() {
	var votes object.ZSet
	_, _, err := votes.AddMany(object.Always, object.Member{Name: "go", Score: 3}, object.Member{Name: "c", Score: 5})
	if err != nil {
		log.Fatal(err)
	}
	var promoted object.Set
	promoted.Add("go")
	ranking, err := object.ZUnion(nil, object.AggregateSum, &votes, object.Weighted(&promoted, 10))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(ranking.PopMax(2))
	// Output: [{go 13} {c 5}]
}
