package rdbtool

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/check"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/jsonl"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/command"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
)

// logOf encodes commands in RESP. The commands are given with semicolons between them.
func logOf(commands string) string {
	var log string
	for line := range strings.SplitSeq(commands, ";") {
		log += encodeCommand(strings.Fields(line)...)
	}
	return log
}

// jsonOf returns the output of the json command without the encodings, and its notes.
func jsonOf(src source.Source) (lines, notes string, err error) {
	var out bytes.Buffer
	src.Note = func(note string) { notes += note + "\n" }
	err = jsonl.Print(src, &out, jsonl.Options{})
	return encodingField.ReplaceAllString(out.String(), ""), notes, err
}

func stringLine(db int, key, value string) string {
	return fmt.Sprintf(`{"db":%d,"key":%q,"type":"string","value":%q}`+"\n", db, key, value)
}

var preamble = string(fileOf("\xfa\x0caof-preamble\xc0\x01" + "\xfc\xe8\x03\x00\x00\x00\x00\x00\x00\x00\x01a\x011"))

func TestReplay(t *testing.T) {
	a := func(value string) string { return stringLine(0, "a", value) }
	for _, test := range []struct{ name, log, want, note string }{
		{"nothing expires meanwhile", logOf("SET a 1 PXAT 5; INCR a; PERSIST a"), a("2"), ""},
		{"nor in the preamble", preamble + logOf("INCR a; PERSIST a"), a("2"), ""},
		{"a deadline that has passed is kept", logOf("SET a 1 PXAT 5; SET a 2 NX EX 9"), strings.Replace(a("1"), `"value"`, `"deadline_ms":5,"value"`, 1), ""},
		{"annotations", "#TS:1\r\n" + logOf("select 700; set a 1") + "#TS:2\r\n", stringLine(700, "a", "1"), ""},
		{"transactions", logOf("MULTI; SET a 1; EXEC; MULTI; SET a 2; DISCARD"), a("1"), ""},
		{"a wrong type", logOf("SET a 1; LPUSH a 2; INCR a"), a("2"), "LPUSH fails and is skipped"},
		{"a blocking command", logOf("BLPOP list 0; SET a 1"), a("1"), "BLPOP fails"},
	} {
		got, notes, err := jsonOf(source.Source{File: strings.NewReader(test.log)})
		if err != nil || got != test.want || !strings.Contains(notes, test.note) || test.note == "" && notes != "" {
			t.Errorf("%s: error = %v, notes = %q\ngot  %swant %s", test.name, err, notes, got, test.want)
		}
	}
}

// A server logs "MAXLEN ~ 1 LIMIT 1" as an exact trim, and leaves the LIMIT in it.
func TestReplayIgnoresTheLimitOfATrim(t *testing.T) {
	const start = "XADD s 1-1 f v; XADD s 2-1 f v; "
	want, _, _ := jsonOf(source.Source{File: strings.NewReader(logOf(start + "XADD s MAXLEN 1 3-1 LIMIT v"))})
	for _, end := range []string{
		"XADD s NOMKSTREAM KEEPREF MAXLEN = 1 LIMIT 1 3-1 LIMIT v",
		"XADD s 3-1 LIMIT v; XTRIM s MINID = 3-1 limit 1 KEEPREF",
	} {
		got, _, err := jsonOf(source.Source{File: strings.NewReader(logOf(start + end))})
		if err != nil || got != want || !strings.Contains(got, `["LIMIT",`) {
			t.Errorf("%s: error = %v\ngot  %swant %s", end, err, got, want)
		}
	}
}

func TestReplayKeepsTimes(t *testing.T) {
	log := logOf("XADD s 1-1 f v; PEXPIREAT s 5; XGROUP CREATE s g 0; XCLAIM s g ann 0 1-1 TIME 1700000000000 RETRYCOUNT 3 FORCE JUSTID; SETEX t 7200 v")
	got, _, err := jsonOf(source.Source{File: strings.NewReader(log), Filter: source.Filter{Patterns: []string{"s"}}})
	if err != nil || !strings.Contains(got, `"deadline_ms":5,`) || !strings.Contains(got, `"delivered_ms":1700000000000,"deliveries":3`) {
		t.Errorf("error = %v, got %s", err, got)
	}
	got, _, _ = jsonOf(source.Source{File: strings.NewReader(log), Filter: source.Filter{ExpiresAfter: time.Now().Add(time.Hour)}})
	if !strings.HasPrefix(got, `{"db":0,"key":"t"`) {
		t.Errorf("SETEX does not count from now: %s", got)
	}
}

func TestRestoreKeepsAFieldWhoseDeadlineHasPassed(t *testing.T) {
	cfg := object.Valkey91()
	cfg.Now = func() time.Time { return time.UnixMilli(0) }
	d, err := db.New(db.Options{Encoding: cfg, Interval: -1})
	if err != nil {
		t.Fatal(err)
	}
	defer d.Close()
	session := command.NewSession(d)
	session.Do(t.Context(), "HSETEX", "h", "PXAT", "5", "FIELDS", "1", "f", "v")
	payload, _ := session.Do(t.Context(), "DUMP", "h").Text()
	log := encodeCommand("RESTORE", "h", "0", payload)
	got, _, err := jsonOf(source.Source{File: strings.NewReader(log + logOf("HPERSIST h FIELDS 1 f"))})
	if err != nil || !strings.Contains(got, `"value":[{"field":"f","value":"v"}]`) {
		t.Errorf("error = %v, got %s", err, got)
	}
}

