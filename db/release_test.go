package db_test

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
	"github.com/redisds/redisds/stream"
)

// The first release wrote the files in testdata/release, with thresholds of 3 or 4
// entries, so that they have every encoding. Users have such files too, and every later
// release has to open them. So the files are never regenerated. If a test fails, fix the
// code.
var releasedFiles = map[string]string{ // the start of each one's SHA-256
	"fields-redis-7.4.payloads":  "aeab69133175569b",
	"fields-redis-7.4.rdb":       "10c044fd47d79548",
	"fields-valkey-9.1.payloads": "3e313f7ce1fbe076",
	"fields-valkey-9.1.rdb":      "c044794a8ad0f077",

	"redis-3.0.payloads": "0e72940d76120f10",
	"redis-3.0.rdb":      "21953722be468117",
	"redis-6.2.payloads": "f6a3bd49b5937a0e",
	"redis-6.2.rdb":      "32455768b3b398e0",
	"redis-7.2.payloads": "e68ba37d7aedd7fc",
	"redis-7.2.rdb":      "32c7375d6f3febca",
	"redis-7.4.rdb":      "9b37042d4740f746",
	"redis-8.8.rdb":      "82ae0242ccf1607e",
	"sketches.payloads":  "f205030ac73750d1",
	"sketches.rdb":       "1540ea81bfd0e4c5",
	"valkey-9.1.rdb":     "f54b6da0fefcf7b4",

	"dense.hyperloglog":    "f491acb3b4a2b530",
	"saved-redis-7.4.rdb":  "cd05f8b75f081323",
	"saved-valkey-9.1.rdb": "b0e2ded62e2e171e",
	"values.binary":        "24934a5e37c0fde8",
	"values.json":          "4df7baefc71d2da8",

	"targets/redis-3.0.payloads":  "94c67392af6c5e66",
	"targets/redis-3.0.rdb":       "96525b897da3226a",
	"targets/redis-3.2.payloads":  "50fd7c92f07a5e06",
	"targets/redis-3.2.rdb":       "4fec8bec7425edd7",
	"targets/redis-4.0.payloads":  "db35859872a321c0",
	"targets/redis-4.0.rdb":       "536149d3f2ec86e7",
	"targets/redis-6.2.payloads":  "6e1fbb654e8f2060",
	"targets/redis-6.2.rdb":       "9d6b6bdde9cd2618",
	"targets/redis-7.0.payloads":  "cd2afce38503ef89",
	"targets/redis-7.0.rdb":       "c98188170323e9c8",
	"targets/redis-7.2.payloads":  "d767cc9e3a9914ad",
	"targets/redis-7.2.rdb":       "710770a830a7b85b",
	"targets/redis-7.4.payloads":  "1b2f79a9e94cbc52",
	"targets/redis-7.4.rdb":       "911c08bc2ca029ad",
	"targets/redis-8.6.payloads":  "c18d7dc2868a7ff3",
	"targets/redis-8.6.rdb":       "0afdbe1bba5e726f",
	"targets/redis-8.8.payloads":  "1b1b870d760c610e",
	"targets/redis-8.8.rdb":       "a7e6ae8caf3d0580",
	"targets/valkey-9.0.payloads": "12f5a2fd2c4e907e",
	"targets/valkey-9.0.rdb":      "75bfb06b13a8b304",
	"targets/valkey-9.1.payloads": "ac391d0a05a7bdd5",
	"targets/valkey-9.1.rdb":      "6e89b076ee913d11",

	"tool/commands.resp":      "8d337007c0dc728f",
	"tool/converted-base.rdb": "b988fa8876282700",
	"tool/converted.rdb":      "20c83f6e9ee4a882",
	"tool/default.json":       "aaa9cba8af1bb864",
	"tool/functions.json":     "bdb531be9161bd93",
	"tool/module.json":        "42fecfd356b78132",
	"tool/persistent.json":    "eebce517af7847b9",
	"tool/salvage.json":       "d66875eb564e255e",
	"tool/volatile.json":      "b8351d7dc854dd45",
}

