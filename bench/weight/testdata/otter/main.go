// This program keeps its arguments in a cache of otter's, with a limit and a TTL.
package main

import (
	"encoding/json"
	"fmt"
	"os"
	"time"

	"github.com/maypok86/otter/v2"
)

func main() {
	cache := otter.Must(&otter.Options[string, string]{
		MaximumSize: 1000, ExpiryCalculator: otter.ExpiryWriting[string, string](time.Minute),
	})
	var found []string
	for _, arg := range os.Args {
		cache.Set(arg, arg)
		value, _ := cache.GetIfPresent(arg)
		found = append(found, value)
	}
	cache.Invalidate(os.Args[0])
	data, err := json.Marshal(found)
	if err == nil {
		err = json.Unmarshal(data, &found)
	}
	fmt.Println(found, err)
}
