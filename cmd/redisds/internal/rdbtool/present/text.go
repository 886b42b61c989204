// Package present formats text, tables and JSON, so that any bytes are safe to print.
package present

import (
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"golang.org/x/exp/constraints"

	"github.com/redisds/redisds/sds"
)

// Display returns s if it is plain text, and otherwise s quoted as redis-cli
// would. Only the quoted form begins with a quote, so the two cannot be confused.
func Display(s string) string {
	unprintable := func(r rune) bool { return r == utf8.RuneError || !unicode.IsPrint(r) }
	if s == "" || s[0] == '"' || s != strings.TrimSpace(s) || strings.ContainsFunc(s, unprintable) {
		return quote(s)
	}
	return s
}

func quote(s string) string { return string(sds.AppendQuoted(nil, []byte(s))) }

// Cell formats s as display does, but also quotes text that a spreadsheet would run
// as a formula. In some countries a spreadsheet starts a new cell at a semicolon,
// so the text after each semicolon is checked too.
func Cell(s string) string {
	for part := range strings.SplitSeq(s, ";") {
		first, _ := utf8.DecodeRuneInString(strings.TrimLeft(part, ` "`))
		if strings.ContainsRune("=+-@＝＋－＠", first) {
			return strings.ReplaceAll(quote(s), ";", `\x3b`)
		}
	}
	return Display(s)
}

// Shorten cuts a displayed name that is too long for a table.
func Shorten(s string) string {
	const limit = 48
	if runes := []rune(s); len(runes) > limit {
		return string(runes[:limit-1]) + "…"
	}
	return s
}

func FormatTime(t time.Time) string { return t.UTC().Format("2006-01-02T15:04:05.000Z") }

func FormatBytes(n int64) string {
	if n < 1<<10 {
		return fmt.Sprintf("%d B", n)
	}
	size, unit := float64(n)/(1<<10), 0
	for ; size >= 1<<10; size /= 1 << 10 {
		unit++
	}
	return fmt.Sprintf("%.1f %ciB", size, "KMGTPE"[unit])
}

func Itoa[T constraints.Signed](n T) string { return strconv.FormatInt(int64(n), 10) }
