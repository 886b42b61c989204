package present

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

// A JSONWriter builds one line of JSON. It is used instead of encoding/json, which
// corrupts text that is not UTF-8, and leaves some control characters unescaped.
type JSONWriter struct {
	bytes.Buffer
	follows bool // the next item needs a comma
}

func (w *JSONWriter) StartLine() {
	w.Reset()
	w.follows = false
}

func (w *JSONWriter) EndLine(out io.Writer) error {
	w.WriteByte('\n')
	_, err := w.WriteTo(out)
	return err
}

// item writes a comma if one is needed, and returns an empty buffer for the next
// item.
func (w *JSONWriter) item() []byte {
	if w.follows {
		w.WriteByte(',')
	}
	w.follows = true
	return w.AvailableBuffer()
}

func (w *JSONWriter) nest(opening, closing byte, inside func()) {
	w.Write(append(w.item(), opening))
	w.follows = false
	inside()
	w.WriteByte(closing)
	w.follows = true
}

func (w *JSONWriter) Object(inside func()) { w.nest('{', '}', inside) }

func (w *JSONWriter) Array(inside func()) { w.nest('[', ']', inside) }

func (w *JSONWriter) Name(name string) *JSONWriter {
	w.Text(name)
	w.WriteByte(':')
	w.follows = false
	return w
}

func (w *JSONWriter) Null() { w.Write(append(w.item(), "null"...)) }

func (w *JSONWriter) Int(n int64) { w.Write(strconv.AppendInt(w.item(), n, 10)) }

func (w *JSONWriter) Score(f float64) {
	switch abs := math.Abs(f); {
	case math.IsInf(f, 1):
		w.Text("inf")
	case math.IsInf(f, -1):
		w.Text("-inf")
	case 1 <= abs && abs < 1e21:
		w.Write(strconv.AppendFloat(w.item(), f, 'f', -1, 64))
	default:
		w.Write(strconv.AppendFloat(w.item(), f, 'g', -1, 64))
	}
}

// Time writes nothing for the zero Time.
func (w *JSONWriter) Time(name string, t time.Time) {
	if !t.IsZero() {
		w.Name(name).Int(t.UnixMilli())
	}
}

// Text writes a string, or if s is not UTF-8, {"base64": ...}.
func (w *JSONWriter) Text(s string) {
	if !utf8.ValidString(s) {
		w.Object(func() { w.Name("base64").Text(base64.StdEncoding.EncodeToString([]byte(s))) })
		return
	}
	w.Write(append(w.item(), '"'))
	w.escaping(s, func(r rune) bool { return r == '"' || r == '\\' || isUnprintable(r) })
	w.WriteByte('"')
}

// Marshal writes a value in its own form of JSON.
func (w *JSONWriter) Marshal(v json.Marshaler) error {
	data, err := v.MarshalJSON()
	w.item()
	w.escaping(string(data), isUnprintable)
	return err
}

func isUnprintable(r rune) bool { return (r < ' ' || r > '~') && !unicode.IsPrint(r) }

func (w *JSONWriter) escaping(s string, needsEscape func(rune) bool) {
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

func (w *JSONWriter) escape(r rune) {
	if short, ok := shortEscapes[r]; ok {
		w.WriteString(short)
		return
	}
	for _, unit := range utf16.AppendRune(nil, r) {
		fmt.Fprintf(w, `\u%04x`, unit)
	}
}
