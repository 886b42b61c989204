package main

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
)

func runRDB(input []byte, args ...string) (stdout, stderr string, err error) {
	var out, notes bytes.Buffer
	root := newRoot()
	root.SetArgs(append([]string{"rdb"}, args...))
	root.SetIn(bytes.NewReader(input))
	root.SetOut(&out)
	root.SetErr(&notes)
	err = root.Execute()
	return out.String(), notes.String(), err
}

func rdbOf(records ...rdb.Record) []byte {
	var file bytes.Buffer
	w := rdb.NewWriter(&file, rdb.Options{Target: rdb.Redis74})
	for _, rec := range records {
		if rec.Value == nil {
			rec.Value = object.NewString(nil, "v")
		}
		w.Write(&rec)
	}
	w.Close()
	return file.Bytes()
}

// unchecked is a file of raw records with no checksum.
func unchecked(records string) []byte {
	return []byte("REDIS0012" + records + "\xff\x00\x00\x00\x00\x00\x00\x00\x00")
}

const moduleKey = "\x07\x01m\x81\x45\xe2\x52\x38\xdf\x91\x2c\x00\x00"

func sampleRDB() []byte {
	small, long, z := object.NewHash(nil), object.NewHash(nil), object.NewZSet(nil)
	small.Set("f", "\xff")
	long.Set("f", strings.Repeat("x", 70))
	z.Add("m", 0.5)
	return rdbOf(
		rdb.Record{Kind: rdb.KindAux, Name: "redis-ver", Text: "7.4.0"},
		rdb.Record{Kind: rdb.KindAux, Name: "ctime", Text: "2000000000"},
		rdb.Record{Key: "user:1", Value: small, FieldDeadlines: map[string]time.Time{"f": time.UnixMilli(3e12)}},
		rdb.Record{Key: "user:2", Value: long},
		rdb.Record{Database: 2, Key: "名前", Value: z, Deadline: time.Unix(2e9+60, 0)},
	)
}

func TestRDBOutput(t *testing.T) {
	var zipped bytes.Buffer
	z := gzip.NewWriter(&zipped)
	z.Write(sampleRDB())
	z.Close()
	for line, want := range map[string]string{
		"check -": `version   12
writer    Redis 7.4.0
saved     2033-05-18T03:33:20Z
checksum  right

database  keys  with deadline
       0     2              0
       2     1              1

OK: 3 keys
`,
		"keys -": `database  key     type  encoding   elements  bytes  deadline
       0  user:1  hash  hashtable         1     22
       0  user:2  hash  hashtable         1     24
       2  名前    zset  listpack          1     33  2033-05-18T03:34:20.000Z
`,
		"keys - --csv --pattern *2 --type HASH,set": "database,key,type,encoding,elements,bytes,deadline\n0,user:2,hash,hashtable,1,24,\n",
		"json - --pattern *1":                       `{"db":0,"key":"user:1","type":"hash","encoding":"hashtable","value":[{"field":"f","value":{"base64":"/w=="},"deadline_ms":3000000000000}]}` + "\n",
		"json - --db 2":                             `{"db":2,"key":"名前","type":"zset","encoding":"listpack","deadline_ms":2000000060000,"value":[{"member":"m","score":0.5}]}` + "\n",
	} {
		for _, input := range [][]byte{sampleRDB(), zipped.Bytes()} {
			if got, _, err := runRDB(input, strings.Fields(line)...); err != nil || got != want {
				t.Errorf("%s: error = %v\ngot\n%swant\n%s", line, err, got, want)
			}
		}
	}
	if _, _, err := runRDB(zipped.Bytes()[:zipped.Len()-1], "check", "-"); err == nil {
		t.Error("a cut gzip file passes")
	}
}

