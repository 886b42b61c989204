// Package functions keeps function libraries as text. A keyspace runs no functions, but
// a log or a file that has some must not lose them.
package functions

import (
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/redisds/redisds/rdb"
)

// Libraries holds the source of each library, by name.
type Libraries map[string]string

// An Error is a FUNCTION command that a server refuses too.
type Error string

func (e Error) Error() string { return string(e) }

// Run runs FUNCTION with the given arguments.
func (l Libraries) Run(args []string) error {
	is := func(i int, word string) bool { return i < len(args) && strings.EqualFold(args[i], word) }
	switch {
	case is(0, "LOAD") && (len(args) == 2 || len(args) == 3 && is(1, "REPLACE")):
		records := string(appendRDBString([]byte{opFunction}, args[len(args)-1]))
		return l.add(records, len(args) == 3, false)
	case is(0, "RESTORE") && len(args) >= 2:
		const footerSize = 10 // the version and the checksum
		records := args[1][:max(len(args[1])-footerSize, 0)]
		return l.add(records, is(2, "REPLACE"), is(2, "FLUSH"))
	case is(0, "DELETE") && len(args) == 2:
		delete(l, args[1])
	case is(0, "FLUSH"):
		clear(l)
	default:
		return Error("no released server takes these arguments")
	}
	return nil
}

const opFunction = 0xf5

func appendRDBString(dst []byte, s string) []byte {
	const length32 = 0x80
	n := len(s)
	return append(append(dst, length32, byte(n>>24), byte(n>>16), byte(n>>8), byte(n)), s...)
}

// add adds the libraries in some RDB records: all of them, or none.
func (l Libraries) add(records string, replace, flush bool) error {
	if records != "" && records[0] != opFunction {
		return Error("no released server takes this payload")
	}
	const header, end = "REDIS0011", "\xff\x00\x00\x00\x00\x00\x00\x00\x00"
	r, err := rdb.NewReader(strings.NewReader(header + records + end))
	added := Libraries{}
	for err == nil {
		var rec *rdb.Record
		rec, err = r.Next()
		if err != nil {
			break
		}
		if rec.Kind != rdb.KindFunction || rec.Name == "" {
			return Error("the library has no name")
		}
		if _, exists := l[rec.Name]; exists && !replace && !flush {
			return Error("the library exists already")
		}
		added[rec.Name] = rec.Text
	}
	if err != io.EOF {
		return Error("the payload is damaged")
	}
	if flush {
		clear(l)
	}
	maps.Copy(l, added)
	return nil
}

// Records returns the libraries as records of an RDB file, sorted by name.
func (l Libraries) Records() (records []rdb.Record) {
	for _, name := range slices.Sorted(maps.Keys(l)) {
		records = append(records, rdb.Record{Kind: rdb.KindFunction, Text: l[name]})
	}
	return records
}
