package convert

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"testing"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
)

// fileOfSizes has a string of each size, with its index for a key.
func fileOfSizes(sizes ...int) []byte {
	var file bytes.Buffer
	w := rdb.NewWriter(&file, rdb.Options{NoCompression: true})
	for i, size := range sizes {
		w.Write(&rdb.Record{Database: i % 3 / 2, Key: strconv.Itoa(i), Value: object.NewString(nil, strings.Repeat("x", size))})
	}
	w.Close()
	return file.Bytes()
}

// trail tells which worker wrote and noted each key, in a run that fails at the key
// failAt.
func trail(file []byte, workers int, failAt string) string {
	var out strings.Builder
	src := source.Source{File: bytes.NewReader(file), Note: func(note string) { out.WriteString(note) }}
	err := inParallel(src, &out, workers, func(in *source.Input, r *worker) error {
		return r.each(in, func(rec *rdb.Record) error {
			if rec.Key == failAt {
				return errors.New("failed")
			}
			fmt.Fprintf(r, "%s%c ", rec.Key, 'a'+r.index)
			if rec.Key == "3" {
				in.Note("note ")
			}
			return in.Check()
		}, func() error { return nil })
	})
	return fmt.Sprint(out.String(), err)
}

func TestRelayKeepsTheOrderOfTheFile(t *testing.T) {
	even := fileOfSizes(segmentSize, 1, segmentSize, segmentSize, segmentSize, 1)
	for _, test := range []struct{ got, want string }{
		{trail(even, 2, ""), "0a 1b 2b 3a note 4b 5a <nil>"},
		{trail(even, 1, ""), "0a 1a 2a 3a note 4a 5a <nil>"},
		{trail(even, 2, "0"), "failed"},
		{trail(even, 2, "2"), "0a 1b failed"},
		{trail(even, 2, "5"), "0a 1b 2b 3a note 4b failed"},
		{trail(even[:segmentSize+99], 2, ""), `0a 1b 2b rdb: offset 262178: key "2": unexpected EOF: 262144 bytes due, 65 left`},
		{trail(fileOfSizes(segmentSize, 2*longSegment, segmentSize, segmentSize, 1), 2, ""), "0a 1b 2b 3b note 4b <nil>"},
	} {
		if test.got != test.want {
			t.Errorf("got  %s\nwant %s", test.got, test.want)
		}
	}
}

// A segment cannot count on the database that its worker last selected.

func TestCommandsSelectInEachLeg(t *testing.T) {
	var out strings.Builder
	file := fileOfSizes(segmentSize, segmentSize, segmentSize, segmentSize, segmentSize)
	keys, err := Convert([]source.Source{{File: bytes.NewReader(file)}}, &out, Conversion{Databases: 16}, nil)
	if n := strings.Count(out.String(), "SELECT"); keys != 5 || n != 5 || err != nil {
		t.Errorf("%d keys, %d SELECTs, error = %v", keys, n, err)
	}
	r, closed := io.Pipe()
	r.Close()
	if _, err := Convert([]source.Source{{File: bytes.NewReader(file)}}, closed, Conversion{Databases: 16}, nil); err != io.ErrClosedPipe {
		t.Errorf("error = %v", err)
	}
}
