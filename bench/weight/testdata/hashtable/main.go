// This program counts its arguments in a hashtable.
package main

import (
	"encoding/json"
	"fmt"
	"os"

	"github.com/redisds/redisds/hashtable"
)

func main() {
	counts := hashtable.New[string, int]()
	for _, arg := range os.Args {
		n, _ := counts.Get(arg)
		counts.Set(arg, n+1)
	}
	counts.Delete(os.Args[0])
	var found []string
	for arg, n := range counts.All() {
		found = append(found, fmt.Sprint(arg, n))
	}
	data, err := json.Marshal(found)
	if err == nil {
		err = json.Unmarshal(data, &found)
	}
	fmt.Println(found, err)
}
