package aof

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/command"
	"github.com/redisds/redisds/internal/testkit/faulty"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
)

func encode(words ...string) string {
	text := fmt.Sprintf("*%d\r\n", len(words))
	for _, word := range words {
		text += fmt.Sprintf("$%d\r\n%s\r\n", len(word), word)
	}
	return text
}

// logOf encodes commands that are given with semicolons between them.
func logOf(commands string) (log string) {
	for line := range strings.SplitSeq(commands, ";") {
		log += encode(strings.Fields(line)...)
	}
	return log
}

// baseOf returns an RDB file with the key "a", as a release writes it.
func baseOf(release string) string {
	target, _ := rdb.ParseTarget(release)
	server, version, _ := strings.Cut(release, "-")
	var file bytes.Buffer
	w := rdb.NewWriter(&file, rdb.Options{Target: target})
	w.Write(&rdb.Record{Kind: rdb.KindAux, Name: server + "-ver", Text: version})
	w.Write(&rdb.Record{Key: "a", Value: object.NewString(nil, "1")})
	w.Close()
	return file.String()
}

// compact returns the target whose format a replay ends in, and the keys.
func compact(log string, o Options) (string, error) {
	file, err := Compact(NewReader(strings.NewReader(log)), o)
	if err != nil {
		return "", err
	}
	r, err := rdb.NewReader(file)
	var keys string
	for err == nil {
		var rec *rdb.Record
		rec, err = r.Next()
		if err == nil && rec.Kind == rdb.KindKey {
			keys += " " + rec.Key
			err = r.Check()
		}
	}
	if err != io.EOF {
		return "", err
	}
	return rdb.TargetOf(r.Origin().Config()).String() + keys, nil
}

func TestOpenReadsAFolderItsManifestOrAFile(t *testing.T) {
	dir, base := t.TempDir(), baseOf("redis-7.2")
	for name, contents := range map[string]string{
		"new.aof":      "",
		"mixed.aof":    base + logOf("SELECT 1"),
		"log.manifest": "file one seq 1 type i\nfile base seq 1 type b\nfile empty seq 2 type i\nfile two seq 3 type i\n",
		"base":         base + logOf("SELECT 1"),
		"one":          "#TS:1\r\n" + logOf("MULTI; select 2; EXEC; MULTI; DEL b; DISCARD"),
		"empty":        "",
		"two":          logOf("DEL a; MULTI; DEL c"),
	} {
		os.WriteFile(filepath.Join(dir, name), []byte(contents), 0o600)
	}
	whole := []string{
		fmt.Sprintf("{[SELECT 1] 1 base %d}", len(base)), "{[MULTI] 0 one 7}", "{[select 2] 2 one 22}", "{[EXEC] 2 one 45}", "{[DEL a] 0 two 0}",
		"aof: two: offset 20: unfinished write: the file ends inside a MULTI, after 35 bytes of it",
	}
	for name, want := range map[string][]string{".": whole, "log.manifest": whole, "new.aof": {"EOF"}, "mixed.aof": {fmt.Sprintf("{[SELECT 1] 1  %d}", len(base)), "EOF"}} {
		r, err := Open(filepath.Join(dir, name))
		if err != nil {
			t.Fatal(err)
		}
		if (r.Base() == nil) != (name == "new.aof") {
			t.Errorf("%s: the base is %v", name, r.Base())
		}
		var got []string
		c, err := r.Next()
		for ; err == nil; c, err = r.Next() {
			got = append(got, fmt.Sprint(c))
		}
		if got = append(got, err.Error()); !slices.Equal(got, want) || r.Close() != nil {
			t.Errorf("%s:\ngot  %q\nwant %q", name, got, want)
		}
	}
}

