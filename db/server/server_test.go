package server_test

import (
	"errors"
	"io"
	"log"
	"net"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/server"
	"github.com/redisds/redisds/internal/mem/footprint"
)

func TestBothProtocols(t *testing.T) {
	onEachTransport(t, server.Options{}, func(t *testing.T, r *rig) {
		c := r.connect()
		c.play(`
			HSET h "a b" '1' -> :1
			ZADD z 1.5 m -> :1
			HGETALL h -> *2 a b 1
			GET none -> $-1
			HELLO 4 -> -NOPROTO unsupported protocol version
			HELLO 3 SETNAME me -> %7 server redis version 7.2.0 proto :3 id :1 mode standalone role master modules *0
			HGETALL h -> %1 a b 1
			ZRANGE z 0 -1 WITHSCORES -> *1 *2 m ,1.5
			SMEMBERS none -> ~0
			GET none -> _
			EVAL x 0 -> -ERR unknown command 'EVAL'...
			SELECT 1 -> +OK
			MULTI -> +OK
			CLIENT GETNAME -> +QUEUED
			EXEC -> *1 me
			MULTI -> +OK
			RESET -> +RESET
			CLIENT GETNAME -> $-1
			HGETALL h -> *2 a b 1`)
		c.send("QUIT\r\nDEL h\r\n")
		c.expect("+OK")
		c.expectEnd()
		r.connect().play("EXISTS h -> :1")
	})
}

// The client writes far more than the sockets can hold before it reads anything.
func TestALongPipeline(t *testing.T) {
	onEachTransport(t, server.Options{}, func(t *testing.T, r *rig) {
		const n = 8000
		c, padding := r.connect(), strings.Repeat("p", 1000)
		c.send(strings.Repeat(request("INCR", "n")+request("ECHO", padding), n))
		for i := range n {
			c.expect(":" + strconv.Itoa(i+1))
			c.expect(padding)
		}
	})
}

func TestAPipelineOfReads(t *testing.T) {
	r := newRig(t, server.Options{})
	c := r.connect()
	c.play("MSET a 1 b 2 -> +OK\nRPUSH l x -> :1")
	const rounds = 100
	c.send(strings.Repeat("GET a\r\nget none\r\nGET l\r\nGET b\r\n", rounds) + "SET a 3\r\nGET a\r\nGET a b\r\n" +
		"MULTI\r\nGET a\r\nGET b\r\nEXEC\r\nSELECT 1\r\nGET a\r\nGET b\r\n*x\r\n")
	for range rounds {
		for _, want := range []string{"1", "$-1", "-WRONGTYPE...", "2"} {
			c.expect(want)
		}
	}
	for _, want := range []string{"+OK", "3", "-ERR wrong number...", "+OK", "+QUEUED", "+QUEUED", "*2 3 2", "+OK", "$-1", "$-1", "-ERR Protocol..."} {
		c.expect(want)
	}
	if stats := r.connect().do("INFO stats"); !strings.Contains(stats, "keyspace_hits:303\r\nkeyspace_misses:102\r\n") {
		t.Errorf("the lookups were miscounted:\n%s", stats)
	}
}

func TestAClientThatStopsWritingGetsItsReplies(t *testing.T) {
	c := newRig(t, server.Options{}).listen("tcp", nil).connect()
	value := strings.Repeat("v", 1<<20)
	c.send(request("SET", "k", value) + strings.Repeat("GET k\r\n", 10))
	c.Conn.(*net.TCPConn).CloseWrite()
	c.expect("+OK")
	for range 10 {
		c.expect(value)
	}
	c.expectEnd()
}

func TestBlocking(t *testing.T) {
	onEachTransport(t, server.Options{}, func(t *testing.T, r *rig) {
		waiter, other := r.connect(), r.connect()
		id := waiter.do("CLIENT ID")[1:]
		waiter.send("PING\r\nBLPOP q 0\r\nECHO before\r\n")
		waiter.expect("+PONG") // the wait does not delay this
		waiter.send("ECHO during\r\n")
		other.play("RPUSH q job -> :1")
		for _, want := range []string{"*2 q job", "before", "during"} {
			waiter.expect(want)
		}
		for reason, want := range map[string]string{"TIMEOUT": "*-1", "ERROR": "-UNBLOCKED client unblocked via CLIENT UNBLOCK"} {
			waiter.send("BLPOP q 100\r\n")
			other.await("CLIENT LIST ID "+id, " flags=b")
			other.play("CLIENT UNBLOCK " + id + " " + reason + " -> :1")
			waiter.expect(want)
		}
		waiter.play("BLPOP q 0.001 -> *-1")
		other.play("CLIENT UNBLOCK " + id + " -> :0")

		waiter.send("BLPOP q 0\r\n")
		other.await("INFO clients", "blocked_clients:1")
		other.play("CLIENT KILL ID " + id + " -> :1\nRPUSH q job -> :1\nLLEN q -> :1")
		waiter.expectEnd()
	})
}

// The push comes right after the client disconnects, before any goroutine of the server has run.
func TestAClientThatHangsUpTakesNothing(t *testing.T) {
	onEachTransport(t, server.Options{}, func(t *testing.T, r *rig) {
		other := r.connect()
		for range 30 {
			waiter := r.connect()
			waiter.send("BLPOP q 0\r\n")
			other.await("INFO clients", "blocked_clients:1")
			waiter.Close()
			if _, isTCP := waiter.Conn.(*net.TCPConn); isTCP || runtime.GOOS == "windows" {
				other.await("INFO clients", "blocked_clients:0") // the server takes time to see the disconnection
			}
			err := r.db.Update(func(tx *db.Tx) error {
				q, err := tx.List("q")
				q.PushBack("job")
				return err
			})
			if err != nil {
				t.Fatal(err)
			}
			other.play("LPOP q -> job")
		}
		other.await("INFO clients", "connected_clients:1\r")
	})
}

