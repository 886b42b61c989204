package server_test

import (
	"io"
	"net"
	"strings"
	"testing"

	"github.com/redisds/redisds/db/server"
)

func TestAClientCountsUntilItsLastReplyIsSent(t *testing.T) {
	for _, ending := range []string{"QUIT", "*x", "CLIENT KILL ID 1 SKIPME no"} {
		r := newRig(t, server.Options{MaxClients: 2})
		leaver, other := r.connect(), r.connect()
		leaver.send("PING\r\n" + ending + "\r\n")
		other.await("CLIENT LIST ID 1", " flags=c ")
		r.connect().play("PING -> -ERR max number of clients reached")
		other.play("CLIENT KILL ID 1 -> :1")
		r.connect().play("PING -> +PONG")
		if _, err := io.ReadAll(leaver); err != nil {
			t.Errorf("after %s, the connection is still open: %v", ending, err)
		}
	}
}

func TestAHalfClosedClientCountsUntilItHasRead(t *testing.T) {
	r := newRig(t, server.Options{}).listen("unix", nil)
	leaver, value := r.connect(), strings.Repeat("v", 4<<20)
	r.db.Set("k", value, 0)
	leaver.send("GET k\r\n")
	leaver.Conn.(*net.UnixConn).CloseWrite()
	other := r.connect()
	other.await("CLIENT LIST ID 1", " flags=cU ")
	leaver.expect(value)
	leaver.expectEnd()
	other.play("CLIENT KILL ID 1 -> :0")
}
