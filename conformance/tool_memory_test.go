package conformance

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/redis/go-redis/v9"
)

// A workload is a kind of key. Its commands have KEY for the key's name. The words
// of each are repeated for every element, with # for the element's number and
// @N for random text of about N bytes.
type workload struct {
	name           string
	keys, elements int
	start, each    string
	then           string // one more command for each key
}

var workloads = []workload{
	{"counter", 6000, 1, "SET KEY", "9876#", ""},
	{"flag", 4500, 1, "SET KEY", "1", ""},
	{"short", 5000, 1, "SET KEY", "@12", ""},
	{"session", 7000, 1, "SET KEY", "@60", "EXPIRE KEY 100000"},
	{"page", 600, 1, "SET KEY", "@1000", ""},
	{"user", 2000, 10, "HSET KEY", "field# @10", ""},
	{"index", 12, 1500, "HSET KEY", "field# @12", ""},
	{"document", 300, 8, "HSET KEY", "field# @150", ""},
	{"ids", 1000, 60, "SADD KEY", "70000#", ""},
	{"tags", 2000, 10, "SADD KEY", "@8", ""},
	{"seen", 12, 1500, "SADD KEY", "@14", ""},
	{"recent", 1000, 20, "ZADD KEY", "#.5 @10", ""},
	{"board", 12, 1500, "ZADD KEY", "#.5 @14", ""},
	{"league", 60, 200, "ZADD KEY", "# @24", ""},
	{"inbox", 1000, 15, "RPUSH KEY", "@20", ""},
	{"queue", 12, 2000, "RPUSH KEY", "@30", ""},
	{"note", 800, 3, "XADD KEY *", "field# @10", ""},
	{"events", 6, 1500, "", "XADD KEY #-1 kind @10 user #", ""},
	{"jobs", 6, 600, "", "XADD KEY #-1 job @10", "XGROUP CREATE KEY g 0;XREADGROUP GROUP g ann STREAMS KEY >"},
	{"burst", 6, 600, "", "XADD KEY 5-# job @10", "XGROUP CREATE KEY g 0;XREADGROUP GROUP g ann STREAMS KEY >"},
	{"token", 1500, 4, "HSET KEY", "f# @10", "HEXPIRE KEY 100000 FIELDS 1 f1"},
	{"lease", 300, 8, "HSET KEY", "f# @100", "HEXPIRE KEY 100000 FIELDS 4 f1 f2 f3 f4"},
}

// send sends the workload's commands. The number of elements varies from key to key, so
// that the keys' tables are not all equally full.
func (w workload) send(t *testing.T, s *fileServer) {
	random := rand.New(rand.NewPCG(1, 2))
	pipe := s.conn.Pipeline()
	for i := range w.keys {
		expand := func(line string, element int) (words []any) {
			for word := range strings.FieldsSeq(line) {
				if size, err := strconv.Atoi(strings.TrimPrefix(word, "@")); word[0] == '@' && err == nil {
					text := make([]byte, size/2+random.IntN(size+1))
					for j := range text {
						text[j] = byte('a' + random.IntN(26))
					}
					word = string(text)
				} else if word == "KEY" {
					word = fmt.Sprint(w.name, ":", i*37)
				}
				words = append(words, strings.ReplaceAll(word, "#", strconv.Itoa(element)))
			}
			return words
		}
		words := expand(w.start, 0)
		for element := range max(w.elements/2+random.IntN(w.elements+1)-1, 1) {
			if w.start == "" {
				pipe.Do(t.Context(), expand(w.each, element)...)
			} else {
				words = append(words, expand(w.each, element)...)
			}
		}
		if w.start != "" {
			pipe.Do(t.Context(), words...)
		}
		for line := range strings.SplitSeq(w.then, ";") {
			if line != "" {
				pipe.Do(t.Context(), expand(line, 0)...)
			}
		}
	}
	if _, err := pipe.Exec(t.Context()); err != nil && err != redis.Nil {
		t.Fatalf("%s on %s: %v", w.name, s.name, err)
	}
}

func (s *fileServer) usedMemory(t *testing.T) float64 {
	info := s.conn.Info(t.Context(), "memory").Val()
	used, _ := strconv.ParseFloat(regexp.MustCompile(`used_memory:(\d+)`).FindStringSubmatch(info)[1], 64)
	return used
}

// loadedMemory returns how much used_memory the server's data takes once it has
// been loaded from a file. It leaves the server empty, and the data in its file.
func (s *fileServer) loadedMemory(t *testing.T) float64 {
	// The server may resize a client's buffers between two readings, so take the
	// median of three measurements.
	s.run(t, "SAVE")
	var sizes [3]float64
	for i := range sizes {
		s.run(t, "DEBUG RELOAD NOSAVE")
		full := s.usedMemory(t)
		s.run(t, "FLUSHDB SYNC")
		sizes[i] = full - s.usedMemory(t)
	}
	slices.Sort(sizes[:])
	return sizes[1]
}

func (tool fileTool) estimate(t *testing.T, args ...string) float64 {
	var report struct{ Total struct{ Memory float64 } }
	if err := json.Unmarshal([]byte(tool.run(t, append([]string{"report", "--json"}, args...)...)), &report); err != nil {
		t.Fatal(err)
	}
	return report.Total.Memory
}

func TestEstimatesAreNearUsedMemory(t *testing.T) {
	servers, tool := startFileServers(t), buildFileTool(t)
	for _, name := range []string{"redis-7.2", "redis-8.8", "valkey-9.1"} {
		s := servers[name]
		s.run(t, "CONFIG SET slowlog-log-slower-than -1", "CONFIG SET latency-tracking no") // both features allocate memory
		for _, w := range workloads {
			if strings.HasPrefix(w.then, "HEXPIRE") && !s.hasFieldDeadlines() {
				continue
			}
			w.send(t, s)
			used := s.loadedMemory(t)
			ratio := tool.estimate(t, s.path()) / used
			t.Logf("%-10s %-8s %.2f of %.0f bytes for each key", name, w.name, ratio, used/float64(w.keys))
			if ratio < 0.9 || ratio > 1.1 {
				t.Errorf("%s, %s: the estimate is %.2f times used_memory", name, w.name, ratio)
			}
		}
	}
}

func TestEstimatesForANamedServer(t *testing.T) {
	servers, tool := startFileServers(t), buildFileTool(t)
	from := servers["redis-6.2"]
	for _, w := range workloads {
		if !strings.HasPrefix(w.then, "HEXPIRE") {
			w.keys /= 3
			w.send(t, from)
		}
	}
	file := from.save(t)
	for _, name := range fileServerNames {
		to := servers[name]
		tool.run(t, "convert", file, to.path(), "--force", "--to", name)
		to.reload(t)
		ratio := tool.estimate(t, file, "--server", name) / to.loadedMemory(t)
		t.Logf("%-10s %.2f", name, ratio)
		if ratio < 0.9 || ratio > 1.1 {
			t.Errorf("%s: the estimate is %.2f times used_memory", name, ratio)
		}
	}
}
