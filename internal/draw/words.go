// Package draw has the helpers with which the structures build their diagrams for
// package layout. They shorten long sequences, and find what has changed.
package draw

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/redisds/redisds/layout"
)

// RaxNote explains the nodes in a picture of a radix tree. Package rax keeps its own
// note, because the output of its released Examples includes that text.
const RaxNote = "A run is a compressed node: it has several bytes and one child. A branch has one child for each of its bytes. The path to a node spells its key."

// The greatest width of quoted data, in columns, in a node and in a field.
const (
	InNode  = 16
	InField = 64
)

// Quote shows p as redis-cli does. If that takes more than the given columns, it
// shows the start of p, with dots after the closing quote.
func Quote[T string | []byte](p T, columns int) string {
	return layout.Datum{Bytes: string(p), Columns: columns}.Quote()
}

// Count returns "1 entry" or "2 entries".
func Count[N ~int | ~int64 | ~uint32 | ~uint64](n N, noun string) string {
	return countText(fmt.Sprint(n), noun)
}

func countText(n, noun string) string {
	if stem, ok := strings.CutSuffix(noun, "ry"); ok && n != "1" {
		noun = stem + "ries"
	} else if n != "1" {
		noun += "s"
	}
	return n + " " + noun
}

// Nth returns "entry 3".
//
//go:noinline
func Nth(noun string, i int) string { return noun + " " + strconv.Itoa(i) }

// Place returns "head" if node i is the first of n, "tail" if it is the last, and otherwise "".
func Place(i, n int) string {
	switch {
	case n == 1:
		return "head, tail"
	case i == 0:
		return "head"
	case i == n-1:
		return "tail"
	}
	return ""
}