var ab = strings.Repeat("ab", 40)

const (
	releasedLibrary   = "#!lua name=lib\nredis.register_function('one', function() return 1 end)"
	releasedTimedHash = "hash goes=2 stays=1; goes, until 4102444800000"
)

// released returns what was saved for a server, by database and key.
func released(server string) map[string]string {
	keys := map[string]string{
		"0 ":            "string ",
		"0 int8":        "string -7",
		"0 int16":       "string 300",
		"0 int32":       "string 70000",
		"0 int64":       "string 9223372036854775807",
		"0 embstr":      "string hello",
		"0 lzf":         "string " + ab,
		"0 binary":      "string \x00\xff\r\n",
		"0 list:small":  "list a 1 -300",
		"0 list:large":  "list a " + ab + " 2 b " + ab + " 3 c " + ab + " 4 d",
		"0 hash:small":  "hash f=v n=12",
		"0 hash:large":  "hash a=1 b=2 c=3 d=4 e=" + ab,
		"0 set:ints":    "set -1 5 5000000000",
		"0 set:small":   "set 7 a",
		"0 set:large":   "set 5 a b c d",
		"0 zset:small":  "zset a=-Inf b=0.1 c=3",
		"0 zset:large":  "zset a=-Inf b=-2.5 c=0.1 d=0.1 e=1e+100 f=+Inf",
		"1 embstr":      "string other, until 4102444800123",
		"15 list:small": "list z, until 4102444800000",
	}
	if server == "redis-3.0" {
		return keys
	}
	const log = "stream 1-1[{a 1} {b x}] 2-0[{c 3}] 3-0[{a 4}] 4-0[{a 5}] last=4-0 " +
		"group g at 3-0: ann bob idle 1-1=ann*1@1700000000000 2-0=bob*2@1700000000000 3-0=bob*1@1700000000000 " +
		"group h at 4-0: "
	keys["0 stream"], keys["0 stream:empty"] = log+"added=5 deleted=1-2", "stream last=9-9 added=1 deleted=9-9"
	if server == "redis-6.2" { // its format has no place for the counters
		keys["0 stream"], keys["0 stream:empty"] = log+"added=4 deleted=0-0", "stream last=9-9 added=0 deleted=0-0"
	}
	return keys
}

var profiles = map[string]func() *object.Config{"redis-3.0": object.Redis30, "redis-6.2": object.Redis62, "redis-7.2": object.Redis72}

func TestReleasedFilesLoad(t *testing.T) {
	for server := range profiles {
		for _, profile := range profiles {
			holds(t, server, releasedKeys(t, server+".rdb", profile()), released(server))
		}
	}
}

// These files also have data that only package rdb can write and read.
func TestReleasedFilesForNewerServersAreRead(t *testing.T) {
	for _, server := range []string{"redis-7.4", "redis-8.8", "valkey-9.1"} {
		got, want := map[string]string{}, released(server)
		for _, rec := range releasedRecords(t, server+".rdb", nil) {
			if rec.Kind == rdb.KindFunction {
				got[rec.Name] = rec.Text
				continue
			}
			text := spell(rec.Value) + until(rec.Deadline)
			for field, deadline := range rec.FieldDeadlines {
				text += "; " + field + until(deadline)
			}
			got[fmt.Sprint(rec.Database, " ", rec.Key)] = text
		}
		want["lib"], want["0 hash:timed"] = releasedLibrary, releasedTimedHash
		holds(t, server, got, want)
	}
}

func TestReleasedPayloadsRestore(t *testing.T) {
	for server := range profiles {
		want := released(server)
		maps.DeleteFunc(want, func(key, _ string) bool { return key == "0 " || key[0] != '0' })
		for _, profile := range profiles {
			got := map[string]string{}
			for key, payload := range releasedBytes(t, server+".payloads") {
				v, err := rdb.Restore(payload, profile())
				succeeds(t, err)
				got["0 "+key] = spell(v)
			}
			holds(t, server, got, want)
		}
	}
}

