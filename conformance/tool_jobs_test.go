package conformance

// These tests do an operator's jobs with "redisds rdb", on data from live servers. Each
// test checks the data that a live server holds afterwards.

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// stdout runs the tool, and returns its standard output and its exit status.
func (tool fileTool) stdout(t *testing.T, args ...string) (output string, status int) {
	t.Helper()
	out, err := exec.Command(string(tool), append([]string{"rdb"}, args...)...).Output()
	var exit *exec.ExitError
	if errors.As(err, &exit) {
		return string(out), exit.ExitCode()
	} else if err != nil {
		t.Fatal(err)
	}
	return string(out), 0
}

// load converts some inputs for the server, makes the server load the result, and
// returns the notes.
func (s *fileServer) load(t *testing.T, tool fileTool, inputs []string, flags ...string) string {
	t.Helper()
	notes := tool.run(t, slices.Concat([]string{"convert"}, inputs, []string{s.path(), "--force", "--to", s.name}, flags)...)
	s.reload(t)
	return notes
}

// saveAs saves the server's data in a file of its own.
func (s *fileServer) saveAs(t *testing.T, name string) string {
	return writeTemp(t, name, readWhole(t, s.save(t)))
}

func readWhole(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func writeTemp(t *testing.T, name string, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// fillLightly is like fill, without the keys that take long to compare.
func (s *fileServer) fillLightly(t *testing.T) {
	s.fill(t)
	s.run(t, "DEL list:ambiguous", "LTRIM list:large 0 1500", "SPOP set:large 8400")
}

func picked(keys map[string]heldKey, keep func(db, key string, k heldKey) bool) map[string]heldKey {
	keys = maps.Clone(keys)
	maps.DeleteFunc(keys, func(name string, k heldKey) bool {
		db, key, _ := strings.Cut(name, " ")
		return !keep(db, key, k)
	})
	return keys
}

func TestJobs(t *testing.T) {
	servers, tool := startFileServers(t), buildFileTool(t)
	for name, job := range map[string]func(*testing.T, map[string]*fileServer, fileTool){
		"extract": testExtract, "split": testSplit, "merge": testMerge, "diff": testDiff,
		"salvage": testSalvage, "edit": testEdit, "kinds": testKinds, "public logs": testPublicLogs,
	} {
		t.Run(name, func(t *testing.T) { job(t, servers, tool) })
	}
}

func testExtract(t *testing.T, servers map[string]*fileServer, tool fileTool) {
	from, to := servers["redis-8.8"], servers["valkey-9.1"]
	from.fillLightly(t)
	from.run(t, "SET soon v EX 5000")
	all, file := from.held(t), from.save(t)
	for flags, keep := range map[string]func(db, key string, k heldKey) bool{
		"--pattern list* --pattern hash* --exclude *:large": func(_, key string, _ heldKey) bool {
			return key == "list" || key == "hash" || key == "hash:ambiguous"
		},
		"--type zset,stream":  func(_, _ string, k heldKey) bool { return k.Type == "zset" || k.Type == "stream" },
		"--db 9":              func(db, _ string, _ heldKey) bool { return db == "9" },
		"--volatile":          func(_, _ string, k heldKey) bool { return k.Deadline != 0 },
		"--persistent":        func(_, _ string, k heldKey) bool { return k.Deadline == 0 },
		"--expires-before 1d": func(_, key string, _ heldKey) bool { return key == "soon" },
		"--expires-after 2h":  func(_, key string, _ heldKey) bool { return key != "soon" },
		"--min-size 1kb --type set,zset,hash": func(_, key string, _ heldKey) bool {
			return strings.HasSuffix(key, ":large") && key != "list:large"
		},
		"--max-size 1kb --type set": func(_, key string, _ heldKey) bool { return key == "set" || key == "ints" },
	} {
		want := picked(all, keep)
		to.load(t, tool, []string{file}, strings.Fields(flags)...)
		sameKeys(t, flags, to.held(t), want)
		tool.run(t, append([]string{"convert", file, to.path(), "--force", "--to", "resp", "--databases", "16"}, strings.Fields(flags)...)...)
		to.run(t, "FUNCTION FLUSH") // under a filter, no library is replaced
		to.pipe(t)
		sameKeys(t, flags+" as commands", to.held(t), want)
	}
	to.load(t, tool, []string{file}, "--pattern", "int", "--renumber", "0=9,9=4")
	sameKeys(t, "renumbered", to.held(t), map[string]heldKey{"9 int": all["0 int"], "4 int": all["9 int"]})
}

// testSplit sends each node of a cluster its own slots. A node refuses any other key.
func testSplit(t *testing.T, servers map[string]*fileServer, tool fileTool) {
	from := servers["redis-7.2"]
	from.run(t, "FLUSHALL", "SELECT 5")
	const keys = 400
	for i := range keys {
		format := []string{"key:%d", "{user%d}:cart", "a{}b{%d}", "{{%d}}", "}%d{", "名{前%d}"}[i%6]
		from.do(t, "SET", fmt.Sprintf(format, i), "v")
	}
	from.run(t, "SELECT 0")
	file := from.save(t)
	_, nodes := startCluster(t)
	total := 0
	for i, node := range nodes {
		const all = 16384 // startCluster divides these evenly
		slots := fmt.Sprint(i*all/len(nodes), "-", (i+1)*all/len(nodes)-1)
		commands, _ := tool.stdout(t, "convert", file, "-", "--to", "resp", "--databases", "1", "--renumber", "5=0", "--slots", slots)
		from.pipeTo(t, node.Options().Addr, strings.NewReader(commands))
		total += int(node.DBSize(t.Context()).Val())
	}
	if total != keys {
		t.Errorf("the cluster has %d keys, want %d", total, keys)
	}
	for _, row := range tool.rows(t, file, "--with", "slot") {
		if want := nodes[0].ClusterKeySlot(t.Context(), row["key"]).Val(); row["slot"] != fmt.Sprint(want) {
			t.Errorf("%q is in slot %s, want %d", row["key"], row["slot"], want)
		}
	}
}

// rows returns what the keys command prints, with each cell under its heading.
func (tool fileTool) rows(t *testing.T, args ...string) (rows []map[string]string) {
	t.Helper()
	out, _ := tool.stdout(t, append([]string{"keys", "--csv"}, args...)...)
	records, err := csv.NewReader(strings.NewReader(out)).ReadAll()
	if err != nil || len(records) < 2 {
		t.Fatalf("%v\n%s", err, out)
	}
	for _, record := range records[1:] {
		row := map[string]string{}
		for i, heading := range records[0] {
			row[heading] = record[i]
		}
		rows = append(rows, row)
	}
	return rows
}

func testMerge(t *testing.T, servers map[string]*fileServer, tool fileTool) {
	a, b, to := servers["redis-7.2"], servers["valkey-9.1"], servers["redis-8.8"]
	a.fillLightly(t)
	b.fillLightly(t) // so both have the function library
	b.run(t, "FLUSHALL", "SET only:b 1", "HSET list now hash", "SELECT 9", "SET int b", "SELECT 3", "SADD s 1", "SELECT 0")
	inA, inB, files := a.held(t), b.held(t), []string{a.save(t), b.save(t)}

	out, err := tool.try("convert", files[0], files[1], to.path(), "--force", "--to", to.name)
	if err == nil || !strings.Contains(out, `"list"`) || !strings.Contains(out, "--on-duplicate") {
		t.Errorf("error = %v, output = %s", err, out)
	}
	for winner, order := range map[string][]map[string]heldKey{"first": {inB, inA}, "last": {inA, inB}} {
		want := maps.Clone(order[0])
		maps.Copy(want, order[1])
		to.load(t, tool, files, "--on-duplicate", winner)
		sameKeys(t, winner, to.held(t), want)
		if n, _ := to.do(t, "FCALL", "seven", "0").Int(); n != 7 {
			t.Error("the function was lost")
		}
		tool.run(t, "convert", files[0], files[1], to.path(), "--force", "--to", "resp", "--databases", "16", "--on-duplicate", winner)
		to.pipe(t)
		sameKeys(t, winner+" as commands", to.held(t), want)
	}
	for winner, from := range map[string]string{"first": "0 int", "last": "9 int"} {
		to.load(t, tool, files[:1], "--pattern", "int", "--renumber", "9=0", "--on-duplicate", winner)
		sameKeys(t, "two databases in one, "+winner, to.held(t), map[string]heldKey{"0 int": inA[from]})
	}
}

func testDiff(t *testing.T, servers map[string]*fileServer, tool fileTool) {
	old := servers["redis-6.2"]
	old.fillLightly(t)
	original := old.save(t)
	for _, name := range fileServerNames[1:] {
		s := servers[name]
		// Different thresholds give different encodings, and each server has its own
		// order of keys.
		s.run(t, "CONFIG SET hash-max-listpack-entries 1", "CONFIG SET zset-max-listpack-entries 2000", "CONFIG SET set-max-intset-entries 1")
		s.load(t, tool, []string{original})
		s.run(t, "CONFIG SET hash-max-listpack-entries 512", "CONFIG SET zset-max-listpack-entries 128", "CONFIG SET set-max-intset-entries 512")
		if out, status := tool.stdout(t, "diff", original, s.save(t)); status != 0 || out != "" {
			t.Errorf("after a move to %s: status %d\n%s", name, status, out)
		}
	}

	s := servers["valkey-9.1"]
	edits := map[string][]string{
		"added 0 new string":                {"SET new 1"},
		"removed 9 int string":              {"SELECT 9", "DEL int", "SELECT 0"},
		"changed 0 int value":               {"INCR int"},
		"changed 0 list value":              {"LMOVE list list LEFT RIGHT"},
		"changed 0 hash value":              {"HSET hash f 2 1 v"}, // the values change places
		"changed 0 hash:large field":        {"HEXPIRE hash:large 1000 FIELDS 1 f1"},
		"changed 0 zset:large value":        {"ZINCRBY zset:large 0.000001 m5"},
		"changed 0 set value":               {"SREM set a", "SADD set c"},
		"changed 0 ints type set to string": {"SET ints 1"},
		"changed 0 timed deadline":          {"PEXPIREAT timed 4000001800001"},
		"changed 0 stream groups":           {"XACK stream g 1-1"},
		"changed 0 stream:empty value":      {"XSETID stream:empty 5-5"},
	}
	for _, lines := range edits {
		s.run(t, lines...)
	}
	out, status := tool.stdout(t, "diff", original, s.save(t))
	for want := range edits {
		if !strings.Contains(strings.Join(strings.Fields(out), " "), want) {
			t.Errorf("no %q in\n%s", want, out)
		}
	}
	if rows := strings.Count(out, "\n") - 1; status != 1 || rows != len(edits) {
		t.Errorf("status %d, %d rows, want 1 and %d", status, rows, len(edits))
	}
	if _, status := tool.stdout(t, "diff", original, writeTemp(t, "cut", readWhole(t, original)[:999])); status != 2 {
		t.Errorf("status %d for a cut file, want 2", status)
	}
}

func testSalvage(t *testing.T, servers map[string]*fileServer, tool fileTool) {
	s := servers["redis-7.4"]
	s.fillLightly(t)
	s.run(t, "SELECT 9", "FLUSHDB", "SELECT 0", "FUNCTION FLUSH")
	s.do(t, "DEL", "", "\x00\xff\r\n") // which the keys command would quote
	all, path := s.held(t), s.save(t)
	file, rows := readWhole(t, path), tool.rows(t, path)

	// The keys follow each other with no gaps, and end before the last 9 bytes.
	ends, end := map[string]int{}, len(file)-9
	for _, row := range slices.Backward(rows) {
		size, _ := strconv.Atoi(row["bytes"])
		ends[row["key"]], end = end, end-size
	}
	try := func(what string, damaged []byte, soundBytes int) {
		want := picked(all, func(_, key string, _ heldKey) bool { return ends[key] <= soundBytes })
		input := writeTemp(t, "damaged.rdb", damaged)
		if _, err := tool.try("convert", input, s.path(), "--force", "--to", s.name); err == nil {
			t.Errorf("%s: no error without --salvage", what)
		}
		notes := s.load(t, tool, []string{input}, "--salvage")
		sameKeys(t, what, s.held(t), want)
		if !strings.Contains(notes, "salvaged") || len(want) > 0 && !strings.Contains(notes, "not to be trusted") {
			t.Errorf("%s: notes = %s", what, notes)
		}
	}
	for _, at := range []int{ends[rows[2]["key"]] - 1, ends[rows[5]["key"]], len(file) / 2, len(file) - 4} {
		try(fmt.Sprint("cut at ", at), file[:at], at)
	}
	for _, key := range []string{"wide", "hash:large", "zset:large"} {
		at := ends[key] - 3
		try("zeros from inside "+key, append(bytes.Clone(file[:at]), make([]byte, 4096)...), at)
	}
	file[len(file)-1]++
	try("a wrong checksum", file, len(file))
}

func testEdit(t *testing.T, servers map[string]*fileServer, tool fileTool) {
	for _, name := range []string{"redis-6.2", "redis-8.8", "valkey-9.1"} {
		s := servers[name]
		s.fillLightly(t)
		s.run(t, "SET greeting hello")
		original := s.saveAs(t, "original.rdb")
		lines, _ := tool.stdout(t, "json", original)
		s.run(t, "SET greeting goodbye")
		want, counters := s.held(t), s.counters(t)

		edited := writeTemp(t, "edited.json", []byte(strings.Replace(lines, `"value":"hello"`, `"value":"goodbye"`, 1)))
		s.load(t, tool, []string{edited})
		sameKeys(t, name, s.held(t), want)
		if got := s.counters(t); got != counters {
			t.Errorf("%s: the stream's counters are %s, want %s", name, got, counters)
		}
		if out, _ := tool.stdout(t, "diff", original, s.save(t)); strings.Count(out, "\n") != 2 || !strings.Contains(out, "greeting") {
			t.Errorf("%s: diff prints\n%s", name, out)
		}
	}
}

func testKinds(t *testing.T, servers map[string]*fileServer, tool fileTool) {
	s := servers["redis-8.8"]
	s.run(t, "FLUSHALL", "CONFIG SET maxmemory-policy allkeys-lfu", "CONFIG SET lfu-log-factor 0", "PFADD visitors a b", "SET fake HYLL0123456789abcdef")
	for i := range 60 {
		s.run(t, fmt.Sprintf("SET user:%d:profile v", i), fmt.Sprintf("SET cache_%08x_page v", i*0x1234567), "GET user:7:profile")
	}
	file := s.save(t)
	frequency, _ := s.do(t, "OBJECT", "FREQ", "user:7:profile").Int()
	report := strings.Join(strings.Fields(tool.run(t, "report", file, "--top", "3")), " ")
	for _, want := range []string{"user:*:profile 60 ", "cache_*_page 60 ", "1 HyperLogLog,", "counter 0 user:7:profile ", fmt.Sprint(" B ", frequency, " ")} {
		if !strings.Contains(report, want) {
			t.Errorf("no %q in %s", want, report)
		}
	}
	for _, row := range tool.rows(t, file, "--with", "content") {
		counts := s.conn.PFCount(t.Context(), row["key"]).Err() == nil
		if row["type"] != "string" || counts != (row["content"] == "hyperloglog") {
			t.Errorf("%v: PFCOUNT works: %t", row, counts)
		}
	}
	s.run(t, "CONFIG SET lfu-log-factor 10")
}