func TestAPartOfALogIsNotTakenForTheWhole(t *testing.T) {
	dir, log := t.TempDir(), encode("SET", "a", "1")
	files := map[string]string{"log.1.incr.aof": log, "old.aof": log, "log.manifest": "file old.aof seq 1 type b\n"}
	for name, contents := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(contents), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for _, name := range []string{"log.1.incr.aof", "old.aof"} {
		if _, err := Open(filepath.Join(dir, name)); err == nil || !strings.Contains(err.Error(), "only a part") {
			t.Errorf("%s: %v", name, err)
		}
	}
	r := NewReader(strings.NewReader(log))
	if _, err := r.Next(); err != nil {
		t.Fatal(err)
	}
	if _, err := Compact(r, Options{}); err == nil {
		t.Error("a log that has been read from is replayed")
	}
}

func TestAFailingFileIsReported(t *testing.T) {
	log := baseOf("redis-6.2") + logOf("MULTI; INCR a; EXEC")
	for at := range len(log) + 1 {
		if _, err := Compact(NewReader(faulty.Reader([]byte(log[:at]))), Options{}); !errors.Is(err, faulty.Err) {
			t.Errorf("failing at %d: error = %v", at, err)
		}
	}
}

func TestACutCompressedLogIsNotAnUnfinishedWrite(t *testing.T) {
	var file bytes.Buffer
	w, _ := gzip.NewWriterLevel(&file, gzip.NoCompression)
	io.WriteString(w, "#TS:1\r\n"+logOf("SET a 1; MULTI; SET b 2; EXEC")+encode("SET", "c", strings.Repeat("x", 5000)))
	w.Close()
	for _, size := range []int{17, 30, 70, 2000, file.Len() - 1} {
		plain, _ := gzip.NewReader(bytes.NewReader(file.Bytes()[:size]))
		if _, err := Compact(NewReader(plain), Options{}); !errors.Is(err, io.ErrUnexpectedEOF) {
			t.Errorf("cut at %d: error = %v", size, err)
		}
	}
}

func TestAnAnnotationIsNotHeld(t *testing.T) {
	const size = 16 << 20
	annotation := "#TS:" + strings.Repeat("0", size) + "\r\n"
	r := NewReader(strings.NewReader(annotation + logOf("DEL a")))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	c, err := r.Next()
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; err != nil || c.Offset != int64(len(annotation)) || used > size/4 {
		t.Errorf("got %v with %d bytes of memory; error = %v", c, used, err)
	}
}

func TestAManifestThatWouldGiveOtherDataIsRefused(t *testing.T) {
	for manifest, want := range map[string]string{
		"":                      "lists no file",
		"file a seq 1 type h\n": "lists no file",
		"file a seq 1 type i\nfile a seq 2 type i\n": "line 2: \"a\" is listed twice",
		"file b seq 2 type i\nfile a seq 1 type i\n": "line 2: seq 1 is out of order",
		"file a seq one type i\n":                    "line 1: it is not of the form",
	} {
		if _, err := ParseManifest(strings.NewReader(manifest)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: error = %v, want %s", manifest, err, want)
		}
	}
}

func TestTheProfileIsThatOfTheWriter(t *testing.T) {
	payload, _ := rdb.Dump(object.NewString(nil, "v"), rdb.Options{Target: rdb.Valkey91})
	for _, test := range []struct {
		log     string
		profile *object.Config
		want    string
	}{
		{logOf("SET b 1"), nil, "redis-6.2 b"},
		{baseOf("redis-6.2") + logOf("SET b 1"), nil, "redis-6.2 a b"},
		{baseOf("redis-7.4.2"), nil, "redis-7.4 a"},
		{baseOf("redis-8.10.0"), nil, "redis-8.8 a"},
		{baseOf("valkey-8.1.3"), nil, "valkey-9.1 a"},
		{logOf("SELECT 1; HSET h f v; HPEXPIREAT h 5 FIELDS 1 f; SET b 1 PXAT 5"), nil, "redis-7.4 b h"},
		{baseOf("redis-7.2") + logOf("SET b 1; DELIFEQ a 1"), nil, "valkey-9.1 b"},
		{baseOf("valkey-9.1"), object.Redis72(), "redis-7.2 a"},
		{encode("RESTORE", "r", "0", string(payload)), object.Redis62(), "redis-6.2 r"},
		{logOf("DELIFEQ a 1"), object.Redis72(), ""},
	} {
		got, err := compact(test.log, Options{Profile: test.profile})
		if got != test.want {
			t.Errorf("%q: got %q, want %q; error = %v", test.log, got, test.want, err)
		}
	}
}

