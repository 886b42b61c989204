package conformance

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// TestLogsOfRandomHistories runs random commands on a live server. After each topic, the
// replay of its log must hold what the server holds. The log has an RDB base, which names
// the server, or a base of commands, which does not.
//
// The server loads its log first, because it makes a few changes that it does not log. For
// example, a BITFIELD that fails on an overflow can still lengthen its string.
func TestLogsOfRandomHistories(t *testing.T) {
	const historiesForOneLog = 6
	tool := buildFileTool(t)
	for _, name := range fileServerNames {
		for seed := *firstSeed; seed < *firstSeed+max(*histories/historiesForOneLog, 1); seed++ {
			t.Run(fmt.Sprint(name, "/", seed-*firstSeed), func(t *testing.T) {
				t.Parallel()
				s, log := startWithLog(t, name, seed%2 == 0)
				s.run(t, "DEBUG SET-ACTIVE-EXPIRE 0") // or a key could go between the save and the replay
				if seed%2 == 0 {
					s.rewriteLog(t)
				}
				server, d := dial(t, s.Server), dice{Rand: rand.New(rand.NewPCG(seed, 0))}
				for _, topic := range slices.Sorted(maps.Keys(topics)) {
					server("FLUSHALL")
					playOnServer(server, name, &d, topics[topic].templates)
					s.run(t, "DEBUG LOADAOF", "SAVE")
					// The last bits of a stored distance depend on the server's C library.
					out, err := tool.try("diff", filepath.Join(filepath.Dir(log), "dump.rdb"), log, "--exclude", "distances")
					if err != nil || strings.Contains(out, "is skipped") {
						t.Fatalf("-histories 1 -seed %d, after the topic %s: %v\n%s", seed, topic, err, out)
					}
				}
			})
		}
	}
}

// playOnServer runs one history. A command that the server lacks fails, and is not logged.
func playOnServer(server side, name string, d *dice, templates []template) {
	for range historySteps {
		t := templates[d.IntN(len(templates))]
		if d.oneIn(12) {
			t = generic[d.IntN(len(generic))]
		}
		if t.traits&crashes62 != 0 && name == "redis-6.2" {
			continue
		}
		args := d.expand(t.text)
		if name == "redis-6.2" && args[0] == "RESTORE" {
			args[2] = "0" // it logs a TTL as it was given, so the deadline depends on the time of the replay
		}
		if t.traits&blocks != 0 {
			server("MULTI")
			server(args...)
			server("EXEC")
		} else {
			server(args...)
		}
		if len(args) > 1 && !strings.EqualFold(args[0], "RESTORE") {
			d.payload = server("DUMP", args[1]).text
		}
	}
}

func TestALogOfAClusterHasItsFlushedSlots(t *testing.T) {
	const host = "127.0.0.1"
	port, bus := twoFreePorts(t, host)
	s, log := startWithLog(t, "valkey-9.1", true, "--bind", host, "--port", port, "--cluster-enabled", "yes", "--cluster-port", bus)
	s.run(t, "CLUSTER ADDSLOTSRANGE 0 16383")
	pollUntil(t, func() bool { return strings.Contains(s.conn.ClusterInfo(t.Context()).Val(), "cluster_state:ok") })
	s.run(t, "MSET a 1 {a}b 2", "SET b 3", "CLUSTER FLUSHSLOT 15495", "SET {a}c 4", "SAVE")
	if out, err := buildFileTool(t).try("diff", filepath.Join(filepath.Dir(log), "dump.rdb"), log); err != nil {
		t.Errorf("%v\n%s", err, out)
	}
}
