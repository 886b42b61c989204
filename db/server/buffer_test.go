package server

import (
	"bytes"
	"io"
	"net"
	"strings"
	"testing"

	"github.com/redisds/redisds/db/internal/clients"
	"github.com/redisds/redisds/db/internal/resp"
)

func TestAQueuedBatchIsNotOverwrittenByTheNext(t *testing.T) {
	ours, theirs := net.Pipe() // a write waits for its reader
	defer ours.Close()
	o := output{socket: opaque{ours}}
	var want []byte
	for _, letter := range []string{"a", "b"} {
		var c clients.Client
		text := strings.Repeat(letter, resp.ChunkSize)
		c.Replies.Status(text)
		want = append(want, "+"+text+"\r\n"...)
		o.flush(&c, true)
	}
	got := make([]byte, len(want))
	if _, err := io.ReadFull(theirs, got); err != nil || !bytes.Equal(got, want) {
		t.Errorf("got %.8q..., want %.8q...; error = %v", got, want, err)
	}
}

func TestRequestsThatWereReadLeaveTheBacklog(t *testing.T) {
	ours, theirs := net.Pipe()
	defer ours.Close()
	in := input{conn: ours, socket: opaque{ours}}
	for range 3 {
		const limit = 10
		stop := in.readAhead(limit, func(error) {})
		io.WriteString(theirs, "PING\r\n")
		stop()
		if _, err := io.ReadFull(&in, make([]byte, len("PING\r\n"))); err != nil {
			t.Fatal(err)
		}
	}
}