func TestSalvageGoesOnAfterAWrongChecksum(t *testing.T) {
	base, commands := preamble[:len(preamble)-8]+"12345678", logOf("PERSIST a; INCR a")
	files := fstest.MapFS{"base": {Data: []byte(base)}, "incr": {Data: []byte(commands)}}
	open := func(name string) (io.ReadCloser, error) { return files.Open(name) }
	for _, log := range []string{base + commands, "file base seq 1 type b\nfile incr seq 1 type i\n"} {
		got, notes, err := jsonOf(source.Source{File: strings.NewReader(log), Sibling: open, Salvage: true})
		if err != nil || got != stringLine(0, "a", "2") || !strings.Contains(notes, "not to be trusted: any key") {
			t.Errorf("%q: error = %v, notes = %q, got %s", log, err, notes, got)
		}
		_, _, err = jsonOf(source.Source{File: strings.NewReader(log), Sibling: open})
		if !errors.Is(err, rdb.ErrChecksum) {
			t.Errorf("%q without salvage: error = %v", log, err)
		}
	}
}

func TestReplayRefuses(t *testing.T) {
	for log, want := range map[string]string{
		logOf("SET a 1; json.set a . 1"):               "offset 27: JSON.SET cannot be replayed: ERR unknown command",
		logOf("MULTI; EVAL x 0; EXEC"):                 "offset 15: EVAL cannot be replayed",
		logOf("BITOP TWO a b c"):                       `BITOP cannot be replayed: ERR syntax error, in "BITOP TWO a b c"`,
		logOf("SELECT 70000"):                          "SELECT cannot be replayed",
		logOf("SET a 1") + "\x00\x00" + logOf("DEL a"): `offset 27: a command has "\x00\x00*2\r\n" where * and a length should be`,
		"*1\r\n$2\r\nabc\r\n":                          "does not end where its length says",
		"*0\r\n":                                       "no words",
		"*1\r\n$-1\r\n":                                "where $ and a length should be",
	} {
		if _, _, err := jsonOf(source.Source{File: strings.NewReader(log)}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: error = %v, want %s", log, err, want)
		}
	}
}

func TestReplayKeepsFunctions(t *testing.T) {
	load := func(words ...string) string { return encodeCommand(append([]string{"FUNCTION"}, words...)...) }
	restored := "\xf5" + blobOf("#!lua name=c\n") + "0123456789"
	log := load("LOAD", "#!lua name=a\n1") + load("LOAD", "#!lua name=a\n2") + load("LOAD", "#!lua name=b\n") + load("DELETE", "b") + load("RESTORE", restored)
	got, _, err := jsonOf(source.Source{File: strings.NewReader(log)})
	if want := `{"function":"#!lua name=a\n1"}` + "\n" + `{"function":"#!lua name=c\n"}` + "\n"; err != nil || got != want {
		t.Errorf("error = %v, got %s", err, got)
	}
}

func TestManifest(t *testing.T) {
	files := fstest.MapFS{
		"base":    {Data: []byte(preamble)},
		"old":     {Data: []byte(logOf("FLUSHALL"))},
		"an incr": {Data: []byte(logOf("PERSIST a; SELECT 1; SET b 1"))},
		"last":    {Data: []byte(logOf("INCR a"))},
		"cut":     {Data: []byte(logOf("PERSIST a; INCR a")[:30])},
		"empty":   {},
	}
	open := func(name string) (io.ReadCloser, error) { return files.Open(name) }
	const base, last = "file base seq 1 type b\n", "file last seq 3 type i startoffset 5\n"
	for _, test := range []struct {
		manifest  string
		salvage   bool
		want, err string
	}{
		{"# a comment\nfile \"an incr\" seq 2 type i\n" + base + "file old seq 1 type h\n" + last + "file empty seq 4 type i\n", false, stringLine(0, "a", "2") + stringLine(1, "b", "1"), ""},
		{base + "file cut seq 2 type i\n" + last, false, "", "cut: offset 24: the file ends inside a command"},
		{base + "file cut seq 2 type i\n" + last, true, stringLine(0, "a", "1"), ""},
		{base + "file missing seq 2 type i\n", false, "", fs.ErrNotExist.Error()},
		{base + "file ../last seq 2 type i\n", false, "", "line 2: \"../last\" is a path"},
		{base + base, false, "", "line 2: there is a second base"},
		{strings.ReplaceAll(base+last, "\n", "\r"), false, "", "line 1: a field occurs twice"},
		{base + "file " + strings.Repeat("x", 1<<16), false, "", "line 2: it is longer than the limit of 65536 bytes"},
		{base + "file last\n", false, "", "line 2: it is not of the form"},
	} {
		got, _, err := jsonOf(source.Source{File: strings.NewReader(test.manifest), Sibling: open, Salvage: test.salvage})
		if got != test.want || (err == nil) != (test.err == "") || !strings.Contains(fmt.Sprint(err), test.err) {
			t.Errorf("%q: error = %v, want %q\ngot  %swant %s", test.manifest, err, test.err, got, test.want)
		}
	}
}

// A preamble without commands is an RDB file, and is not held in memory.
func TestAPreambleAloneIsNotReplayed(t *testing.T) {
	for _, again := range []func() io.Reader{nil, func() io.Reader { return strings.NewReader(preamble) }} {
		var out bytes.Buffer
		if err := check.Check(source.Source{File: strings.NewReader(preamble), Again: again}, &out); err != nil || !strings.Contains(out.String(), "checksum  right") {
			t.Errorf("error = %v, output = %s", err, &out)
		}
	}
	long := withChecksum(strings.Repeat("x", 10_000))
	whole, cut := source.EndsWithChecksum(bytes.NewReader(long)), source.EndsWithChecksum(bytes.NewReader(long[1:]))
	if !whole || cut {
		t.Errorf("endsWithChecksum = %t for the whole file, and %t without its first byte", whole, cut)
	}
}
