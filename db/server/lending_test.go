package server_test

import (
	"strings"
	"testing"
	"time"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/server"
)

func TestLaterRequestsDoNotChangeWhatAConnectionKeeps(t *testing.T) {
	onEachTransport(t, server.Options{}, func(t *testing.T, r *rig) {
		c, other := r.connect(), r.connect()
		overwrite := request("EXISTS", strings.Repeat("x", 200))
		for _, args := range [][]string{{"CLIENT", "SETNAME", "name"}, {"CLIENT", "SETINFO", "LIB-NAME", "library"}, {"WATCH", "list"}} {
			c.send(request(args...))
			c.expect("+OK")
			c.send(overwrite)
			c.expect(":0")
		}
		c.send(request("BLPOP", "none", "list", "0"))
		other.await("CLIENT LIST", "flags=b")
		c.send(overwrite)
		other.play("RPUSH list a -> :1")
		c.expect("*2 list a")
		c.expect(":0")
		c.play("MULTI -> +OK\nEXEC -> *-1\nCLIENT GETNAME -> name")
		if info := c.do("CLIENT INFO"); !strings.Contains(info, "lib-name=library ") {
			t.Errorf("CLIENT INFO gives %s", info)
		}
	})
}

func TestAnUnreadReplyKeepsItsLongString(t *testing.T) {
	onEachTransport(t, server.Options{}, func(t *testing.T, r *rig) {
		const rounds = 100 // more than a socket has room for
		text := func(i int) string { return strings.Repeat(string(rune('a'+i%26)), 100_000) }
		c := r.connect()
		for i := range rounds {
			c.send(request("SET", "k", text(i)) + request("GET", "k"))
		}
		for i := range rounds {
			c.expect("+OK")
			c.expect(text(i))
		}
	})
}

// This test can fail only under the race detector, which must see that a request comes after
// what its client did before, as it does for any other server in Go.
func TestAClientMaySetTheClockBetweenRequests(t *testing.T) {
	now := time.Unix(1_700_000_000, 0)
	d := newDB(t, db.Options{Interval: -1, Now: func() time.Time { return now }})
	c := newRigOn(t, d, server.Options{}).listen("tcp", nil).connect()
	c.play("SET k v EX 10 -> +OK")
	now = now.Add(time.Second)
	c.play("TTL k -> :9")
}
