package rdbtool

import (
	"bytes"
	"io"
	"strings"
	"testing"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/check"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/convert"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/present"
	"github.com/redisds/redisds/rdb"
)

// Keys are looked up in batches, so the duplicate is tried on each side of a batch's end.
func TestOutputEndsJustBeforeTheFirstDuplicate(t *testing.T) {
	for _, before := range []int{1, 129, 2047, 2048, 4100} {
		var records strings.Builder
		for i := range 6000 {
			key := present.Itoa(i)
			if i >= before {
				key = present.Itoa((i - before) % before)
			}
			records.WriteString("\x00" + str(key+" v"))
		}
		file := fileOf(records.String())
		var commands strings.Builder
		_, errCommands := convertOne(sourceOf(bytes.NewReader(file)), &commands, convert.Conversion{})
		_, errFile := convertOne(sourceOf(bytes.NewReader(file)), io.Discard, convert.Conversion{Target: rdb.Redis72})
		for _, err := range []error{errCommands, errFile, check.Check(sourceOf(bytes.NewReader(file)), io.Discard)} {
			if err == nil || !strings.Contains(err.Error(), `key "0": duplicate`) {
				t.Errorf("after %d keys: error = %v", before, err)
			}
		}
		if n := strings.Count(commands.String(), "SET"); n != before || !strings.HasSuffix(commands.String(), "v\r\n") {
			t.Errorf("after %d keys: %d are sent, and the output ends with %q", before, n, commands.String()[max(commands.Len()-20, 0):])
		}
	}
}
