package command_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/command"
)

func Example() {
	d, err := db.New(db.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer d.Close()
	s := command.NewSession(d)
	defer s.Close()
	ctx := context.Background()

	fmt.Println(s.Do(ctx, "ZADD", "board", "120", "ada", "95", "bob"))
	fmt.Println(s.Do(ctx, "ZRANGE", "board", "0", "-1", "REV", "WITHSCORES"))
	fmt.Printf("%q\n", s.Do(ctx, "OBJECT", "ENCODING", "board").AppendRESP(nil))

	err = s.Do(ctx, "GET", "board").Err()
	fmt.Println(errors.Is(err, db.ErrWrongType), err)
	// Output:
	// (integer) 2
	// 1) "ada"
	// 2) "120"
	// 3) "bob"
	// 4) "95"
	// "$8\r\nlistpack\r\n"
	// true WRONGTYPE Operation against a key holding the wrong kind of value
}

// If another client writes a watched key between WATCH and EXEC, EXEC does nothing.
func ExampleSession_Do_watch() {
	d, err := db.New(db.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer d.Close()
	me, other, ctx := command.NewSession(d), command.NewSession(d), context.Background()

	fmt.Println(me.Do(ctx, "WATCH", "stock"))
	fmt.Println(other.Do(ctx, "SET", "stock", "0"))
	fmt.Println(me.Do(ctx, "MULTI"))
	fmt.Println(me.Do(ctx, "DECR", "stock"))
	fmt.Println(me.Do(ctx, "EXEC"))
	fmt.Println(me.Do(ctx, "GET", "stock"))
	// Output:
	// OK
	// OK
	// OK
	// QUEUED
	// (nil)
	// "0"
}
