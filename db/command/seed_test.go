package command_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/command"
	"github.com/redisds/redisds/object"
)

// repliesUnder returns replies that depend on the order of a table, or on a random draw.
func repliesUnder(t *testing.T, config *object.Config, hashSeed uint64) map[string]string {
	config.HashSeed, config.Rand = hashSeed, rand.New(rand.NewPCG(1, 2))
	d, err := db.New(db.Options{Encoding: config, Interval: -1, Now: func() time.Time { return time.Unix(1e9, 0) }})
	if err != nil {
		t.Fatal(err)
	}
	defer d.Close()
	s := command.NewSession(d)
	defer s.Close()
	do := func(words ...string) command.Reply {
		reply := s.Do(t.Context(), words...)
		if reply.Err() != nil {
			t.Fatal(words, reply.Err())
		}
		return reply
	}
	for i := range 200 {
		name := fmt.Sprint(i, strings.Repeat("x", i))
		do("SET", name, "v")
		do("SADD", "s", name)
		do("HSET", "h", name, "v")
		do("ZADD", "z", "1", name)
	}
	do("HEXPIRE", "h", "60", "FIELDS", "1", "0")
	for _, key := range []string{"s", "h", "z"} {
		payload, _ := do("DUMP", key).Text()
		do("RESTORE", key+":restored", "0", payload)
		do("COPY", key, key+":copy")
	}
	replies := map[string]string{}
	for _, line := range []string{
		"SCAN 0", "RANDOMKEY", "SMEMBERS s", "HKEYS h", "ZSCAN z 0", "SRANDMEMBER s 9",
		"SMEMBERS s:restored", "HKEYS h:restored", "ZSCAN z:restored 0", "SMEMBERS s:copy", "HKEYS h:copy", "ZSCAN z:copy 0",
	} {
		replies[line] = do(strings.Fields(line)...).String()
	}
	do("DEL", "s", "h", "z", "s:restored", "h:restored", "z:restored", "s:copy", "h:copy", "z:copy")
	do("CONFIG", "SET", "maxmemory-policy", "allkeys-random", "maxmemory", fmt.Sprint(d.Stats().Memory*3/4))
	replies["KEYS after eviction"] = do("KEYS", "*").String()
	return replies
}

func TestHashSeedDecidesEveryOrder(t *testing.T) {
	for _, profile := range []func() *object.Config{object.Redis74, object.Valkey91} {
		same, other := repliesUnder(t, profile(), 1), repliesUnder(t, profile(), 2)
		for line, reply := range repliesUnder(t, profile(), 1) {
			if reply != same[line] {
				t.Errorf("%s has two replies under one seed", line)
			}
			if reply == other[line] && !strings.Contains(line, "RAND") { // a pick need not depend on the order
				t.Errorf("%s has the same reply under another seed", line)
			}
		}
	}
	first, second := repliesUnder(t, object.Redis74(), 0), repliesUnder(t, object.Redis74(), 0)
	if first["SCAN 0"] == second["SCAN 0"] {
		t.Error("two keyspaces without a seed have their keys in the same order")
	}
}
