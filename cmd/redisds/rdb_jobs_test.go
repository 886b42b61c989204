package main

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
)

// inTempDir creates a directory with the given files, and makes it the test's working directory.
func inTempDir(t *testing.T, files map[string]string) {
	t.Chdir(t.TempDir())
	for name, data := range files {
		os.MkdirAll(filepath.Dir(name), 0o700)
		if err := os.WriteFile(name, []byte(data), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

// keyColumn returns the keys in the output of "keys --csv".
func keyColumn(csv string) string {
	var keys []string
	for line := range strings.Lines(csv) {
		keys = append(keys, strings.Split(line, ",")[1])
	}
	return strings.Join(keys[min(len(keys), 1):], " ")
}

func TestRDBFilters(t *testing.T) {
	for flags, want := range map[string]string{
		"--pattern *1 --pattern 名*":               "user:1 名前",
		"--pattern=":                              "",
		"--exclude *1 --exclude *2":               "名前",
		"--slots 10778 --slots 0-3,16383":         "user:1", // as CLUSTER KEYSLOT reports
		"--min-size 23 --max-size 30B":            "user:2",
		"--volatile":                              "名前",
		"--persistent":                            "user:1 user:2",
		"--expires-after 2033-05-18T03:34:20Z":    "user:1 user:2",
		"--expires-after 2033-05-18":              "user:1 user:2 名前",
		"--expires-before 2033-05-18T03:34:20Z":   "",
		"--expires-before 2033-05-18T03:34:21Z":   "名前",
		"--expires-after -1h --expires-before 0d": "",
		"--sort size":                             "名前 user:2 user:1",
		"--sort size --top 1":                     "名前",
		"--top 2":                                 "user:1 user:2",
	} {
		out, _, err := runRDB(sampleRDB(), strings.Fields("keys - --csv "+flags)...)
		if got := keyColumn(out); err != nil || got != want {
			t.Errorf("%s: error = %v, keys = %q, want %q", flags, err, got, want)
		}
	}
}

func TestRDBRefusesBadFlags(t *testing.T) {
	for line, want := range map[string]string{
		"keys - --slots 16384":                           "within 0-16383",
		"keys - --slots 5-1":                             "ascending ranges",
		"keys - --slots -1":                              "ascending ranges",
		"keys - --min-size 5tons":                        "a size is",
		"keys - --min-size 1.5mb":                        "a size is",
		"keys - --max-size 0":                            "a size is",
		"keys - --min-size 2 --max-size 1":               "more than --max-size",
		"keys - --expires-after 60":                      "a time is",
		"keys - --volatile --persistent":                 "cannot be used with",
		"keys - --expires-after 2h --expires-before now": "must be earlier",
		"keys - --with size":                             "unknown column",
		"keys - --sort name":                             "cannot sort by",
		"report - --server memcached-1.6":                "unknown target",
		"report - --json --html":                         "cannot both",
		"convert - - --to resp --renumber 1":             "OLD=NEW",
		"convert - - --to resp --renumber 1=2,1=3":       "given twice",
		"convert - - --to resp --on-duplicate both":      "first and last",
		"convert - - - --to resp":                        "only once",
		"convert - --to resp":                            "usage:",
	} {
		if _, _, err := runRDB(sampleRDB(), strings.Fields(line)...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error = %v, want %q", line, err, want)
		}
	}
}

func TestRDBDiffExitsAsDiffDoes(t *testing.T) {
	inTempDir(t, map[string]string{"a": string(sampleRDB()), "b": string(rdbOf()), "cut": string(sampleRDB()[:60])})
	for line, want := range map[string]int{
		"a -": 0, "a b --db 7": 0, "a b": 1, "a cut --salvage": 1,
		"a cut": 2, "a missing": 2, "a": 2, "a a --nonsense": 2, "a a --type x": 2,
	} {
		status, print := 0, false
		if _, _, err := runRDB(sampleRDB(), strings.Fields("diff "+line)...); err != nil {
			status, print = exitOf(err)
		}
		if status != want || print != (want == 2) {
			t.Errorf("diff %s: status %d, want %d; the error is printed: %t", line, status, want, print)
		}
	}
}

func TestRDBMerge(t *testing.T) {
	key := func(db int, value string) rdb.Record {
		return rdb.Record{Database: db, Key: "k", Value: object.NewString(nil, value)}
	}
	library := func(body string) rdb.Record {
		return rdb.Record{Kind: rdb.KindFunction, Text: "#!lua name=lib\n" + body}
	}
	two := rdbOf(library("same"), key(0, "a0"), key(1, "a1"))
	inTempDir(t, map[string]string{"a": string(two), "b": string(rdbOf(library("same"), key(1, "b1"))), "c": string(rdbOf(library("other")))})
	for line, want := range map[string]string{
		"a b":                                    `b: key "k" in database 1: it is also in a (--on-duplicate`,
		"a b --on-duplicate first":               `same"} a0 a1`,
		"a b --on-duplicate last":                `same"} b1 a0`,
		"a b --db 0":                             `same"} a0`,
		"a c":                                    `c: the function library "lib" differs`,
		"a c --on-duplicate last":                `other"} a0 a1`,
		"a --renumber 1=0":                       "comes from both database 0 and database 1",
		"a --renumber 1=0 --on-duplicate first":  `same"} a0`,
		"b a --renumber 1=0 --on-duplicate last": `same"} a1`,
		"a b --renumber 1=0 --on-duplicate last": `same"} b1`,
		"- --renumber 1=0 --on-duplicate last":   "must be a file and not a pipe",
	} {
		inputs, flags, _ := strings.Cut(line+" --to redis-7.2", " --")
		file, _, err := runRDB(two, strings.Fields("convert "+inputs+" - --"+flags)...)
		if err != nil {
			if !strings.Contains(err.Error(), want) {
				t.Errorf("%s: error = %v, want %s", line, err, want)
			}
			continue
		}
		lines, _, _ := runRDB([]byte(file), "json", "-")
		_, got, _ := strings.Cut(lines, `lib\n`)
		got, keys, _ := strings.Cut(got, "\n")
		for line := range strings.Lines(keys) {
			_, value, _ := strings.Cut(line, `"value":"`)
			got += " " + value[:2]
		}
		if got != want {
			t.Errorf("%s: got %s, want %s", line, got, want)
		}
	}
}

func TestRDBConvertReplacesDataOnlyByForce(t *testing.T) {
	empty := string(rdbOf())
	inTempDir(t, map[string]string{"a": empty, "b": empty, "c": string(sampleRDB()), "blank": ""})
	for line, want := range map[string]string{
		"a c --to redis-8.8":           "c exists, and only --force",
		"- c --to resp":                "c exists, and only --force",
		"a b c --to redis-8.8":         "c exists, and only --force",
		"a c c --to redis-8.8 --force": "the same file",
	} {
		_, _, err := runRDB(rdbOf(), strings.Fields("convert "+line)...)
		if after, _ := os.ReadFile("c"); err == nil || !strings.Contains(err.Error(), want) || string(after) != string(sampleRDB()) {
			t.Fatalf("%s: error = %v, and c holds %q", line, err, after)
		}
	}
	for _, line := range []string{"c new", "c blank", "c " + os.DevNull, "a b c --force"} {
		if _, _, err := runRDB(nil, strings.Fields("convert --to redis-8.8 "+line)...); err != nil {
			t.Errorf("%s: %v", line, err)
		}
	}
	if out, _, err := runRDB(nil, "check", "c"); !strings.Contains(out, "OK: 0 keys") {
		t.Errorf("after --force: error = %v, output = %s", err, out)
	}
}

func TestRDBConvertKeepsAFileThatAppearsMeanwhile(t *testing.T) {
	inTempDir(t, nil)
	in, feed := io.Pipe()
	go func() {
		feed.Write(sampleRDB()) // returns once the conversion has begun
		os.WriteFile("out", []byte("theirs"), 0o600)
		feed.Close()
	}()
	root := newRoot()
	root.SetArgs(strings.Fields("rdb convert - out --to redis-8.8"))
	root.SetIn(in)
	root.SetErr(io.Discard)
	err := root.Execute()
	if data, _ := os.ReadFile("out"); err == nil || string(data) != "theirs" {
		t.Errorf("error = %v, and the file holds %q", err, data)
	}
}

func TestRDBReadsADirectory(t *testing.T) {
	const commands = "*3\r\n$3\r\nSET\r\n$1\r\nk\r\n$1\r\nv\r\n"
	inTempDir(t, map[string]string{
		"log/a.manifest": "file a.base seq 1 type b\nfile a.incr seq 1 type i\n", "log/temp-a.manifest": "",
		"log/a.base": string(sampleRDB()), "log/a.incr": commands,
		"two/a.manifest": "", "two/b.manifest": "",
	})
	for _, path := range []string{"log", "log/a.manifest"} {
		if out, _, err := runRDB(nil, "keys", path, "--csv"); err != nil || keyColumn(out) != "k user:1 user:2 名前" {
			t.Errorf("%s: error = %v, output = %s", path, err, out)
		}
	}
	for line, want := range map[string]string{
		"check .":                               "has no manifest",
		"check two":                             "several logs",
		"convert log log/a.incr --to redis-8.8": "the same file",
	} {
		if _, _, err := runRDB(nil, strings.Fields(line)...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error = %v, want %q", line, err, want)
		}
	}
}

func TestOneFileOfALogIsNotTakenForAllOfIt(t *testing.T) {
	const commands = "*3\r\n$3\r\nSET\r\n$1\r\nk\r\n$1\r\nv\r\n"
	base := rdbOf(rdb.Record{Kind: rdb.KindAux, Name: "aof-base", Text: "1"}, rdb.Record{Key: "k"})
	inTempDir(t, map[string]string{
		"log/a.manifest": "file old seq 1 type b\nfile new seq 1 type i\n", "log/old": string(sampleRDB()), "log/new": commands,
		"log/other": commands, "a.aof.2.incr.aof": commands, "renamed": string(base), "joined": string(base) + commands,
	})
	for _, part := range []string{"log/old", "log/new", "a.aof.2.incr.aof", "renamed", "-"} {
		for _, line := range []string{"convert @ - --to redis-8.8", "json @", "keys @", "report @", "diff @ log"} {
			line = strings.Replace(line, "@", part, 1)
			if _, _, err := runRDB(base, strings.Fields(line)...); err == nil || !strings.Contains(err.Error(), "only one file of an append-only log") {
				t.Errorf("%s: error = %v", line, err)
			}
		}
		for _, line := range []string{"check " + part, "convert " + part + " converted --to redis-8.8 --force --allow-loss"} {
			if _, notes, err := runRDB(base, strings.Fields(line)...); err != nil || strings.Count(notes, "the other files") != 1 {
				t.Errorf("%s: error = %v, notes = %s", line, err, notes)
			}
		}
	}
	for _, whole := range []string{"log", "log/other", "joined", "converted"} {
		if _, notes, err := runRDB(nil, "keys", whole); err != nil || notes != "" {
			t.Errorf("%s: error = %v, notes = %s", whole, err, notes)
		}
	}
	root := newRoot()
	root.SetArgs(strings.Fields("repl --load log/old"))
	root.SetIn(strings.NewReader(""))
	if err := root.Execute(); err == nil || !strings.Contains(err.Error(), "only one file of an append-only log") {
		t.Errorf("repl: error = %v", err)
	}
}

func TestRDBTakesSpacesInAListOfDatabases(t *testing.T) {
	out, _, err := runRDB(sampleRDB(), "keys", "-", "--csv", "--db", "7, 2\r")
	if err != nil || keyColumn(out) != "名前" {
		t.Errorf("error = %v, output = %s", err, out)
	}
	_, _, err = runRDB(sampleRDB(), "keys", "-", "--db", "db0")
	if err == nil || !strings.Contains(err.Error(), "databases are numbers") {
		t.Errorf("error = %v", err)
	}
}

const failure = "*1\r\n$17\r\nCONVERSION-FAILED\r\n"

func TestRDBSendsNoKeyOfADamagedFile(t *testing.T) {
	good := string(rdbOf(rdb.Record{Key: "first"}, rdb.Record{Key: "second"}))
	inTempDir(t, map[string]string{
		"good": good, "changed": strings.Replace(good, "first", "worst", 1), "cut": good[:len(good)-12],
		"json": `{"key":"k","type":"string","value":"v"} {`,
	})
	for _, inputs := range []string{"changed", "cut", "json", "good json"} {
		if out, _, err := runRDB(nil, strings.Fields("convert "+inputs+" - --to resp")...); err == nil || out != failure {
			t.Errorf("%s: error = %v, output = %q", inputs, err, out)
		}
	}
	for inputs, fails := range map[string]bool{"good": false, "cut --salvage": false, "-": true} {
		out, _, err := runRDB([]byte(good[:len(good)-12]), strings.Fields("convert "+inputs+" - --to resp")...)
		if (err != nil) != fails || strings.HasSuffix(out, failure) != fails || !strings.Contains(out, "first") {
			t.Errorf("%s: error = %v, output = %q", inputs, err, out)
		}
	}
}

func TestRDBReplacesNoLibraryUnderAFilter(t *testing.T) {
	file := rdbOf(rdb.Record{Kind: rdb.KindFunction, Text: "#!lua name=lib\n"})
	for flags, replaces := range map[string]bool{"": true, "--pattern user:*": false} {
		out, _, err := runRDB(file, strings.Fields("convert - - --to resp "+flags)...)
		if err != nil || !strings.Contains(out, "name=lib") || strings.Contains(out, "REPLACE") != replaces {
			t.Errorf("%q: error = %v, output = %q", flags, err, out)
		}
	}
}

func TestRDBJSONRoundTripLosesNothingInSilence(t *testing.T) {
	file := rdbOf(rdb.Record{Kind: rdb.KindFunction, Text: "#!lua name=lib\n"}, rdb.Record{Key: "k"})
	inTempDir(t, map[string]string{"original": string(file)})
	for flags, lines := range map[string]int{"": 2, "--functions": 2, "--functions=false": 1} {
		out, _, _ := runRDB(file, strings.Fields("json - "+flags)...)
		_, _, err := runRDB([]byte(out), "diff", "original", "-")
		if strings.Count(out, "\n") != lines || (err == nil) != (lines == 2) {
			t.Errorf("%q: diff gives %v for\n%s", flags, err, out)
		}
	}
	const key, member = "\x02\x01s\x01\x01m", "\xfa\x13keydb-subexpire-key\x01m\xfa\x14keydb-subexpire-when\x015"
	for lost, file := range map[string][]byte{
		"the data of module ReJSON-RL": unchecked(key + "\xf7" + moduleKey[3:]),
		"a deadline that KeyDB gave":   unchecked(key + member),
		"the rest of its input":        unchecked(key + "\x00\x3f"),
	} {
		out, _, _ := runRDB(file, "json", "-")
		if _, _, err := runRDB([]byte(out), "convert", "-", "-", "--to", "redis-8.8"); err == nil || !strings.Contains(err.Error(), lost) {
			t.Errorf("%s: error = %v", lost, err)
		}
		keys, notes, err := runRDB([]byte(out), "keys", "-", "--csv", "--allow-loss")
		if err != nil || keyColumn(keys) != "s" || !strings.Contains(notes, lost) {
			t.Errorf("%s, allowed: error = %v, notes = %s, output = %s", lost, err, notes, keys)
		}
	}
}
