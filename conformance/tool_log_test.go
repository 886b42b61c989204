package conformance

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/redisds/redisds/internal/testkit/oracle"
)

// startLogging starts a server with the append-only log on, in a directory that
// may hold a log already.
func startLogging(t *testing.T, name, dir string, args ...string) *fileServer {
	client, server := start(t, name, append([]string{"--dir", dir, "--appendonly", "yes", "--appendfsync", "no", "--auto-aof-rewrite-percentage", "0"}, args...)...)
	pollUntil(t, func() bool { return client.Ping(t.Context()).Err() == nil })
	return &fileServer{name, server, client.Conn()}
}

// startWithLog starts a server with a new log, and returns the log's path.
func startWithLog(t *testing.T, name string, rdbBase bool, args ...string) (s *fileServer, log string) {
	dir := t.TempDir()
	args, log = append(args, "--aof-use-rdb-preamble", map[bool]string{true: "yes", false: "no"}[rdbBase]), filepath.Join(dir, "appendonly.aof")
	if name != "redis-6.2" {
		args, log = append(args, "--enable-debug-command", "yes", "--aof-timestamp-enabled", "yes"), filepath.Join(dir, "appendonlydir")
	}
	return startLogging(t, name, dir, args...), log
}

func (s *fileServer) rewriteLog(t *testing.T) {
	s.run(t, "BGREWRITEAOF")
	pollUntil(t, func() bool {
		return strings.Contains(s.conn.Info(t.Context(), "persistence").Val(), "aof_rewrite_in_progress:0")
	})
}

// edit runs commands that a server writes to its log in another form, or that
// depend on the time.
func (s *fileServer) edit(t *testing.T) {
	s.run(t, "INCRBYFLOAT float 0.1", "SETEX short 99000 v", "GETEX short EX 98000", "SPOP set:large 3", "BLPOP list 1", "BZPOPMIN zset 1",
		"MULTI", "INCR int", "SELECT 3", "RPUSH moved 1 2", "MOVE moved 4", "SWAPDB 4 5", "SELECT 0", "EXEC",
		"XADD stream MAXLEN ~ 100 * KEEPREF 1", "XTRIM stream MINID 120", "XREADGROUP GROUP g cat COUNT 3 STREAMS stream >",
		"XAUTOCLAIM stream g ann 0 150 COUNT 2", "XREADGROUP GROUP g dan NOACK COUNT 1 STREAMS stream >",
		"PFADD visitors a b c", "PFCOUNT visitors", "PFMERGE all visitors", "SORT ints STORE sorted", "GEOADD places 13.4 52.5 berlin",
		"BITFIELD bits SET u8 9 200", "COPY hash copy", "ZRANGESTORE top zset:large 0 9", "SET gone v PX 1",
		"SET extended v PX 400", "APPEND extended w", "PERSIST extended")
	payload, _ := s.do(t, "DUMP", "zset").Text()
	s.do(t, "RESTORE", "restored", "4000001800000", payload, "ABSTTL")
	s.do(t, "EVAL", "redis.call('set', KEYS[1], 'x') return redis.call('incr', 'int')", "1", "scripted")
	if s.hasFieldDeadlines() {
		s.run(t, "HSET lease a 1 b 2 c 3", "HPEXPIRE lease 400 FIELDS 2 a b", "HINCRBY lease a 1", "HPERSIST lease FIELDS 1 a", "HEXPIRE lease 99000 FIELDS 1 b")
	}
	if s.name > "redis-7.4" {
		s.run(t, "HSETEX lease EX 99000 FIELDS 1 d 4", "HGETEX lease EX 98000 FIELDS 1 c", "HGETDEL hash FIELDS 1 f", "MSETEX 2 m1 1 m2 2 EX 99000",
			"SET m1 3 IFEQ 1 KEEPTTL", "HINCRBYFLOAT lease d 0.5")
	}
	switch s.name {
	case "redis-6.2": // it keeps a deleted entry pending, and can set the last ID below a deleted one
		s.run(t, "XADD old 1 f v", "XADD old 2 f v", "XGROUP CREATE old g 0", "XREADGROUP GROUP g ann COUNT 1 STREAMS old >", "XDEL old 1", "XCLAIM old g bob 0 1",
			"XADD back 5 f v", "XDEL back 5", "XSETID back 1")
	case "redis-8.8":
		s.run(t, "HSETEX lease FIELDS 1 e 5 EX 99000", "HPEXPIREAT lease 4000001800000 FIELDS 1 e GT", "HGETEX lease FIELDS 1 d EX 97000", "BITOP ONE one bits int",
			"XADD new 1 f v", "XADD new 2 f v", "XADD new 3 f v", "XADD new 4 f v", "XGROUP CREATE new g 0", "XREADGROUP GROUP g ann STREAMS new >",
			"XDELEX new DELREF IDS 1 1", "XACKDEL new g ACKED IDS 1 2", "XNACK new g FAIL IDS 1 3", "XREADGROUP GROUP g bob CLAIM 0 STREAMS new >",
			"XADD new DELREF MAXLEN 2 5 f v", "XNACK new g SILENT IDS 1 4", "XCFGSET new IDMP-MAXSIZE 7", "XADD new IDMP p i * f v", "XADD auto IDMPAUTO p * g w")
		s.run(t, "DELEX m2 IFEQ 2", "INCREX limit BYINT 2 EX 99000", "XADD stream KEEPREF MAXLEN 110 * f v")
	case "valkey-9.1":
		s.run(t, "DELIFEQ m2 2", "GEOSEARCHSTORE inside places BYPOLYGON 3 13 52 14 52 13.4 53")
	}
	s.run(t, "GET gone", "PING") // the log is written before a reply is
}

