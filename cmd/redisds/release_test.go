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
		if record["type"] == "stream" {
			record["value"] = factsOf("", record["value"])
		}
		if items, ok := record["value"].([]any); ok && record["type"] != "list" {
			slices.SortFunc(items, func(a, b any) int { return strings.Compare(fmt.Sprint(a), fmt.Sprint(b)) })
		}
		records = append(records, record)
	}
	return records
}

// factsOf lists the contents of a stream, in a way that is the same for both forms of its JSON.
func factsOf(path string, value any) (facts []any) {
	switch v := value.(type) {
	case []any:
		for i, item := range v {
			if pair, _ := item.(map[string]any); pair["field"] != nil {
				facts = append(facts, fmt.Sprint(path, 2*i, pair["field"]), fmt.Sprint(path, 2*i+1, pair["value"]))
			} else if strings.HasSuffix(path, "fields") {
				facts = append(facts, fmt.Sprint(path, i, item))
			} else {
				facts = append(facts, factsOf(path, item)...)
			}
		}
	case map[string]any:
		for _, name := range []string{"name", "consumer", "id"} {
			if v[name] != nil && name == "consumer" {
				path = strings.TrimSuffix(path, "pending") + fmt.Sprint("consumers", v[name], "pending")
			} else if v[name] != nil {
				path += fmt.Sprint(v[name])
			}
		}
		for name, item := range v {
			if name != "consumer" && name != "first_id" && (name != "entries_read" || item != -1.0) {
				facts = append(facts, factsOf(path+name, item)...)
			}
		}
	default:
		return []any{fmt.Sprint(path, "=", v)}
	}
	return facts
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
