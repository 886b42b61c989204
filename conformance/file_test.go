package conformance

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/redisds/redisds/internal/testkit/oracle"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
	"github.com/redisds/redisds/stream"
)

// fill gives the server every type in every encoding that it has.
func (s *fileServer) fill(t *testing.T) {
	many := func(start string, n int, format string) {
		words := strings.Fields(start)
		for i := range n {
			words = append(words, strings.Fields(fmt.Sprintf(format, i))...)
		}
		s.do(t, words...)
	}
	ambiguous := strings.Repeat("x", 16378) // servers encode its back-length in two ways
	s.run(t, "FLUSHALL", "CONFIG SET list-compress-depth 1", "CONFIG SET maxmemory-policy allkeys-lfu",
		"SET int 12345", "SET wide 9223372036854775807", "SET long "+ambiguous, "SET timed v PXAT 4000001800000",
		"RPUSH list a 1 -70000", "RPUSH list:ambiguous a "+ambiguous+" b "+strings.Repeat("y", 2097146),
		"SADD ints 1 -70000", "SADD set a b 3", "HSET hash f v 1 2", "ZADD zset -inf a 0.1 b 1e23 c 5e-324 d inf e",
		"CONFIG SET hash-max-ziplist-value 20000", "HSET hash:ambiguous f "+ambiguous+" g 1", "CONFIG SET hash-max-ziplist-value 64",
		"XADD stream:ambiguous 1-1 f "+ambiguous, "XGROUP CREATE stream:empty g $ MKSTREAM",
		"SELECT 9", "SET int other", "SELECT 0")
	s.do(t, "SET", "\x00\xff\r\n", "")
	s.do(t, "SET", "", "\x00\xff\r\n")
	many("RPUSH list:large", 9000, "element-%d")
	many("SADD set:large", 9000, "m%d")
	many("HSET hash:large", 900, "f%d v%[1]d")
	many("ZADD zset:large inf top", 900, "%d.1 m%[1]d")
	for i := range 250 {
		s.run(t, fmt.Sprintf("XADD stream %d-1 f%d %[1]d", i+1, i/60))
	}
	s.run(t, "XGROUP CREATE stream g 0", "XREADGROUP GROUP g ann COUNT 5 STREAMS stream >",
		"XREADGROUP GROUP g bob COUNT 2 STREAMS stream >", "XDEL stream 2-1 200-1", "XGROUP CREATECONSUMER stream g idle")
	if s.hasFieldDeadlines() {
		many("HSET timed:large", 900, "f%d v%[1]d")
		s.run(t, "HSET timed:small f 1 g 2 h 3", "HPEXPIREAT timed:small 4000000000123 FIELDS 1 g", "HPEXPIREAT timed:small 3000000000000 FIELDS 1 h",
			"HPEXPIREAT timed:large 4000000000123 FIELDS 2 f1 f2", "HPEXPIREAT timed:large 3000000000000 FIELDS 1 f7",
			"HSET timed:once f 1", "HEXPIRE timed:once 1000 FIELDS 1 f", "HPERSIST timed:once FIELDS 1 f")
	}
	if s.name != "redis-6.2" {
		s.do(t, "FUNCTION", "LOAD", "REPLACE", "#!lua name=lib\nredis.register_function('seven', function() return 7 end)")
	}
}

func (s *fileServer) counters(t *testing.T) string {
	info := s.conn.XInfoStream(t.Context(), "stream").Val()
	return fmt.Sprint(info.EntriesAdded, info.MaxDeletedEntryID, s.conn.XInfoGroups(t.Context(), "stream").Val())
}

// survivors returns the part of the keys' data that a target can hold.
func survivors(keys map[string]heldKey, target string) map[string]heldKey {
	keys = maps.Clone(keys)
	for name, k := range keys {
		if target < "redis-7.4" {
			k.FieldDeadlines = nil
		}
		if keys[name] = k; k.Type == "stream" && target < "redis-5.0" {
			delete(keys, name)
		}
	}
	return keys
}

func sameKeys(t *testing.T, what string, got, want map[string]heldKey) {
	t.Helper()
	for name, k := range want {
		if !reflect.DeepEqual(got[name], k) {
			t.Errorf("%s: key %q:\ngot  %.300s\nwant %.300s", what, name, fmt.Sprint(got[name]), fmt.Sprint(k))
		}
	}
	if len(got) != len(want) {
		t.Errorf("%s: %d keys, want %d", what, len(got), len(want))
	}
}

