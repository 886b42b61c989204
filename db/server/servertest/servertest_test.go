package servertest_test

import (
	"bufio"
	"io"
	"net"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/server/servertest"
	"github.com/redisds/redisds/object"
)

type client struct {
	t    *testing.T
	conn net.Conn
	in   *bufio.Reader
}

func connect(t *testing.T, s *servertest.Server) client {
	t.Helper()
	conn, err := s.Dial(t.Context(), "", "")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close() })
	conn.SetDeadline(time.Now().Add(time.Minute))
	return client{t, conn, bufio.NewReader(conn)}
}

// expect sends a command whose reply is one line.
func (c client) expect(command, want string) {
	c.t.Helper()
	io.WriteString(c.conn, command+"\r\n")
	if got, err := c.in.ReadString('\n'); got != want+"\r\n" {
		c.t.Errorf("%s gave %q, %v, want %s", command, got, err, want)
	}
}

func expectInt(t *testing.T, s *servertest.Server, want int64, args ...string) {
	t.Helper()
	if got, _ := s.Do(args...).Int(); got != want {
		t.Errorf("%s gave %d, want %d", args, got, want)
	}
}

func inMemory(t *testing.T) *servertest.Server {
	return servertest.Start(t, servertest.Options{InMemory: true})
}

func TestStopAndRestart(t *testing.T) {
	for name, o := range map[string]servertest.Options{"port": {}, "memory": {InMemory: true}, "tls": {TLS: true}} {
		t.Run(name, func(t *testing.T) {
			if runtime.GOARCH == "wasm" && !o.InMemory {
				t.Skip("no sockets here")
			}
			o.Username, o.Password = "ada", "secret"
			s := servertest.Start(t, o)
			c, addr := connect(t, s), s.Addr()
			c.expect("INCR n", "-NOAUTH Authentication required.")
			c.expect("AUTH ada secret", "+OK")
			c.expect("INCR n", ":1")

			s.Stop()
			if _, err := c.in.ReadByte(); err == nil {
				t.Error("the connection is still open")
			}
			if _, err := s.Dial(t.Context(), "", ""); err == nil {
				t.Error("a stopped server accepts connections")
			}
			expectInt(t, s, 2, "INCR", "n")

			s.Restart()
			s.Restart()
			c = connect(t, s)
			c.expect("AUTH ada secret", "+OK")
			c.expect("INCR n", ":3")
			if s.Addr() != addr {
				t.Errorf("the address changed from %s to %s", addr, s.Addr())
			}
		})
	}
}

func TestTheServerEndsWithItsTest(t *testing.T) {
	var s *servertest.Server
	t.Run("inner", func(t *testing.T) { s = inMemory(t) })
	if _, err := s.Dial(t.Context(), "", ""); err == nil || s.DB().Set("k", "v", 0) != db.ErrClosed {
		t.Error("the server or its keyspace is still open")
	}
}

func TestAdvanceExpiresKeysAtOnce(t *testing.T) {
	s := servertest.Start(t, servertest.Options{InMemory: true, DB: db.Options{Encoding: object.Redis74(), Interval: -1}})
	start := time.Unix(1_700_000_000, 0)
	s.SetTime(start)
	other := s.NewSession()
	other.Do(t.Context(), "SELECT", "9")
	for i := range 3000 { // so few expire that sampling would miss them
		other.Do(t.Context(), "SET", strconv.Itoa(i), "v", "EX", strconv.Itoa(10+i%100))
	}
	s.Do("HSET", "h", "f", "v")
	s.Do("HEXPIRE", "h", "10", "FIELDS", "1", "f")
	s.Do("SET", "later", "v", "PX", "10001")

	s.Advance(10 * time.Second)
	if stats := s.DB().Stats(); stats.Expired != 31 || !s.Now().Equal(start.Add(10*time.Second)) {
		t.Errorf("%d keys have expired at %v", stats.Expired, s.Now())
	}
	expectInt(t, s, 1, "PTTL", "later")
	s.SetTime(start.Add(time.Hour))
	if left := s.DB().Stats().Databases; len(left) != 0 {
		t.Errorf("%v are left", left)
	}
}

func TestTheClockRunsUntilItIsSet(t *testing.T) {
	s := inMemory(t)
	s.Advance(time.Hour)
	before := time.Now()
	if now := s.Now().Add(-time.Hour); now.Before(before) || now.After(time.Now()) {
		t.Errorf("the clock is at %v", s.Now())
	}
}

func TestSetError(t *testing.T) {
	s := inMemory(t)
	c := connect(t, s)
	s.SetError("LOADING not\r\nyet")
	c.expect("PING", "-LOADING not  yet")
	expectInt(t, s, 1, "INCR", "n")
	s.SetError("READONLY no writes", "incr")
	c.expect("EXISTS n", ":1")
	c.expect("MULTI", "+OK")
	c.expect("INCR n", "-READONLY no writes")
	c.expect("EXEC", "-EXECABORT Transaction discarded because of previous errors.")
	s.SetError("ERR no name", "client getname")
	c.expect("CLIENT GETNAME", "-ERR no name")
	c.expect("CLIENT SETNAME a", "+OK")
	s.SetError("")
	c.expect("INCR n", ":2")
}

func TestScriptsAndMessages(t *testing.T) {
	s := inMemory(t)
	c := connect(t, s)
	c.expect(`EVAL "return 7" 0`, ":7")
	sha, _ := s.Do("SCRIPT", "LOAD", "return 8").Text()
	c.expect("EVALSHA "+sha+" 0", ":8")
	s.Restart()
	c = connect(t, s)
	c.expect("EVALSHA "+sha+" 0", "-NOSCRIPT No matching script. Please use EVAL.")
	c.expect("SUBSCRIBE news", "*3")
	expectInt(t, s, 1, "PUBLISH", "news", "hello")
}

// A recorder notes a failure instead of reporting it.
type recorder struct {
	testing.TB
	failed bool
}

func (r *recorder) Errorf(string, ...any) { r.failed = true }

func TestAnErrorOfDoFailsTheTest(t *testing.T) {
	r := &recorder{TB: t}
	s := servertest.Start(r, servertest.Options{InMemory: true})
	for _, line := range []string{"SET k", "HELLO 3", "CLIENT REPLY OFF", "SHUTDOWN", "SUBSCRIBE news"} {
		r.failed = false
		if s.Do(strings.Fields(line)...).Err() == nil || !r.failed {
			t.Errorf("%s did not fail", line)
		}
	}
}

func TestDoSeesTheServerAndIsNotCounted(t *testing.T) {
	s := inMemory(t)
	connect(t, s).expect("INCR n", ":1")
	s.Do("INCR", "n")
	info, _ := s.Do("INFO", "all").Text()
	for _, want := range []string{"connected_clients:1\r", "total_commands_processed:1\r", "cmdstat_incr:calls=1,"} {
		if !strings.Contains(info, want) {
			t.Errorf("INFO lacks %q:\n%s", want, info)
		}
	}
	expectInt(t, s, 1, "CLIENT", "KILL", "TYPE", "normal")
}

func BenchmarkStart(b *testing.B) {
	for name, o := range map[string]servertest.Options{"port": {}, "memory": {InMemory: true}, "tls": {TLS: true}} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				s := servertest.Start(b, o)
				s.Stop()
				s.DB().Close()
			}
		})
	}
}
