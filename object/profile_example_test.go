package object_test

import (
	"encoding/json"
	"fmt"
	"log"
	"slices"
	"time"

	"github.com/redisds/redisds/object"
)

// A field can have its own deadline. When it expires, the rest of the hash stays.
func ExampleHash_Expire() {
	now := time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)
	cfg := object.Redis74()
	cfg.Now = func() time.Time { return now }

	session := object.NewHash(cfg)
	session.Set("user", "ann")
	session.Set("code", "4711")
	if _, err := session.Expire("code", now.Add(time.Minute)); err != nil {
		log.Fatal(err)
	}
	fmt.Println(session, session.Encoding())

	now = now.Add(2 * time.Minute)
	fmt.Println(session)
	// Output:
	// hash["code":"4711" "user":"ann"] listpackex
	// hash["user":"ann"]
}

// The fastest and smallest sorted set has Valkey's hashtable and a B+ tree.
func ExampleValkey91() {
	cfg := object.Valkey91()
	cfg.ZSetBTree = true
	board := object.NewZSet(cfg)
	for i := range 1000 {
		if _, err := board.Add(fmt.Sprint("player ", i), float64(i)); err != nil {
			log.Fatal(err)
		}
	}
	fmt.Println(board.Encoding(), board.PopMax(1))
	// Output: btree [{player 999 999}]
}

// A struct that holds a value can be printed, and written as JSON.
func ExampleCollectSet() {
	post := struct{ Tags *object.Set }{object.CollectSet(nil, slices.Values([]string{"go", "c", "go"}))}
	data, err := json.Marshal(post)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(post, string(data))
	// Output: {set["go" "c"]} {"Tags":["c","go"]}
}
