package hyperloglog_test

import (
	"fmt"
	"strings"

	"github.com/redisds/redisds/hyperloglog"
)

func visitors(from, to int) *hyperloglog.Sketch {
	s := hyperloglog.New()
	for id := from; id < to; id++ {
		s.Add(fmt.Appendf(nil, "user:%d", id))
	}
	return s
}

// Each of 100,000 visitors comes twice, and is counted once.
func Example() {
	s := hyperloglog.New()
	for visit := range 200_000 {
		s.Add(fmt.Appendf(nil, "user:%d", visit%100_000))
	}
	fmt.Println(s.Count(), "visitors in", len(s.Bytes()), "bytes")
	// Output:
	// 99471 visitors in 12304 bytes
}

// The 10,000 visitors who came on both days are counted once.
func ExampleCountUnion() {
	monday, tuesday := visitors(0, 30_000), visitors(20_000, 50_000)
	fmt.Println(hyperloglog.CountUnion(monday, tuesday))
	// Output:
	// 49499
}

// A merge gives the same count as adding every element to one sketch.
func ExampleSketch_Merge() {
	week := visitors(0, 30_000)
	week.Merge(visitors(20_000, 50_000))
	fmt.Println(week.Count() == visitors(0, 50_000).Count())
	// Output: true
}

// A sketch starts sparse, and becomes dense when it would pass 3,000 bytes.
func ExampleSketch_String() {
	for _, n := range []int{10, 1000, 2000} {
		fmt.Println(visitors(0, n))
	}
	// Output:
	// hyperloglog[about 10, sparse, 46 bytes]
	// hyperloglog[about 1007, sparse, 1910 bytes]
	// hyperloglog[about 2008, dense, 12304 bytes]
}

// These bytes are Redis's reply to GET after PFADD key a.
func ExampleParse() {
	reply := []byte("HYLL\x01\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x80\x71\xa6\x84\x4e\x57")
	fmt.Println(hyperloglog.Parse(reply))
	_, err := hyperloglog.Parse(reply[:19])
	fmt.Println(err)
	// Output:
	// hyperloglog[about 1, sparse, 21 bytes] <nil>
	// hyperloglog: offset 19: runs end before the last register
}

// One element cuts the run of 16,384 zeros into three runs.
func ExampleSketch_Layout() {
	s := hyperloglog.New()
	s.Add([]byte("a"))
	s.CountAndCache()
	fmt.Print(s.Layout())
	// Output:
	// hyperloglog: about 1, sparse, 21 bytes
	//   offset  hex                      field         meaning
	//        0  48 59 4c 4c              magic         "HYLL"
	//        4  01                       encoding      sparse
	//        5  00 00 00                 unused
	//        8  01 00 00 00 00 00 00 00  cached count  1
	//       16  71 a6                    run 0         XZERO: registers 0 to 12710 = 0
	//       18  84                       run 1         VAL: register 12711 = 2
	//       19  4e 57                    run 2         XZERO: registers 12712 to 16383 = 0
}

func ExampleCollect() {
	words := hyperloglog.Collect(strings.FieldsSeq("to be or not to be"))
	fmt.Println(words.Count())
	// Output: 4
}
