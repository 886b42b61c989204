package aof_test

import (
	"fmt"
	"io"
	"log"
	"strings"

	"github.com/redisds/redisds/aof"
	"github.com/redisds/redisds/db"
)

// appendOnly is what a server logs for two commands in database 0.
const appendOnly = "*2\r\n$6\r\nSELECT\r\n$1\r\n0\r\n" +
	"*3\r\n$3\r\nSET\r\n$6\r\nvisits\r\n$2\r\n41\r\n" +
	"*2\r\n$4\r\nINCR\r\n$6\r\nvisits\r\n"

// A Reader gives the commands one at a time, however large the log is.
func ExampleReader() {
	r := aof.NewReader(strings.NewReader(appendOnly)) // or aof.Open("appendonlydir")
	defer r.Close()
	for {
		c, err := r.Next()
		if err == io.EOF {
			break
		} else if err != nil {
			log.Fatal(err)
		}
		fmt.Println(c.Offset, c.Words)
	}
	// Output:
	// 0 [SELECT 0]
	// 23 [SET visits 41]
	// 56 [INCR visits]
}

// A replay fills a keyspace with what the server held.
func ExampleReplay() {
	d, err := db.New(db.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer d.Close()
	r := aof.NewReader(strings.NewReader(appendOnly)) // or aof.Open("appendonlydir")
	defer r.Close()
	if err := aof.Replay(d, r, aof.Options{}); err != nil {
		log.Fatal(err)
	}
	fmt.Println(d.Get("visits"))
	// Output: 42 <nil>
}
