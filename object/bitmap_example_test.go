package object_test

import (
	"fmt"

	"github.com/redisds/redisds/object"
)

// A bitmap is a string. Bit 0 is the highest of the first byte, so setting bits
// 6 and 7 of "a" (01100001) spells "c".
func ExampleString_SetBit() {
	s := object.NewString(nil, "a")
	s.SetBit(6, true)
	s.SetBit(7, true)
	fmt.Println(s, s.BitCount(object.BitRange{}), s.Encoding())
	// Output: c 4 raw
}

// With a bit for each user and a bitmap for each day, AND finds who came back.
func ExampleString_BitAnd() {
	var monday, tuesday, both object.String
	for _, user := range []int64{3, 70, 1000} {
		monday.SetBit(user, true)
	}
	for _, user := range []int64{4, 70} {
		tuesday.SetBit(user, true)
	}
	both.BitAnd(&monday, &tuesday)
	first, _ := both.BitPos(true, object.BitRange{})
	fmt.Println(both.BitCount(object.BitRange{}), "came back: user", first)
	// Output: 1 came back: user 70
}

// A search for a zero looks past the end only if its range has no stop.
func ExampleString_BitPos() {
	full := object.NewString(nil, "\xff\xff")
	fmt.Println(full.BitPos(false, object.FromByte(0)))
	fmt.Println(full.BitPos(false, object.ByBytes(0, -1)))
	// Output:
	// 16 true
	// 0 false
}

// Four bits cannot hold 20. There are three things to do about that.
func ExampleString_IncrBitField() {
	for _, overflow := range []object.Overflow{object.OverflowWrap, object.OverflowSaturate, object.OverflowFail} {
		var s object.String
		value, ok, _ := s.IncrBitField(object.BitField{Width: 4, Overflow: overflow}, 20)
		fmt.Println(value, ok)
	}
	// Output:
	// 4 true
	// 15 true
	// 0 false
}