// readerOf returns the server that loads the files of a target. We have no Redis older
// than 6.2, but 6.2 can load the files of those releases.
func readerOf(servers map[string]*fileServer, target string) *fileServer {
	return servers[max(target, "redis-6.2")]
}

var fileTargets = append([]string{"redis-3.0"}, fileServerNames...)

func TestFilesMoveBetweenAllServers(t *testing.T) {
	servers, tool := startFileServers(t), buildFileTool(t)
	for _, from := range fileServerNames {
		t.Run(from, func(t *testing.T) {
			source := servers[from]
			source.fill(t)
			want, counters, file := source.held(t), source.counters(t), source.save(t)
			tool.run(t, "check", file)
			sameKeys(t, "as read", readKeys(t, file), want)
			for _, target := range fileTargets {
				to := readerOf(servers, target)
				lossy := target == "redis-3.0" || from > target && target == "redis-6.2" || source.hasFieldDeadlines() && !to.hasFieldDeadlines()
				if out, err := tool.try("convert", file, to.path(), "--force", "--to", target); (err != nil) != lossy {
					t.Fatalf("to %s: error = %v, want a loss: %t\n%s", target, err, lossy, out)
				} else if lossy {
					tool.run(t, "convert", file, to.path(), "--force", "--to", target, "--allow-loss")
				}
				to.reload(t)
				sameKeys(t, "in "+target, to.held(t), survivors(want, target))
				if from != "redis-6.2" && to.name != "redis-6.2" {
					to.run(t, "FCALL seven 0")
				}
			}
			for _, to := range []*fileServer{source, servers["valkey-9.1"]} {
				tool.run(t, "convert", file, to.path(), "--force", "--to", "resp", "--databases", "16")
				to.pipe(t)
				sameKeys(t, "piped into "+to.name, to.held(t), want)
				if got := to.counters(t); to == source && got != counters {
					t.Errorf("piped, the stream has %s, want %s", got, counters)
				}
			}
		})
	}
}

func TestPayloadsMoveBetweenAllServers(t *testing.T) {
	servers := startFileServers(t)
	for _, from := range fileServerNames {
		source := servers[from]
		source.fill(t)
		values, want := map[string]object.Value{}, map[string]heldKey{}
		for _, key := range source.strings(t, "KEYS", "*") {
			k := source.heldKey(t, key)
			v, err := rdb.Restore([]byte(source.conn.Dump(t.Context(), key).Val()), nil)
			if (err != nil) != (k.FieldDeadlines != nil) {
				t.Fatalf("%s: %q: error = %v", from, key, err)
			}
			if k.Deadline = 0; err == nil {
				values[key], want["0 "+key] = v, k
			}
		}
		for _, name := range fileTargets {
			to := readerOf(servers, name)
			target, _ := rdb.ParseTarget(name)
			to.run(t, "FLUSHALL")
			for key, v := range values {
				if payload, err := rdb.Dump(v, rdb.Options{Target: target}); err == nil {
					to.do(t, "RESTORE", key, "0", string(payload))
				}
			}
			sameKeys(t, from+" to "+name, to.held(t), survivors(want, name))
		}
	}
}

func TestWhatOnlyRedis8Holds(t *testing.T) {
	servers, tool := startFileServers(t), buildFileTool(t)
	s, other := servers["redis-8.8"], servers["valkey-9.1"]
	s.run(t, "ARSET array 5 a 1 2.5 some-longer-text", "VADD vectors VALUES 2 1 0 east",
		"XADD stream 1-1 f v", "XADD stream 2-1 f v", "XADD stream IDMP producer once * f v",
		"XGROUP CREATE stream g 0", "XREADGROUP GROUP g ann STREAMS stream >", "XNACK stream g FAIL IDS 1 2-1")
	state := func() string {
		return fmt.Sprint(s.do(t, "DUMP", "array"), s.do(t, "DUMP", "stream"), s.do(t, "VEMB", "vectors", "east"))
	}
	want, file := state(), s.save(t)
	tool.run(t, "convert", file, s.path(), "--force", "--to", s.name)
	if s.reload(t); state() != want {
		t.Errorf("got  %q\nwant %q", state(), want)
	}
	notes := tool.run(t, "convert", file, other.path(), "--force", "--to", other.name, "--allow-loss")
	for _, lost := range []string{"an array", "module vectorset", "1 pending entry", "1 producer"} {
		if !strings.Contains(notes, lost) {
			t.Errorf("no word of %q in:\n%s", lost, notes)
		}
	}
	other.reload(t)
	if pending := other.conn.XPending(t.Context(), "stream", "g").Val(); len(other.held(t)) != 1 || pending.Count != 2 {
		t.Errorf("pending = %+v", pending)
	}
}

