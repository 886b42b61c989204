package rdb_test

import (
	"fmt"
	"log"

	"github.com/redisds/redisds/layout"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
)

// If just one byte is damaged, Explain finds it from the checksum.
func ExampleExplain() {
	payload, err := rdb.Dump(object.NewString(nil, "hello"), rdb.Options{})
	if err != nil {
		log.Fatal(err)
	}
	payload[3] = 'a'
	d, err := rdb.Explain(payload, layout.Options{})
	fmt.Println("damaged:", err != nil)
	fmt.Print(d)
	// Output:
	// damaged: true
	// DUMP payload of 17 bytes, damaged at offset 3
	//   offset  hex                      field     meaning
	//        0  00                       type      0: string
	//        1  05                       length    a string of 5 bytes
	//        2  68                       data      up to the bad byte
	// >      3  61                       bad byte  damaged: wrong checksum, which would be right if this
	//                                              byte were 65 (in data: "hallo")
	//        4  6c 6c 6f                 data      after the bad byte
	//        7  0b 00                    version   RDB format 11, as in redis-7.2
	//        9  0a ad 62 05 98 ab c9 83  checksum  CRC-64 of all before it: wrong
}