func TestRDBReport(t *testing.T) {
	got, _, err := runRDB(sampleRDB(), "report", "-")
	for _, want := range []string{
		`exact: 79 bytes of keys and values`, `estimated`, `hash hashtable +2 +46 B +~`, `user:\* +2 .*█`, `\(no prefix\) +1 `,
		`within an hour +1 `, `deadlines on 1 field`, `hash-max-listpack-value +64 +70 +1 +~\d+ B`,
	} {
		if !regexp.MustCompile(want).MatchString(got) {
			t.Errorf("error = %v; no %s in\n%s", err, want, got)
		}
	}
}

func TestRDBReportRaisesNoSettingThatIsJustMet(t *testing.T) {
	h := object.NewHash(nil)
	for i := range object.Redis72().HashMaxEntries {
		h.Set(fmt.Sprint(i), strings.Repeat("x", 70))
	}
	got, _, err := runRDB(rdbOf(rdb.Record{Key: "h", Value: h}), "report", "-")
	if !strings.Contains(got, "listpack-value") || strings.Contains(got, "listpack-entries") {
		t.Errorf("error = %v, with\n%s", err, got)
	}
}

// A short output is not written until the very end.
func TestRDBReportsAFailingOutput(t *testing.T) {
	root := newRoot()
	root.SetArgs([]string{"rdb", "keys", "-"})
	root.SetIn(bytes.NewReader(sampleRDB()))
	root.SetOut(writerFunc(func([]byte) (int, error) { return 0, io.ErrClosedPipe }))
	root.SetErr(io.Discard)
	if err := root.Execute(); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("error = %v", err)
	}
}

func TestRDBKeysStayText(t *testing.T) {
	keys := []string{"\x1b[2J:", "\u009b2J:", "\u202e:", "\x7f\xff:", "=1+1", "-2", "@a", "\t=1", " =1", "a;=1", "a\r=1", ""}
	var records []rdb.Record
	for _, key := range keys {
		records = append(records, rdb.Record{Key: key, Value: object.NewString(nil, key)})
	}
	file := rdbOf(append(records, rdb.Record{Kind: rdb.KindAux, Name: "redis-ver", Text: keys[0]})...)
	for _, line := range []string{"check -", "keys -", "keys - --csv", "report - --top 20", "json -"} {
		out, _, err := runRDB(file, strings.Fields(line)...)
		if err != nil || !utf8.ValidString(out) || strings.ContainsAny(out, "\x1b\u009b\u202e\x7f\t\r") {
			t.Errorf("%s: error = %v, output = %q", line, err, out)
		}
		if strings.Contains(line, "csv") && regexp.MustCompile(`[,;]"? *[-=+@]`).MatchString(out) {
			t.Errorf("a formula in %s", out)
		}
	}
	out, _, _ := runRDB(file, "json", "-")
	for i, line := range strings.Split(strings.TrimSpace(out), "\n") {
		var text struct{ Key string }
		var binary struct{ Key struct{ Base64 []byte } }
		json.Unmarshal([]byte(line), &text)
		json.Unmarshal([]byte(line), &binary)
		if text.Key+string(binary.Key.Base64) != keys[i] {
			t.Errorf("%q became %s", keys[i], line)
		}
	}
}