func TestPublicFilesHoldWhatServersLoad(t *testing.T) {
	servers, tool := startFileServers(t), buildFileTool(t)
	for _, path := range oracle.SharedFiles(t, "rdb/*.rdb") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			want := readKeys(t, path)
			// None of our servers has these modules, or accepts that zipmap.
			if name := filepath.Base(path); !strings.Contains(name, "module") && name != "zipmap_big_len.rdb" {
				native := servers["redis-7.4"]
				if strings.HasPrefix(name, "valkey") {
					native = servers["valkey-9.1"]
				}
				file, _ := os.ReadFile(path)
				if err := os.WriteFile(native.path(), file, 0o600); err != nil {
					t.Fatal(err)
				}
				// With sanitize-dump-payload on, the server refuses a stream whose
				// counts are wrong.
				native.run(t, "CONFIG SET sanitize-dump-payload no", "DEBUG RELOAD NOSAVE", "CONFIG SET sanitize-dump-payload yes")
				sameKeys(t, "as read", want, native.held(t))
			}
			for _, target := range fileTargets {
				to := readerOf(servers, target)
				tool.run(t, "convert", path, to.path(), "--force", "--to", target, "--allow-loss", "--drop-modules")
				to.reload(t)
				sameKeys(t, "in "+target, to.held(t), survivors(want, target))
			}
		})
	}
}

// readKeys returns the keys of a file, in the same form as fileServer.held.
func readKeys(t *testing.T, path string) map[string]heldKey {
	f, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	all := map[string]heldKey{}
	r, err := rdb.NewReader(f)
	for err == nil || errors.Is(err, rdb.ErrOpaque) {
		var rec *rdb.Record
		if rec, err = r.Next(); err != nil || rec.Kind != rdb.KindKey || !rec.Deadline.IsZero() && rec.Deadline.Before(time.Now()) {
			continue
		}
		if err = r.Load(nil); err == nil {
			all[fmt.Sprint(rec.Database, " ", rec.Key)] = heldKeyOf(rec)
		}
	}
	if err != io.EOF {
		t.Fatal(err)
	}
	return all
}

func heldKeyOf(rec *rdb.Record) heldKey {
	k := heldKey{Type: rec.Type, Deadline: max(rec.Deadline.UnixMilli(), 0) / millisPerHour}
	switch v := rec.Value.(type) {
	case *object.String:
		k.Elements = []string{v.String()}
	case *object.List:
		k.Elements = slices.Collect(v.All())
	case *object.Set:
		k.Elements = slices.Sorted(v.All())
	case *object.ZSet:
		for member, score := range v.All() {
			k.Elements = append(k.Elements, fmt.Sprint(member, "=", score))
		}
	case *object.Hash:
		for field, value := range v.All() {
			if deadline, ok := rec.FieldDeadlines[field]; !ok || deadline.After(time.Now()) {
				k.Elements = append(k.Elements, field+"="+value)
				k.setFieldDeadline(field, deadline.UnixMilli())
			}
		}
		slices.Sort(k.Elements)
	case *object.Stream:
		k.Elements = heldStreamOf(v)
	}
	return k
}

func heldStreamOf(s *object.Stream) (lines []string) {
	for entry := range s.All() {
		var words []string
		for _, f := range entry.Fields {
			words = append(words, f.Name, f.Value)
		}
		lines = append(lines, fmt.Sprint([]any{entry.ID, words}))
	}
	lines = append(lines, fmt.Sprint("last ", s.Info().LastID))
	for name, g := range s.Groups() {
		lines = append(lines, fmt.Sprint("group ", name, " ", g.Info().LastID))
		for consumer, p := range g.Pending(stream.ID{}, stream.MaxID(), 0) {
			lines = append(lines, fmt.Sprint([]any{p.ID, consumer, p.Delivered.UnixMilli(), p.Deliveries}))
		}
		for consumer := range g.Consumers() {
			lines = append(lines, "consumer "+consumer)
		}
	}
	return lines
}
