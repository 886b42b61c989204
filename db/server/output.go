package server

import (
	"context"
	"net"
	"sync"

	"github.com/redisds/redisds/db/internal/resp"
)

// An output sends a client's replies, and never makes its caller wait for the client.
type output struct {
	conn   net.Conn
	socket socket

	progress chan struct{} // has a value after each write of the background goroutine

	mu     sync.Mutex
	queue  [][]byte // chunks for the background goroutine
	unread int      // the bytes in queue and in the current write; the goroutine runs until this is 0
	err    error    // why a write failed
}

// flush takes the full chunks of replies, and the last chunk too if all is set. It sends as
// much as the socket takes at once, and leaves the rest to a goroutine. It returns the number
// of bytes that are still to be sent.
func (o *output) flush(replies *resp.Writer, all bool) (unread int, err error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	replies.Take(all, o.send)
	return o.unread, o.err
}

// send writes a chunk or queues it. It joins small chunks in the queue, so that they do not
// each keep their whole capacity alive.
func (o *output) send(chunk []byte) {
	rest := chunk
	if o.unread == 0 && len(rest) > 0 {
		rest = rest[o.socket.writeNow(rest):]
	}
	if len(rest) == 0 || o.err != nil {
		resp.Free(chunk)
		return
	}
	if o.unread == 0 {
		go o.writeQueue()
	}
	o.unread += len(rest)
	switch last := len(o.queue) - 1; {
	case last >= 0 && len(rest) <= cap(o.queue[last])-len(o.queue[last]):
		o.queue[last] = append(o.queue[last], rest...)
		resp.Free(chunk)
	default:
		o.queue = append(o.queue, append(chunk[:0], rest...))
	}
}

func (o *output) writeQueue() {
	o.mu.Lock()
	defer o.mu.Unlock()
	for o.unread > 0 {
		p := o.queue[0]
		o.queue[0], o.queue = nil, o.queue[1:]
		o.mu.Unlock()
		_, err := o.conn.Write(p)
		resp.Free(p)
		o.mu.Lock()
		o.unread -= len(p)
		if err != nil {
			o.queue, o.unread, o.err = nil, 0, err
		}
		select {
		case o.progress <- struct{}{}:
		default:
		}
	}
}

// status returns the number of bytes that are still to be sent, and why a write failed.
func (o *output) status() (unread int, err error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.unread, o.err
}

// wait waits until at most limit bytes are still to be sent.
func (o *output) wait(ctx context.Context, limit int) error {
	for {
		unread, err := o.status()
		if unread <= limit {
			return err
		}
		select {
		case <-o.progress:
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}
