package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"strings"
	"sync"
	"sync/atomic"
	"time"
	"unicode"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/command"
	"github.com/redisds/redisds/db/internal/clients"
	"github.com/redisds/redisds/internal/atomicfile"
)

// ErrClosed is the error of [Server.Serve] and [Server.Dial] once the server is closed.
var ErrClosed = errors.New("server: closed")

// Options set up a Server. The zero Options need no password and save nothing.
type Options struct {
	// Password is what clients must give to AUTH or HELLO. If it is empty, clients need
	// none, but clients on other machines are refused.
	Password string
	// Username is the name that clients must give with the Password. If it is empty, it is
	// "default", which clients may leave out. No other user exists.
	Username string

	// Cluster makes the server answer as a cluster of one node, which has every slot. A
	// cluster's client can then connect. As on a real cluster, the keys of a command, a
	// transaction or a script must be in one slot, and clients can use only database 0.
	Cluster bool

	// Intercept, if not nil, is called with a copy of each command that a client may run,
	// before it runs or MULTI queues it. If it returns an error, the command is refused with
	// that text, which should start with a code such as ERR. Several goroutines may call it
	// at once. It does not see the commands of scripts.
	Intercept func(args []string) error

	// File is the RDB file that keeps the keys from one run to the next. The server
	// locks it and loads it as [Open] describes. It saves to it at each SaveInterval,
	// on SAVE and BGSAVE, and when it closes. If File is empty, those commands fail.
	File string
	// Decompress, if not nil, is given the bytes of File, and returns those to load. This
	// package links no decompressor. The server always saves without compression.
	Decompress func(io.Reader) (io.Reader, error)
	// SaveInterval is the time between automatic saves to File. Zero means none.
	SaveInterval time.Duration
	// AllowShutdown lets a client close the server with SHUTDOWN. It is for a program
	// that ends when [Server.Serve] returns.
	AllowShutdown bool

	// Scripts turns on EVAL and SCRIPT, if it is not nil. Set it to the result of New in
	// package db/script.
	Scripts command.Scripts

	// MaxClients limits the open connections. Zero means 10,000, as in Redis.
	MaxClients int
	// MaxRequestBytes limits the memory for one client's requests that have not run
	// yet: a single request, the queue of MULTI, or a pipeline that has to wait.
	// Zero means 1 GiB, as in Redis.
	MaxRequestBytes int

	// ErrorLog receives the errors that are not sent to any client, such as that of a
	// background save. Nil means the standard logger of package log.
	ErrorLog *log.Logger
}

// A Server runs the commands of its clients on one DB. It is safe for concurrent
// use. Make one with [New] or [Open], and [Server.Close] it.
type Server struct {
	db      *db.DB
	options Options
	shared  *clients.Server
	dials   atomic.Int64

	fileLock   atomicfile.Lock
	saveFailed chan struct{} // see retrySoon

	ctx    context.Context // ends when the server is closed
	cancel context.CancelCauseFunc

	working sync.RWMutex // see shutdown.go
	mu      sync.Mutex   // keeps begin from adding to running once Close has started to wait
	running sync.WaitGroup

	farewells chan struct{} // has a value for each connection in its farewell; see finish.go
}

// New returns a server for d that has no connections yet. The program may go on
// using d directly. New panics if an option is negative, or if the Username has no
// Password or has white space.
//
// Only a File can cause an error, and [Open] returns it. New writes it to the ErrorLog,
// and returns a closed server whose Serve and Dial give that error. Unlike Open, New
// accepts a DB that has keys, for a program that loads the file itself. The first save
// replaces the file by those keys.
func New(d *db.DB, o Options) *Server {
	s, err := open(d, o, true)
	if err != nil {
		s.options.ErrorLog.Print(err)
	}
	return s
}

// Open returns a server as [New] does, or the reason why it cannot use the File. It
// locks that file, and fails if another server has it. It then loads the file, if it
// exists. In that case d must have no keys yet.
//
// The load fails, and changes neither d nor the file, if anything would be lost. The
// error then wraps that of [db.DB.LoadFile], or [db.ErrOutOfMemory] if the keys are more
// than 5% over d's memory limit, or more than twice the limit under [db.NoEviction].
// Those margins let a full keyspace start from its own file.
func Open(d *db.DB, o Options) (*Server, error) {
	s, err := open(d, o, false)
	if err != nil {
		return nil, err
	}
	return s, nil
}

