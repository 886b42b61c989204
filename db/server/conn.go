package server

import (
	"cmp"
	"context"
	"errors"
	"io"
	"net"
	"runtime/debug"
	"strings"
	"sync/atomic"
	"time"

	"github.com/redisds/redisds/db/command"
	"github.com/redisds/redisds/db/internal/clients"
	"github.com/redisds/redisds/db/internal/resp"
)

// A refusal is an error that is sent to the client before its connection is closed. Its
// text starts with a code, such as ERR.
type refusal string

func (r refusal) Error() string { return string(r) }

// A conn is one connection. Unless a method says otherwise, only the goroutine
// that runs serve may call it.
type conn struct {
	server  *Server
	net     net.Conn
	socket  socket
	client  clients.Client
	session *command.Session

	ctx     context.Context // ends when the connection is killed or the server is closed
	kill    context.CancelFunc
	tooSlow atomic.Bool // it was killed for its unread messages

	in       input
	requests *requestReader
	out      output

	replied     resp.Mark // where the reply of the running command starts
	queuedBytes int       // the size of the requests that MULTI has queued
	working     bool      // it holds Server.working
}

func newConn(s *Server, nc net.Conn) *conn {
	c := &conn{server: s, net: nc, socket: socketOf(nc), session: command.NewSession(s.db)}
	c.session.UseScripts(s.options.Scripts)
	c.ctx, c.kill = context.WithCancel(s.ctx)
	c.in = input{conn: nc, socket: c.socket}
	c.out = output{socket: c.socket, progress: make(chan struct{}, 1)}
	c.requests = newRequestReader(c)

	c.client.Server, c.client.Conn, c.client.Started, c.client.Intercept = s.shared, c, time.Now(), s.options.Intercept
	c.client.Addr, c.client.LocalAddr = addressText(nc.RemoteAddr()), addressText(nc.LocalAddr())
	if local, ok := nc.LocalAddr().(*net.UnixAddr); ok {
		c.client.Unix, c.client.Addr, c.client.LocalAddr = true, local.Name+":0", local.Name+":0"
	}
	c.client.Reset()
	c.client.Publish()
	clients.Attach(c.session, &c.client)
	return c
}

func addressText(a net.Addr) string {
	if a == nil {
		return "?:0"
	}
	return a.String()
}

// serve runs the connection until it ends. If err is not nil, serve runs no request,
// and only sends that error.
func (c *conn) serve(err error) {
	defer closeWhenDone(c.ctx, c.net.Close)()
	if err == nil {
		err = c.runRequests()
		c.session.Close()
		c.server.shared.StopMessages(&c.client)
		c.client.Quitting = true
		c.client.Publish()
	}
	c.finish(err)
}

// runRequests reads and runs requests. It returns nil after QUIT, and otherwise the
// error that stopped it.
func (c *conn) runRequests() (err error) {
	defer func() {
		// As in net/http, a fault in one request does not end the whole program.
		if cause := recover(); cause != nil {
			c.server.options.ErrorLog.Printf("server: panic in %s: %v\n%s", c.client.Command, cause, debug.Stack())
			c.client.Replies.Rewind(c.replied)
			err = refusal("ERR internal error; see the server's log")
		}
	}()
	for err == nil && !c.client.Quitting {
		err = c.runBatch()
	}
	return err
}

// runBatch reads some requests and runs them. Their keys are prefetched first, so that the
// cache misses of a pipeline overlap.
func (c *conn) runBatch() error {
	limits, authenticated := c.limits(), c.client.Authenticated
	batch, err := c.requests.next(limits)
	if err != nil {
		return err
	}
	if len(batch) > 1 && authenticated {
		c.client.Session.Prefetch(batch)
	}
	for i, args := range batch {
		if c.client.Authenticated != authenticated || c.queuedBytes > 0 && sizeOf(args) > c.limits().bytes {
			c.requests.putBack(i) // the request before has changed the limits
			return nil
		}
		if err := c.run(args); err != nil || c.client.Quitting {
			return err
		}
	}
	return nil
}

// isHTTP reports whether a command's name is really the start of a line of HTTP.
// A web page can make a browser send a request to any port, with commands in its
// body. Every such request has one of these lines before the body.
func isHTTP(name string) bool {
	return len(name) == 4 && strings.EqualFold(name, "POST") || len(name) == 5 && strings.EqualFold(name, "Host:")
}

func (c *conn) limits() limits {
	if !c.client.Authenticated {
		return beforeAuth
	}
	return afterAuth(c.server.options.MaxRequestBytes - c.queuedBytes)
}

// run runs one request and buffers its reply.
func (c *conn) run(args []string) error {
	if err := c.ctx.Err(); err != nil {
		return err
	}
	if err := c.startWork(); err != nil {
		return err
	}
	replies := &c.client.Replies
	err := c.client.Session.Run(c.ctx, args)
	if err != nil && isHTTP(args[0]) {
		c.kill()
	}
	if err != nil && (c.ctx.Err() != nil || errors.Is(err, c.in.err)) {
		// The connection was killed, or the input ended while the command was blocked.
		replies.Rewind(c.replied)
		return cmp.Or(c.ctx.Err(), c.in.err)
	}
	if c.client.Silence != clients.NotSilent && c.client.DropsReply(err != nil) {
		replies.Rewind(c.replied)
	}
	c.replied = replies.Mark()
	if c.client.Queued > 0 {
		c.queuedBytes += sizeOf(args)
	} else {
		c.queuedBytes = 0
	}
	if replies.Closed() >= batchSize {
		return c.flushAndPause(false)
	}
	return nil
}

// Read supplies the bytes for the request parser. It is called only when no complete
// request is left, and it may wait for a long time. So it first sends the buffered
// replies.
func (c *conn) Read(p []byte) (int, error) {
	if err := c.flushAndPause(true); err != nil {
		return 0, err
	}
	c.stopWork()
	return c.in.Read(p)
}

// flush sends the buffered replies. Unless all is set, it keeps those that do not fill a chunk.
func (c *conn) flush(all bool) (unread int, err error) {
	c.client.Publish() // before the reply is sent, so that CLIENT LIST already shows its effect
	unread, err = c.out.flush(&c.client, all)
	c.replied = c.client.Replies.Mark()
	return unread, err
}

// flushAndPause sends the buffered replies. If too many are unread, it waits for the
// client to read some, and meanwhile stores the client's further requests.
func (c *conn) flushAndPause(all bool) error {
	unread, err := c.flush(all)
	limits := c.limits()
	if !all && unread+resp.ChunkSize > limits.unread {
		unread, err = c.flush(true) // no reply is kept back during a pause
	}
	if err != nil || unread <= limits.unread {
		return err
	}
	c.stopWork()
	ctx, giveUp := context.WithCancelCause(c.ctx)
	defer giveUp(nil)
	stop := c.in.readAhead(limits.bytes, func(err error) {
		if err != io.EOF { // a client that has stopped writing may still read
			giveUp(err)
		}
	})
	defer stop()
	return c.out.wait(ctx, limits.unread)
}

// Watch implements [clients.Conn].
func (c *conn) Watch(giveUp func(error)) (stop func()) {
	_, _ = c.flush(true) // if the connection is broken, reading fails too
	c.stopWork()
	return c.in.readAhead(c.limits().bytes, giveUp)
}

// Kill implements [clients.Conn].
func (c *conn) Kill() { c.kill() }

// Gone implements [clients.Conn].
func (c *conn) Gone() bool {
	gone := c.socket.hungUp()
	if gone {
		c.kill()
	}
	return gone
}
