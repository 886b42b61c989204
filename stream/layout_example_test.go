package stream_test

import (
	"fmt"
	"log"

	"github.com/redisds/redisds/stream"
)

// A record whose names are the master's stores only its values.
func ExampleStream_Layout() {
	var s stream.Stream
	if err := s.AddID(stream.ID{Ms: 5, Seq: 3}, []byte("a"), []byte("x")); err != nil {
		log.Fatal(err)
	}
	if err := s.AddID(stream.ID{Ms: 6}, []byte("b"), []byte("y")); err != nil {
		log.Fatal(err)
	}
	g, err := s.CreateGroup([]byte("g"), stream.ID{}, 0)
	if err != nil {
		log.Fatal(err)
	}
	g.Read([]byte("ann"), stream.ReadOptions{Count: 1})
	fmt.Print(s.Layout())
	// Output:
	// stream: 2 entries in 1 node
	// Last ID 6-0, greatest deleted ID 0-0, 2 ever added.
	//
	// the stream's nodes, by the 16 bytes of their master IDs, in a rax: 1 key in 2 nodes
	//   [run "\x00\x00\x00\x00\x00\x00\x00\x05\x00\x00\x00\x00\x00\x00\x00\x03"]
	//    `-->[leaf, key 5-3: 2 entries]
	// A run has one child. A branch has one child for each of its bytes. A key is the bytes on the way to
	// its node.
	//
	// the first node, 5-3: a listpack of 46 bytes
	//   offset  hex          field              meaning
	//        0  2e 00 00 00  size               46 bytes in all
	//        4  11 00        count              17 entries
	//        6  02 01        master live        2 not deleted
	//        8  00 01        master deleted     0 deleted
	//       10  01 01        master names       1 to follow, for records to share
	//       12  81 61 02     master name 0      "a"
	//       15  00 01        master end         0, which stops a backward walk
	//       17  02 01        record 0 flags     2: has the master's names
	//       19  00 01        record 0 ms        0 from the master ID's
	//       21  00 01        record 0 seq       0 from the master ID's: ID 5-3
	//       23  81 78 02     record 0 value 0   "x"
	//       26  04 01        record 0 elements  4 back to the flags
	//       28  00 01        record 1 flags     0: has names of its own
	//       30  01 01        record 1 ms        1 from the master ID's
	//       32  df fd 02     record 1 seq       -3 from the master ID's: ID 6-0
	//       35  01 01        record 1 fields    1 to follow
	//       37  81 62 02     record 1 name 0    "b"
	//       40  81 79 02     record 1 value 0   "y"
	//       43  06 01        record 1 elements  6 back to the flags
	//       45  ff           end                no more entries
	// Each field between count and end is a whole listpack entry: encoding, data and back-length.
	//
	// 1 consumer group
	//   [group "g": delivered up to 5-3, 1 pending]
	//    `-->[consumer "ann": 1 pending]
	//         `-->[5-3, 1 delivery]
}
