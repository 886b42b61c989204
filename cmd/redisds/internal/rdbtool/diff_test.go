package rdbtool

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/diff"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
	"github.com/redisds/redisds/hyperloglog"
	"github.com/redisds/redisds/internal/packed"
)

func diffOf(a, b string) (diff.Difference, string, error) {
	var out bytes.Buffer
	d, err := diff.Diff(source.Source{Name: "A", File: strings.NewReader(a)}, source.Source{Name: "B", File: strings.NewReader(b)}, &out)
	return d, strings.Join(strings.Fields(out.String()), " "), err
}

func TestDiffMatchesModel(t *testing.T) {
	side := rapid.MapOfN(rapid.IntRange(0, 600), rapid.IntRange(0, 1), 1, 200)
	rapid.Check(t, func(t *rapid.T) {
		a, b := side.Draw(t, "a"), side.Draw(t, "b")
		var want diff.Difference
		var files [2]string
		for key, value := range a {
			files[0] += stringLine(key%3, fmt.Sprint(key/3), fmt.Sprint(value))
			switch other, ok := b[key]; {
			case !ok:
				want.Removed++
			case other != value:
				want.Changed++
			default:
				want.Same++
			}
		}
		for key, value := range b {
			files[1] += stringLine(key%3, fmt.Sprint(key/3), fmt.Sprint(value))
		}
		want.Added = len(b) - want.Same - want.Changed
		if got, _, err := diffOf(files[0], files[1]); err != nil || got != want {
			t.Fatalf("got %+v, want %+v; error = %v", got, want, err)
		}
	})
}

func TestDiffSeesEachEdit(t *testing.T) {
	for _, test := range []struct{ old, new, want string }{
		{`["a","01"]`, `["01","a"]`, ""},
		{`"idle_seconds":7`, `"idle_seconds":8`, ""},
		{`["a","01"]`, `["a","1"]`, "changed 3 set value"},
		{`["a","01"]`, `["a0","1"]`, "changed 3 set value"},
		{`["1","",`, `["","1",`, `changed 0 "" value`},
		{`"type":"set"`, `"type":"list"`, "changed 3 set type set to list"},
		{`{"field":"f","value":"v",`, `{"field":"v","value":"f",`, "changed 3 hash value, field deadlines"},
		{`9000000000000000`, `9000000000000001`, "changed 3 hash field deadlines"},
		{`5e-324`, `0`, "changed 3 zset value"},
		{`"deadline_ms":5,`, ``, `changed 0 "\xff\x00" deadline 1970-01-01T00:00:00.005Z to none`},
		{`"f","2"`, `"f","3"`, "changed 3 stream value"},
		{`"last_id":"9-9"`, `"last_id":"9-10"`, "changed 3 stream value"},
		{`"type":"set","value":["a","01"]`, `"type":"hash","value":[{"field":"a","value":"1","deadline_ms":5}]`, "changed 3 set type set to hash"},
		{`"deliveries":4`, `"deliveries":5`, "changed 3 stream groups"},
		{`,{"id":"2-0","delivered_ms":9,"deliveries":1}]},{"name":"bob",`, `]},{"name":"bob","pending":[{"id":"2-0","delivered_ms":9,"deliveries":1}],`, "changed 3 stream groups"},
		{`"db":3,"key":"set"`, `"db":4,"key":"set"`, "removed 3 set set added 4 set set"},
		{`name=lib\n`, `name=lib\n--`, "changed - lib function library"},
	} {
		d, got, err := diffOf(everyType, strings.Replace(everyType, test.old, test.new, 1))
		got = strings.TrimPrefix(got, "change database key what ")
		if err != nil || got != test.want || d.Any() != (got != "") {
			t.Errorf("%s to %s: error = %v, got %q, want %q", test.old, test.new, err, got, test.want)
		}
	}
}

func TestDiffSeesALostLibraryAmongLiveKeys(t *testing.T) {
	key := stringLine(0, "a", "v")
	for want, filter := range []source.Filter{{Patterns: []string{"a"}}, {ExpiresAfter: time.Now()}} {
		before := source.Source{File: strings.NewReader(key + `{"function":"#!lua name=lib\n"}`), Filter: filter}
		d, err := diff.Diff(before, source.Source{File: strings.NewReader(key), Filter: filter}, io.Discard)
		if err != nil || d.Removed != want {
			t.Errorf("%+v: error = %v, got %+v", filter, err, d)
		}
	}
}

