package server

import (
	"cmp"
	"context"
	"errors"
	"io"
	"net"
	"runtime/debug"
	"strings"
	"time"

	"github.com/redisds/redisds/db/command"
	"github.com/redisds/redisds/db/internal/clients"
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

	ctx  context.Context // ends when the connection is killed or the server is closed
	kill context.CancelFunc

	in       input
	requests *requestReader
	out      output

	gets        []string // "GET" and then the keys of the deferred GETs; see gets.go
	queuedBytes int      // the size of the requests that MULTI has queued
	working     bool     // it holds Server.working
}

func newConn(s *Server, nc net.Conn) *conn {
	c := &conn{server: s, net: nc, socket: socketOf(nc), session: command.NewSession(s.db)}
	c.ctx, c.kill = context.WithCancel(s.ctx)
	c.in = input{conn: nc}
	c.out = output{conn: nc, socket: c.socket, progress: make(chan struct{}, 1)}
	c.requests = newRequestReader(c)

	c.client.Server, c.client.Conn, c.client.Started = s.shared, c, time.Now()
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
			err = refusal("ERR internal error; see the server's log")
		}
	}()
	for !c.client.Quitting {
		args, size, err := c.requests.next(c.limits())
		switch {
		case err != nil:
			return cmp.Or(c.runGets(), err)
		case c.ctx.Err() != nil:
			return c.ctx.Err()
		case isHTTP(args[0]):
			c.kill()
			return c.ctx.Err()
		}
		deferred := c.deferGet(args)
		if !deferred || len(c.gets) > maxGets {
			if err := c.runGets(); err != nil {
				return err
			}
		}
		if deferred {
			continue
		}
		if err := c.run(args); err != nil {
			return err
		}
		if c.client.Queued > 0 {
			c.queuedBytes += size
		} else {
			c.queuedBytes = 0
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
	if err := c.startWork(); err != nil {
		return err
	}
	reply := c.session.Do(c.ctx, args...)
	switch err := reply.Err(); {
	case err != nil && c.ctx.Err() != nil:
		return c.ctx.Err() // the connection was killed, perhaps while the command was blocked
	case err != nil && errors.Is(err, c.in.err):
		return c.in.err // the command was blocked when the input ended
	}
	return c.reply(reply)
}

func (c *conn) reply(r command.Reply) error {
	if c.client.Protocol == 3 {
		c.out.batch = r.AppendRESP3(c.out.batch)
	} else {
		c.out.batch = r.AppendRESP(c.out.batch)
	}
	if len(c.out.batch) < batchSize {
		return nil
	}
	return c.flushAndPause()
}

// Read supplies the bytes for the request parser. It is called only when no complete
// request is left, and it may wait for a long time. So it first sends the buffered
// replies.
func (c *conn) Read(p []byte) (int, error) {
	if err := c.runGets(); err != nil {
		return 0, err
	}
	if err := c.flushAndPause(); err != nil {
		return 0, err
	}
	c.stopWork()
	return c.in.Read(p)
}

func (c *conn) flush() (unread int, err error) {
	c.client.Publish() // before the reply is sent, so that CLIENT LIST already shows its effect
	return c.out.flush()
}

// flushAndPause sends the buffered replies. If too many are unread, it waits for the
// client to read some, and meanwhile stores the client's further requests.
func (c *conn) flushAndPause() error {
	unread, err := c.flush()
	limits := c.limits()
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
	_, _ = c.flush() // if the connection is broken, reading fails too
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
