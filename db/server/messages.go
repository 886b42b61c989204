package server

import "github.com/redisds/redisds/db/internal/resp"

// A message, such as that of PUBLISH or an invalidation, comes from another goroutine at any
// time. While the connection is idle, it joins the output's queue at once. But it must not
// land inside a reply, nor overtake the reply that it follows from: a client that got an
// invalidation before the value would keep that value for ever. So while such replies are
// unsent, the output holds messages back, and the connection writes them between two replies.

// maxUnreadMessages is the number of bytes of unread messages from which a further message
// closes the connection. It is Redis's hard limit for a subscriber.
const maxUnreadMessages = 32 << 20

// A mailbox is the part of an output that is for messages. The output's lock guards it.
type mailbox struct {
	reception resp.Reception // as of the replies that the output has been given
	holding   bool
	held      []resp.Message
	heldSize  int
	queued    int // at most this many of the unread bytes are messages
}

// send queues or holds a message. It reports false if the client is too slow.
func (o *output) send(m resp.Message) bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.queued = min(o.queued, o.unread)
	switch {
	case o.queued+o.heldSize >= maxUnreadMessages:
		return false
	case o.holding:
		o.held, o.heldSize = append(o.held, m), o.heldSize+m.Size()
	default:
		o.enqueueMessage(m)
	}
	return true
}

func (o *output) enqueueMessage(m resp.Message) {
	for _, part := range m.Parts(o.reception) {
		o.queued += len(part.Bytes)
		o.enqueue(part)
	}
}

// release queues the held messages. The output must have all the replies so far.
func (o *output) release(r resp.Reception) {
	o.reception, o.holding = r, false
	for _, m := range o.held {
		o.enqueueMessage(m)
	}
	o.held, o.heldSize = nil, 0
}

// Send implements [clients.Conn].
func (c *conn) Send(m resp.Message) {
	if !c.out.send(m) {
		c.tooSlow.Store(true)
		c.kill()
	}
}

// Hold implements [clients.Conn].
func (c *conn) Hold() {
	c.out.mu.Lock()
	defer c.out.mu.Unlock()
	c.out.holding = true
}

// WriteHeld implements [clients.Conn].
func (c *conn) WriteHeld() {
	o := &c.out
	o.mu.Lock()
	held := o.held
	o.holding, o.held, o.heldSize = true, nil, 0
	o.mu.Unlock()
	for _, m := range held {
		c.client.Replies.Message(m, c.client.Reception())
	}
	c.replied = c.client.Replies.Mark()
}
