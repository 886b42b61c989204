// Package draw has the helpers with which the structures build their diagrams for
// package layout. They quote data, shorten long sequences and mark changes.
package draw

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/redisds/redisds/internal/algo/quote"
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
	return quoteText(string(p[:min(len(p)-1, columns)+1]), columns) // one byte more shows that p is cut
}

func quoteText(p string, columns int) string {
	for n := min(len(p), columns); ; n-- {
		text := string(quote.Append(nil, []byte(p[:n])))
		if n < len(p) {
			text += "..."
		}
		if len(text) <= columns || n == 0 {
			return text
		}
	}
}

// Short quotes p for a node. It is like [Quote], but it counts the columns that an
// image needs, where a character of any script is shown as itself. It cuts text
// between characters, and never between a letter and its accent.
func Short[T string | []byte](p T, columns int) string {
	return shortText(string(p[:min(len(p), utf8.UTFMax*(columns+1))]), columns)
}

func shortText(start string, columns int) string {
	used, fits := len(`""`), 0
	for i, r := range start {
		if used+len("...") <= columns && !unicode.IsMark(r) {
			fits = i
		}
		switch {
		case r == utf8.RuneError || r < ' ' || r == 0x7f:
			return quoteText(start, columns) // binary data
		case r >= utf8.RuneSelf || r == '"' || r == '\\':
			used += 2
		default:
			used++
		}
		if used > columns {
			return quoteText(start[:fits], math.MaxInt) + "..."
		}
	}
	return quoteText(start, math.MaxInt)
}

// Value shows an element of a generic structure: quoted if it is a string or
// bytes, and otherwise as package fmt prints it.
func Value[T any](v T) string { return valueText(v) }

func valueText(v any) string {
	switch v := v.(type) {
	case string:
		return Short(v, InNode)
	case []byte:
		return Short(v, InNode)
	}
	const longest = len("-1.2345678901234567e-308")
	text := fmt.Sprint(v)
	if len(text) > longest {
		text = text[:longest-len("...")] + "..."
	}
	return text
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

// Caption returns a node with no box.
func Caption(text string) layout.Node { return layout.Node{Text: text, Bare: true} }

// More returns the node that stands for n things that are left out.
//
//go:noinline
func More(n int, arrow layout.Arrow) layout.Node {
	return layout.Node{Text: fmt.Sprintf("... %d more", n), Bare: true, Arrow: arrow}
}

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
