package object

import (
	"github.com/redisds/redisds/internal/algo/glob"
	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/internal/robj"
)

// ScanOptions are the options of HSCAN, SSCAN and ZSCAN.
//
// A scan starts with cursor 0, and ends when Scan returns cursor 0. The value may
// change between calls. An element that is present during the whole scan is
// returned at least once, and may be returned again. A call may return nothing. A
// compact value is returned whole by one call.
type ScanOptions struct {
	_ [0]func() // not comparable, so that fields of any type can be added

	// Match keeps only the names that fit a pattern with *, ?, [a-z], [^a] and
	// backslash escapes. The empty pattern keeps all. Matching takes time linear in the
	// length of the name. The exception is a part between two stars that is not plain
	// text, which may be tried at each position.
	Match string
	// Count is roughly how many elements one call examines, so it sets the cost of the
	// call. Zero or less means 10.
	Count int
}

// scan appends the elements of the next buckets that fit the options.
func scan(dst []Element, body robj.Keyed, cursor uint64, o ScanOptions) (_ []Element, next uint64) {
	start := len(dst)
	next = robj.Scan(cursor, o.Count, func(cursor uint64) (uint64, int) {
		before := len(dst)
		dst, cursor = body.Scan(dst, cursor)
		return cursor, len(dst) - before
	})
	if robj.MatchesAll(o.Match) {
		return dst, next
	}
	var digits robj.Digits
	return robj.Filter(dst, start, func(e *Element) bool { return glob.Match(o.Match, view.String(digits.Of(e.Name))) }), next
}
