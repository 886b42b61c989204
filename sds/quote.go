package sds

import (
	"bytes"
	"encoding/hex"
	"strings"

	"github.com/redisds/redisds/internal/algo/quote"
	"github.com/redisds/redisds/internal/damage"
)

const (
	spaces = " \t\n\r\v\f"
	// Redis skips \v and \f between arguments, but keeps them inside a word.
	wordEnds = " \t\n\r"
)

// AppendQuoted appends p to dst as redis-cli shows a string, in O(len(p)), and
// returns the extended slice. The text is in double quotes, is all printable
// ASCII, and reads back as p through [SplitArgs]. The spare capacity of dst must
// not overlap p.
func AppendQuoted(dst, p []byte) []byte { return quote.Append(dst, p) }

// SplitArgs splits a line into arguments as redis-cli does, in O(len(line)). The
// arguments share no bytes with line or with each other.
//
//   - White space separates arguments, and a NUL ends the line.
//   - Outside quotes, a backslash is an ordinary byte.
//   - In double quotes, \n, \r, \t, \a, \b and \xhh are as in Go. Before any
//     other byte, a backslash is dropped and the byte is kept.
//   - In single quotes, the only escape is \'.
//   - A quote may open in the middle of a word, but the closing quote must end
//     the argument.
//
// A quote that is never closed, or is closed in the middle of a word, gives an
// error that names the offset. A blank line gives no arguments and no error.
func SplitArgs(line []byte) ([][]byte, error) {
	line, _, _ = bytes.Cut(line, []byte{0})
	var args [][]byte
	for i := 0; i < len(line); {
		if isSpace(line[i]) {
			i++
			continue
		}
		arg, end, err := scanArg(line, i)
		if err != nil {
			return nil, err
		}
		args, i = append(args, arg), end
	}
	return args, nil
}

// scanArg returns the argument that starts at line[start], and where it ends.
func scanArg(line []byte, start int) (arg []byte, end int, err error) {
	end = len(line)
	n := bytes.IndexAny(line[start:], wordEnds+`"'`)
	if n >= 0 {
		end = start + n
	}
	arg = bytes.Clone(line[start:end])
	if end == len(line) || isSpace(line[end]) {
		return arg, end, nil
	}
	return scanQuoted(arg, line, end)
}

// scanQuoted appends to arg the quoted part that opens at line[open], and returns
// where the argument ends.
func scanQuoted(arg, line []byte, open int) (_ []byte, end int, err error) {
	mark, i := line[open], open+1
	for i < len(line) && line[i] != mark {
		c, n := unescape(line[i:], mark)
		arg, i = append(arg, c), i+n
	}
	if i == len(line) {
		return nil, 0, damage.At("arguments", open, "quote is never closed")
	}
	end = i + 1
	if end < len(line) && !isSpace(line[end]) {
		return nil, 0, damage.At("arguments", end, "closing quote is not followed by a space")
	}
	return arg, end, nil
}

// unescape decodes the byte or escape sequence at the start of p, inside the
// given kind of quote. It returns the decoded byte, and how many bytes of p it
// used.
func unescape(p []byte, mark byte) (c byte, n int) {
	if p[0] != '\\' || len(p) == 1 || mark == '\'' && p[1] != '\'' {
		return p[0], 1
	}
	if p[1] == 'x' && len(p) >= 4 {
		var decoded [1]byte
		if _, err := hex.Decode(decoded[:], p[2:4]); err == nil {
			return decoded[0], 4
		}
	}
	return quote.Escaped(p[1]), 2
}

func isSpace(c byte) bool { return strings.IndexByte(spaces, c) >= 0 }
