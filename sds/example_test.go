package sds_test

import (
	"fmt"
	"log"

	"github.com/redisds/redisds/sds"
)

// The first append allocates twice the length that it needs, and the string gets
// a larger header. This is the picture in the package comment.
func Example() {
	s := sds.New([]byte("Redis"))
	fmt.Println(s.Len(), s.Avail(), s.Class())
	s.Append([]byte("!"))
	fmt.Println(s.Len(), s.Avail(), s.Class())
	fmt.Printf("%q\n", s.CString())
	// Output:
	// 5 0 sdshdr5
	// 6 6 sdshdr8
	// "Redis!\x00"
}

// Trim frees no memory: the room stays until Shrink.
func ExampleString_Shrink() {
	s := sds.New([]byte("xxhixx"))
	s.Trim("x")
	fmt.Println(s, s.Avail())
	s.Shrink()
	fmt.Println(s, s.Avail())
	// Output:
	// hi 4
	// hi 0
}

// Unlike a Go slice expression, a range includes its end.
func ExampleString_KeepRange() {
	s := sds.New([]byte("[redis]"))
	s.KeepRange(1, -2)
	fmt.Println(s)
	// Output: redis
}

// Package fmt can both write to a String and print one.
func ExampleString_Write() {
	var s sds.String
	fmt.Fprintf(&s, "user:%d", 42)
	fmt.Printf("%q\n", &s)
	// Output: "user:42"
}

// SplitArgs reads what a user types at redis-cli, and AppendQuoted writes it back.
func ExampleSplitArgs() {
	args, err := sds.SplitArgs([]byte(`set 'my key' "caf\xC3\xA9\n"`))
	if err != nil {
		log.Fatal(err)
	}
	for _, arg := range args {
		fmt.Printf("%s\n", sds.AppendQuoted(nil, arg))
	}
	// Output:
	// "set"
	// "my key"
	// "caf\xc3\xa9\n"
}
