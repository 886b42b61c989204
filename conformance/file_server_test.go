package conformance

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/redis/go-redis/v9"

	"github.com/redisds/redisds/internal/testkit/oracle"
)

var fileServerNames = []string{"redis-6.2", "redis-7.2", "redis-7.4", "redis-8.8", "valkey-9.1"}

// A fileServer saves and loads files.
type fileServer struct {
	name string
	*oracle.Server
	conn *redis.Conn
}

func startFileServers(t *testing.T) map[string]*fileServer { return startReleases(t, fileServerNames) }

func startReleases(t *testing.T, names []string) map[string]*fileServer {
	servers := map[string]*fileServer{}
	for _, name := range names {
		var args []string
		if name != "redis-6.2" {
			args = []string{"--enable-debug-command", "yes"}
		}
		client, server := start(t, name, args...)
		servers[name] = &fileServer{name, server, client.Conn()}
	}
	return servers
}

func (s *fileServer) hasFieldDeadlines() bool { return s.name >= "redis-7.4" }

func (s *fileServer) do(t *testing.T, words ...string) *redis.Cmd {
	t.Helper()
	var args []any
	for _, word := range words {
		args = append(args, word)
	}
	reply := s.conn.Do(t.Context(), args...)
	if err := reply.Err(); err != nil && err != redis.Nil {
		t.Fatalf("%s: %.60q: %v", s.name, words, err)
	}
	return reply
}

func (s *fileServer) run(t *testing.T, lines ...string) {
	t.Helper()
	for _, line := range lines {
		s.do(t, strings.Fields(line)...)
	}
}

func (s *fileServer) strings(t *testing.T, words ...string) []string {
	t.Helper()
	texts, err := s.do(t, words...).StringSlice()
	if err != nil {
		t.Fatal(err)
	}
	return texts
}

func (s *fileServer) path() string { return filepath.Join(s.Dir, "dump.rdb") }

// save returns the path of a file with the server's data.
func (s *fileServer) save(t *testing.T) string {
	s.run(t, "SAVE")
	path := filepath.Join(s.Dir, "saved.rdb")
	if err := os.Rename(s.path(), path); err != nil {
		t.Fatal(err)
	}
	return path
}

// reload replaces the server's data with that in its file.
func (s *fileServer) reload(t *testing.T) {
	t.Helper()
	s.run(t, "DEBUG RELOAD NOSAVE")
}

// pipe replaces the server's data with the result of the commands in its file.
func (s *fileServer) pipe(t *testing.T) {
	t.Helper()
	s.run(t, "FLUSHALL")
	commands, err := os.Open(s.path())
	if err != nil {
		t.Fatal(err)
	}
	defer commands.Close()
	s.pipeTo(t, s.Socket, commands)
}

// pipeTo sends commands to a socket with the server's own redis-cli --pipe.
func (s *fileServer) pipeTo(t *testing.T, socket string, commands io.Reader) {
	t.Helper()
	if out, err := s.tryPipe(socket, commands); err != nil {
		t.Fatalf("%s: redis-cli --pipe: %v\n%s", s.name, err, out)
	}
}

func (s *fileServer) tryPipe(socket string, commands io.Reader) (output string, err error) {
	binary, _ := oracle.Binary(s.name)
	cli := exec.Command(filepath.Join(filepath.Dir(binary), "redis-cli"), "-s", socket, "--pipe")
	cli.Stdin = commands
	out, err := cli.CombinedOutput()
	return string(out), err
}

// A heldKey is a key, with those of its properties that all the servers have.
type heldKey struct {
	Type           string
	Elements       []string
	Deadline       int64 // in hours, because 6.2 reports only the remaining time
	FieldDeadlines map[string]int64
}

const millisPerHour = 3600_000

func (s *fileServer) held(t *testing.T) map[string]heldKey {
	all := map[string]heldKey{}
	defer s.run(t, "SELECT 0")
	for _, match := range regexp.MustCompile(`db(\d+):`).FindAllStringSubmatch(s.conn.Info(t.Context(), "keyspace").Val(), -1) {
		db := match[1]
		s.run(t, "SELECT "+db)
		for _, key := range s.strings(t, "KEYS", "*") {
			all[db+" "+key] = s.heldKey(t, key)
		}
	}
	return all
}