func TestClientCommands(t *testing.T) {
	r := newRig(t, server.Options{})
	a, b := r.connect(), r.connect()
	a.play(`
		CLIENT SETNAME "a\nid=9" -> -ERR Client names cannot contain spaces, newlines or special characters.
		CLIENT SETNAME a -> +OK
		CLIENT SETINFO lib-name x -> +OK
		CLIENT SETINFO lib-ver 1 -> +OK
		SELECT 2 -> +OK
		MULTI -> +OK
		PING -> +QUEUED`)
	list := b.do("CLIENT LIST")
	for _, want := range []string{"id=1 addr=memory:1 laddr=memory:0 name=a ", " flags=x db=2 ", " multi=1 cmd=ping ", " lib-name=x lib-ver=1\nid=2 ", " cmd=client|list "} {
		if !strings.Contains(list, want) {
			t.Errorf("CLIENT LIST lacks %q:\n%s", want, list)
		}
	}
	b.play(`
		CLIENT KILL TYPE pubsub -> :0
		CLIENT KILL memory:9 -> -ERR No such client
		CLIENT KILL memory:1 -> +OK
		CLIENT LIST -> id=2 ...
		CLIENT KILL USER default -> :0
		CLIENT KILL USER default SKIPME no -> :1`)
	a.expectEnd()
	b.expectEnd()
}

func TestCloseLeavesNoGoroutine(t *testing.T) {
	o := server.Options{File: filepath.Join(t.TempDir(), "dump.rdb"), SaveInterval: time.Hour}
	onEachTransport(t, o, func(t *testing.T, r *rig) {
		idle, blocked, deaf, halfway := r.connect(), r.connect(), r.connect(), r.connect()
		blocked.send("BLPOP q 0\r\n")
		deaf.send(request("SET", "k", strings.Repeat("v", 1<<20)) + strings.Repeat("GET k\r\n", 10) + "SET done 1\r\n")
		halfway.send("*2\r\n$3\r\nGET\r\n$5\r\nk")
		idle.await("INFO clients", "blocked_clients:1")
		idle.await("EXISTS done", ":1")
		r.server.Close()

		// A goroutine may need a moment to return after it has reported that it is done.
		stacks := make([]byte, 1<<20)
		for end := time.Now().Add(10 * time.Second); ; time.Sleep(time.Millisecond) {
			all := string(stacks[:runtime.Stack(stacks, true)])
			if !strings.Contains(all, "db/server.") {
				break
			}
			if time.Now().After(end) {
				t.Fatalf("goroutines are left:\n%s", all)
			}
		}
		idle.expectEnd()
		blocked.expectEnd()
		if _, err := r.server.Dial(t.Context(), "", ""); !errors.Is(err, server.ErrClosed) {
			t.Errorf("Dial gave %v", err)
		}
		if err := r.db.Set("the DB", "stays open", 0); err != nil {
			t.Error(err)
		}
	})
}

// A failingListener returns its errors in turn.
type failingListener struct {
	net.Listener
	errs   []error
	closed bool
}

func (l *failingListener) Accept() (net.Conn, error) {
	err := l.errs[0]
	l.errs = l.errs[1:]
	return nil, err
}

func (l *failingListener) Close() error {
	l.closed = true
	return nil
}

func TestServeOutlivesATemporaryError(t *testing.T) {
	r := newRig(t, server.Options{ErrorLog: log.New(io.Discard, "", 0)})
	l := &failingListener{errs: []error{&net.DNSError{IsTemporary: true}, io.ErrClosedPipe}}
	if err := r.server.Serve(l); !errors.Is(err, io.ErrClosedPipe) || !l.closed {
		t.Errorf("Serve gave %v, and closed is %t", err, l.closed)
	}
	r.server.Close()
	if err := r.server.Serve(l); err != server.ErrClosed {
		t.Errorf("after Close, Serve gave %v", err)
	}
}

func TestEachGetOfAPipelineCountsAsACommand(t *testing.T) {
	c := newRig(t, server.Options{}).connect()
	c.send(strings.Repeat("GET k\r\n", 5))
	for range 5 {
		c.expect("$-1")
	}
	if stats := c.do("INFO stats"); !strings.Contains(stats, "total_commands_processed:5\r\n") {
		t.Errorf("the commands were miscounted:\n%s", stats)
	}
}

func TestResetEndsAWatch(t *testing.T) {
	newRig(t, server.Options{}).connect().play(`
		WATCH k -> +OK
		RESET -> +RESET
		SET k v -> +OK
		MULTI -> +OK
		EXEC -> *0`)
}

func TestAClosedConnectionLeavesNoWatch(t *testing.T) {
	const keySize = 4 << 20
	r := newRig(t, server.Options{})
	c, before := r.connect(), footprint.LiveHeap()
	c.send(request("WATCH", strings.Repeat("k", keySize)))
	c.expect("+OK")
	r.server.Close()
	if after := footprint.LiveHeap(); after > before+keySize/2 {
		t.Errorf("the heap went from %d bytes to %d", before, after)
	}
}
