package conformance

import (
	"bytes"
	"fmt"
	"maps"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/redisds/redisds/internal/testkit/oracle"
)

// allReleases has a live server for each version of the format from 9 on, and for each
// encoding of a listpack's back-length.
var allReleases = []string{"redis-6.2", "redis-7.0", "redis-7.2", "redis-7.4", "redis-8.6", "redis-8.8", "valkey-9.0", "valkey-9.1"}

// oldTargets are the targets for which we have no server. Redis 6.2 loads their files.
var oldTargets = []string{"redis-3.0", "redis-3.2", "redis-4.0", "redis-5.0"}

// try runs a command that the server may refuse.
func (s *fileServer) try(t *testing.T, words ...string) {
	args := make([]any, len(words))
	for i, word := range words {
		args[i] = word
	}
	s.conn.Do(t.Context(), args...)
}

// randomHistory gives the server many small keys, mostly streams. Each key gets its own
// random commands. The thresholds are low, so that values change encoding.
func (s *fileServer) randomHistory(t *testing.T, seed uint64) {
	d := &dice{Rand: rand.New(rand.NewPCG(seed, 1))}
	s.run(t, "FLUSHALL", "CONFIG SET list-max-ziplist-size 3", "CONFIG SET list-compress-depth 1", "CONFIG SET hash-max-ziplist-value 20000",
		"CONFIG SET hash-max-ziplist-entries 4", "CONFIG SET zset-max-ziplist-entries 4", "CONFIG SET stream-node-max-entries 3")
	word := func() string {
		if d.oneIn(40) {
			return strings.Repeat("x", 16378) // servers encode its back-length in two ways
		}
		return d.pick("a", "b", "c", "", "7", "-70000", "9223372036854775807", strings.Repeat("long", 20))
	}
	for i := range 60 {
		s.randomStream(t, d, fmt.Sprint("stream", i), word)
	}
	for range 300 {
		n, later := d.between(0, 7), d.between(4000, 4009)+"001800000"
		commands := [][]string{
			{"SET", "string" + n, word()}, {"RPUSH", "list" + n, word(), word()}, {"LREM", "list" + n, "1", word()},
			{"SADD", "set" + n, word()}, {"SADD", "ints" + n, d.between(-5, 70000)}, {"SREM", "set" + n, word()},
			{"ZADD", "zset" + n, d.pick("-inf", "0.1", "3", "1e23"), word()}, {"ZREM", "zset" + n, word()},
			{"HSET", "hash" + n, word(), word(), word(), word()}, {"HDEL", "hash" + n, word()},
			{"HPEXPIREAT", "hash" + n, later, "FIELDS", "1", word()},
			{"PEXPIREAT", d.pick("string", "list", "hash", "stream") + n, "4000001800000"},
		}
		s.try(t, commands[d.IntN(len(commands))]...)
	}
}

func (s *fileServer) randomStream(t *testing.T, d *dice, key string, word func() string) {
	s.run(t, "XGROUP CREATE "+key+" g 0 MKSTREAM")
	last := 0
	recent := func() string { return strconv.Itoa(max(last-d.IntN(3), 1)) + "-0" }
	for range d.IntN(25) {
		switch d.IntN(12) {
		default:
			last++
			s.try(t, "XADD", key, fmt.Sprint(last, "-0"), d.pick("f", "g"), word())
		case 0, 1:
			s.try(t, "XDEL", key, recent())
		case 2:
			s.try(t, "XTRIM", key, "MINID", recent())
		case 3: // this can leave a node with no live entry
			id := fmt.Sprint(last, "-0")
			s.try(t, "XDEL", key, id)
			s.try(t, "XTRIM", key, "MINID", id)
		case 4:
			s.try(t, "XTRIM", key, "MAXLEN", d.between(0, 4))
		case 5:
			s.try(t, "XREADGROUP", "GROUP", "g", d.pick("ann", "bob"), "COUNT", "2", "STREAMS", key, ">")
		case 6:
			s.try(t, "XACK", key, "g", recent())
			s.try(t, "XGROUP", "CREATE", key, "h", recent(), "ENTRIESREAD", d.between(0, 30))
		}
	}
	if d.oneIn(3) {
		s.try(t, "XSETID", key, "0-1")
	}
}