func TestLogsHoldWhatTheirServersHold(t *testing.T) {
	tool := buildFileTool(t)
	for _, name := range fileServerNames {
		for _, base := range []string{"none", "rdb", "commands"} {
			t.Run(name+"/"+base, func(t *testing.T) {
				t.Parallel()
				s, log := startWithLog(t, name, base != "commands")
				s.fillLightly(t)
				if base != "none" {
					s.rewriteLog(t)
					// A base file made of commands lacks the pending entries that were
					// deleted from their stream.
					s.run(t, "DEBUG LOADAOF")
				}
				s.edit(t)
				time.Sleep(400 * time.Millisecond) // until the deadlines that were removed would have passed
				converted := filepath.Join(t.TempDir(), "dump.rdb")
				tool.run(t, "convert", log, converted, "--to", name)

				s.run(t, "SAVE")
				want, dump := s.held(t), filepath.Join(filepath.Dir(log), "dump.rdb")
				// IDMPAUTO's hash is not the server's.
				if out, status := tool.stdout(t, "diff", dump, log, "--exclude", "auto"); status != 0 {
					t.Errorf("diff: status %d\n%s", status, out)
				}
				if err := os.Rename(converted, dump); err != nil {
					t.Fatal(err)
				}
				s.reload(t)
				sameKeys(t, "replayed", s.held(t), want)
				if name == "redis-8.8" {
					s.run(t, "XADD new IDMP p i * f v")
					sameKeys(t, "after a repeat", s.held(t), want)
				}

				if base == "rdb" { // all that the edits made must also load from a base
					s.rewriteLog(t)
					s.run(t, "INCR int", "SAVE")
					if out, status := tool.stdout(t, "diff", dump, log); status != 0 {
						t.Errorf("diff after a rewrite: status %d\n%s", status, out)
					}
				}
			})
		}
	}
}

// loadLog returns what a server loads from a log that is one file.
func loadLog(t *testing.T, log []byte) map[string]heldKey {
	return startLogging(t, "redis-7.2", filepath.Dir(writeTemp(t, "appendonly.aof", log))).held(t)
}

func testPublicLogs(t *testing.T, servers map[string]*fileServer, tool fileTool) {
	to := servers["redis-7.2"]
	for _, path := range oracle.SharedFiles(t, "others/*/*.aof") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			log := readWhole(t, path)
			if strings.Contains(strings.ToUpper(string(log)), "\r\nEVAL\r\n") {
				if out, err := tool.try("check", path); err == nil || !strings.Contains(out, "EVAL cannot be replayed") {
					t.Errorf("error = %v, output = %s", err, out)
				}
				return
			}
			to.load(t, tool, []string{path})
			sameKeys(t, "replayed", to.held(t), loadLog(t, log))
		})
	}
}

func TestCutLogsHoldWhatAServerLoads(t *testing.T) {
	tool, dir := buildFileTool(t), t.TempDir()
	s := startLogging(t, "redis-6.2", dir)
	s.run(t, "SET a 1")
	s.rewriteLog(t)
	s.run(t, "INCR a", "MULTI", "INCR a", "SET b 2", "EXEC", "SET c 3", "PING")
	log := readWhole(t, filepath.Join(dir, "appendonly.aof"))
	exec := strings.Index(string(log), "*1\r\n$4\r\nEXEC")
	for _, size := range []int{len(log) - 1, exec + 5, exec, exec - 9} {
		notes := tool.run(t, "convert", writeTemp(t, "cut.aof", log[:size]), filepath.Join(dir, "dump.rdb"), "--force", "--to", s.name)
		if !strings.Contains(notes, "which is dropped") {
			t.Errorf("cut at %d: notes = %s", size, notes)
		}
		s.reload(t)
		sameKeys(t, fmt.Sprint("cut at ", size), s.held(t), loadLog(t, log[:size]))
	}
}
