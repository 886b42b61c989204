// Package clients holds what a server knows about its connections and its
// snapshots. Package server fills it in, and the commands about connections, such
// as HELLO and CLIENT, read and change it from package command.
package clients

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/redisds/redisds/db/internal/resp"
)

// A Conn is the connection of a client.
type Conn interface {
	// Kill ends the connection without waiting. Any goroutine may call it.
	Kill()
	// Gone reports whether the other side has hung up. Any goroutine may call it.
	Gone() bool
	// Watch sends the buffered replies, and then reads the connection in the background
	// until stop is called. It calls giveUp if the input ends or grows too large.
	Watch(giveUp func(cause error)) (stop func())
	// Send sends a message without waiting, or ends the connection if too many are unread. Any
	// goroutine may call it.
	Send(resp.Message)
	// Hold keeps messages back until the reply of the running command is complete. Any
	// goroutine that runs the client's command may call it.
	Hold()
	// WriteHeld adds the messages that were kept back to the replies, and then acts as Hold.
	// It must be called between two replies.
	WriteHeld()
	// Shutdown closes the server. It returns nil if the server stays open because its
	// save failed. Otherwise the error says that the connection has ended, or why the
	// client may not do this.
	Shutdown(Shutdown) error
}

// A Shutdown is the options of SHUTDOWN. With none, a server saves if it has a file,
// and stays open if that fails.
type Shutdown struct{ Save, NoSave, Force bool }

// State is the part of a client that changes.
type State struct {
	Name, LibName, LibVersion string

	Protocol int    // 2 or 3
	Database int    // the selected one
	Queued   int    // the commands that MULTI has queued, or -1 outside MULTI
	Command  string // the name of the last command

	NoTouch, NoEvict bool
	Silence          Silence

	Subscriptions [kinds]int // how many of each Kind
	Tracking      Tracking
	Caching       bool // CLIENT CACHING applies to the next command

	Authenticated bool
	Quitting      bool // the connection will close after the current reply

	Active  time.Time // when the state was last published
	Blocked bool
}

// Subscribed reports whether the client has any subscription.
func (s *State) Subscribed() bool { return s.Subscriptions != [kinds]int{} }

// Reception returns how the client can be sent messages.
func (s *State) Reception() resp.Reception {
	switch {
	case s.Quitting:
	case s.Protocol == 3:
		return resp.Pushes
	case s.Subscribed():
		return resp.Arrays
	}
	return resp.Nothing
}

// A Client is one connection to a server.
type Client struct {
	// These fields never change.
	ID              int64 // 0 if it is not on the list
	Addr, LocalAddr string
	Unix            bool
	Started         time.Time
	Server          *Server
	Conn            Conn
	Intercept       func(args []string) error // it may refuse a command, and may be nil

	// Replies has the replies that are not yet sent. It belongs to the client's own goroutine,
	// and to whichever goroutine serves its blocked command.
	Replies resp.Writer

	// Session runs the client's commands. A command may replace it.
	Session Session

	// State belongs to the client's own goroutine, so a command needs no lock to
	// change it. Other goroutines see the copy that Publish makes.
	State

	// RedirectBroken is set when an invalidation finds that its receiver is gone.
	RedirectBroken atomic.Bool

	calls tally // it belongs to the same goroutines as Replies

	mu        sync.Mutex
	published State
	unblock   context.CancelCauseFunc // nil unless a command is waiting
}

// Reset returns the client to the state of a new connection, as RESET does.
func (c *Client) Reset() {
	c.Name, c.Database, c.Queued = "", 0, -1
	c.Subscriptions, c.Tracking, c.Caching = [kinds]int{}, Tracking{}, false
	c.NoEvict = false
	if c.Silence == SilentAlways {
		c.Silence = NotSilent
	}
	c.SetProtocol(2)
	c.Authenticated = !c.Server.HasPassword()
}

// SetProtocol chooses the version of RESP for the replies from now on.
func (c *Client) SetProtocol(version int) { c.Protocol, c.Replies.RESP3 = version, version == 3 }

// Publish lets other goroutines see the current State.
func (c *Client) Publish() {
	c.Active = time.Now()
	c.calls.flush()
	c.mu.Lock()
	defer c.mu.Unlock()
	c.published = c.State
}

// Published returns the State as of the last Publish.
func (c *Client) Published() State {
	c.mu.Lock()
	defer c.mu.Unlock()
	state := c.published
	state.Blocked = c.unblock != nil
	return state
}

// Block returns the context for a command that is about to wait. The context ends
// if the client hangs up, or if [Client.Unblock] is called. Call done after the wait.
func (c *Client) Block(ctx context.Context) (_ context.Context, done func()) {
	ctx, cancel := context.WithCancelCause(ctx)
	c.mu.Lock()
	c.unblock = cancel
	c.mu.Unlock()
	stop := c.Conn.Watch(cancel)
	return ctx, func() {
		c.Unblock(nil)
		stop()
	}
}

// Unblock ends the client's wait with a cause, and reports whether it was waiting.
func (c *Client) Unblock(cause error) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.unblock == nil {
		return false
	}
	c.unblock(cause)
	c.unblock = nil
	return true
}

// OwnWordSize is the size from which a word of a request has an allocation of its own, which
// never changes. A shorter word is lent from the connection's buffer.
const OwnWordSize = 128 << 10

// A Session is what a server can do with a command.Session, beyond its public methods.
type Session interface {
	// ReplyTo sets where Run writes.
	ReplyTo(resp.Sink)
	// Run runs a command and writes its reply. It also returns the reply, if that is an error.
	Run(ctx context.Context, args []string) error
	// Prefetch starts loading the keys of requests that will run soon.
	Prefetch(requests [][]string)
}

// A Link is embedded in a command.Session to tie it to a client. It has nothing
// exported, so the session's API does not grow.
type Link struct {
	client  *Client
	session Session
}

// NewLink returns the link of a session that has no client yet.
func NewLink(s Session) Link { return Link{session: s} }

func (l *Link) link() *Link { return l }

// Linked is implemented by any type that embeds a [Link].
type Linked interface{ link() *Link }

// Attach ties a session to a client, which gets its replies from then on.
func Attach(session Linked, c *Client) {
	l := session.link()
	l.client, c.Session = c, l.session
	l.session.ReplyTo(&c.Replies)
}

// Of returns the client of a session, or nil if no server made the session.
func Of(l *Link) *Client { return l.client }

// Join ties a session to a client that has no connection. The session keeps its replies.
func Join(session Linked, c *Client) { session.link().client = c }
