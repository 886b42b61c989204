package main

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// The first release's tool wrote the files in this folder. Package db's tests pin their
// hashes, and check the contents of their source.
const (
	released       = "../../db/testdata/release/tool/"
	releasedSource = released + "../targets/valkey-9.1.rdb"
)

// contentsOf parses the output of json. It leaves out the encodings, and the order of
// everything but a list or a stream.
func contentsOf(t *testing.T, lines string) (records []map[string]any) {
	for line := range strings.Lines(lines) {
		var record map[string]any
		if err := json.Unmarshal([]byte(line), &record); err != nil {
			t.Fatal(err)
		}
		delete(record, "encoding")
		if items, ok := record["value"].([]any); ok && record["type"] != "list" {
			slices.SortFunc(items, func(a, b any) int { return strings.Compare(fmt.Sprint(a), fmt.Sprint(b)) })
		}
		records = append(records, record)
	}
	return records
}

func TestReleasedJSONOpensWhole(t *testing.T) {
	for name, lines := range map[string]int{"default": 23, "functions": 4, "persistent": 3, "volatile": 2, "salvage": 6} {
		path := released + name + ".json"
		written, _ := os.ReadFile(path)
		file, _, errConvert := runRDB(nil, "convert", path, "-", "--to", "valkey-9.1")
		again, _, errJSON := runRDB([]byte(file), "json", "-")
		got, want := contentsOf(t, again), contentsOf(t, string(written))
		if errConvert != nil || errJSON != nil || len(got) != lines || !cmp.Equal(got, want) {
			t.Errorf("%s: errors %v and %v, %d lines (-want +got):\n%s", name, errConvert, errJSON, len(got), cmp.Diff(want, got))
		}
	}
}

func TestReleasedOutputsHoldTheirSource(t *testing.T) {
	for _, line := range []string{"converted.rdb", "default.json --exclude backlen", "commands.resp --exclude backlen"} {
		if out, _, err := runRDB(nil, strings.Fields("diff "+releasedSource+" "+released+line)...); err != nil {
			t.Errorf("%s: error = %v\n%s", line, err, out)
		}
	}
	// The first has a module's value, which JSON only names. The second is from a log's base file.
	for _, line := range []string{"module.json --allow-loss", "converted-base.rdb"} {
		out, _, err := runRDB(nil, strings.Fields("json "+released+line)...)
		if want := `{"db":0,"key":"k","type":"string","encoding":"raw","value":"v"}` + "\n"; err != nil || out != want {
			t.Errorf("%s: error = %v, output = %s", line, err, out)
		}
	}
}
