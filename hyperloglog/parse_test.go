package hyperloglog

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/redisds/redisds/internal/testkit/drawtest"
)

const (
	sparseHeader = "HYLL\x01\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x80"
	denseHeader  = "HYLL\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x80"
)

var damagedSketches = map[string]string{
	"":                           "offset 0: header is cut short",
	"HYLX" + sparseHeader[4:]:    `offset 0: header does not start with "HYLL"`,
	"HYLL\x02" + denseHeader[5:]: "offset 4: encoding is not 0 (dense) or 1 (sparse)",
	denseHeader + "\x00":         "offset 17: dense registers are cut short",
	denseHeader + strings.Repeat("\x00", 12289): "offset 12304: bytes follow the last register",
	sparseHeader:                  "offset 16: runs end before the last register",
	sparseHeader + "\x7f\xfe":     "offset 18: runs end before the last register",
	sparseHeader + "\x80\x7f":     "offset 17: XZERO opcode is cut short",
	sparseHeader + "\x7f\xfe\x81": "offset 18: run goes past the last register",
}

func TestParseNamesTheDamage(t *testing.T) {
	for p, want := range damagedSketches {
		if s, err := Parse([]byte(p)); s != nil || fmt.Sprint(err) != "hyperloglog: "+want {
			t.Errorf("Parse = %v, %v; want nil and the error %s", s, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for p := range damagedSketches {
		f.Add([]byte(p), []byte("a"))
	}
	f.Add([]byte(sparseHeader+"\x40\x00\xff\x83\x83\x00\x7f\xf1"), []byte("b"))
	f.Add([]byte(denseHeader+strings.Repeat("\xff", 12288)), []byte("c"))
	f.Fuzz(func(t *testing.T, p, element []byte) {
		s, err := Parse(p)
		if err != nil {
			return
		}
		drawtest.Tiles(t, s.Layout().Fields, p)
		if !bytes.Equal(s.Bytes(), p) {
			t.Fatal("Parse or Layout changed the bytes")
		}
		s.Add(element)
		if s.Add(element) {
			t.Fatal("the second add changed the sketch")
		}
		merged := New()
		merged.Merge(s)
		if got, want := merged.Count(), CountUnion(s); got != want {
			t.Fatalf("a copy made by Merge counts %d, want %d", got, want)
		}
		for _, s := range []*Sketch{s, merged} {
			if _, err := Parse(s.Bytes()); err != nil {
				t.Fatal(err)
			}
		}
	})
}

func TestJSONRoundTrip(t *testing.T) {
	for _, n := range []uint64{0, 5, 5000} {
		var page, back struct{ Visitors Sketch }
		for id := range n {
			page.Visitors.Add(element(id))
		}
		data, err := json.Marshal(page)
		if err != nil {
			t.Fatal(err)
		}
		for _, good := range []string{string(data), `{"Visitors":null}`} {
			if err := json.Unmarshal([]byte(good), &back); err != nil {
				t.Fatal(err)
			}
		}
		for _, bad := range []string{`{}`, `"!"`, `"SFlMTA=="`} {
			if json.Unmarshal([]byte(bad), &back.Visitors) == nil {
				t.Errorf("%s was accepted", bad)
			}
		}
		if got, _ := back.Visitors.MarshalBinary(); !bytes.Equal(got, page.Visitors.Bytes()) {
			t.Errorf("%v came back as %v", page, back)
		}
	}
}

func TestDenseSketchDoesNotAllocate(t *testing.T) {
	s, other, p := New(), New(), element(0)
	s.SetSparseMaxBytes(0)
	s.Add(p)
	other.Merge(s)
	allocs := testing.AllocsPerRun(20, func() {
		p[0]++
		s.Add(p)
		s.Merge(other)
		s.CountAndCache()
	})
	if allocs > 0 {
		t.Errorf("%v allocations", allocs)
	}
}
