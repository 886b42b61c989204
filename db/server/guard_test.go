package server_test

import (
	"io"
	"net"
	"strings"
	"testing"

	"github.com/redisds/redisds/db/server"
)

func TestPassword(t *testing.T) {
	r := newRig(t, server.Options{Password: "secret"})
	r.db.Set("k", "v", 0)
	c := r.connect()
	c.send("GET k\r\nGET k\r\n")
	c.expect("-NOAUTH Authentication required.")
	c.expect("-NOAUTH Authentication required.")
	c.play(`
		MULTI -> -NOAUTH...
		COMMAND -> -NOAUTH...
		HELLO 3 -> -NOAUTH HELLO must be called...
		AUTH secre -> -WRONGPASS...
		AUTH "" -> -WRONGPASS...
		AUTH bob secret -> -WRONGPASS...
		HELLO 3 AUTH default secrets -> -WRONGPASS...
		GET k -> -NOAUTH...
		AUTH secret -> +OK
		GET k -> v
		RESET -> +RESET
		GET k -> -NOAUTH...
		HELLO 3 AUTH default secret -> %7 ...
		GET k -> v`)

	// The larger limits apply to the request right after AUTH.
	c = r.connect()
	c.send(request("AUTH", "secret") + request("SET", "k", strings.Repeat("v", 20_000)))
	c.expect("+OK")
	c.expect("+OK")
}

func TestRefusedRequests(t *testing.T) {
	long := strings.Repeat("1", 70_000)
	onEachTransport(t, server.Options{Password: "secret", MaxRequestBytes: 100_000}, func(t *testing.T, r *rig) {
		bystander := r.connect()
		for _, test := range []struct {
			auth       bool
			sent, want string
		}{
			{false, "*11\r\n", "unauthenticated multibulk length"},
			{false, "*1\r\n$16385\r\n", "unauthenticated bulk length"},
			{true, "*2147483648\r\n", "invalid multibulk length"},
			{true, "*1\n", "invalid multibulk length"},
			{true, "*1\r\n$536870913\r\n", "invalid bulk length"},
			{true, "*1\r\n$-1\r\n", "invalid bulk length"},
			{true, "*1\r\n\r\n", `expected '$', got '\r'`},
			{true, "*1\r\n$1\r\nab\r\n", "a bulk string is longer than its stated length"},
			{true, "GET \"k\r\n", "unbalanced quotes in request"},
			{true, long, "too big inline request"},
			{true, "*" + long, "too big mbulk count string"},
			{true, "*1\r\n$" + long, "too big bulk count string"},
			{true, request("MSET", "a", long, "b", long), "the request or the transaction is larger..."},
			{true, "*9999\r\n" + strings.Repeat("$0\r\n\r\n", 9999), "the request or the transaction is larger..."},
		} {
			c := r.connect()
			if test.auth {
				c.play("AUTH secret -> +OK")
			}
			c.send(test.sent)
			c.expect("-ERR Protocol error: " + test.want)
			c.expectEnd()
		}
		bystander.play("AUTH secret -> +OK\nDBSIZE -> :0")
	})
}

func TestATransactionCountsAsOneRequest(t *testing.T) {
	c, set := newRig(t, server.Options{MaxRequestBytes: 1000}).connect(), "SET k "+strings.Repeat("v", 600)
	c.play("MULTI -> +OK\n" + set + " -> +QUEUED\nEXEC -> *1 +OK\n" +
		"MULTI -> +OK\n" + set + " -> +QUEUED\n" + set + " -> -ERR Protocol error: the request or the transaction...")
	c.expectEnd()
}

func TestRequestsBehindABlockedCommandAreLimited(t *testing.T) {
	onEachTransport(t, server.Options{MaxRequestBytes: 100_000}, func(t *testing.T, r *rig) {
		c := r.connect()
		c.send("BLPOP q 0\r\n" + strings.Repeat("PING\r\n", 100_000))
		c.expect("-ERR too many requests are waiting...")
		c.expectEnd()
		r.connect().play("RPUSH q job -> :1\nLLEN q -> :1")
	})
}

func TestCommandsPauseWhileRepliesAreUnread(t *testing.T) {
	const n = 80
	r := newRig(t, server.Options{})
	deaf, other, value := r.connect(), r.connect(), strings.Repeat("v", 1<<20)
	r.db.Set("k", value, 0)
	deaf.send(strings.Repeat("INCR n\r\nGET k\r\n", n))
	other.await("GET n", "64")
	deaf.send("PING\r\n") // once the server has read this, it must not have run any more commands
	other.play("GET n -> 64")
	for range n {
		deaf.expect(":...")
		deaf.expect(value)
	}
	deaf.expect("+PONG")
}

func TestUnreadRepliesBeforeAuthAreLimited(t *testing.T) {
	c := newRig(t, server.Options{Password: "secret"}).connect()
	c.send(strings.Repeat("PING\r\n", 100_000))
	all, _ := io.ReadAll(c)
	if len(all) > 200_000 || !strings.Contains(string(all), "-ERR too many requests are waiting") {
		t.Errorf("got %d bytes, ending in %q", len(all), all[max(len(all)-100, 0):])
	}
}

func TestMaxClients(t *testing.T) {
	onEachTransport(t, server.Options{MaxClients: 2}, func(t *testing.T, r *rig) {
		a, b := r.connect(), r.connect()
		a.play("PING -> +PONG")
		b.play("PING -> +PONG")
		extra := r.connect()
		extra.play("PING -> -ERR max number of clients reached")
		extra.expectEnd()
		b.Close()
		a.await("INFO clients", "connected_clients:1\r")
		r.connect().play("PING -> +PONG")
	})
}

func TestHTTPRunsNothing(t *testing.T) {
	r := newRig(t, server.Options{})
	for _, head := range []string{"POST / HTTP/1.1\r\n", "GET / HTTP/1.1\r\nHost: localhost\r\n", "PUT / HTTP/1.1\r\nhost: localhost\r\n"} {
		c := r.connect()
		c.send(head + "\r\nSET k v\r\n")
		c.expectEnd()
	}
	r.connect().play("DBSIZE -> :0")
}

// A distantListener claims that its connections come from another machine.
type distantListener struct{ net.Listener }

type distantConn struct{ net.Conn }

func (l distantListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	return distantConn{conn}, err
}

func (distantConn) RemoteAddr() net.Addr { return &net.TCPAddr{IP: net.IPv4(192, 0, 2, 1), Port: 1} }

func TestOtherMachinesNeedAPassword(t *testing.T) {
	distant := func(l net.Listener) net.Listener { return distantListener{l} }
	c := newRig(t, server.Options{}).listen("tcp", distant).connect()
	c.play("PING -> -DENIED...")
	c.expectEnd()
	newRig(t, server.Options{Password: "secret"}).listen("tcp", distant).connect().play("AUTH secret -> +OK")
}
