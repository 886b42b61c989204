package rdbtool

import (
	"bytes"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/check"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/convert"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
	"github.com/redisds/redisds/rdb"
)

// convertsToAValidFile checks that a source is either refused, or converted to a
// file that passes Check.
func convertsToAValidFile(t *testing.T, src source.Source) {
	var out bytes.Buffer
	if _, err := convertOne(src, &out, convert.Conversion{Target: rdb.Valkey91}); err != nil {
		return
	}
	if err := check.Check(source.Source{File: &out}, io.Discard); err != nil {
		t.Fatal(err)
	}
}

func FuzzSource(f *testing.F) {
	f.Add([]byte(preamble + logOf("MULTI; XADD s MAXLEN ~ 5 KEEPREF * f v; EXEC; FUNCTION FLUSH")))
	f.Add([]byte(everyType))
	f.Add(smallFile)
	f.Fuzz(func(t *testing.T, data []byte) {
		convertsToAValidFile(t, source.Source{File: bytes.NewReader(data), Salvage: true})
	})
}

// FuzzLog takes commands as words, so that the fuzzer need not find their lengths.
// Bytes of any kind follow the commands.
func FuzzLog(f *testing.F) {
	for _, commands := range []string{
		"SELECT 3; SET a 1 PXAT 5; INCR a; MOVE a 1; SWAPDB 1 2",
		"MULTI; RPUSH l a b; LPOP l; EXEC; SADD s 1 a; ZADD z 1 a; PFADD p a",
		"HSET h f v g w; HPEXPIREAT h 5 FIELDS 1 f; HSETEX h PXAT 9 FIELDS 1 g x; HPERSIST h FIELDS 1 g",
		"XADD s MAXLEN ~ 5 KEEPREF 1-1 f v; XGROUP CREATE s g 0 ENTRIESREAD 0; XCLAIM s g c 0 1-1 TIME 5 RETRYCOUNT 1 FORCE JUSTID LASTID 1-1; XSETID s 5-5",
		"FUNCTION LOAD x; FUNCTION DELETE x; FUNCTION FLUSH; FLUSHALL",
	} {
		f.Add(commands, "#TS:1\r\n"+logOf("DEL a"), false)
	}
	f.Fuzz(func(t *testing.T, commands, rest string, salvage bool) {
		convertsToAValidFile(t, source.Source{File: strings.NewReader(logOf(commands) + rest), Salvage: salvage})
	})
}

func FuzzManifest(f *testing.F) {
	files := fstest.MapFS{
		"base":    {Data: []byte(preamble)},
		"an incr": {Data: []byte(logOf("PERSIST a; SELECT 1; SET b 1"))},
		"cut":     {Data: []byte(logOf("PERSIST a; INCR a")[:30])},
	}
	f.Add("# a comment\nfile base seq 1 type b\nfile old seq 1 type h\nfile \"an incr\" seq 2 type i\nfile cut seq 3 type i\n", false)
	f.Fuzz(func(t *testing.T, manifest string, salvage bool) {
		listed := source.LogFiles(strings.NewReader(manifest))
		open := func(name string) (io.ReadCloser, error) {
			if strings.ContainsAny(name, `/\`) {
				t.Fatalf("%q is outside the log's directory", name)
			}
			if !slices.Contains(listed, name) {
				t.Fatalf("%q is opened, but LogFiles returned %q", name, listed)
			}
			return files.Open(name)
		}
		convertsToAValidFile(t, source.Source{File: strings.NewReader(manifest), Sibling: open, Salvage: salvage})
	})
}

// FuzzJSON checks that what the json command prints can be read again, and that
// nothing is lost on the way.
func FuzzJSON(f *testing.F) {
	for line := range strings.Lines(everyType) {
		f.Add(line[1:])
	}
	f.Fuzz(func(t *testing.T, afterBrace string) {
		printed, _, err := jsonOf(source.Source{File: strings.NewReader("{" + afterBrace)})
		if err != nil || printed == "" {
			return
		}
		again, _, err := jsonOf(source.Source{File: strings.NewReader(printed)})
		if err != nil {
			t.Fatalf("%s cannot be read again: %v", printed, err)
		}
		// A large hash or set comes out in a different order each time.
		if len(again) != len(printed) {
			t.Fatalf("%s came back as %s", printed, again)
		}
		convertsToAValidFile(t, source.Source{File: strings.NewReader(printed)})
	})
}
