package command

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/redisds/redisds/db/internal/resp"
	"github.com/redisds/redisds/sds"
)

// AppendRESP appends the reply as a server sends it in RESP2, in O(its size).
func (r Reply) AppendRESP(dst []byte) []byte { return r.appendTo(dst, &resp.Writer{}) }

// AppendRESP3 appends the reply as a server sends it after HELLO 3, in O(its
// size). RESP3 has types of its own for maps, sets, doubles and nil.
func (r Reply) AppendRESP3(dst []byte) []byte { return r.appendTo(dst, &resp.Writer{RESP3: true}) }

func (r *Reply) appendTo(dst []byte, w *resp.Writer) []byte {
	r.writeTo(w)
	for _, part := range w.Take(true) {
		dst = append(dst, part.Bytes...)
		part.Block.Release()
	}
	return dst
}

func (r *Reply) writeTo(w resp.Sink) {
	switch r.kind {
	case kindNil:
		w.Null()
	case kindNilArray:
		w.NullArray()
	case kindStatus:
		w.Status(r.text)
	case kindError:
		w.Error(r.err)
	case kindInteger:
		w.Int(r.n)
	case kindBulk:
		w.Bulk(r.form, r.text)
	case kindArray:
		w.Array(r.form, len(r.items))
		for i := range r.items {
			if r.form == resp.Pairs && i%2 == 0 {
				w.Array(resp.Pair, 2)
			}
			r.items[i].writeTo(w)
		}
	}
}

// String returns the reply as redis-cli shows it, without the last newline, in
// O(its size).
func (r Reply) String() string { return string(r.appendShown(nil, "")) }

func (r Reply) appendShown(dst []byte, indent string) []byte {
	switch r.kind {
	case kindNil, kindNilArray:
		return append(dst, "(nil)"...)
	case kindStatus:
		return append(dst, r.text...)
	case kindError:
		return appendPrintable(append(dst, "(error) "...), r.err.text)
	case kindInteger:
		return strconv.AppendInt(append(dst, "(integer) "...), r.n, 10)
	case kindBulk:
		if r.form == resp.Verbatim {
			return append(dst, strings.TrimRight(strings.ReplaceAll(r.text, "\r", ""), "\n")...)
		}
		return sds.AppendQuoted(dst, []byte(r.text))
	}
	if len(r.items) == 0 {
		return append(dst, "(empty array)"...)
	}
	width := len(strconv.Itoa(len(r.items)))
	inner := indent + strings.Repeat(" ", width+len(") "))
	for i, item := range r.items {
		if i > 0 {
			dst = append(append(dst, '\n'), indent...)
		}
		dst = item.appendShown(fmt.Appendf(dst, "%*d) ", width, i+1), inner)
	}
	return dst
}

// appendPrintable appends text, and escapes the characters that could control a
// terminal. This is needed because an error can quote the caller's words.
func appendPrintable(dst []byte, text string) []byte {
	for _, r := range text {
		if strconv.IsPrint(r) {
			dst = append(dst, string(r)...)
		} else {
			dst = append(dst, strings.Trim(strconv.QuoteRuneToASCII(r), "'")...)
		}
	}
	return dst
}
