package script_test

import (
	"bufio"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/redisds/redisds/db/script"
	"github.com/redisds/redisds/db/server"
)

// connect returns a function that sends an inline command, and returns the first line of its reply.
func connect(t *testing.T, s *server.Server) func(line string) string {
	conn, err := s.Dial(t.Context(), "", "")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close() })
	in := bufio.NewReader(conn)
	return func(line string) string {
		fmt.Fprintf(conn, "%s\r\n", line)
		reply, _ := in.ReadString('\n')
		return strings.TrimSpace(reply)
	}
}

func TestCloseEndsAnEndlessScript(t *testing.T) {
	t.Parallel()
	d := newDB(t)
	s := server.New(d, server.Options{Scripts: script.New(script.Options{BusyAfter: time.Millisecond})})
	runner, other := connect(t, s), connect(t, s)
	go runner(`EVAL "redis.call('set', 'k', 'v') while true do end" 0`)
	for !strings.HasPrefix(other("PING"), "-BUSY") {
	}
	if got := connect(t, s)("HELLO 3"); got != "%7" {
		t.Errorf("a new client's HELLO gave %s", got)
	}
	if got := other("QUIT"); got != "+OK" {
		t.Errorf("QUIT gave %s", got)
	}
	if err := s.Close(); err != nil {
		t.Fatal(err)
	}
	if got, err := d.Get("k"); got != "v" {
		t.Errorf("the key has %q, %v", got, err)
	}
}

// A server keeps a long word of a request without a copy. A script may store one word many times.
func TestLongArgumentsAreNotShared(t *testing.T) {
	s := server.New(newDB(t), server.Options{Scripts: script.New(script.Options{})})
	defer s.Close()
	send := connect(t, s)
	const source = `local s = ('x'):rep(2^18) redis.call('set', 'a', s) redis.call('set', 'b', s) local got = redis.call('get', 'a') ` +
		`redis.call('setrange', 'a', 0, 'y') redis.call('set', 'a', ('z'):rep(2^18)) return {ok = s:sub(1, 1) .. got:sub(1, 1) .. redis.call('getrange', 'b', 0, 0)}`
	if got := send(`EVAL "` + source + `" 0`); got != "+xxx" {
		t.Errorf("got %s", got)
	}
}
