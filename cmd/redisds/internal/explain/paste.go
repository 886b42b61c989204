package explain

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	encodings "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/redisds/redisds/internal/algo/crc64"
	"github.com/redisds/redisds/sds"
)

// footerSize is the size of a payload's version and checksum.
const footerSize = 2 + 8

var rdbFile = regexp.MustCompile(`^(REDIS\d{4}|VALKEY\d{3}|\x1f\x{fffd}\x08|\(\x{fffd}/\x{fffd}|\x04"M\x18|VCS\x01)`) // the last four are compressed

// FromInput returns the payload in input. The input is either the raw payload, or
// text that [FromText] accepts.
func FromInput(input []byte) ([]byte, error) {
	raw := withoutLineEnd(input)
	switch {
	case hasValidChecksum(raw):
		return raw, nil
	case rdbFile.Match(input):
		return nil, errors.New("this is a file, not a DUMP payload: use redisds explain FILE KEY")
	}
	text, _, err := transform.Bytes(encodings.BOMOverride(transform.Nop), input)
	if err != nil || !isText(text) {
		return raw, nil
	}
	return FromText(string(text))
}

// hasValidChecksum reports whether p ends in a version and its own checksum.
func hasValidChecksum(p []byte) bool { return hasVersion(p) && crc64.Update(0, p) == 0 }

func hasVersion(p []byte) bool {
	return len(p) > footerSize && p[len(p)-footerSize] != 0 && p[len(p)-footerSize+1] == 0
}

// withoutLineEnd drops the line end that redis-cli adds to a reply in a pipe. A checksum
// may end in the same bytes, so they are dropped only if that leaves a valid footer.
func withoutLineEnd(p []byte) []byte {
	for _, ends := range []func([]byte) bool{hasValidChecksum, hasVersion} {
		for _, lineEnd := range []string{"", "\n", "\r\n"} {
			cut, ok := bytes.CutSuffix(p, []byte(lineEnd))
			if ok && ends(cut) {
				return cut
			}
		}
	}
	return p
}

// isText reports whether p has no control characters, except those that editors and
// terminals add. A raw payload always has others: its version includes a zero byte.
func isText(p []byte) bool {
	p = bytes.TrimRight(colourCode.ReplaceAll(p, nil), "\x1a")
	return !bytes.ContainsFunc(p, func(r rune) bool { return r < ' ' && !strings.ContainsRune("\t\n\r", r) })
}

var (
	colourCode = regexp.MustCompile(`\x1b\[[\d;?]*[a-zA-Z]`)
	remark     = regexp.MustCompile("(?m)^[ \t]*(```|~~~|#|//).*$")
	typography = strings.NewReplacer("“", `"`, "”", `"`, "‘", "'", "’", "'", "\u00a0", " ", "\u3000", " ",
		"\ufeff", "", "\u200b", "", "\x1a", "", "\r\n", "\n", "\r", "\n")
)

// FromText returns the payload in text. The payload is either in hex, or quoted as
// redis-cli prints it. Any text around a quoted payload is ignored.
func FromText(text string) ([]byte, error) {
	text = typography.Replace(colourCode.ReplaceAllString(text, ""))
	found := unquoteAll(text)
	valid := slices.DeleteFunc(slices.Clone(found), func(p []byte) bool { return !hasValidChecksum(p) })
	valid = slices.CompactFunc(valid, bytes.Equal)
	switch {
	case len(valid) > 1:
		return nil, errors.New("there is more than one payload: give one at a time")
	case len(valid) == 1:
		return valid[0], nil
	case len(found) > 0:
		return slices.MaxFunc(found, func(a, b []byte) int { return cmp.Compare(len(a), len(b)) }), nil
	case strings.Contains(text, "(nil)"):
		return nil, errors.New("DUMP replied (nil): there is no such key")
	}
	return unhex(remark.ReplaceAllString(text, ""))
}

// escape matches a complete escape sequence, so an incomplete one at the end of
// truncated text is dropped.
const escape = `\\[^x]|\\x[[:xdigit:]]{2}`

// A payload's first byte is never printable, so its text starts with a backslash.
// The closing quote may have been cut off, and a shell may have removed both quotes.
var (
	spellings = []*regexp.Regexp{
		regexp.MustCompile(`"(\\[xabtnr](?:[^"\\]|` + escape + `)*)`),
		regexp.MustCompile(`'(\\[xabtnr](?:[^'\\]|` + escape + `)*)`),
		regexp.MustCompile(`^\s*(\\[xabtnr](?:[^\\]|` + escape + `)*)`),
	}
	bareQuotes    = strings.NewReplacer(`\\`, `\\`, `\"`, `\"`, `"`, `\"`)
	indentedBreak = regexp.MustCompile(`[ \t]*\n\s*`)
)

// unquoteAll returns each interpretation of text that could be a payload. A literal line
// break is never part of a payload. The spaces beside it may be, so both cases are tried.
func unquoteAll(text string) (found [][]byte) {
	joinings := []string{strings.ReplaceAll(text, "\n", ""), indentedBreak.ReplaceAllString(text, "")}
	for _, line := range slices.Compact(joinings) {
		for _, spelling := range spellings {
			for _, match := range spelling.FindAllStringSubmatch(line, -1) {
				args, err := sds.SplitArgs([]byte(requote(match[1])))
				if err == nil {
					found = append(found, args[0])
				}
			}
		}
	}
	return found
}

// requote puts text in double quotes, and escapes any unescaped double quotes in it.
func requote(text string) string { return `"` + bareQuotes.Replace(text) + `"` }

// unhex reads hex digits, with any of the usual prefixes and separators.
func unhex(text string) ([]byte, error) {
	var digits strings.Builder
	for _, word := range strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune("\"'`,:;-[]{}", r) }) {
		number, prefixed := strings.CutPrefix(strings.ToLower(word), "0x")
		bad := strings.TrimLeft(number, "0123456789abcdef")
		if bad != "" {
			r, _ := utf8.DecodeRuneInString(bad)
			return nil, fmt.Errorf(`no payload: %q in %.40q is not a hex digit, and nothing is quoted as in "\x00\x05hello"`, r, word)
		}
		if prefixed && len(number) == 1 {
			digits.WriteByte('0')
		}
		digits.WriteString(number)
	}
	n := digits.Len()
	switch {
	case n == 0:
		return nil, errors.New("no payload: the input is empty, as it is after a DUMP of a key that does not exist")
	case n%2 == 1:
		return nil, fmt.Errorf("there are %d hex digits, but a byte takes two", n)
	}
	return hex.DecodeString(digits.String())
}
