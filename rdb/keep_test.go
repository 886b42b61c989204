package rdb

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/stream"
)

func TestWhatAReaderGivesCanBeKept(t *testing.T) {
	var file bytes.Buffer
	var want []string
	w := NewWriter(&file, Options{})
	for _, key := range numbered("key", 50) {
		text := strings.Repeat(key, 1000) // together, these are larger than the Reader's buffer
		h, s := object.NewHash(nil), object.NewStream(nil)
		h.Set(key, text)
		s.AddID(stream.ID{Ms: 1}, object.Field{Name: key, Value: text})
		w.Write(&Record{Key: key, Value: h})
		w.Write(&Record{Database: 1, Key: key, Value: s})
		want = append(want, fmt.Sprint(key, key, text, key, key, text))
	}
	must(0, w.Close())

	var records []*Record
	var elements []*Element
	var entries []stream.Entry
	r := must(NewReader(&file))
	for rec, err := r.Next(); err != io.EOF; rec, err = r.Next() {
		records = append(records, must(rec, err))
		if rec.Type == "stream" {
			must(r.WalkStream(func(e stream.Entry) { entries = append(entries, e) }))
		} else {
			must(0, r.Walk(func(e *Element) { elements = append(elements, e) }))
		}
	}
	var got []string
	for i, e := range elements {
		for name, value := range entries[i].Fields {
			got = append(got, fmt.Sprintf("%s%s%s%s%v%v", records[2*i].Key, e.Text, e.Value, records[2*i+1].Key, name, value))
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %.20q, want %.20q", got, want)
	}
}