func TestRDBFailures(t *testing.T) {
	many := []rdb.Record{{Database: 1, Key: "k7"}}
	for i := range 1000 {
		many = append(many, rdb.Record{Key: fmt.Sprint("k", i%999)})
	}
	for _, test := range []struct {
		input      []byte
		line, want string
	}{
		{rdbOf(many...), "check -", `key "k0": duplicate key in database 0`},
		{sampleRDB()[:60], "check -", `standard input: offset 60: key "user:1": unexpected EOF`},
		{sampleRDB()[:60], "json -", "unexpected EOF"},
		{sampleRDB()[:60], "keys - --db 5", "unexpected EOF"},
		{unchecked("\x02\x01s\x02\x01a\x01a\x08"), "check -", `offset 15: key "s": "a" occurs twice`},
		{unchecked("\x02\x00\x02\x01a\x01a"), "check -", `key "": "a" occurs twice`},
		{unchecked("\x07\x00" + moduleKey[3:]), "convert - - --to redis-3.0", `key "" in database 0: redis-3.0 cannot hold`},
		{[]byte("*1\r\n$4\r\nEVAL\r\n"), "report -", "offset 0: EVAL cannot be replayed"},
		{sampleRDB(), "convert - - --to redis-7.2", `key "user:1" in database 0: redis-7.2 cannot hold 1 field deadline (--allow-loss`},
		{unchecked(moduleKey), "convert - - --to resp", `key "m" in database 0: resp cannot hold a value of module ReJSON-RL (--allow-loss`},
		{nil, "convert - - --to redis-2.8", "valkey-9.2 and resp"},
		{nil, "convert - -", "--to is needed"},
		{nil, "keys - --type hashes", "unknown type"},
		{nil, "check", "usage: redisds rdb check FILE"},
		{nil, "chek -", "unknown command"},
	} {
		if _, _, err := runRDB(test.input, strings.Fields(test.line)...); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%s: error = %v, want %q", test.line, err, test.want)
		}
	}
}

func TestRDBNotes(t *testing.T) {
	for _, test := range []struct {
		input      []byte
		line, want string
	}{
		{sampleRDB(), "convert - - --to redis-6.2 --allow-loss", `key "user:1" in database 0: left out: 1 field deadline`},
		{unchecked(moduleKey), "convert - - --to redis-6.2", "module ReJSON-RL was passed through"},
		{unchecked(moduleKey), "convert - - --to redis-6.2 --drop-modules", `key "m" in database 0: left out`},
		{unchecked(moduleKey), "json -", "not decoded: a value of module ReJSON-RL"},
		{rdbOf(rdb.Record{Kind: rdb.KindFunction, Text: "#!lua NAME='lib'\n"}), "keys -", `the function library "lib"`},
		{unchecked("\x15\x01s\x00\x00\x01\x01\x00\x00\x05\x05\x00\x00"), "convert - - --to resp", "counters were impossible"},
		{unchecked("\x02\x01s\x00"), "convert - - --to redis-7.2", "an empty set"},
		{unchecked("\xf9\x05\x00\x01k\x01v"), "convert - - --to redis-3.0", "frequencies were left out"},
	} {
		if _, notes, err := runRDB(test.input, strings.Fields(test.line)...); err != nil || !strings.Contains(notes, test.want) {
			t.Errorf("%s: error = %v, notes = %q, want %q", test.line, err, notes, test.want)
		}
	}
}

func TestRDBConvertHarmsNoFile(t *testing.T) {
	dir := t.TempDir()
	in, alias, out := filepath.Join(dir, "in"), filepath.Join(dir, "alias"), filepath.Join(dir, "out")
	os.WriteFile(in, sampleRDB(), 0o600)
	os.WriteFile(out, sampleRDB(), 0o600)
	os.Link(in, alias)
	for to, target := range map[string]string{in: "valkey-9.1", alias: "valkey-9.1", out: "redis-7.2"} {
		_, _, err := runRDB(nil, "convert", in, to, "--to", target, "--force")
		after, _ := os.ReadFile(to)
		if files, _ := os.ReadDir(dir); err == nil || !bytes.Equal(after, sampleRDB()) || len(files) != 3 {
			t.Errorf("to %s: error = %v, %d files, unchanged: %t", to, err, len(files), bytes.Equal(after, sampleRDB()))
		}
	}
	runRDB(nil, "convert", in, out, "--to", "valkey-9.1", "--force")
	if got, _, err := runRDB(nil, "check", out); !strings.HasPrefix(got, "version   80\nwriter    Redis 7.4.0, converted by redisds\n") {
		t.Errorf("error = %v, output = %s", err, got)
	}
}
