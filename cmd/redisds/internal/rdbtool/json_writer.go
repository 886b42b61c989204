package rdbtool

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strconv"
	"time"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// A jsonWriter builds one line of JSON. It is used instead of encoding/json, which
// corrupts text that is not UTF-8, and leaves some control characters unescaped.
type jsonWriter struct {
	bytes.Buffer
	follows bool // the next item needs a comma
}

func (w *jsonWriter) startLine() {
	w.Reset()
	w.follows = false
}

func (w *jsonWriter) endLine(out io.Writer) error {
	w.WriteByte('\n')
	_, err := w.WriteTo(out)
	return err
}

// item writes a comma if one is needed, and returns an empty buffer for the next
// item.
func (w *jsonWriter) item() []byte {
	if w.follows {
		w.WriteByte(',')
	}
	w.follows = true
	return w.AvailableBuffer()
}

func (w *jsonWriter) nest(opening, closing byte, inside func()) {
	w.Write(append(w.item(), opening))
	w.follows = false
	inside()
	w.WriteByte(closing)
	w.follows = true
}

func (w *jsonWriter) object(inside func()) { w.nest('{', '}', inside) }

func (w *jsonWriter) array(inside func()) { w.nest('[', ']', inside) }

func (w *jsonWriter) name(name string) *jsonWriter {
	w.text(name)
	w.WriteByte(':')
	w.follows = false
	return w
}

func (w *jsonWriter) null() { w.Write(append(w.item(), "null"...)) }

func (w *jsonWriter) int(n int64) { w.Write(strconv.AppendInt(w.item(), n, 10)) }

func (w *jsonWriter) score(f float64) {
	switch abs := math.Abs(f); {
	case math.IsInf(f, 1):
		w.text("inf")
	case math.IsInf(f, -1):
		w.text("-inf")
	case 1 <= abs && abs < 1e21:
		w.Write(strconv.AppendFloat(w.item(), f, 'f', -1, 64))
	default:
		w.Write(strconv.AppendFloat(w.item(), f, 'g', -1, 64))
	}
}

// time writes nothing for the zero Time.
func (w *jsonWriter) time(name string, t time.Time) {
	if !t.IsZero() {
		w.name(name).int(t.UnixMilli())
	}
}

// text writes a string, or if s is not UTF-8, {"base64": ...}.
func (w *jsonWriter) text(s string) {
	if !utf8.ValidString(s) {
		w.object(func() { w.name("base64").text(base64.StdEncoding.EncodeToString([]byte(s))) })
		return
	}
	w.Write(append(w.item(), '"'))
	w.escaping(s, func(r rune) bool { return r == '"' || r == '\\' || isUnprintable(r) })
	w.WriteByte('"')
}

// marshal writes a value in its own form of JSON.
func (w *jsonWriter) marshal(v json.Marshaler) error {
	data, err := v.MarshalJSON()
	w.item()
	w.escaping(string(data), isUnprintable)
	return err
}

func isUnprintable(r rune) bool { return (r < ' ' || r > '~') && !unicode.IsPrint(r) }

func (w *jsonWriter) escaping(s string, needsEscape func(rune) bool) {
	start := 0
	for i, r := range s {
		if needsEscape(r) {
			w.WriteString(s[start:i])
			w.escape(r)
			start = i + utf8.RuneLen(r)
		}
	}
	w.WriteString(s[start:])
}

var shortEscapes = map[rune]string{'"': `\"`, '\\': `\\`, '\n': `\n`, '\r': `\r`, '\t': `\t`}

func (w *jsonWriter) escape(r rune) {
	if short, ok := shortEscapes[r]; ok {
		w.WriteString(short)
		return
	}
	for _, unit := range utf16.AppendRune(nil, r) {
		fmt.Fprintf(w, `\u%04x`, unit)
	}
}
