package report

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/present"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
)

func TestPatternOfAKey(t *testing.T) {
	for key, want := range map[string]string{
		"user:42:profile":                              "user:*:profile",
		"cache_9f86d081_page":                          "cache_*_page",
		"cache_deadbeef_page":                          "cache_*_page",
		"job-123e4567-e89b-12d3-a456-426614174000.log": "job-*.log",
		"{order17}/items|7":                            "{order*}/items|*",
		"session:x7Gq2LmP9aZt":                         "session:*",
		"rate:10.0.0.1":                                "rate:*.*.*.*",
		"feed:cafe:face":                               "feed:cafe:face",
		"名前:3":                                         "名前:*",
		"id:\x00\x01\xfe":                              "id:*",
		"":                                             "",
	} {
		if got := string(appendPattern(nil, key)); got != want {
			t.Errorf("%q has the pattern %q, want %q", key, got, want)
		}
	}
}

func summaryOf(t *testing.T, keys ...string) *Summary {
	var lines strings.Builder
	for _, key := range keys {
		name, _ := json.Marshal(present.Text(key))
		fmt.Fprintf(&lines, `{"key":%s,"type":"string","value":"v"}`, name)
	}
	s, err := Summarize(source.Source{File: strings.NewReader(lines.String())}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestNamesAreFoldedIfThereAreMany(t *testing.T) {
	keys := []string{"config:mail", "config:disk"}
	for i := range 100 {
		name := string([]byte{'k' + byte(i/10), 'k' + byte(i%10)})
		keys = append(keys, "user:"+name+":cart", "user:"+name+":name", fmt.Sprint("item:", i, ":cart"))
	}
	got := map[present.Text]int{}
	for _, g := range summaryOf(t, keys...).Patterns.Groups {
		got[g.Name] = g.Keys
	}
	if want := "map[config:disk:1 config:mail:1 item:*:cart:100 user:*:cart:100 user:*:name:100]"; fmt.Sprint(got) != want {
		t.Errorf("patterns = %v, want %s", got, want)
	}
}

func TestKeysStayTextInJSONAndHTML(t *testing.T) {
	keys := []string{`</script><img src=x onerror="alert()">`, "<!--<script>", "\xff\x1b[2J\u202e"}
	s := summaryOf(t, keys...)
	var page, object bytes.Buffer
	if err := cmp.Or(s.WriteHTML(&page, keys[0]), s.WriteJSON(&object)); err != nil {
		t.Fatal(err)
	}
	for markup, want := range map[string]int{"<img": 0, "<!--": 0, "<script": 2, "</script": 2, "\x1b": 0, "\u202e": 0, "http:": 0, "https:": 0} {
		if got := strings.Count(page.String(), markup); got != want {
			t.Errorf("the page has %q %d times, want %d", markup, got, want)
		}
	}
	var back Summary
	if err := json.Unmarshal(object.Bytes(), &back); err != nil || len(back.Largest) != len(keys) || back.Total != s.Total {
		t.Fatalf("error = %v, with\n%s", err, &object)
	}
	for _, k := range back.Largest {
		if !slices.Contains(keys, string(k.Key)) {
			t.Errorf("the JSON has the key %q", k.Key)
		}
	}
}

func TestTilesAddUp(t *testing.T) {
	var keys []string
	for i := range 30 {
		keys = append(keys, fmt.Sprint("a:", i), fmt.Sprint("b:", i%3, ":", i))
	}
	var leaves func(tile) Usage
	leaves = func(parent tile) (sum Usage) {
		if parent.Children == nil {
			return parent.Usage
		}
		for _, child := range parent.Children {
			sum = sum.plus(leaves(child))
		}
		return sum
	}
	if s := summaryOf(t, keys...); leaves(s.tree()) != s.Total {
		t.Errorf("the tiles add up to %v, want %v", leaves(s.tree()), s.Total)
	}
}

func TestRankingMatchesAStableSort(t *testing.T) {
	type item struct{ weight, index int }
	rapid.Check(t, func(t *rapid.T) {
		r := ranking[item]{limit: rapid.IntRange(0, 5).Draw(t, "limit"), weight: func(i *item) int64 { return int64(i.weight) }}
		var want []item
		for i, weight := range rapid.SliceOf(rapid.IntRange(-3, 3)).Draw(t, "weights") {
			want = append(want, item{weight, i})
			r.add(&want[i])
		}
		slices.SortStableFunc(want, func(a, b item) int { return b.weight - a.weight })
		if r.limit > 0 {
			want = want[:min(len(want), r.limit)]
		}
		if got := r.sorted(); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}
