package server

import (
	"errors"
	"net"
	"os"
	"time"

	"github.com/redisds/redisds/db/internal/resp"
)

// An input is the bytes that a client sends.
type input struct {
	conn   net.Conn
	socket socket

	// readAhead sets these. While it runs, they belong to its goroutine.
	backlog [][]byte // bytes that were read early, oldest first
	size    int      // the number of bytes in backlog
	err     error    // the error that ended the input after those bytes
}

// Read returns the bytes that were read early, and then those of the connection.
func (in *input) Read(p []byte) (int, error) {
	switch {
	case len(in.backlog) > 0:
		n := copy(p, in.backlog[0])
		in.size -= n
		in.backlog[0] = in.backlog[0][n:]
		if len(in.backlog[0]) == 0 {
			in.backlog[0], in.backlog = nil, in.backlog[1:]
		}
		return n, nil
	case in.err != nil:
		return 0, in.err
	}
	return in.socket.read(p)
}

const errBacklog = refusal("ERR too many requests are waiting behind a blocked command or unread replies")

// readAhead reads the connection in the background until stop is called. If the
// input ends first, or more than limit bytes are waiting, it calls ended.
func (in *input) readAhead(limit int, ended func(error)) (stop func()) {
	done := make(chan struct{})
	go func() {
		defer close(done)
		for in.err == nil {
			err := in.readMore()
			switch {
			case errors.Is(err, os.ErrDeadlineExceeded):
				return
			case in.size > limit:
				in.backlog, in.size, in.err = nil, 0, errBacklog
			default:
				in.err = err
			}
		}
		ended(in.err)
	}()
	return func() {
		// A deadline in the past ends a read that is waiting. If setting it fails, the
		// connection is closed, and the read has ended anyway.
		_ = in.conn.SetReadDeadline(time.Unix(1, 0))
		<-done
		_ = in.conn.SetReadDeadline(time.Time{})
		if last := len(in.backlog) - 1; last >= 0 && len(in.backlog[last]) == 0 {
			in.backlog = in.backlog[:last]
		}
	}
}

// readMore reads once, into the last chunk of the backlog. Chunks start small,
// since a blocked client usually sends nothing.
func (in *input) readMore() error {
	last := len(in.backlog) - 1
	if last < 0 || len(in.backlog[last]) == cap(in.backlog[last]) {
		in.backlog = append(in.backlog, make([]byte, 0, min(max(in.size, 64), resp.ChunkSize)))
		last++
	}
	chunk := in.backlog[last]
	n, err := in.conn.Read(chunk[len(chunk):cap(chunk)])
	in.backlog[last] = chunk[:len(chunk)+n]
	in.size += n
	return err
}
