package server

import (
	"context"
	"errors"
	"io"
	"time"
)

// A connection ends in two steps. While replies are unsent, its client stays on the list,
// as in Redis. So it counts toward MaxClients, and CLIENT KILL can find it.
//
// Then comes the farewell. Closing a TCP socket with unread input resets the connection,
// and the client could lose its last reply. So the client gets a moment to close first.
// A client that was never admitted has only a farewell, in which it is told why. Those
// connections are on no list, so their number and their time are limited.
const (
	maxFarewells = 128
	refusalTime  = 10 * time.Second // for a refused client to read its last replies
	lingerTime   = time.Second      // for a client to close its side
)

// finish sends the last replies, and then the error if it is a refusal. It closes the
// connection.
func (c *conn) finish(err error) {
	var r refusal
	if errors.As(err, &r) {
		c.client.Replies.Error(r)
		_ = c.net.SetDeadline(time.Now().Add(refusalTime)) // for reads too, since a TLS handshake reads
	}
	if c.ctx.Err() == nil {
		_, _ = c.out.flush(&c.client, true)
	}
	c.stopWork()
	if c.tooSlow.Load() {
		c.server.options.ErrorLog.Printf("server: client %d (%s) was disconnected, since it left %d MiB of messages unread", c.client.ID, c.client.Addr, maxUnreadMessages>>20)
	}

	// Discard further input. The client may be in the middle of a long write, and will
	// read only after that.
	c.in.backlog = nil
	drained := make(chan struct{})
	go func() {
		defer close(drained)
		_, _ = io.Copy(io.Discard, c.net)
	}()
	if admitted := c.client.ID != 0; admitted {
		c.waitUntilSent()
		c.server.shared.Remove(&c.client)
	}
	select {
	case c.server.farewells <- struct{}{}:
		c.farewell(drained)
		<-c.server.farewells
	default:
	}
	c.kill()
	c.waitUntilSent()
	<-drained
}

// waitUntilSent waits until no reply is left to send. A kill ends the wait too, since
// it makes the write fail.
func (c *conn) waitUntilSent() { _ = c.out.wait(context.Background(), 0) }

func (c *conn) farewell(drained <-chan struct{}) {
	c.waitUntilSent()
	if half, ok := c.net.(interface{ CloseWrite() error }); ok && half.CloseWrite() == nil {
		select {
		case <-drained:
		case <-time.After(lingerTime):
		}
	}
}
