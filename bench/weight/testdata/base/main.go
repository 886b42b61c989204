// This program uses only fmt and encoding/json. Each of the others adds one import to it.
package main

import (
	"encoding/json"
	"fmt"
	"os"
)

func main() {
	found := os.Args
	data, err := json.Marshal(found)
	if err == nil {
		err = json.Unmarshal(data, &found)
	}
	fmt.Println(found, err)
}