func TestOnlyAFailureOnTheDataIsSkipped(t *testing.T) {
	payload, _ := rdb.Dump(object.NewString(nil, "v"), rdb.Options{Target: rdb.Redis62})
	start := logOf("SET a 1; RPUSH l x; XGROUP CREATE s g 0 MKSTREAM")
	for log, isSkipped := range map[string]bool{
		logOf("LPUSH a 1"): true, logOf("RENAME b c"): true, logOf("LSET b 0 x"): true, logOf("LSET l 1 x"): true,
		logOf("XGROUP CREATE s g 0"): true, logOf("XGROUP SETID s h 0"): true, logOf("XCLAIM s h c 0 1"): true, logOf("XSETID b 1"): true,
		encode("RESTORE", "a", "0", string(payload)): true,
		logOf("SET a 1 NEW"):                         false, logOf("JSON.SET a . 1"): false, logOf("CLUSTER FLUSHSLOT 16384"): false,
	} {
		skipped := false
		_, err := compact(start+log, Options{OnSkip: func(*Error) { skipped = true }})
		if skipped != isSkipped || (err == nil) != isSkipped {
			t.Errorf("%q: skipped = %t, error = %v", log, skipped, err)
		}
	}
}

// A server logs deadlines and IDs, but a file that a program wrote for redis-cli may not.
func TestRelativeTimesCountFromThePresent(t *testing.T) {
	for commands, want := range map[string]string{
		"HSETEX k EX 1000 FIELDS 1 f v":            "HGET k f",
		"HSETEX k FIELDS 1 f v px 1000000":         "HGET k f",
		"HSET k f v; HGETEX k EX 1000 FIELDS 1 f":  "HGET k f",
		"MSETEX 2 a 1 k v EX 1000":                 "GET k",
		"INCREX k EX 1000":                         "GET k",
		"XADD k MAXLEN 5 * f v; XTRIM k MINID 100": "XREAD STREAMS k 0",
		// A field that is named like an option must not make the other field expire.
		"HSETEX k PXAT 5 FIELDS 1 f v; HSETEX k FIELDS 1 EX PX; HPERSIST k FIELDS 1 f": "HGET k f",
	} {
		d, _ := db.New(db.Options{Encoding: object.Redis88()})
		defer d.Close()
		err := Replay(d, NewReader(strings.NewReader(logOf(commands))), Options{})
		if reply := command.NewSession(d).Do(t.Context(), strings.Fields(want)...); err != nil || reply.IsNil() || reply.Err() != nil {
			t.Errorf("%s: %s gives %v; error = %v", commands, want, reply, err)
		}
	}
}

func TestFlushedSlots(t *testing.T) {
	const start = "MSET a 1 {a}b 1 b 1 c 1; " // in the slots 15495, 15495, 3300 and 7365
	for commands, want := range map[string]string{
		"CLUSTER FLUSHSLOT 15495 ASYNC":                "b c",
		"cluster flushslot 15495; SET {a}c 1; SET d 1": "b c d {a}c",
		"TRIMSLOTS RANGES 2 0 3300 15000 16383":        "c",
	} {
		if got, err := compact(logOf(start+commands), Options{}); got != "redis-6.2 "+want {
			t.Errorf("%s: got %q, want %q; error = %v", commands, got, want, err)
		}
	}
}

