package playground

import (
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/redisds/redisds/cmd/redisds/internal/profile"
	"github.com/redisds/redisds/layout"
)

// history returns a request for lines that are typed a second apart.
func history(release string, texts ...string) request {
	r := request{Op: "run", Width: 800, setup: setup{Profile: release}, Step: len(texts) - 1}
	for i, text := range texts {
		r.Lines = append(r.Lines, line{text, 1_700_000_000_000 + 1000*int64(i)})
	}
	return r
}

func markedNames(d layout.Diagram) (names []string) {
	for _, f := range d.Fields {
		if f.Marked {
			names = append(names, f.Name)
		}
	}
	for _, row := range d.Rows {
		for _, n := range row.Nodes {
			if n.Marked {
				names = append(names, n.Name)
			}
		}
	}
	for _, part := range d.Parts {
		names = append(names, markedNames(part)...)
	}
	return names
}

func TestOnlyWhatChangedIsMarked(t *testing.T) {
	for last, want := range map[string]string{
		"LRANGE l 0 -1": "",
		"LPUSH l x":     "size, count, entry 0 encoding, entry 0 data, entry 0 back-length",
		"LPOP l":        "size, count",
	} {
		s, err := new(Handler).sessionFor(t.Context(), history("7.2", "RPUSH l a b", last))
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(markedNames(s.frames[2].memory), ", "); got != want {
			t.Errorf("%s marks %q, want %q", last, got, want)
		}
	}
}

func TestAnAnswerDependsOnlyOnItsRequest(t *testing.T) {
	lines := []string{"SET k v PX 1500", "3 XADD s * n {i}", "GET k", "MULTI", "INCR n", "EXEC", "SELECT 1", "DBSIZE"}
	var used Handler
	for _, p := range profile.All {
		for _, n := range []int{1, 2, 8, 3} {
			message, _ := json.Marshal(history(p.Name, lines[:n]...))
			got, want := string(used.Handle(t.Context(), message)), string(new(Handler).Handle(t.Context(), message))
			if got != want {
				t.Errorf("%d lines under %s gave\n%.500s\nbut a new handler gave\n%.500s", n, p.Name, got, want)
			}
			if !strings.HasPrefix(got, `{"Result"`) {
				t.Errorf("%d lines under %s failed: %.500s", n, p.Name, got)
			}
			if n > 2 && !strings.Contains(got, "(nil)") {
				t.Errorf("after %d lines under %s, k has not expired: %.500s", n, p.Name, got)
			}
		}
	}
}

func TestEachProfileNamesItsOwnThresholds(t *testing.T) {
	for release, want := range map[string]setting{
		"3.0": {"list-max-ziplist-entries", "512"}, "6.2": {"list-max-ziplist-size", "-2"}, "7.2": {"set-max-listpack-entries", "128"},
		"redis-6.2": {"list-max-ziplist-size", "-2"},
	} {
		s, err := new(Handler).run(t.Context(), history(release))
		if err != nil {
			t.Fatal(err)
		}
		if !slices.Contains(s.Thresholds, want) {
			t.Errorf("%s has the thresholds %v, without %v", release, s.Thresholds, want)
		}
	}
}

func TestBadRequestsGetAnError(t *testing.T) {
	for _, message := range []string{
		"", `{"Op":"nosuch"}`, `{"Op":"run","Step":0}`, `{"Op":"run","Step":-1,"Profile":"9"}`,
		`{"Op":"run","Step":-1,"Profile":"7.2","Settings":[{"Name":"hash-max-listpack-entries","Value":"x"}]}`,
		`{"Op":"tour","Topic":"nosuch"}`, `{"Op":"dump","Text":"zz"}`, "{\"Op\":\"report\"}\nREDIS0011\x00", `{"Op":"key"}`,
	} {
		answer := string(new(Handler).Handle(t.Context(), []byte(message)))
		if !strings.HasPrefix(answer, `{"Error"`) {
			t.Errorf("%q gave %.200s", message, answer)
		}
	}
}

func TestEveryKeyOfAFileIsDrawn(t *testing.T) {
	file, err := os.ReadFile("../../../../db/testdata/release/redis-7.4.rdb")
	if err != nil {
		t.Fatal(err)
	}
	list, err := listKeys(request{}, file)
	if err != nil {
		t.Fatal(err)
	}
	keys := list.Keys
	if len(keys) < 5 {
		t.Fatalf("found only the keys %v", keys)
	}
	for _, key := range keys {
		e, err := drawKey(request{setup: setup{Profile: "7.4"}, FileKey: key}, file)
		switch {
		case err != nil:
			t.Errorf("%s: %v", key.Label, err)
		case e.Problem != "":
			t.Errorf("%s: %s", key.Label, e.Problem)
		case !strings.Contains(e.Loaded, "object: a"):
			t.Errorf("%s is not drawn as an object", key.Label)
		}
	}
}
