package command

import (
	"fmt"
	"iter"
	"strconv"
	"strings"

	"github.com/redisds/redisds/internal/num"
	"github.com/redisds/redisds/sds"
)

// A Reply is the answer to a command. It stays good for ever. The zero Reply is
// Redis's nil.
type Reply struct {
	kind  kind
	n     int64
	text  string
	items []Reply
	err   *replyError
}

type kind uint8

const (
	kindNil kind = iota
	kindNilArray
	kindStatus
	kindError
	kindInteger
	kindBulk
	kindProse // a bulk that redis-cli shows unquoted
	kindArray
)

var (
	null      = Reply{}
	nullArray = Reply{kind: kindNilArray}
	okay      = status("OK")
)

func status(text string) Reply { return Reply{kind: kindStatus, text: text} }

func integer[N int | int64 | uint64](n N) Reply { return Reply{kind: kindInteger, n: int64(n)} }

func boolean(b bool) Reply {
	if b {
		return integer(1)
	}
	return integer(0)
}

func bulk(text string) Reply { return Reply{kind: kindBulk, text: text} }

func bulkIf(text string, found bool) Reply {
	if !found {
		return null
	}
	return bulk(text)
}

func double(f float64) Reply { return bulk(string(num.AppendFloat(make([]byte, 0, 32), f))) }

func array(items ...Reply) Reply { return Reply{kind: kindArray, items: items} }

// arrayOf returns an array with a reply for each element.
func arrayOf[T any](elements []T, reply func(T) Reply) Reply {
	items := make([]Reply, len(elements))
	for i, x := range elements {
		items[i] = reply(x)
	}
	return array(items...)
}

func bulks(texts iter.Seq[string]) Reply {
	var items []Reply
	for text := range texts {
		items = append(items, bulk(text))
	}
	return array(items...)
}

// Err returns the error that the reply is, or nil. Its text is Redis's, such as
// "ERR syntax error". [errors.Is] finds the cause in it, if that is an error of
// package db or object or of a context.
func (r Reply) Err() error {
	if r.err == nil {
		return nil
	}
	return r.err
}

// IsNil reports whether the reply is nil, as for a missing key or a timeout.
func (r Reply) IsNil() bool { return r.kind == kindNil || r.kind == kindNilArray }

// Int returns the reply's number, if it is an integer.
func (r Reply) Int() (int64, bool) { return r.n, r.kind == kindInteger }

// Text returns the reply's bytes, if it is a string or a status such as OK.
func (r Reply) Text() (string, bool) {
	return r.text, r.kind == kindBulk || r.kind == kindProse || r.kind == kindStatus
}

// Array returns the reply's items, if it is an array. The slice is the reply's
// own, and must not be changed.
func (r Reply) Array() ([]Reply, bool) { return r.items, r.kind == kindArray }

// AppendRESP appends the reply as a server sends it in RESP2, in O(its size).
func (r Reply) AppendRESP(dst []byte) []byte {
	switch r.kind {
	case kindNil:
		return appendHeader(dst, '$', -1)
	case kindNilArray:
		return appendHeader(dst, '*', -1)
	case kindStatus:
		return appendLine(append(dst, '+'), r.text)
	case kindError:
		return appendLine(append(dst, '-'), r.err.text)
	case kindInteger:
		return appendHeader(dst, ':', r.n)
	case kindArray:
		dst = appendHeader(dst, '*', int64(len(r.items)))
		for _, item := range r.items {
			dst = item.AppendRESP(dst)
		}
		return dst
	}
	return appendLine(appendHeader(dst, '$', int64(len(r.text))), r.text)
}

func appendHeader(dst []byte, marker byte, n int64) []byte {
	return appendLine(strconv.AppendInt(append(dst, marker), n, 10), "")
}

func appendLine(dst []byte, text string) []byte { return append(append(dst, text...), "\r\n"...) }

// String returns the reply as redis-cli shows it, without the last newline.
func (r Reply) String() string { return string(r.appendShown(nil, "")) }

func (r Reply) appendShown(dst []byte, indent string) []byte {
	switch r.kind {
	case kindNil, kindNilArray:
		return append(dst, "(nil)"...)
	case kindStatus:
		return append(dst, r.text...)
	case kindProse:
		return append(dst, strings.TrimRight(strings.ReplaceAll(r.text, "\r", ""), "\n")...)
	case kindError:
		return appendPrintable(append(dst, "(error) "...), r.err.text)
	case kindInteger:
		return strconv.AppendInt(append(dst, "(integer) "...), r.n, 10)
	case kindBulk:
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

// appendPrintable escapes what a terminal would act on. An error can quote the
// caller's words.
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