// readBackward reads each stream from its end, which the method held does not do. Only
// such a read finds a wrong back-length.
func (s *fileServer) readBackward(t *testing.T) {
	for _, key := range s.strings(t, "KEYS", "stream*") {
		if entries, _ := s.do(t, "XREVRANGE", key, "+", "-").Slice(); int64(len(entries)) != s.conn.XLen(t.Context(), key).Val() {
			t.Errorf("%s: %s has %d entries from the back", s.name, key, len(entries))
		}
	}
	for _, key := range s.strings(t, "KEYS", "list*") {
		s.run(t, "LPOS "+key+" absent RANK -1")
	}
}

func TestRandomHistoriesMoveBetweenAllReleases(t *testing.T) {
	servers, tool := startReleases(t, allReleases), buildFileTool(t)
	for i, from := range allReleases {
		t.Run(from, func(t *testing.T) {
			source := servers[from]
			source.randomHistory(t, uint64(i))
			want, file := source.held(t), source.save(t)
			tool.run(t, "check", file)
			sameKeys(t, "as read", readKeys(t, file), want)
			for _, target := range slices.Concat(oldTargets, allReleases) {
				to := readerOf(servers, target)
				tool.run(t, "convert", file, to.path(), "--force", "--to", target, "--allow-loss")
				to.reload(t)
				sameKeys(t, "in "+target, to.held(t), survivors(want, target))
				to.readBackward(t)
			}
			for _, to := range []*fileServer{source, servers["redis-8.8"]} {
				tool.run(t, "convert", file, to.path(), "--force", "--to", "resp", "--databases", "1")
				to.pipe(t)
				sameKeys(t, "piped into "+to.name, to.held(t), want)
			}
		})
	}
}

func TestManyPendingEntriesArePipedInSmallCommands(t *testing.T) {
	servers, tool := startReleases(t, []string{"redis-6.2", "redis-8.8"}), buildFileTool(t)
	for _, s := range servers {
		s.run(t, "CONFIG SET proto-max-bulk-len 1mb", "XGROUP CREATE stream g 0 MKSTREAM", "XGROUP CREATE stream h 0")
		s.do(t, "EVAL", "for i = 1, 26000 do redis.call('XADD', KEYS[1], i .. '-1', 'f', i) end", "1", "stream")
		s.run(t, "XREADGROUP GROUP g ann COUNT 25900 STREAMS stream >", "XREADGROUP GROUP g bob COUNT 5 STREAMS stream >",
			"XREADGROUP GROUP h ann COUNT 3 STREAMS stream >", "XGROUP CREATECONSUMER stream g idle",
			"XDEL stream 25902-1", "XTRIM stream MINID 25000")
		want, counters, file := s.held(t), s.counters(t), s.save(t)
		if notes := tool.run(t, "convert", file, s.path(), "--force", "--to", "resp"); !strings.Contains(notes, "too many pending entries") {
			t.Errorf("notes: %s", notes)
		}
		s.pipe(t)
		sameKeys(t, s.name, s.held(t), want)
		if got := s.counters(t); got != counters {
			t.Errorf("%s: the stream has %s, want %s", s.name, got, counters)
		}
	}
}

func TestLateAndPastFieldDeadlines(t *testing.T) {
	servers, tool := startReleases(t, []string{"redis-7.2", "redis-7.4", "valkey-9.1"}), buildFileTool(t)
	old, redis, valkey := servers["redis-7.2"], servers["redis-7.4"], servers["valkey-9.1"]
	valkey.run(t, "DEBUG SET-ACTIVE-EXPIRE 0", "HSET h late 1 past 2", "HSET gone past 1",
		"HPEXPIREAT h 90000000000000 FIELDS 1 late", "HPEXPIRE h 20 FIELDS 1 past", "HPEXPIRE gone 20 FIELDS 1 past")
	file := valkey.save(t)
	time.Sleep(25 * time.Millisecond)
	want := map[string]heldKey{"0 h": {Type: "hash", Elements: []string{"late=1"}, FieldDeadlines: map[string]int64{"late": 1<<46 - 1}}}

	tool.run(t, "convert", file, redis.path(), "--force", "--to", "resp")
	redis.pipe(t)
	sameKeys(t, "piped", redis.held(t), want)
	tool.run(t, "convert", file, old.path(), "--force", "--to", old.name, "--allow-loss")
	old.reload(t)
	sameKeys(t, "loaded", old.held(t), survivors(want, old.name))
}