// The tests of cmd/redisds read the files in the folder tool.
func TestEveryReleasedFileIsPinned(t *testing.T) {
	found := 0
	succeeds(t, fs.WalkDir(os.DirFS("testdata/release"), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && !strings.HasPrefix(entry.Name(), ".") {
			releasedFile(t, name)
			found++
		}
		return err
	}))
	if found != len(releasedFiles) {
		t.Errorf("there are %d files, want %d", found, len(releasedFiles))
	}
}

// releasedRecords returns the keys of a file, with their values, and its libraries.
func releasedRecords(t *testing.T, name string, cfg *object.Config) (records []*rdb.Record) {
	r, err := rdb.NewReader(bytes.NewReader(releasedFile(t, name)))
	succeeds(t, err)
	for rec, err := r.Next(); err != io.EOF; rec, err = r.Next() {
		succeeds(t, err)
		if rec.Kind == rdb.KindKey {
			succeeds(t, r.Load(cfg))
		}
		if rec.Kind != rdb.KindAux {
			records = append(records, rec)
		}
	}
	return records
}

// releasedBytes reads a file that has a name and some bytes in hex on each line.
func releasedBytes(t *testing.T, name string) map[string][]byte {
	all := map[string][]byte{}
	for line := range slices.Chunk(strings.Fields(string(releasedFile(t, name))), 2) {
		data, err := hex.DecodeString(line[1])
		succeeds(t, err)
		all[line[0]] = data
	}
	return all
}

func releasedFile(t *testing.T, name string) []byte {
	file, err := os.ReadFile("testdata/release/" + name)
	succeeds(t, err)
	if sum := sha256.Sum256(file); hex.EncodeToString(sum[:8]) != releasedFiles[name] {
		t.Fatalf("%s is not the file that was released", name)
	}
	return file
}

func succeeds(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func holds(t *testing.T, server string, got, want map[string]string) {
	t.Helper()
	if !maps.Equal(got, want) {
		t.Errorf("%s (-want +got):\n%s", server, cmp.Diff(want, got))
	}
}

func until(deadline time.Time) string {
	if deadline.IsZero() {
		return ""
	}
	return fmt.Sprint(", until ", deadline.UnixMilli())
}

func spell(v object.Value) string {
	var words []string
	switch v := v.(type) {
	case *object.String:
		words = []string{v.String()}
	case *object.List:
		words = slices.Collect(v.All())
	case *object.Set:
		words = slices.Sorted(v.All())
	case *object.Hash:
		for field, value := range v.All() {
			words = append(words, field+"="+value)
		}
		slices.Sort(words)
	case *object.ZSet:
		for member, score := range v.All() {
			words = append(words, fmt.Sprint(member, "=", score))
		}
	case *object.Stream:
		words = spellStream(v)
	}
	return v.Type().String() + " " + strings.Join(words, " ")
}

func spellStream(s *object.Stream) (words []string) {
	for e := range s.All() {
		words = append(words, fmt.Sprintf("%v%v", e.ID, e.Fields))
	}
	info := s.Info()
	words = append(words, "last="+info.LastID.String())
	for name, g := range s.Groups() {
		words = append(words, fmt.Sprintf("group %s at %v:", name, g.Info().LastID))
		for consumer := range g.Consumers() {
			words = append(words, consumer)
		}
		for consumer, p := range g.Pending(stream.ID{}, stream.MaxID(), 0) {
			words = append(words, fmt.Sprintf("%v=%s*%d@%d", p.ID, consumer, p.Deliveries, p.Delivered.UnixMilli()))
		}
	}
	return append(words, fmt.Sprintf("added=%d deleted=%v", info.EntriesAdded, info.MaxDeletedID))
}
