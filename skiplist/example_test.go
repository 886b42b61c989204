package skiplist_test

import (
	"cmp"
	"fmt"
	"time"

	"github.com/redisds/redisds/skiplist"
)

func prices() *skiplist.List[int, string] {
	l := skiplist.New[int, string]()
	l.Insert(8, "apple")
	l.Insert(5, "fig")
	l.Insert(5, "banana")
	l.Insert(6, "cherry")
	return l
}

// Members break the ties between scores.
func Example() {
	for price, fruit := range prices().All() {
		fmt.Println(price, fruit)
	}
	// Output:
	// 5 banana
	// 5 fig
	// 6 cherry
	// 8 apple
}

// Rank and At undo each other. A missing pair gets the rank that it would have.
func ExampleList_Rank() {
	l := prices()
	fmt.Println(l.Rank(6, "cherry"))
	fmt.Println(l.At(2))
	fmt.Println(l.Rank(7, "date"))
	// Output:
	// 2 true
	// 6 cherry
	// 3 false
}

// Bounds become ranks, so a range is counted without visiting its elements.
func ExampleList_ScoreRange() {
	l := prices()
	cheap := l.ScoreRange(skiplist.Inclusive(5), skiplist.Exclusive(8))
	fmt.Println(cheap, cheap.Len())
	for price, fruit := range l.RangeBackward(cheap) {
		fmt.Println(price, fruit)
	}
	// Output:
	// {0 3} 3
	// 6 cherry
	// 5 fig
	// 5 banana
}

// When all scores are equal, the list is an index of its members.
func ExampleList_MemberRange() {
	words := skiplist.New[int, string]()
	for _, word := range []string{"skip", "span", "list", "score", "tail"} {
		words.Insert(0, word)
	}
	for _, word := range words.Range(words.MemberRange(skiplist.Inclusive("s"), skiplist.Exclusive("t"))) {
		fmt.Println(word)
	}
	// Output:
	// score
	// skip
	// span
}

// Any type can be a score. Here the list is a queue of jobs by their times.
func ExampleNewFunc() {
	noon := time.Date(2030, 1, 1, 12, 0, 0, 0, time.UTC)
	jobs := skiplist.NewFunc(time.Time.Compare, cmp.Compare[string])
	jobs.Insert(noon.Add(time.Hour), "backup")
	jobs.Insert(noon.Add(-time.Hour), "report")

	due := jobs.ScoreRange(skiplist.Bound[time.Time]{}, skiplist.Inclusive(noon))
	jobs.DeleteRange(due)
	_, next, _ := jobs.First()
	fmt.Println(due.Len(), "due; next is", next)
	// Output: 1 due; next is backup
}