// open always returns a server. After an error, that server is closed.
func open(d *db.DB, o Options, mayBeLoaded bool) (*Server, error) {
	if o.SaveInterval < 0 || o.MaxClients < 0 || o.MaxRequestBytes < 0 {
		panic("server: SaveInterval, MaxClients and MaxRequestBytes cannot be negative")
	}
	if o.Username != "" && o.Password == "" || strings.ContainsFunc(o.Username, unicode.IsSpace) {
		panic("server: a Username needs a Password, and cannot contain white space")
	}
	o.MaxClients = cmp.Or(o.MaxClients, 10_000)
	o.MaxRequestBytes = cmp.Or(o.MaxRequestBytes, 1<<30)
	o.ErrorLog = cmp.Or(o.ErrorLog, log.Default())
	s := &Server{db: d, options: o, saveFailed: make(chan struct{}, 1), farewells: make(chan struct{}, maxFarewells)}
	s.ctx, s.cancel = context.WithCancelCause(context.Background())
	s.shared = clients.NewServer(o.Password, clients.Options{
		User: cmp.Or(o.Username, clients.DefaultUser), MaxClients: o.MaxClients, Cluster: o.Cluster,
		Snapshots: s.newSnapshots(),
	})
	if o.File == "" {
		return s, nil
	}
	if err := s.openFile(mayBeLoaded); err != nil {
		s.stop(fmt.Errorf("server: %s: %w", o.File, err))
		return s, context.Cause(s.ctx)
	}
	s.running.Add(1)
	go s.saveAtIntervals()
	return s, nil
}

// Serve accepts connections from l until the server is closed, and then returns
// [ErrClosed]. If l fails permanently, Serve returns that error, and the open
// connections continue. Serve closes l. One server can serve several listeners.
func (s *Server) Serve(l net.Listener) error {
	if !s.begin() {
		_ = l.Close()
		return context.Cause(s.ctx)
	}
	defer s.running.Done()
	defer closeWhenDone(s.ctx, l.Close)()
	for {
		nc, err := l.Accept()
		var failure interface{ Temporary() bool }
		switch {
		case err == nil:
			s.start(nc)
		case s.ctx.Err() != nil:
			return ErrClosed
		case errors.As(err, &failure) && failure.Temporary(): // such as too many open files
			s.options.ErrorLog.Printf("server: %v; trying again", err)
			time.Sleep(100 * time.Millisecond)
		default:
			return fmt.Errorf("server: %w", err)
		}
	}
}

// Dial returns a connection to the server that exists only in memory. It ignores
// network and address, which are there so that it fits the Dialer of go-redis.
// It works inside a bubble of package testing/synctest, if the server and the DB
// were made in that bubble. The error is ctx's or [ErrClosed].
func (s *Server) Dial(ctx context.Context, network, address string) (net.Conn, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	theirs, ours := newPipe(s.dials.Add(1))
	if !s.start(ours) {
		return nil, context.Cause(s.ctx)
	}
	return theirs, nil
}

// begin counts a piece of work that Close must wait for. It reports false if the
// server is closed.
func (s *Server) begin() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.ctx.Err() != nil {
		return false
	}
	s.running.Add(1)
	return true
}

// start serves a new connection in the background. If the server is closed, it
// closes the connection and reports false.
func (s *Server) start(nc net.Conn) bool {
	if !s.begin() {
		_ = nc.Close()
		return false
	}
	c := newConn(s, nc)
	refusal := s.admit(c) // before the goroutine starts, so that clients get their IDs in the order of arrival
	go func() {
		defer s.running.Done()
		c.serve(refusal)
	}()
	return true
}

// admit adds a new client to the list, or returns the reason to refuse it.
func (s *Server) admit(c *conn) error {
	remote, isTCP := c.net.RemoteAddr().(*net.TCPAddr)
	switch {
	case isTCP && !remote.IP.IsLoopback() && !s.shared.HasPassword():
		return refusal("DENIED This server has no password, so it accepts connections only from its own machine.")
	case !s.shared.Add(&c.client):
		return refusal("ERR max number of clients reached")
	}
	return nil
}

// closeWhenDone calls close once: when ctx ends, or when the returned function is
// called. That function waits until close has returned.
func closeWhenDone(ctx context.Context, close func() error) (closeNow func()) {
	var done sync.WaitGroup
	done.Add(1)
	run := func() {
		defer done.Done()
		_ = close() // nobody could act on this error
	}
	stop := context.AfterFunc(ctx, run)
	return func() {
		if stop() {
			run()
		}
		done.Wait()
	}
}
