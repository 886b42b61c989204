package repl

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
)

// fileWithDeadline writes a hash h whose field a has a deadline.
func fileWithDeadline(t *testing.T, target rdb.Target, ms int64) string {
	h := object.NewHash(nil)
	h.Set("a", "1")
	var data bytes.Buffer
	w := rdb.NewWriter(&data, rdb.Options{Target: target})
	w.Write(&rdb.Record{Key: "h", Value: h, FieldDeadlines: map[string]time.Time{"a": time.UnixMilli(ms)}})
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "in.rdb")
	if err := os.WriteFile(path, data.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestLoadPicksAProfile(t *testing.T) {
	for _, c := range []struct {
		target        rdb.Target
		ms            int64
		profile, want string
	}{
		{rdb.Redis74, 40000000000000, "redis-7.4", "1) (integer) 40000000000000\n\"listpackex\"\n"},
		{rdb.Valkey91, 40000000000000, "valkey-9.1", "1) (integer) 40000000000000\n\"hashtable\"\n"},
		{rdb.Redis88, 200000000000000, "valkey-9.1", "1) (integer) 200000000000000\n\"hashtable\"\n"},
	} {
		for _, allowLoss := range []bool{false, true} {
			o := Options{Load: fileWithDeadline(t, c.target, c.ms), AllowLoss: allowLoss}
			out, errOut, err := runText("HPEXPIRETIME h FIELDS 1 a\nOBJECT ENCODING h", o)
			if err != nil || out != c.want || !strings.Contains(errOut, "using --profile "+c.profile) {
				t.Errorf("%v: got %q, %q, %v", c.target, out, errOut, err)
			}
		}
	}
}

func TestLoadWithLoss(t *testing.T) {
	t.Chdir(t.TempDir())
	o := Options{Encoding: object.Redis72(), Load: fileWithDeadline(t, rdb.Redis74, 40000000000000)}
	if _, _, err := runText("", o); err == nil || !strings.Contains(err.Error(), "--allow-loss") {
		t.Errorf("without --allow-loss: %v", err)
	}
	before, _ := os.ReadFile(o.Load)
	o.AllowLoss = true
	out, errOut, err := runText("HGET h a\nSAVE", o)
	if err != nil || out != "\"1\"\nOK\n" || !strings.Contains(errOut, `left out 1 field deadline at key "h"`) {
		t.Errorf("got %q, %q, %v", out, errOut, err)
	}
	runText("SAVE '"+o.Load+"'", o)
	if after, _ := os.ReadFile(o.Load); !bytes.Equal(before, after) {
		t.Error("SAVE replaced the file that has the deadline")
	}
}

func TestRemarks(t *testing.T) {
	for text, want := range map[string]string{
		"HTTL h FIELDS 1 a":       "HTTL came after Redis 7.2; --profile 7.4 has it",
		"SET k v IFEQ w":          "that option of SET came after Redis 7.2; --profile valkey-9.1 has it",
		"SET k v\nMEMORY USAGE k": "these are bytes of Go's heap; Redis 7.2 would use about ",
	} {
		if _, errOut, _ := runText(text, Options{}); !strings.Contains(errOut, ": "+want) {
			t.Errorf("%s: got %q, want %q", text, errOut, want)
		}
	}
}

func TestACompressedFileIsSavedAndLoaded(t *testing.T) {
	path := filepath.Join(t.TempDir(), "dump.rdb.gz")
	_, _, errSave := runText("SET a 1\nSAVE '"+path+"'", Options{})
	file, _ := os.ReadFile(path)
	out, _, err := runText("GET a", Options{Load: path})
	if errSave != nil || err != nil || out != "\"1\"\n" || !strings.HasPrefix(string(file), "\x1f\x8b") {
		t.Errorf("errors %v and %v, got %q from %q", errSave, err, out, file)
	}
}
