// This program keeps its arguments in a hash and in a sorted set.
package main

import (
	"encoding/json"
	"fmt"
	"os"

	"github.com/redisds/redisds/object"
)

func main() {
	hash, board := object.NewHash(nil), object.NewZSet(nil)
	for i, arg := range os.Args {
		hash.Set(arg, arg)
		if _, err := board.Add(arg, float64(i)); err != nil {
			panic(err)
		}
	}
	hash.Delete(os.Args[0])
	var found []string
	for member := range board.Range(object.ByRank(0, 9)) {
		value, _ := hash.Get(member)
		found = append(found, value)
	}
	data, err := json.Marshal(found)
	if err == nil {
		err = json.Unmarshal(data, &found)
	}
	fmt.Println(found, err)
}
