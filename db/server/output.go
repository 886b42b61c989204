package server

import (
	"context"
	"sync"

	"github.com/redisds/redisds/db/internal/clients"
	"github.com/redisds/redisds/db/internal/resp"
)

// batchSize is the size at which replies are sent, even in the middle of a pipeline. It is
// about what a socket has room for.
const batchSize = 192 << 10

// An output sends a client's replies, and never makes its caller wait for the client.
type output struct {
	socket socket

	progress chan struct{} // has a value after each write of the background goroutine

	mu     sync.Mutex
	queue  []resp.Part // for the background goroutine
	copies bool        // the last part in queue is a copy, which may grow
	unread int         // the bytes in queue and in the current write; the goroutine runs until this is 0
	err    error       // why a write failed
	mailbox
}

// flush takes the closed parts of a client's replies. If all is set it takes the last part too,
// and then the held messages. It sends as much as the socket takes at once, and leaves the rest
// to a goroutine. It returns the number of bytes that are still to be sent.
func (o *output) flush(client *clients.Client, all bool) (unread int, err error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	parts := client.Replies.Take(all)
	sent := 0
	if o.unread == 0 && len(parts) > 0 {
		sent = o.socket.writeNow(parts)
	}
	for _, part := range parts {
		n := min(sent, len(part.Bytes))
		sent, part.Bytes = sent-n, part.Bytes[n:]
		o.enqueue(part)
	}
	clear(parts)
	if all {
		o.release(client.Reception())
	} else {
		o.holding = true // the parts may end inside a reply
	}
	return o.unread, o.err
}

// enqueue leaves a part to the goroutine. It copies a part that is small for its block, so that
// many small parts do not each keep a large block alive.
func (o *output) enqueue(part resp.Part) {
	if len(part.Bytes) == 0 || o.err != nil {
		part.Block.Release()
		return
	}
	if o.unread == 0 {
		go o.writeQueue()
	}
	o.unread += len(part.Bytes)
	if part.Block == nil && len(part.Bytes) >= resp.MinShared || part.Block != nil && 2*len(part.Bytes) >= cap(part.Block.Bytes) {
		o.queue, o.copies = append(o.queue, part), false
		return
	}
	if last := len(o.queue) - 1; last < 0 || !o.copies || len(o.queue[last].Bytes) >= resp.ChunkSize {
		o.queue, o.copies = append(o.queue, resp.Part{}), true
	}
	last := &o.queue[len(o.queue)-1]
	last.Bytes = append(last.Bytes, part.Bytes...)
	part.Block.Release()
}

func (o *output) writeQueue() {
	o.mu.Lock()
	defer o.mu.Unlock()
	for o.unread > 0 {
		n, size := 0, 0
		for ; n < len(o.queue) && size < 4*batchSize; n++ {
			size += len(o.queue[n].Bytes)
		}
		parts := o.queue[:n]
		o.queue = o.queue[n:]
		o.mu.Unlock()
		err := o.socket.write(parts)
		for _, part := range parts {
			part.Block.Release()
		}
		clear(parts)
		o.mu.Lock()
		o.unread -= size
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
