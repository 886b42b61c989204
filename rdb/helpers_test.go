package rdb

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/redisds/redisds/internal/algo/crc64"
	"github.com/redisds/redisds/internal/packed"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/stream"
)

var (
	profiles = []func() *object.Config{object.Redis30, object.Redis62, object.Redis72}
	targets  = []Target{Redis30, Redis62, Redis72, Redis74, Redis88, Valkey91}
)

func withChecksum(p []byte) []byte { return binary.LittleEndian.AppendUint64(p, crc64.Update(0, p)) }

func payloadOf(body string, version uint16) []byte {
	return withChecksum(binary.LittleEndian.AppendUint16([]byte(body), version))
}

func fileOf(version int, records ...string) []byte {
	p := []byte(magicFor(version) + strings.Join(records, "") + "\xff")
	if version < sinceChecksum {
		return p
	}
	return withChecksum(p)
}

// str encodes strings as RDB strings, without compression.
func str(texts ...string) string {
	var e encoder
	for _, text := range texts {
		e.verbatim([]byte(text))
	}
	return string(e.buf)
}

func ms(n int64) string { return string(binary.LittleEndian.AppendUint64(nil, uint64(n))) }

func pack(f packed.Format, entries ...string) string {
	l := packed.New(f)
	for _, entry := range entries {
		l.PushBack([]byte(entry))
	}
	return str(string(l.Bytes()))
}

func lp(entries ...string) string { return pack(packed.Listpack, entries...) }

func zl(entries ...string) string { return pack(packed.Ziplist, entries...) }

func numbered(prefix string, n int) (texts []string) {
	for i := range n {
		texts = append(texts, fmt.Sprint(prefix, i))
	}
	return texts
}

// contents describes a value in a way that does not depend on its encoding.
func contents(v object.Value) string {
	var parts []string
	switch v := v.(type) {
	case nil:
		return "nil"
	case *object.String:
		parts = []string{v.String()}
	case *object.List:
		parts = slices.Collect(v.All())
	case *object.Set:
		parts = slices.Sorted(v.All())
	case *object.Hash:
		for field, value := range v.All() {
			parts = append(parts, field+"="+value)
		}
		slices.Sort(parts)
	case *object.ZSet:
		for member, score := range v.All() {
			if score == 0 {
				score = 0 // a listpack loses the sign of -0
			}
			parts = append(parts, fmt.Sprint(member, "=", score))
		}
	case *object.Stream:
		parts = streamContents(v)
	}
	return v.Type().String() + " " + strings.Join(parts, " ")
}

func streamContents(s *object.Stream) []string {
	parts := []string{fmt.Sprint(s.Len(), s.Info().LastID)}
	for entry := range s.All() {
		parts = append(parts, fmt.Sprint(entry))
	}
	for name, g := range s.Groups() {
		parts = append(parts, name, g.Info().LastID.String())
		for consumer, p := range g.Pending(stream.ID{}, stream.MaxID(), 0) {
			parts = append(parts, fmt.Sprint(consumer, p.ID, p.Delivered.UnixMilli(), p.Deliveries))
		}
	}
	return parts
}

func mustRestore(t testing.TB, payload []byte, cfg *object.Config) object.Value {
	t.Helper()
	v, err := Restore(payload, cfg)
	if err != nil {
		t.Fatalf("Restore(%.200q): %v", payload, err)
	}
	return v
}

func mustDump(t testing.TB, v object.Value, o Options) []byte {
	t.Helper()
	payload, err := Dump(v, o)
	if err != nil {
		t.Fatal(err)
	}
	return payload
}

// wantError checks that err is an *Error with an offset in the input and a cause.
func wantError(t testing.TB, err error, size int) *Error {
	t.Helper()
	var e *Error
	if !errors.As(err, &e) || e.Offset < 0 || e.Offset > int64(size) || e.Err == nil {
		t.Fatalf("error = %v, want an offset within %d and a cause", err, size)
	}
	return e
}

// visitAll calls consume at each key, and returns the records.
func visitAll(src io.Reader, consume func(*Reader) error) (records []Record, err error) {
	r, err := NewReader(src)
	for err == nil {
		var rec *Record
		r.Borrow = true
		rec, err = r.Next()
		if err == nil && rec.Kind == KindKey {
			err = consume(r)
		}
		if err == nil {
			records = append(records, *rec)
		}
	}
	if err == io.EOF {
		err = nil
	}
	return records, err
}

func load(r *Reader) error {
	if err := r.Load(nil); !errors.Is(err, ErrOpaque) && !errors.Is(err, ErrEmpty) {
		return err
	}
	return nil
}

func mustLoad(t testing.TB, file []byte) []Record {
	t.Helper()
	records, err := visitAll(bytes.NewReader(file), load)
	if err != nil {
		t.Fatal(err)
	}
	return records
}

// summary describes the keys that have values.
func summary(records []Record) (lines []string) {
	for _, rec := range records {
		if rec.Value != nil {
			lines = append(lines, fmt.Sprint(rec.Database, " ", rec.Key, " ", rec.Deadline.UnixMilli(), " ", contents(rec.Value)))
		}
	}
	return lines
}

func convert(file []byte, o Options) ([]byte, error) {
	r, err := NewReader(bytes.NewReader(file))
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	if o.Now == nil {
		o.Now = epoch
	}
	w := NewWriter(&out, o)
	for err == nil {
		_, err = r.Next()
		if err == nil {
			err = w.Copy(r)
		}
	}
	if err == io.EOF {
		err = w.Close()
	}
	return out.Bytes(), err
}

// convertsFaithfully checks that each target gets all the data that is not reported as lost.
func convertsFaithfully(t testing.TB, file []byte) {
	t.Helper()
	records := mustLoad(t, file)
	for _, target := range targets {
		out, err := convert(file, Options{Target: target, OnLoss: func(*Loss) {}})
		if err != nil {
			t.Fatalf("%v: %v", target, err)
		}
		want := slices.DeleteFunc(slices.Clone(records), func(rec Record) bool { return rec.Type == "stream" && target == Redis30 })
		if got := mustLoad(t, out); !slices.Equal(summary(got), summary(want)) {
			t.Fatalf("%v:\ngot  %.300q\nwant %.300q", target, summary(got), summary(want))
		}
	}
}

// epoch is a clock that is so early that no field has expired.
func epoch() time.Time { return time.UnixMilli(0) }