func (s *fileServer) heldKey(t *testing.T, key string) (k heldKey) {
	k.Type, _ = s.do(t, "TYPE", key).Text()
	if left, _ := s.do(t, "PTTL", key).Int64(); left > 0 {
		k.Deadline = (s.conn.Time(t.Context()).Val().UnixMilli() + left) / millisPerHour
	}
	switch k.Type {
	case "string":
		k.Elements = []string{s.conn.Get(t.Context(), key).Val()}
	case "list":
		k.Elements = s.strings(t, "LRANGE", key, "0", "-1")
	case "set":
		k.Elements = slices.Sorted(slices.Values(s.strings(t, "SMEMBERS", key)))
	case "zset":
		for pair := range slices.Chunk(s.strings(t, "ZRANGE", key, "0", "-1", "WITHSCORES"), 2) {
			score, _ := strconv.ParseFloat(pair[1], 64)
			k.Elements = append(k.Elements, fmt.Sprint(pair[0], "=", score))
		}
	case "hash":
		s.heldHash(t, key, &k)
	case "stream":
		k.Elements = s.heldStream(t, key)
	}
	return k
}

func (s *fileServer) heldHash(t *testing.T, key string, k *heldKey) {
	var fields []string
	for pair := range slices.Chunk(s.strings(t, "HGETALL", key), 2) {
		fields, k.Elements = append(fields, pair[0]), append(k.Elements, pair[0]+"="+pair[1])
	}
	slices.Sort(k.Elements)
	if !s.hasFieldDeadlines() {
		return
	}
	deadlines, _ := s.do(t, append([]string{"HPEXPIRETIME", key, "FIELDS", strconv.Itoa(len(fields))}, fields...)...).Int64Slice()
	for i, ms := range deadlines {
		k.setFieldDeadline(fields[i], ms)
	}
}

func (k *heldKey) setFieldDeadline(field string, ms int64) {
	if ms > 0 {
		if k.FieldDeadlines == nil {
			k.FieldDeadlines = map[string]int64{}
		}
		k.FieldDeadlines[field] = ms
	}
}

func (s *fileServer) heldStream(t *testing.T, key string) (lines []string) {
	named := func(reply any) map[any]any {
		m := map[any]any{}
		for pair := range slices.Chunk(reply.([]any), 2) {
			m[pair[0]] = pair[1]
		}
		return m
	}
	info := named(s.do(t, "XINFO", "STREAM", key, "FULL", "COUNT", "0").Val())
	for _, entry := range info["entries"].([]any) {
		lines = append(lines, fmt.Sprint(entry))
	}
	lines = append(lines, fmt.Sprint("last ", info["last-generated-id"]))
	for _, group := range info["groups"].([]any) {
		g := named(group)
		lines = append(lines, fmt.Sprint("group ", g["name"], " ", g["last-delivered-id"]))
		for _, pending := range g["pending"].([]any) {
			lines = append(lines, fmt.Sprint(pending))
		}
		for _, consumer := range g["consumers"].([]any) {
			lines = append(lines, fmt.Sprint("consumer ", named(consumer)["name"]))
		}
	}
	return lines
}

// A fileTool runs "redisds rdb".
type fileTool string

// toolDir holds the tool, which is built once for all the tests that need it.
var toolDir string

func TestMain(m *testing.M) {
	m.Run()
	os.RemoveAll(toolDir)
}

var buildTool = sync.OnceValues(func() (path string, err error) {
	if toolDir, err = os.MkdirTemp("", "redisds"); err != nil {
		return "", err
	}
	path = filepath.Join(toolDir, "redisds")
	if out, err := exec.Command("go", "build", "-C", "..", "-o", path, "./cmd/redisds").CombinedOutput(); err != nil {
		return "", fmt.Errorf("%w\n%s", err, out)
	}
	return path, nil
})

func buildFileTool(t *testing.T) fileTool {
	path, err := buildTool()
	if err != nil {
		t.Fatal(err)
	}
	return fileTool(path)
}

func (tool fileTool) try(args ...string) (output string, err error) {
	out, err := exec.Command(string(tool), append([]string{"rdb"}, args...)...).CombinedOutput()
	return string(out), err
}

func (tool fileTool) run(t *testing.T, args ...string) (output string) {
	t.Helper()
	output, err := tool.try(args...)
	if err != nil {
		t.Fatalf("%q: %v\n%s", args, err, output)
	}
	return output
}
