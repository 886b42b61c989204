package source

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/present"
	"github.com/redisds/redisds/internal/functions"
	"github.com/redisds/redisds/internal/generate"
	"github.com/redisds/redisds/internal/lossless"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
)

// asUTF8 drops a byte-order mark, and decodes UTF-16 if the mark says so.
func asUTF8(file io.Reader) io.Reader {
	return transform.NewReader(file, unicode.BOMOverride(transform.Nop))
}

// opensWith reports whether a file's text starts with a bracket, after any white space.
func opensWith(start, bracket string) bool {
	text, _ := io.ReadAll(asUTF8(strings.NewReader(start))) // a string cannot fail
	return strings.HasPrefix(strings.TrimLeft(string(text), " \t\r\n"), bracket)
}

// A jsonRecord is one object of the output of the json command.
type jsonRecord struct {
	DB          int             `json:"db"`
	Key         *present.Text   `json:"key"`
	Type        string          `json:"type"`
	Encoding    string          `json:"encoding"` // ignored: the contents decide it
	Deadline    millis          `json:"deadline_ms"`
	IdleSeconds *uint32         `json:"idle_seconds"`
	Frequency   *uint8          `json:"frequency"`
	Value       json.RawMessage `json:"value"`
	NotDecoded  []string        `json:"not_decoded"`

	Function *present.Text `json:"function"` // the source of a library, in place of all the above
}

// A jsonReader turns JSON into RDB records. An object may span several lines, as
// it does after jq has printed it.
type jsonReader struct {
	src     Source
	decoder *json.Decoder
	lines   lineCounter
	seen    map[KeyID]int // the line of each key

	functions functions.Libraries
}

const MadeFromJSON = "JSON"

func readJSON(src Source, file io.Reader) Snapshot {
	r := &jsonReader{src: src, lines: lineCounter{Reader: asUTF8(file)}, seen: map[KeyID]int{}, functions: functions.Libraries{}}
	r.decoder = json.NewDecoder(&r.lines)
	return Snapshot{sourceReader{generate.File(lossless.Target, r.next)}, MadeFromJSON}
}

func (r *jsonReader) next(w *rdb.Writer) error {
	r.decoder.More() // moves past white space, to the start of the object
	start := r.decoder.InputOffset()
	var raw json.RawMessage
	err := r.decoder.Decode(&raw)
	if err == io.EOF {
		return io.EOF
	}
	line := r.lines.at(start)
	if err == nil {
		err = r.record(w, raw, line)
	}
	if err == nil {
		return nil
	}
	err = fmt.Errorf("line %d: %w", line, plainError{err})
	if r.src.salvages(err) {
		r.src.Notef("damage: %v", err)
		r.src.Notef("salvaged the keys before line %d, %d in all; whatever came after them is lost", line, w.Len())
		return io.EOF
	}
	return err
}

func (r *jsonReader) record(w *rdb.Writer, raw []byte, line int) error {
	if !utf8.Valid(raw) {
		return errors.New(`the text is not UTF-8: write other bytes as {"base64": "..."}`)
	}
	var j jsonRecord
	if err := cmp.Or(checkNames(raw), present.Unmarshal(raw, &j)); err != nil {
		return err
	}
	isKey := j.Key != nil || j.Type != "" || j.Value != nil
	switch {
	case !isKey && j.Function == nil && len(j.NotDecoded) > 0:
		return r.loseAll("", j.NotDecoded)
	case !isKey && j.Function != nil:
		// A server refuses a whole file if a library has no name, or the name of another.
		if err := r.functions.Run([]string{"LOAD", string(*j.Function)}); err != nil {
			return err
		}
		return w.Write(&rdb.Record{Kind: rdb.KindFunction, Text: string(*j.Function)})
	case j.Key == nil || j.Type == "" || j.Value == nil || j.Function != nil:
		return errors.New(`an object needs "key", "type" and "value", or only "function"`)
	}
	rec := &rdb.Record{Database: j.DB, Key: string(*j.Key), Type: j.Type, Deadline: j.Deadline.Time}
	if j.IdleSeconds != nil {
		rec.Idle, rec.HasIdle = time.Duration(*j.IdleSeconds)*time.Second, true
	}
	if j.Frequency != nil {
		rec.Frequency, rec.HasFrequency = *j.Frequency, true
	}
	id := IDOf(rec.Database, rec.Key)
	if first, ok := r.seen[id]; ok {
		return fmt.Errorf("%sit is also on line %d", KeyIn(rec), first)
	}
	r.seen[id] = line
	if err := r.loseAll(KeyIn(rec), j.NotDecoded); err != nil {
		return err
	}
	if IsOpaque(rec) && len(j.NotDecoded) > 0 {
		return nil
	}
	if err := decodeValue(rec, j.Value); err != nil {
		return fmt.Errorf("%s%w", KeyIn(rec), err)
	}
	if s, ok := rec.Value.(*object.Stream); ok && needsRedis8(s) {
		w.Write(&rdb.Record{Kind: rdb.KindAux, Name: lossless.StreamAux, Text: strconv.FormatBool(hasOwnSettings(s))}) // an error is kept
	}
	return w.Write(rec)
}

// loseAll reports what "not_decoded" names. Each message starts with prefix.
func (r *jsonReader) loseAll(prefix string, notDecoded []string) error {
	for _, what := range notDecoded {
		if err := r.src.lose(prefix + "the JSON does not hold " + present.Display(what)); err != nil {
			return err
		}
	}
	return nil
}

// millis is a time in Unix milliseconds. It is the zero Time if absent or null.
type millis struct{ time.Time }

func (m *millis) UnmarshalJSON(data []byte) error {
	var ms *int64
	if err := json.Unmarshal(data, &ms); err != nil {
		return fmt.Errorf("%.40q is not a time in Unix milliseconds", data)
	}
	if ms != nil {
		m.Time = time.UnixMilli(*ms)
	}
	return nil
}

type score float64

func (s *score) UnmarshalJSON(data []byte) error {
	switch string(data) {
	case `"inf"`, `"+inf"`:
		*s = score(math.Inf(1))
	case `"-inf"`:
		*s = score(math.Inf(-1))
	default:
		if json.Unmarshal(data, (*float64)(s)) != nil {
			return fmt.Errorf(`a score is a number, "inf" or "-inf", not %.40q`, data)
		}
	}
	return nil
}

// A lineCounter is a Reader that can tell the line of an offset.
type lineCounter struct {
	io.Reader
	offset int64   // of the next Read
	passed int     // the number of line breaks before the last offset given to at
	breaks []int64 // the offsets of the later ones
}

func (c *lineCounter) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	for i, b := range p[:n] {
		if b == '\n' {
			c.breaks = append(c.breaks, c.offset+int64(i))
		}
	}
	c.offset += int64(n)
	return n, err
}

// at returns the line of an offset. The offsets of successive calls must not decrease.
func (c *lineCounter) at(offset int64) int {
	before, _ := slices.BinarySearch(c.breaks, offset)
	c.passed, c.breaks = c.passed+before, c.breaks[before:]
	return c.passed + 1
}

// A plainError is an error whose message has no "rdb: " prefix.
type plainError struct{ error }

func (e plainError) Error() string { return Message(e.error) }

func (e plainError) Unwrap() error { return e.error }
