package playground

import (
	"encoding/json"
	"strings"
	"testing"
)

func lastScene(t *testing.T, release string, texts ...string) scene {
	t.Helper()
	s, err := new(Handler).run(t.Context(), history(release, texts...))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestNothingIsLeftToChance(t *testing.T) {
	t.Parallel()
	lines := []string{
		"CONFIG SET set-max-listpack-entries 0 hash-max-listpack-entries 0 zset-max-listpack-entries 0",
		"100 SADD s m{i}", "100 SADD t m{i}0", "100 HSET h f{i} v", "100 ZADD z 1 m{i}", "100 SET k{i} v PX 15{i}",
		"SUNIONSTORE u s t", "SINTERSTORE i s t", "SDIFFSTORE d s t", "ZUNIONSTORE zu 2 z t", "ZDIFFSTORE zd 2 z t",
		"SORT s BY nosort STORE l", "SPOP s 30", "HRANDFIELD h 20", "ZRANDMEMBER z 20", "RANDOMKEY", "SCAN 0", "KEYS *",
		"CONFIG SET maxmemory-policy allkeys-lru maxmemory 30kb", "SET x 1", "KEYS *",
	}
	for _, release := range []string{"7.2", "valkey-9.1"} {
		var first, second Handler
		for step, text := range lines {
			message, _ := json.Marshal(history(release, lines[:step+1]...))
			answer := string(first.Handle(t.Context(), message))
			if !strings.HasPrefix(answer, `{"Result"`) || answer != string(second.Handle(t.Context(), message)) {
				t.Fatalf("under %s, two handlers fail or differ at %s", release, text)
			}
		}
	}
}

func TestALateChangeOfEncodingGetsANote(t *testing.T) {
	s := lastScene(t, "7.2", "3000 RPUSH l x", "2990 LPOP l")
	for i, want := range []string{"from listpack to quicklist", "from quicklist to listpack"} {
		if notes := s.Results[i].Notes; len(notes) != 1 || !strings.Contains(notes[0], want) {
			t.Errorf("line %d has the notes %q, want one with %q", i, notes, want)
		}
	}
}

func TestTheCaptionAgreesWithMemoryUsage(t *testing.T) {
	for _, write := range []string{"SET k v EX 60", "HSET k f v", "200 ZADD k 1 m{i}"} {
		s := lastScene(t, "7.2", write, "MEMORY USAGE k")
		size := strings.TrimPrefix(s.Results[1].Reply, "(integer)")
		if !strings.Contains(s.Caption, size+" bytes of Go's heap") {
			t.Errorf("after %s, MEMORY USAGE gives%s, but the caption is %q", write, size, s.Caption)
		}
	}
}
