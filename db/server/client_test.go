package server_test

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/server"
)

// A rig is a server, and one way to connect to it.
type rig struct {
	t      *testing.T
	db     *db.DB
	server *server.Server
	dial   func() (net.Conn, error)
}

func newDB(t *testing.T, o db.Options) *db.DB {
	d, err := db.New(o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { d.Close() })
	return d
}

// newRig starts a server that is reached in memory.
func newRig(t *testing.T, o server.Options) *rig { return newRigOn(t, newDB(t, db.Options{}), o) }

func newRigOn(t *testing.T, d *db.DB, o server.Options) *rig {
	r := &rig{t: t, db: d, server: server.New(d, o)}
	r.dial = func() (net.Conn, error) { return r.server.Dial(t.Context(), "", "") }
	t.Cleanup(func() { r.server.Close() })
	return r
}

// listen makes the rig connect through a new listener. wrap may replace that listener.
func (r *rig) listen(network string, wrap func(net.Listener) net.Listener) *rig {
	if runtime.GOARCH == "wasm" {
		r.t.Skip("no sockets here")
	}
	address := "127.0.0.1:0"
	if network == "unix" {
		dir, err := os.MkdirTemp("", "s") // a socket's path must be short
		if err != nil {
			r.t.Fatal(err)
		}
		r.t.Cleanup(func() { os.RemoveAll(dir) })
		address = filepath.Join(dir, "socket")
	}
	l, err := net.Listen(network, address)
	if err != nil {
		r.t.Fatal(err)
	}
	address = l.Addr().String()
	r.dial = func() (net.Conn, error) { return net.Dial(network, address) }
	if wrap != nil {
		l = wrap(l)
	}
	go r.server.Serve(l)
	return r
}

// onEachTransport runs a test in memory, on a Unix socket and on TCP.
func onEachTransport(t *testing.T, o server.Options, test func(*testing.T, *rig)) {
	t.Run("memory", func(t *testing.T) { test(t, newRig(t, o)) })
	for _, network := range []string{"unix", "tcp"} {
		t.Run(network, func(t *testing.T) { test(t, newRig(t, o).listen(network, nil)) })
	}
}

type client struct {
	net.Conn
	t  *testing.T
	in *bufio.Reader
}

func (r *rig) connect() *client {
	conn, err := r.dial()
	if err != nil {
		r.t.Fatal(err)
	}
	r.t.Cleanup(func() { conn.Close() })
	conn.SetDeadline(time.Now().Add(time.Minute))
	return &client{conn, r.t, bufio.NewReader(conn)}
}

func request(args ...string) string {
	text := fmt.Sprintf("*%d\r\n", len(args))
	for _, arg := range args {
		text += fmt.Sprintf("$%d\r\n%s\r\n", len(arg), arg)
	}
	return text
}

func (c *client) send(text string) {
	c.t.Helper()
	if _, err := io.WriteString(c, text); err != nil {
		c.t.Fatal(err)
	}
}

// read returns one reply on one line. A bulk string is shown without its length.
func (c *client) read() string {
	c.t.Helper()
	line, err := c.in.ReadString('\n')
	if err != nil {
		c.t.Fatalf("after %q: %v", line, err)
	}
	line = strings.TrimSuffix(line, "\r\n")
	n, _ := strconv.Atoi(line[1:])
	switch kind := line[0]; {
	case (kind == '$' || kind == '=') && n >= 0:
		text := make([]byte, n+2)
		if _, err := io.ReadFull(c.in, text); err != nil {
			c.t.Fatal(err)
		}
		return string(text[:n])
	case kind == '%':
		n *= 2
	case kind != '*' && kind != '~' && kind != '>':
		n = 0
	}
	for range n {
		line += " " + c.read()
	}
	return line
}

func (c *client) do(line string) string {
	c.t.Helper()
	c.send(line + "\r\n")
	return c.read()
}

// expect reads a reply and compares it with want. If want ends in "...", only the start
// is compared.
func (c *client) expect(want string) {
	c.t.Helper()
	got := c.read()
	if start, open := strings.CutSuffix(want, "..."); got != want && !(open && strings.HasPrefix(got, start)) {
		c.t.Fatalf("\n got %.200s\nwant %.200s", got, want)
	}
}

// play runs a script with a line "command -> reply" for each step.
func (c *client) play(script string) {
	c.t.Helper()
	for line := range strings.Lines(strings.TrimSpace(script)) {
		command, want, _ := strings.Cut(strings.TrimSpace(line), " -> ")
		c.send(command + "\r\n")
		c.expect(want)
	}
}

func (c *client) expectEnd() {
	c.t.Helper()
	if b, err := c.in.ReadByte(); err == nil || os.IsTimeout(err) {
		c.t.Fatalf("the connection is still open: read %q, %v", b, err)
	}
}

// await repeats a command until its reply contains the given text.
func (c *client) await(command, text string) {
	c.t.Helper()
	for !strings.Contains(c.do(command), text) { // the connection's deadline ends this
		time.Sleep(100 * time.Microsecond)
	}
}
