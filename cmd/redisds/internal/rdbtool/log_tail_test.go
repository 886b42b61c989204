package rdbtool

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/check"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
)

func TestAnUnfinishedWriteIsDroppedAndCounted(t *testing.T) {
	whole := logOf("SET a 1")
	for _, write := range []string{logOf("SET a 2"), logOf("MULTI; FLUSHALL; SET a 2; EXEC"), "#TS:1700000000\r\n"} {
		for size := 1; size < len(write); size++ {
			log := whole + write[:size]
			got, notes, err := jsonOf(source.Source{File: strings.NewReader(log)})
			if err != nil || got != stringLine(0, "a", "1") || !strings.HasPrefix(notes, "offset 27: ") || !strings.Contains(notes, fmt.Sprintf("after %d byte", size)) {
				t.Errorf("%q: error = %v, notes = %q, got %s", log, err, notes, got)
			}
			if err := check.Check(source.Source{File: strings.NewReader(log)}, io.Discard); err == nil || !strings.Contains(err.Error(), "the file ends inside") {
				t.Errorf("%q: check gives %v", log, err)
			}
		}
	}
}

func TestDamageIsNotTakenForAnUnfinishedWrite(t *testing.T) {
	first, long := logOf("SET a 1"), "SET b "+strings.Repeat("x", 1000)
	lengthened := func(commands, length string) string {
		return first + strings.Replace(logOf(commands), "$1000", length, 1)
	}
	var zipped bytes.Buffer
	z := gzip.NewWriter(&zipped)
	z.Write([]byte(first + logOf(long)[:1010]))
	z.Flush() // the rest of the file is missing
	for name, log := range map[string]string{
		"a length":                  lengthened(long+"; SET c 3", "$9000"),
		"a length within a buffer":  lengthened(long+"; SET c 3", "$2000"),
		"a length in a transaction": lengthened("MULTI; "+long+"; EXEC", "$9000"),
		"a changed EXEC":            first + logOf("MULTI; SET b 2; EXEX; SET c 3"),
		"two open transactions":     first + logOf("MULTI; SET b 2; MULTI; SET c 3"),
		"a cut gzip file":           zipped.String(),
	} {
		for command, run := range commands {
			if err := run(sourceOf(strings.NewReader(log)), io.Discard); err == nil || !strings.Contains(err.Error(), "offset 27: ") {
				t.Errorf("%s, %s: error = %v", name, command, err)
			}
		}
		got, notes, err := jsonOf(source.Source{File: strings.NewReader(log), Salvage: true})
		if err != nil || got != stringLine(0, "a", "1") || !strings.Contains(notes, "any later change is lost") {
			t.Errorf("%s, salvaged: error = %v, notes = %q, got %s", name, err, notes, got)
		}
	}
}
