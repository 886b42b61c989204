// Package quote writes bytes as redis-cli shows them. It is apart from package sds so
// that a structure can quote its elements without importing sds.
package quote

import (
	"encoding/hex"
	"strings"
)

// Inside double quotes, a backslash and escapeLetters[i] stand for escaped[i].
const (
	escaped       = "\n\r\t\a\b\\\""
	escapeLetters = `nrtab\"`
)

// Append appends p to dst in double quotes, and escapes all but printable ASCII.
func Append(dst, p []byte) []byte {
	dst = append(dst, '"')
	for i, c := range p {
		if ' ' <= c && c <= '~' && c != '\\' && c != '"' {
			dst = append(dst, c)
			continue
		}
		e := strings.IndexByte(escaped, c)
		if e >= 0 {
			dst = append(dst, '\\', escapeLetters[e])
		} else {
			dst = hex.AppendEncode(append(dst, `\x`...), p[i:i+1])
		}
	}
	return append(dst, '"')
}

// Escaped returns the byte that a backslash and c stand for.
func Escaped(c byte) byte {
	e := strings.IndexByte(escapeLetters, c)
	if e >= 0 {
		return escaped[e]
	}
	return c
}
