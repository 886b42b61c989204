package intset_test

import (
	"fmt"
	"slices"

	"github.com/redisds/redisds/intset"
)

// Members are kept sorted, and each only once.
func Example() {
	var s intset.Set
	for _, v := range []int64{300, -1, 5, 300} {
		s.Add(v)
	}
	fmt.Println(slices.Collect(s.All()), s.Contains(5))
	// Output: [-1 5 300] true
}

// One large member widens its neighbours, and they stay wide after it leaves.
func ExampleSet_Add_widening() {
	var s intset.Set
	s.Add(5)
	fmt.Printf("% x\n", s.Bytes())
	s.Add(70000)
	s.Remove(70000)
	fmt.Printf("% x\n", s.Bytes())
	// Output:
	// 02 00 00 00 01 00 00 00 05 00
	// 04 00 00 00 01 00 00 00 05 00 00 00
}

// For a value that is missing, Rank gives the index of the next greater member.
func ExampleSet_Rank() {
	var s intset.Set
	s.Add(10)
	s.Add(20)
	i, ok := s.Rank(15)
	fmt.Println(i, ok, s.At(i))
	// Output: 1 false 20
}

// Bytes from outside are checked before they are trusted.
func ExampleParse() {
	_, err := intset.Parse([]byte{2, 0, 0, 0, 2, 0, 0, 0, 9, 0, 5, 0})
	fmt.Println(err)
	// Output: intset: offset 10: member is not greater than the one before
}
