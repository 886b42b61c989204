package sds_test

import (
	"fmt"

	"github.com/redisds/redisds/sds"
)

// KeepRange keeps the room, and the old bytes lie there until they are overwritten.
func ExampleString_Layout() {
	s := sds.New([]byte("hello"))
	s.KeepRange(0, 1)
	fmt.Print(s.Layout())
	// Output:
	// sds (sdshdr8): length 2, with 3 spare
	//   offset  hex       field  meaning
	//        0  02        len    2 in use
	//        1  05        alloc  room for 5, besides the header and the NUL
	//        2  01        flags  sdshdr8
	//        3  68 65     data   "he"
	//        5  00        NUL    ends the string for C's functions
	//        6  6c 6f 00  spare  3 to append without allocating
}
