package conformance

import (
	"strings"
	"testing"
	"time"

	"github.com/redisds/redisds/object"
)

// TestTransactions interleaves two connections that watch, queue and write.
func TestTransactions(t *testing.T) {
	for name, profile := range liveProfiles {
		t.Run(name, func(t *testing.T) { newPair(t, name, profile()).playTransactions() })
	}
}

func (p *pair) playTransactions() {
	type connection struct{ theirs, ours side }
	var connections [2]connection
	for i := range connections {
		connections[i].theirs, connections[i].ours = p.another()
	}
	const steps = "(MULTI|MULTI|EXEC|EXEC|EXEC|DISCARD|WATCH {$key}|WATCH $key|UNWATCH|SET $key $name|GET $key|DEL $key|INCR $key|" +
		"RPUSH $key a|LPOP $key|SADD $key (a|b)|SREM $key a|RENAME $key $key|PEXPIREAT $key $atms|PERSIST $key|MOVE $key 1|" +
		"(FLUSHDB|SWAPDB 0 1|SELECT 1|SELECT 0|SELECT 0|GET|NOSUCH|EXEC now|EXPIRE $key 100000 NX|DBSIZE))"
	for seed := *firstSeed; seed < *firstSeed+*histories; seed++ {
		p.begin(seed)
		for range 4 * historySteps {
			c, args := p.dice.IntN(2), p.dice.expand(steps)
			p.record(append([]string{"AB"[c : c+1]}, args...))
			p.sameReply(connections[c].ours(args...), connections[c].theirs(args...))
		}
		for _, c := range connections {
			for _, args := range [][]string{{"DISCARD"}, {"UNWATCH"}, {"SELECT", "0"}} {
				p.sameReply(c.ours(args...), c.theirs(args...))
			}
		}
	}
}

func TestSettings(t *testing.T) {
	p := newPair(t, "redis-7.2", nil)
	p.begin(*firstSeed)
	all := p.ours("CONFIG", "GET", "*").items
	for i := 0; i < len(all); i += 2 {
		name := all[i].text
		p.both("CONFIG", "GET", name)
		for _, word := range []string{"x", "-1", "0", "7", "2kb", "3M", "1.5", "2147483648", "NO", "yes", "Allkeys-LFU", all[i+1].text} {
			p.both("CONFIG", "SET", name, word)
			p.both("CONFIG", "GET", strings.ToUpper(name))
		}
	}
	for _, line := range []string{
		"CONFIG", "CONFIG GET", "CONFIG GET nosuch", "CONFIG SET nosuch 1", "CONFIG SET maxmemory", "CONFIG SET maxmemory 0 maxmemory",
		"CONFIG SET maxmemory 0 maxmemory 0", "CONFIG SET maxmemory-samples 9 maxmemory x", "CONFIG GET maxmemory-s*",
		"CONFIG SET list-max-ziplist-entries 1", "CONFIG SET MAXMEMORY x", "CONFIG what",
	} {
		p.both(strings.Fields(line)...)
	}
}

func TestAtTheMemoryLimit(t *testing.T) {
	p := newPair(t, "redis-7.2", nil)
	p.begin(*firstSeed)
	for line := range strings.SplitSeq("RPUSH l a b c; SET n 5; CONFIG SET maxmemory 1; SET k v; LPOP l; GET n; OBJECT REFCOUNT n; DEL n; "+
		"MULTI; LPOP l; EXEC; MULTI; SET k v; LLEN l; EXEC; "+
		"CONFIG SET maxmemory-policy volatile-lfu; SET k v; OBJECT IDLETIME l; CONFIG SET maxmemory 1gb; SET n 5; OBJECT REFCOUNT n; "+
		"OBJECT FREQ n; GET n; OBJECT FREQ n; EXISTS n; TYPE n; TTL n; OBJECT FREQ n", "; ") {
		p.both(strings.Fields(line)...)
	}
}

// TestBlockedClientsAreServedAlike blocks some clients in turn, runs the other commands,
// and compares the reply that each blocked client gets.
func TestBlockedClientsAreServedAlike(t *testing.T) {
	for _, c := range []struct{ blocked, others string }{
		{"BLPOP a 0; BRPOP b a 0; BLPOP a 0", "RPUSH a 1 2 3 4; LRANGE a 0 -1"},
		{"BLMOVE a b LEFT RIGHT 0; BLPOP b 0", "RPUSH a 1; DBSIZE"},
		{"BRPOPLPUSH a b 0; BLPOP a 0", "SET b text; RPUSH a 1; DBSIZE"},
		{"BLPOP a 0; BZPOPMIN a 0", "SET a text; DEL a; ZADD a 1 m; RPUSH a 1"},
		{"BLPOP a 0", "MULTI; RPUSH a 1; DEL a; EXEC; RPUSH b 2 3; RENAME b a; LLEN a"},
		{"BLMPOP 0 2 a b RIGHT COUNT 2", "SELECT 1; RPUSH b 1 2 3; SWAPDB 0 1; SELECT 0; LLEN b"},
		{"BZMPOP 0 1 a MAX COUNT 5", "ZADD b 1 m 2 n; ZUNIONSTORE a 1 b; EXISTS a"},
		{"BLPOP a 0.3; BLMOVE a b LEFT LEFT 0.3", "PING"},
	} {
		t.Run(c.blocked, func(t *testing.T) {
			p := newPair(t, "redis-7.2", object.Redis72())
			p.begin(*firstSeed)
			var replies [][2]<-chan reply
			for line := range strings.SplitSeq(c.blocked, "; ") {
				theirs, ours := p.another()
				replies = append(replies, [2]<-chan reply{block(theirs, p.theirs, line), block(ours, p.ours, line)})
			}
			for line := range strings.SplitSeq(c.others, "; ") {
				p.both(strings.Fields(line)...)
			}
			for _, r := range replies {
				p.same("blocked client", <-r[1], <-r[0])
			}
		})
	}
}

// block starts a command on s, and returns once the observer sees that s is blocked.
func block(s, observer side, line string) <-chan reply {
	blocked := func() string {
		_, count, _ := strings.Cut(observer("INFO", "clients").text, "\nblocked_clients:")
		return strings.Fields(count)[0]
	}
	before, done := blocked(), make(chan reply, 1)
	go func() { done <- s(strings.Fields(line)...) }()
	for blocked() == before && len(done) == 0 {
		time.Sleep(time.Millisecond)
	}
	return done
}
