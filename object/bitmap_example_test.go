package object_test

import (
	"fmt"
	"log"

	"github.com/redisds/redisds/object"
)

// A bitmap is a string. Bit 0 is the highest bit of the first byte, so setting bits 6
// and 7 of "a" (01100001) gives "c".
func ExampleString_SetBit() {
	s := object.NewString(nil, "a")
	fmt.Println(s.SetBit(6, true)) // it returns the old bit
	fmt.Println(s.SetBit(7, true))
	fmt.Println(s, s.BitCount(object.BitRange{}), s.Encoding())
	// Output:
	// false <nil>
	// true <nil>
	// c 4 raw
}

// Each day has a bitmap, with a bit for each user. AND finds the users who came on both days.
func ExampleString_BitAnd() {
	var monday, tuesday, both object.String
	for _, user := range []int64{3, 70, 1000} {
		if _, err := monday.SetBit(user, true); err != nil {
			log.Fatal(err)
		}
	}
	for _, user := range []int64{4, 70} {
		if _, err := tuesday.SetBit(user, true); err != nil {
			log.Fatal(err)
		}
	}
	both.BitAnd(&monday, &tuesday)
	first, _ := both.BitPos(true, object.BitRange{})
	fmt.Println(both.BitCount(object.BitRange{}), "came back: user", first)
	// Output: 1 came back: user 70
}

// A search for a 0 bit continues past the end of the string only if the range has no end.
func ExampleString_BitPos() {
	full := object.NewString(nil, "\xff\xff")
	fmt.Println(full.BitPos(false, object.FromByte(0)))
	fmt.Println(full.BitPos(false, object.ByBytes(0, -1)))
	// Output:
	// 16 true
	// 0 false
}

// A field of four bits cannot hold 20. The value can wrap around, stop at the maximum,
// or be refused.
func ExampleString_IncrBitField() {
	for _, overflow := range []object.Overflow{object.OverflowWrap, object.OverflowSaturate, object.OverflowFail} {
		var s object.String
		fmt.Println(s.IncrBitField(object.BitField{Width: 4, Overflow: overflow}, 20))
	}
	// Output:
	// 4 true <nil>
	// 15 true <nil>
	// 0 false <nil>
}
