package btree_test

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/redisds/redisds/btree"
)

func scores() *btree.Tree[int, string] {
	board := btree.New[int, string]()
	board.Insert(80, "dan")
	board.Insert(50, "bob")
	board.Insert(50, "ann")
	board.Insert(65, "eve")
	return board
}

// A leaderboard. Members break the ties between scores.
func Example() {
	board := btree.New[int, string]()
	board.Insert(80, "dan")
	board.Insert(50, "bob")
	board.Insert(50, "ann")
	board.Update(80, "dan", 95)
	for score, player := range board.Backward() {
		fmt.Println(score, player)
	}
	// Output:
	// 95 dan
	// 50 bob
	// 50 ann
}

// The sell side of an order book. The score is the price, and at one price the oldest
// order comes first. The comparison ignores the quantity, so Replace can change it.
func Example_orderBook() {
	type order struct{ id, quantity int }
	asks := btree.NewMemberFunc[int](func(a, b order) int { return cmp.Compare(a.id, b.id) })
	asks.Insert(101, order{id: 1, quantity: 5})
	asks.Insert(100, order{id: 2, quantity: 3})
	asks.Insert(101, order{id: 3, quantity: 4})
	asks.Insert(105, order{id: 4, quantity: 9})

	// Buy 6 at a price of 102 or less. The loop may change the tree.
	wanted := 6
	affordable := asks.ScoreRange(btree.Bound[int]{}, btree.Inclusive(102))
	for price, ask := range asks.Range(affordable) {
		bought := min(wanted, ask.quantity)
		fmt.Println("bought", bought, "at", price)
		ask.quantity -= bought
		if ask.quantity == 0 {
			asks.Delete(price, ask)
		} else {
			asks.Replace(price, ask)
		}
		wanted -= bought
		if wanted == 0 {
			break
		}
	}

	// Rank and At find the stored order from its price and its id.
	if rank, found := asks.Rank(101, order{id: 1}); found {
		_, ask := asks.At(rank)
		fmt.Println("order 1 has", ask.quantity, "left")
	}
	// Output:
	// bought 3 at 100
	// bought 3 at 101
	// order 1 has 2 left
}

// Rank and At undo each other. A missing pair gets the rank that it would have.
func ExampleTree_Rank() {
	board := scores()
	fmt.Println(board.Rank(65, "eve"))
	fmt.Println(board.At(2))
	fmt.Println(board.Rank(70, "joe"))
	// Output:
	// 2 true
	// 65 eve
	// 3 false
}

// Bounds become ranks, so a range is counted without visiting its elements.
func ExampleTree_ScoreRange() {
	board := scores()
	r := board.ScoreRange(btree.Exclusive(50), btree.Inclusive(80))
	fmt.Println(r.Len(), "players")
	for score, player := range board.Range(r) {
		fmt.Println(score, player)
	}
	// Output:
	// 2 players
	// 65 eve
	// 80 dan
}

// Any type can be a score. Here the tree is a queue of jobs by their times.
func ExampleNewFunc() {
	noon := time.Date(2030, 1, 1, 12, 0, 0, 0, time.UTC)
	jobs := btree.NewFunc(time.Time.Compare, cmp.Compare[string])
	jobs.Insert(noon.Add(time.Hour), "backup")
	jobs.Insert(noon.Add(-time.Hour), "report")

	at, job, _ := jobs.PopFirst()
	fmt.Println(at.Format(time.Kitchen), job)
	// Output: 11:00AM report
}

// A member can carry data that the order ignores. Replace changes that data.
func ExampleNewMemberFunc() {
	type player struct{ name, team string }
	board := btree.NewMemberFunc[int](func(a, b player) int { return strings.Compare(a.name, b.name) })
	board.Insert(50, player{"ann", "red"})
	board.Replace(50, player{"ann", "blue"})
	fmt.Println(board.First())
	// Output: 50 {ann blue} true
}

func ExampleCollect() {
	fmt.Println(btree.Collect(slices.All([]string{"gold", "silver"})))
	// Output: btree[0:"gold" 1:"silver"]
}

// Sorted input fills the leaves completely. The counts to the left of a path add
// up to a rank.
func ExampleTree_Layout() {
	tree := btree.New[int, string]()
	for i := range 160 {
		tree.Insert(10*i, fmt.Sprint("m", i))
	}
	fmt.Print(tree.Layout(nil))
	// Output:
	// btree: 160 elements on 2 levels
	//   [inner 3/61]
	//    +-61->[leaf 61/61, anchor 600 "m60"]
	//    |      +-->0 "m0"
	//    |      +-->... 59 more
	//    |      `-->600 "m60"
	//    +-61->[leaf 61/61, anchor 1210 "m121"]
	//    |      +-->610 "m61"
	//    |      +-->... 59 more
	//    |      `-->1210 "m121"
	//    `-38->[leaf 38/61, anchor 1590 "m159"]
	//           +-->1220 "m122"
	//           +-->... 36 more
	//           `-->1590 "m159"
	// The number on a link is the count of elements below it. An anchor is the greatest of them.
}
