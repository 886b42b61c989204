package source

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
)

// checkNames returns an error if any object in data, which must be valid JSON, has a name
// twice. Package json would keep the last. It ignores letter case, so this does too.
func checkNames(data []byte) error {
	// An object with more names has an unknown one, which is refused later.
	const maxNames = 16
	var names [][]byte // of the objects that are open, the outermost first
	var starts []int   // where the names of each of those objects start
	var last []byte    // the last string, with its quotes
	for i := 0; i < len(data); i++ {
		switch data[i] {
		case '{':
			starts = append(starts, len(names))
		case '}':
			names, starts = names[:starts[len(starts)-1]], starts[:len(starts)-1]
		case '"':
			last = leadingString(data[i:])
			i += len(last) - 1
		case ':':
			name, earlier := unquote(last), names[starts[len(starts)-1]:]
			if slices.ContainsFunc(earlier, func(other []byte) bool { return bytes.EqualFold(name, other) }) {
				return fmt.Errorf("the name %.40q occurs twice in one object", name)
			}
			if len(earlier) < maxNames {
				names = append(names, name)
			}
		}
	}
	return nil
}

// leadingString returns the JSON string that data starts with, including its quotes.
func leadingString(data []byte) []byte {
	end := 1
	for ; data[end] != '"'; end++ {
		if data[end] == '\\' {
			end++
		}
	}
	return data[:end+1]
}

func unquote(quoted []byte) []byte {
	if !slices.Contains(quoted, '\\') {
		return quoted[1 : len(quoted)-1]
	}
	var s string
	_ = json.Unmarshal(quoted, &s) // it is valid
	return []byte(s)
}
