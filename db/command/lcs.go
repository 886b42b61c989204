package command

import (
	"slices"
	"strings"

	"github.com/redisds/redisds/internal/algo/lcs"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/object"
)

// maxLCSCells is the largest table that Redis allows: 512 MiB, at 4 bytes a cell.
const maxLCSCells = 512 << 20 / 4

// commonSubsequence is LCS.
func commonSubsequence(c *call) replied {
	first, _ := c.tx.Value(c.next())
	second, _ := c.tx.Value(c.next())
	a, b := lcsInput(first), lcsInput(second)
	var wantLen, wantIndexes, withLens bool
	var minLen int
	for c.more() {
		switch c.keyword() {
		case "LEN":
			wantLen = true
		case "IDX":
			wantIndexes = true
		case "WITHMATCHLEN":
			withLens = true
		case "MINMATCHLEN":
			minLen = c.int()
		default:
			fail(errSyntax)
		}
	}
	failIf(wantLen && wantIndexes, "ERR If you want both the length and indexes, please just use IDX.")
	failIf((int64(len(a))+1)*(int64(len(b))+1) > maxLCSCells,
		"ERR Insufficient memory, transient memory for LCS exceeds proto-max-bulk-len")

	matches := lcs.Matches(a, b)
	var common strings.Builder
	for _, m := range slices.Backward(matches) {
		common.WriteString(a[m.A:][:m.Len])
	}
	switch {
	case wantLen:
		return c.reply.int(common.Len())
	case !wantIndexes:
		return c.reply.bulk(common.String())
	}
	matches = slices.DeleteFunc(matches, func(m lcs.Match) bool { return m.Len < minLen })
	c.reply.mapOf(2)
	each(c.reply.named("matches"), matches, func(m lcs.Match) replied { return c.reply.match(m, withLens) })
	return c.reply.named("len").int(common.Len())
}

// lcsInput returns the text of a string, or "" for a missing key.
func lcsInput(v object.Value) string {
	if v == nil {
		return ""
	}
	s, ok := v.(*object.String)
	failIf(!ok, "ERR The specified keys must contain string values")
	return robj.Lend(s.Borrow())
}

func (o *output) match(m lcs.Match, withLen bool) (done replied) {
	if withLen {
		done = o.array(3)
	} else {
		done = o.array(2)
	}
	each(o, []int{m.A, m.A + m.Len - 1}, o.int)
	each(o, []int{m.B, m.B + m.Len - 1}, o.int)
	if withLen {
		o.int(m.Len)
	}
	return done
}