func TestDiffIgnoresTheCachedCountOfASketch(t *testing.T) {
	for _, elements := range []int{3, 3000} { // sparse, and dense
		var s hyperloglog.Sketch
		file := func() string { return string(fileOf(string(appendRDBString([]byte("\x00\x01k"), string(s.Bytes()))))) }
		for i := range elements {
			s.Add(fmt.Append(nil, i))
		}
		before := file()
		s.CountAndCache()
		if d, rows, err := diffOf(before, file()); err != nil || d.Same != 1 {
			t.Errorf("%d elements, counted: error = %v, got %q", elements, err, rows)
		}
		s.Add([]byte("new"))
		if d, rows, err := diffOf(before, file()); err != nil || d.Changed != 1 {
			t.Errorf("%d elements and one more: error = %v, got %q", elements, err, rows)
		}
	}
}

func TestDiffNamesTheDamagedFile(t *testing.T) {
	const key = "\x00\x01a\x01v"
	for _, damaged := range [][]byte{fileOf(key + key), smallFile[:20]} {
		if _, _, err := diffOf(string(smallFile), string(damaged)); err == nil || !strings.HasPrefix(err.Error(), "B: ") {
			t.Errorf("error = %v", err)
		}
	}
}

func TestDiffDoesNotHoldAStream(t *testing.T) {
	const entries, size = 4000, 2000
	file, pipe := io.Pipe()
	go func() {
		// The test writes the file's bytes itself, so that it does not hold the stream
		// in memory either.
		io.WriteString(pipe, "REDIS0009\x0f\x01s\x4f\xa0")
		node := packed.New(packed.Listpack)
		for _, word := range []string{"1", "0", "1", "f", "0", "2", "0", "0", strings.Repeat("v", size), "4"} {
			node.PushBack([]byte(word))
		}
		for i := range entries {
			id := binary.BigEndian.AppendUint64(nil, uint64(i+1))
			pipe.Write(appendRDBString(appendRDBString(nil, string(id)+zero), string(node.Bytes())))
		}
		io.WriteString(pipe, "\x4f\xa0\x4f\xa0\x00\x00\xff"+zero)
		pipe.Close()
	}()
	g := &gauge{Reader: file}
	if _, err := diff.Diff(source.Source{File: g}, sourceOf(bytes.NewReader(smallFile)), io.Discard); err != nil || g.live > entries*size/2 {
		t.Errorf("error = %v, %d bytes live", err, g.live)
	}
}

func TestDiffLeavesOutFieldsThatHaveExpired(t *testing.T) {
	const live, expired = `{"field":"a","value":"1"}`, `{"field":"b","value":"2","deadline_ms":5}`
	hash := func(key, fields string) string {
		return `{"key":"` + key + `","type":"hash","value":[` + fields + "]}\n"
	}
	for ms, want := range map[int64]diff.Difference{4: {Changed: 1, Removed: 1}, 5: {Same: 1}} {
		source := func(lines string) source.Source {
			return source.Source{File: strings.NewReader(lines), Filter: source.Filter{ExpiresAfter: time.UnixMilli(ms)}}
		}
		got, err := diff.Diff(source(hash("h", live+","+expired)+hash("gone", expired)), source(hash("h", live)), io.Discard)
		if err != nil || got != want {
			t.Errorf("after %d: got %+v, want %+v; error = %v", ms, got, want, err)
		}
	}
}

func TestDiffComparesPathHashesInAnyOrder(t *testing.T) {
	file := func(path, pairs string) string {
		return string(withChecksum("VALKEY081\x17\x01p\x01" + str(path) + "\x02" + str(pairs) + "\xff"))
	}
	for other, same := range map[string]bool{file("/a", "g 2 f 1"): true, file("/a", "f 2 g 1"): false, file("/b", "f 1 g 2"): false} {
		if d, _, err := diffOf(file("/a", "f 1 g 2"), other); err != nil || d.Any() == same {
			t.Errorf("%q: got %+v; error = %v", other, d, err)
		}
	}
}
