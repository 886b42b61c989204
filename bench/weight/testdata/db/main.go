// This program keeps its arguments in a keyspace, with a limit and a TTL.
package main

import (
	"encoding/json"
	"fmt"
	"os"
	"time"

	"github.com/redisds/redisds/db"
)

func main() {
	cache, err := db.New(db.Options{MaxMemory: 1 << 20, Policy: db.AllKeysLRU})
	if err != nil {
		panic(err)
	}
	defer cache.Close()
	var found []string
	for _, arg := range os.Args {
		if err := cache.Set(arg, arg, time.Minute); err != nil {
			panic(err)
		}
		value, _ := cache.Get(arg)
		found = append(found, value)
	}
	if _, err := cache.Delete(os.Args[0]); err != nil {
		panic(err)
	}
	data, err := json.Marshal(found)
	if err == nil {
		err = json.Unmarshal(data, &found)
	}
	fmt.Println(found, err)
}
