package rdbtool

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/check"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
	"github.com/redisds/redisds/rdb"
)

// fileWithEnds returns an RDB file of every type, and where each of its records ends.
func fileWithEnds(t *testing.T) (file []byte, ends []int) {
	snap, err := source.Source{File: strings.NewReader(everyType)}.Snapshot()
	if err == nil {
		file, err = io.ReadAll(snap)
	}
	if err != nil {
		t.Fatal(err)
	}
	r, _ := rdb.NewReader(bytes.NewReader(file))
	for rec, err := r.Next(); err == nil; rec, err = r.Next() {
		if rec.Kind == rdb.KindKey {
			r.Skip()
		}
		ends = append(ends, int(rec.Offset+rec.Size))
	}
	return file, ends
}

func TestSalvageKeepsExactlyTheWholeRecords(t *testing.T) {
	file, ends := fileWithEnds(t)
	lines := strings.SplitAfter(everyType, "\n")
	for size := len("REDIS0011"); size <= len(file); size++ {
		whole := 0
		for whole < len(ends) && ends[whole] <= size {
			whole++
		}
		want := strings.Join(lines[:whole], "")
		got, notes, err := jsonOf(source.Source{File: iotest.OneByteReader(bytes.NewReader(file[:size])), Salvage: true})
		if err != nil || got != want || strings.Contains(notes, "salvaged") != (size < len(file)) {
			t.Fatalf("cut at %d: error = %v, notes = %q\ngot\n%swant\n%s", size, err, notes, got, want)
		}
		// A key that ends with a zero, just where the zeros begin, may be left out too.
		got, _, err = jsonOf(source.Source{File: bytes.NewReader(append(file[:size:size], make([]byte, 512)...)), Salvage: true})
		if err != nil || got != want && (whole == 0 || file[ends[whole-1]-1] != 0 || got != strings.Join(lines[:whole-1], "")) {
			t.Fatalf("zeros from %d: error = %v\ngot\n%swant\n%s", size, err, got, want)
		}
	}
}

func TestSalvageSaysWhatCannotBeTrusted(t *testing.T) {
	const a, b = "\x00\x01a\x01v", "\x00\x01b\x01v"
	for file, want := range map[string]string{
		string(fileOf(a))[:15] + "12345678":                   "salvaged all 1 key: only the checksum is wrong",
		string(fileOf(a + "\xff" + strings.Repeat(b, 30))):    "salvaged 1 key from the first 14 of 174 bytes",
		string(fileOf(a + "\xff" + b[1:] + b)):                "salvaged 1 key from the first 14 of 33 bytes",
		string(fileOf(a + b + "\x7f")):                        `may begin inside the last, "b"`,
		string(fileOf(a + b + a)):                             "salvaged 2 keys",
		logOf("SET a 1") + "\x00\x00" + logOf("DEL a"):        "salvaged the data as it was after 1 command",
		stringLine(0, "a", "v") + stringLine(0, "b", "v")[:9]: "salvaged the keys before line 2",
	} {
		got, notes, err := jsonOf(source.Source{File: strings.NewReader(file), Salvage: true})
		if err != nil || !strings.Contains(notes, want) || !strings.Contains(got, `"key":"a"`) {
			t.Errorf("%q: error = %v, notes = %q, want %s", file, err, notes, want)
		}
	}
}

func TestSizeFilterKeepsOffsetsAndChecksum(t *testing.T) {
	const small, large = "\x00\x01a\x01v", "\x00\x01b\x03vvv"
	var out bytes.Buffer
	err := check.Check(source.Source{File: bytes.NewReader(fileOf(small + large)), Filter: source.Filter{MinSize: 7, MaxSize: 7}}, &out)
	if err != nil || !strings.Contains(out.String(), "checksum  right") || !strings.Contains(out.String(), "OK: 1 key") {
		t.Errorf("error = %v, output = %s", err, &out)
	}
	_, _, err = jsonOf(source.Source{File: bytes.NewReader(fileOf(small + large + "\x7f")), Filter: source.Filter{MinSize: 6}})
	if err == nil || !strings.HasPrefix(source.Message(err), "offset 21:") {
		t.Errorf("error = %v", err)
	}
}

func TestSalvageGoesOnWhereTheNextRecordIsCertain(t *testing.T) {
	const badList, badSet = "\x0e\x03bad\x01\x00", "\x02\x03bad\x02\x01m\x01m"
	good := func(from, to int) (records string) {
		for i := from; i < to; i++ {
			records += "\x00" + str(fmt.Sprint(i, " v"))
		}
		return records
	}
	changed := func(records string) string { return "REDIS0014" + records + "\xff12345678" }
	for _, test := range []struct {
		name, file string
		keys       int
		note       string
	}{
		{"a right checksum", string(fileOf(good(0, 1) + badList + good(1, 3))), 3, `key "bad"`},
		{"a wrong checksum", changed(good(0, 1) + badSet + good(1, 41) + badList), 41, "left out 2 damaged keys\nnot to be trusted: any key"},
		{"and a line break", changed(badSet+good(0, 2)) + "\n", 2, "left out 1 damaged key"},
		{"a duplicate", string(fileOf(good(0, 2) + good(1, 4))), 4, "duplicate key"},
		{"a cut long after", "REDIS0014" + badSet + good(0, 17), 17, "whatever came after them is lost"},
		{"a length that is too short", changed(good(0, 1) + "\x0e\x03bad\x01\x01x" + "\x00\x01y\x01z\x7f" + good(1, 3)), 1, `key "bad"`},
		{"the base of a log", changed("\xfa\x0caof-preamble\xc0\x01"+badSet+good(0, 2)) + logOf("SET a 1"), 3, `key "bad"`},
	} {
		got, notes, err := jsonOf(source.Source{File: strings.NewReader(test.file), Salvage: true})
		if err != nil || strings.Count(got, "\n") != test.keys || strings.Contains(got, "bad") || !strings.Contains(notes, test.note) {
			t.Errorf("%s: error = %v, notes = %q, got\n%s", test.name, err, notes, got)
		}
	}
}