func TestWhatRedis86Holds(t *testing.T) {
	servers, tool := startReleases(t, []string{"redis-8.6", "redis-8.8"}), buildFileTool(t)
	from, to := servers["redis-8.8"], servers["redis-8.6"]
	from.run(t, "ARSET array 5 a", "VADD vectors VALUES 2 1 0 east", "XADD stream 1-1 f v", "XADD stream IDMP producer once * f v",
		"XGROUP CREATE stream g 0", "XREADGROUP GROUP g ann STREAMS stream >", "XNACK stream g FAIL IDS 1 1-1")
	notes := tool.run(t, "convert", from.save(t), to.path(), "--force", "--to", to.name, "--allow-loss")
	if strings.Count(notes, "left out") != 2 || !strings.Contains(notes, "an array") || !strings.Contains(notes, "XNACK") {
		t.Errorf("notes: %s", notes)
	}
	to.reload(t)
	for _, line := range []string{"VEMB vectors east", "XADD stream IDMP producer once * f v"} {
		if got, want := to.do(t, strings.Fields(line)...).String(), from.do(t, strings.Fields(line)...).String(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestOtherServersFilesLoadEverywhere(t *testing.T) {
	wantKeys := map[string]int{
		"made/keydb-active-replica.rdb": 2, "made/keydb-member-ttl.rdb": 1, "made/dragonfly-padded.rdb": 4,
		"made/padded-string-only.rdb": 1, "made/dragonfly-v9-listpacks.rdb": 4, "made/v15-string-only.rdb": 1,
		"public/redis_ent_opcode_ram_lru.rdb": 3, "public/dump-ttlhash.rdb": 3,
	}
	servers, tool := startReleases(t, allReleases), buildFileTool(t)
	for _, name := range slices.Sorted(maps.Keys(wantKeys)) {
		path := oracle.SharedFiles(t, "others/"+name)[0]
		want := readKeys(t, path)
		if len(want) != wantKeys[name] {
			t.Errorf("%s has %d keys, want %d", name, len(want), wantKeys[name])
		}
		for target, to := range servers {
			tool.run(t, "convert", path, to.path(), "--force", "--to", target, "--allow-loss")
			to.reload(t)
			sameKeys(t, name+" in "+target, to.held(t), survivors(want, target))
		}
	}
}

func TestAFailedConversionLeavesWholeKeys(t *testing.T) {
	s, tool := startReleases(t, []string{"redis-7.2"})["redis-7.2"], buildFileTool(t)
	s.run(t, "CONFIG SET rdbcompression no")
	s.do(t, "EVAL", "for i = 1, 90000 do redis.call('RPUSH', 'list' .. i % 30, 'element-' .. i) end", "0")
	want, file := s.held(t), readWhole(t, s.save(t))
	convert := exec.Command(string(tool), "rdb", "convert", "-", "-", "--to", "resp")
	convert.Stdin = bytes.NewReader(file[:len(file)*41/60]) // in the middle of the 21st key
	commands, err := convert.Output()
	if err == nil {
		t.Fatal("a cut file was converted")
	}
	s.run(t, "FLUSHALL")
	if out, err := s.tryPipe(s.Socket, bytes.NewReader(commands)); err == nil || !strings.Contains(out, "errors: 1,") {
		t.Errorf("redis-cli: error = %v, output = %s", err, out)
	}
	got := s.held(t)
	maps.DeleteFunc(want, func(name string, _ heldKey) bool { return got[name].Type == "" })
	sameKeys(t, "piped", got, want)
	if len(got) != 20 {
		t.Errorf("%d keys were sent, want 20", len(got))
	}
}

func TestCommandsStayOutOfADatabaseThatTheServerLacks(t *testing.T) {
	s, tool := startReleases(t, []string{"redis-7.2"})["redis-7.2"], buildFileTool(t)
	const keys = `{"db":0,"key":"k","type":"string","value":"zero"} {"db":20,"key":"k","type":"string","value":"twenty"}`
	commands, status := tool.stdout(t, "convert", writeTemp(t, "keys.json", []byte(keys)), "-", "--to", "resp")
	out, err := s.tryPipe(s.Socket, strings.NewReader(commands))
	if value, _ := s.do(t, "GET", "k").Text(); value != "zero" || status != 1 || err == nil {
		t.Errorf("k is %q, and the status %d; redis-cli: error = %v, output = %s", value, status, err, out)
	}
}
