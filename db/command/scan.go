package command

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/redisds/redisds/db/internal/resp"
	"github.com/redisds/redisds/internal/algo/num"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/object"
)

// parseCursor reads a cursor as C's strtoul does. It accepts a sign, and an empty word.
func (c *call) parseCursor(word string) uint64 {
	const errCursor = "ERR invalid cursor"
	word = cString(word)
	if c.rules().UnsignedCursors {
		n, _ := num.ParseInt(word)
		word = strings.TrimLeft(word, " \t\n\v\f\r")
		failIf(n < 0 || word == "", errCursor)
	}
	if word == "" {
		return 0
	}
	digits, negative := strings.CutPrefix(word, "-")
	if !negative {
		digits = strings.TrimPrefix(word, "+")
	}
	cursor, err := strconv.ParseUint(digits, 10, 64)
	failIf(err != nil, errCursor)
	if negative {
		return -cursor
	}
	return cursor
}

// A filter holds the options of a scan.
type filter struct {
	object.ScanOptions
	matches   bool // a pattern was given; to Redis the empty one is a pattern too
	typed     bool
	typeName  string
	namesOnly bool // NOVALUES or NOSCORES
}

// namesOnlyOptions maps the options that leave out the details to the command that has each.
var namesOnlyOptions = map[string]string{"NOVALUES": "HSCAN", "NOSCORES": "ZSCAN"}

var typeNames = []string{"STRING", "LIST", "SET", "ZSET", "HASH", "STREAM"}

// filter reads the options. own is the one that only this command has, if any.
func (c *call) filter(own string) (f filter) {
	for c.more() {
		switch option := c.option(); {
		case option == "COUNT":
			f.Count = c.int()
			failIf(f.Count < 1, errSyntax)
		case option == "MATCH":
			f.matches, f.Match = true, c.next()
		case option == "TYPE" && own == option:
			name := c.next()
			f.typed, f.typeName = true, upper(name)
			if c.rules().KnownScanTypes && !slices.Contains(typeNames, f.typeName) {
				fail("ERR unknown type name '" + cString(name) + "'")
			}
		case namesOnlyOptions[option] != "" && c.rules().Commands.Has(vocabulary.addedIn(lookup(namesOnlyOptions[option]), option)):
			if own != option {
				fail("ERR " + option + " option can only be used in " + namesOnlyOptions[option])
			}
			f.namesOnly = true
		default:
			fail(errSyntax)
		}
	}
	return f
}

// onlyEmpty reports whether the pattern is empty, and so matches only the empty name.
func (f *filter) onlyEmpty() bool { return f.matches && f.Match == "" }

// cursor starts the reply of a scan. The array of elements must follow.
func (o *output) cursor(next uint64) *output {
	o.array(2)
	o.bytes(resp.Plain, strconv.AppendUint(o.digits[:0], next, 10))
	return o
}

func (c *call) scanKeys(cursor uint64, f filter) (keys []string, next uint64) {
	keys, next = c.tx.Scan(cursor, f.ScanOptions)
	keys = slices.DeleteFunc(keys, func(key string) bool {
		return f.onlyEmpty() && key != "" || f.typed && !is(c.typeName(key), f.typeName)
	})
	return keys, next
}

func scan(c *call) replied {
	found, next := c.scanKeys(c.parseCursor(c.next()), c.filter("TYPE"))
	return each(c.reply.cursor(next), found, c.reply.bulk)
}

func keys(c *call) replied {
	found, _ := c.scanKeys(0, filter{ScanOptions: object.ScanOptions{Match: c.next(), Count: math.MaxInt}, matches: true})
	return each(c.reply, found, c.reply.bulk)
}

// scanKey reads the key of a scan. It checks the cursor first, because Redis reports a
// bad cursor before a wrong type.
func (c *call) scanKey() string {
	c.parseCursor(c.words[1])
	return c.next()
}

type scannable interface {
	Len() int
	BorrowScan(dst []object.Element, cursor uint64, o object.ScanOptions) ([]object.Element, uint64)
}

// scanValue is HSCAN, SSCAN and ZSCAN, after the key.
func (c *call) scanValue(v scannable, namesOnlyOption string, detail detailer) replied {
	if v.Len() == 0 {
		return c.reply.cursor(0).array(0)
	}
	cursor, f := c.parseCursor(c.next()), c.filter(namesOnlyOption)
	spare := borrowScratch()
	defer spare.release()
	spare.elements, cursor = v.BorrowScan(spare.elements[:0], cursor, f.ScanOptions)
	if f.onlyEmpty() {
		spare.elements = slices.DeleteFunc(spare.elements, func(e object.Element) bool { return robj.TextLen(e.Name) > 0 })
	}
	if f.namesOnly {
		detail = nil
	}
	return c.reply.cursor(cursor).elements(resp.Plain, spare.elements, detail)
}