func TestReplayChangesAllOrNothing(t *testing.T) {
	d, _ := db.New(db.Options{Now: func() time.Time { return time.UnixMilli(10) }})
	defer d.Close()
	replay := func(log string, o Options) error { return Replay(d, NewReader(strings.NewReader(log)), o) }
	keys := func() (all []string) {
		d.View(func(tx *db.Tx) error {
			all = keysOf(tx)
			return nil
		})
		return all
	}
	if err := replay(logOf("SET gone 1 PXAT 9; SET a 1 PXAT 5; PERSIST a"), Options{}); err != nil || fmt.Sprint(keys()) != "[a]" {
		t.Fatalf("error = %v, keys = %q", err, keys())
	}
	damaged, withFunction := logOf("SET b 1")+"?", logOf("SET c 1")+encode("FUNCTION", "LOAD", "#!lua name=f\n")
	if err := replay(damaged, Options{}); !errors.As(err, new(*Error)) || fmt.Sprint(keys()) != "[a]" {
		t.Errorf("damaged: error = %v, keys = %q", err, keys())
	}
	if err := replay(withFunction, Options{}); !errors.As(err, new(*db.Loss)) || fmt.Sprint(keys()) != "[a]" {
		t.Errorf("with a function: error = %v, keys = %q", err, keys())
	}
	var at int64
	if err := replay(damaged, Options{OnDamage: func(e *Error) { at = e.Offset }}); err != nil || at != 27 || fmt.Sprint(keys()) != "[b]" {
		t.Errorf("damage at %d: error = %v, keys = %q", at, err, keys())
	}
}

// FuzzReader checks that each command is in the log just where it says, and that a replay
// gives an error or a sound file.
func FuzzReader(f *testing.F) {
	f.Add(baseOf("valkey-9.1") + logOf("MULTI; XADD s MAXLEN = 5 LIMIT 1 1-1 f v; EXEC; CLUSTER FLUSHSLOT 15495"))
	f.Add("#TS:1\r\n" + logOf("SELECT 3; HSET h f v; HPEXPIREAT h 5 FIELDS 1 f; DELIFEQ a 1") + "*1\r\n$4")
	f.Fuzz(func(t *testing.T, log string) {
		r := NewReader(strings.NewReader(log))
		for c, err := r.Next(); err == nil; c, err = r.Next() {
			if !strings.HasPrefix(log[c.Offset:], encode(c.Words...)) {
				t.Fatalf("%v is not at its offset", c)
			}
		}
		_, err := compact(log, Options{OnDamage: func(*Error) {}, OnLoss: func(*db.Loss) {}})
		if err != nil && !errors.As(err, new(*Error)) {
			t.Fatal(err)
		}
	})
}

func TestMaxMemoryEndsAReplay(t *testing.T) {
	var base bytes.Buffer
	w := rdb.NewWriter(&base, rdb.Options{})
	for _, key := range []string{"a", "b"} { // with LFU counters, which must not lead to eviction
		w.Write(&rdb.Record{Key: key, Value: object.NewString(nil, strings.Repeat("x", 1<<20)), HasFrequency: true})
	}
	w.Close()
	first := logOf("SETRANGE a 1000000 x")
	for log, place := range map[string]string{
		first + logOf("SETRANGE b 1000000 x"): fmt.Sprintf("offset %d:", len(first)),
		base.String():                         `"b"`,
	} {
		_, err := compact(log, Options{MaxMemory: 1500000, OnDamage: func(*Error) {}})
		if !errors.Is(err, db.ErrOutOfMemory) || !strings.Contains(err.Error(), place) || !strings.Contains(err.Error(), "limit is 1500000") {
			t.Errorf("at %s: error = %v", place, err)
		}
		if got, err := compact(log, Options{MaxMemory: 8 << 20}); err != nil || !strings.HasSuffix(got, " a b") {
			t.Errorf("within the limit: got %q, error = %v", got, err)
		}
	}
}

func TestTheErrorForAScriptSaysWhatToDo(t *testing.T) {
	for _, line := range []string{"EVAL x 0", "evalsha x 0", "FCALL f 0"} {
		_, err := compact(logOf(line), Options{})
		text := fmt.Sprint(err)
		if !strings.Contains(text, "runs no scripts") || !strings.Contains(text, "run SAVE") || strings.Contains(text, "db/script") {
			t.Errorf("%s: error = %v", line, err)
		}
	}
}
