package conformance

import (
	"io"
	"net"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/redisds/redisds/db/server"
	"github.com/redisds/redisds/object"
)

// sameParts compares the parts of a text reply that match a pattern, in any order.
func (p *pair) sameParts(pattern string, args ...string) {
	p.t.Helper()
	parts := func(s side) []string {
		text := regexp.MustCompile(`usec[a-z_]*=[\d.]+,`).ReplaceAllString(s(args...).text, "")
		return slices.Sorted(slices.Values(regexp.MustCompile(pattern).FindAllString(text, -1)))
	}
	if got, want := parts(p.ours), parts(p.theirs); !slices.Equal(got, want) || len(want) == 0 {
		p.t.Errorf("%s:\n got %q\nwant %q", args, got, want)
	}
}

func TestWhatClientsAskWhenTheyConnect(t *testing.T) {
	p := newWirePair(t, "redis-7.2", nil, "3")
	p.askEach(`CLUSTER SLOTS,CLUSTER KEYSLOT a,CLUSTER HELP,CLUSTER what,READONLY,READWRITE,ASKING,CONFIG GET cluster-enabled
		ACL,ACL what,ACL WHOAMI,ACL WHOAMI x,CLIENT CAPA redirect,CLIENT REPLY x,CLIENT REPLY on,CLIENT NO-TOUCH x,CLIENT NO-EVICT x
		WAIT 0 0,WAIT -1 0,WAIT 1 1,WAIT x 0,WAIT 0 x,WAIT 0 -1,WAIT 0 1.5,WAIT 0 9223372036854775807,MULTI,WAIT 1 0,EXEC
		CONFIG SET maxmemory-policy allkeys-lfu lfu-log-factor 0 lfu-decay-time 0,SET s 20001,RPUSH l a,CLIENT NO-TOUCH on,CLIENT NO-EVICT on`)
	p.sameParts(`flags=\w+`, "CLIENT", "INFO")
	p.askEach(`GET s,MGET s l,INCR s,SET s 20005,EXPIRE s 100,OBJECT FREQ s,RPUSH l b,LRANGE l 0 -1,OBJECT FREQ l,TOUCH l,OBJECT FREQ l
		MULTI,TOUCH s,GET s,EXEC,OBJECT FREQ s,CLIENT NO-TOUCH off,GET s,OBJECT FREQ s,CLIENT NO-TOUCH on,RESET,GET s,OBJECT FREQ s`)
	p.sameParts(`flags=\w+`, "CLIENT", "INFO")

	const counters = `(cmdstat_|total_co|keyspace_|expired_keys|rdb_saves|# Commandstats)\S*`
	p.askEach(`CONFIG RESETSTAT,GET,GET l,GET none,what,MULTI,GET s,INCR l,EXEC,MULTI,GET s,DISCARD,BLPOP none 0.001,CLIENT what,CLIENT GETNAME`)
	p.sameParts(counters, "INFO", "all")
	p.sameParts(counters, "INFO")
	p.sameParts(counters, "INFO", "commandstats")

	p = newWirePair(t, "valkey-9.1", object.Valkey91(), "3")
	p.askEach(`CLIENT CAPA,CLIENT CAPA redirect,CLIENT CAPA what else`)
}

func TestUnsavedChanges(t *testing.T) {
	p := newPair(t, "redis-7.2", nil)
	_, socket := serve(t, nil, server.Options{File: t.TempDir() + "/dump.rdb"})
	p.ours = dialSocket(t, socket)
	for _, commands := range []string{
		"GET a", "SET a 1", "MSET b 1 c 1", "DEL b none", "SADD s x,SADD s x,SREM s y", "EXPIRE a 100", "SAVE",
		"XADD x 1-1 a 1,XGROUP CREATE x g 0", "XRANGE x - +", "SWAPDB 0 1,SWAPDB 0 1", "FLUSHDB", "SAVE,CONFIG RESETSTAT",
	} {
		p.askEach(commands)
		p.sameParts(`rdb_(changes|saves)\S+`, "INFO", "persistence")
	}
}

func TestAUserName(t *testing.T) {
	_, live := start(t, "redis-7.2", "--user", "default", "off", "--user", "ada", "on", ">secret", "~*", "+@all")
	_, socket := serve(t, nil, server.Options{Username: "ada", Password: "secret"})
	p := &pair{t: t, theirs: dial(t, live), ours: dialSocket(t, socket)}
	p.askEach(`ACL WHOAMI,AUTH secret,AUTH default secret,AUTH ada x,AUTH Ada secret,HELLO 3 AUTH bob secret,GET a
		AUTH ada secret,ACL WHOAMI,AUTH bob x,ACL WHOAMI,CLIENT KILL USER bob,CLIENT KILL USER ada`)
	p.sameParts(`user=\w+`, "CLIENT", "INFO")
	p.askEach(`RESET,ACL WHOAMI`)
}

func TestClientReply(t *testing.T) {
	_, live := start(t, "redis-7.2")
	_, socket := serve(t, nil, server.Options{})
	const requests = `CLIENT REPLY SKIP,INCR n,INCR n,CLIENT REPLY SKIP,CLIENT REPLY SKIP,INCR n,INCR n,CLIENT REPLY SKIP,CLIENT REPLY ON,
		CLIENT REPLY OFF,CLIENT REPLY SKIP,what,CLIENT REPLY x,INCR n,INCR n,SETRANGE big 300000 x,GET big,BLPOP none 0.001,MULTI,INCR n,EXEC,
		SUBSCRIBE a b,PING,SUBSCRIBE,UNSUBSCRIBE a b,
		CLIENT REPLY ON,CLIENT REPLY OFF,RESET,CLIENT REPLY SKIP,RESET,INCR n,CLIENT REPLY SKIP,what,INCR n,QUIT,`
	replies := func(socket string) string {
		conn, err := net.Dial("unix", socket)
		if err != nil {
			t.Fatal(err)
		}
		defer conn.Close()
		conn.SetDeadline(time.Now().Add(time.Minute))
		io.WriteString(conn, strings.ReplaceAll(requests, ",", "\r\n"))
		all, err := io.ReadAll(conn)
		if err != nil {
			t.Fatal(err)
		}
		return string(all)
	}
	if got, want := replies(socket), replies(live.Socket); got != want {
		t.Errorf("\n got %.500q\nwant %.500q", got, want)
	}
}
