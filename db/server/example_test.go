package server_test

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"log"
	"net"
	"strings"
	"sync/atomic"
	"time"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/server"
)

// A test moves the clock forward, so a key expires without any sleep. With go-redis, the
// client would be redis.NewClient(&redis.Options{Dialer: s.Dial}).
func Example_movingTheClock() {
	var elapsed atomic.Int64 // the server reads the clock on its own goroutines
	d, err := db.New(db.Options{Now: func() time.Time { return time.Unix(1_700_000_000, elapsed.Load()) }})
	if err != nil {
		log.Fatal(err)
	}
	defer d.Close()
	s := server.New(d, server.Options{})
	defer s.Close()

	conn, err := s.Dial(context.Background(), "", "")
	if err != nil {
		log.Fatal(err)
	}
	replies := bufio.NewReader(conn)
	ask := func(command string) {
		if _, err := fmt.Fprintf(conn, "%s\r\n", command); err != nil {
			log.Fatal(err)
		}
		reply, err := replies.ReadString('\n')
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(command, "->", strings.TrimSpace(reply))
	}
	ask("SET session ada EX 3600")
	elapsed.Add(int64(59 * time.Minute))
	ask("TTL session")
	elapsed.Add(int64(2 * time.Minute))
	ask("EXISTS session")
	// Output:
	// SET session ada EX 3600 -> +OK
	// TTL session -> :60
	// EXISTS session -> :0
}

// A program uses its keyspace directly, and also serves it so that redis-cli can inspect it.
func ExampleServer_Serve() {
	d, err := db.New(db.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer d.Close()
	l, err := net.Listen("unix", "cache.sock")
	if err != nil {
		log.Fatal(err)
	}
	s := server.New(d, server.Options{})
	defer s.Close()
	go func() {
		if err := s.Serve(l); !errors.Is(err, server.ErrClosed) {
			log.Print(err)
		}
	}()

	// Read it with: redis-cli -s cache.sock GET greeting
	if err := d.Set("greeting", "hello", 0); err != nil {
		log.Fatal(err)
	}
}
