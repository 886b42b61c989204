// Package servertest starts a Redis server for a test, as package httptest does for HTTP.
//
//	s := servertest.Start(t, servertest.Options{})
//	client := redis.NewClient(&redis.Options{Addr: s.Addr()})
//	login(client, "ada")
//
//	s.Advance(time.Hour)
//	if !s.Do("GET", "session:ada").IsNil() {
//		t.Error("the session has not expired")
//	}
//
// The server is that of package server, with scripts turned on. Each has its own keys and
// its own clock, so tests may run in parallel.
package servertest

import (
	"context"
	"crypto/tls"
	"errors"
	"log"
	"net"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/command"
	"github.com/redisds/redisds/db/script"
	"github.com/redisds/redisds/db/server"
)

// Options set up a Server. The zero Options give Redis 7.2 on a free port of 127.0.0.1,
// with no password.
type Options struct {
	// InMemory opens no port, so clients must use [Server.Dial]. Such a server works inside
	// a bubble of package testing/synctest.
	InMemory bool
	// TLS makes the port require TLS, with a certificate that [Server.TLSConfig] trusts.
	TLS bool

	// Username, Password and Cluster are those of [server.Options].
	Username, Password string
	Cluster            bool

	// DB sets up the keyspace, such as the release that it imitates. Its clock is the one
	// that [Server.Advance] adds to.
	DB db.Options
}

// A Server is a server that lasts for one test. It is safe for concurrent use.
type Server struct {
	t           testing.TB
	options     Options
	db          *db.DB
	clock       clock
	certificate *tls.Certificate // nil without TLS
	addr        string
	failure     atomic.Pointer[failure]

	current atomic.Pointer[server.Server] // it is closed after Stop
	mu      sync.Mutex                    // held to stop or restart
	serving sync.WaitGroup
}

// Start starts a server, which is closed when the test ends. If it cannot, it ends the test.
func Start(t testing.TB, o Options) *Server {
	t.Helper()
	if o.InMemory && o.TLS {
		t.Fatal("servertest: TLS needs a port, so it cannot be used with InMemory")
	}
	s := &Server{t: t, options: o, addr: "memory:0"}
	s.clock.init(o.DB)
	o.DB.Now = s.clock.now
	var err error
	s.db, err = db.New(o.DB)
	if err != nil {
		t.Fatal("servertest:", err)
	}
	t.Cleanup(func() { _ = s.db.Close() }) // it returns nil
	if o.TLS {
		s.certificate, err = newCertificate()
		if err != nil {
			t.Fatal("servertest:", err)
		}
	}
	if l := s.open("127.0.0.1:0"); l != nil {
		s.addr = l.Addr().String()
	}
	t.Cleanup(s.Stop)
	return s
}

// open makes a new current server. It returns its listener, or nil if it is in memory.
func (s *Server) open(addr string) net.Listener {
	s.t.Helper()
	logger := log.New(testLog{s.t}, "", 0)
	current := server.New(s.db, server.Options{
		Username: s.options.Username, Password: s.options.Password, Cluster: s.options.Cluster,
		Intercept: s.intercept, Scripts: script.New(script.Options{Log: logger}), ErrorLog: logger,
	})
	s.current.Store(current)
	if s.options.InMemory {
		return nil
	}
	l, err := net.Listen("tcp", addr)
	if err != nil {
		s.t.Fatal("servertest:", err)
	}
	if s.certificate != nil {
		l = tls.NewListener(l, &tls.Config{Certificates: []tls.Certificate{*s.certificate}})
	}
	s.serving.Add(1)
	go func() {
		defer s.serving.Done()
		if err := current.Serve(l); !errors.Is(err, server.ErrClosed) {
			s.t.Error("servertest:", err)
		}
	}()
	return l
}

type testLog struct{ t testing.TB }

func (l testLog) Write(p []byte) (int, error) {
	l.t.Logf("%s", p)
	return len(p), nil
}

// Addr returns the host and port to connect to. In memory it is only a name, for clients
// that insist on one.
func (s *Server) Addr() string { return s.addr }

// Dial connects to the server, with TLS if that is required. It ignores network and address,
// which are there so that it fits the Dialer of go-redis.
func (s *Server) Dial(ctx context.Context, network, address string) (net.Conn, error) {
	switch {
	case s.options.InMemory:
		return s.current.Load().Dial(ctx, network, address)
	case s.options.TLS:
		return (&tls.Dialer{Config: s.TLSConfig()}).DialContext(ctx, "tcp", s.addr)
	}
	return new(net.Dialer).DialContext(ctx, "tcp", s.addr)
}

// DB returns the keyspace, for the methods of package db.
func (s *Server) DB() *db.DB { return s.db }

// Do runs a command on database 0 without a connection, to set keys up or to check them. If the
// reply is an error, the test fails and goes on. Do needs no password, and works even after
// [Server.Stop] or [Server.SetError].
func (s *Server) Do(args ...string) command.Reply {
	s.t.Helper()
	session := s.NewSession()
	defer session.Close()
	reply := session.Do(s.t.Context(), args...)
	if err := reply.Err(); err != nil {
		s.t.Errorf("servertest: %.100q: %v", args, err)
	}
	return reply
}

// NewSession returns a session as [server.Server.NewSession] does. Unlike [Server.Do], it
// remembers SELECT and MULTI, and leaves errors to its caller.
func (s *Server) NewSession() *command.Session { return s.current.Load().NewSession() }

// A failure is what SetError has asked for.
type failure struct {
	err      error
	commands []string
}

// SetError makes the named commands of all clients fail, or every command if none is named.
// The text should start with a code, as in "LOADING Redis is loading the dataset in memory".
// A name may include a subcommand, as in "SCRIPT LOAD". The commands inside a script do not fail:
// name EVAL and EVALSHA. Each call replaces the one before, and an empty text ends the failures.
func (s *Server) SetError(text string, commands ...string) {
	if text == "" {
		s.failure.Store(nil)
		return
	}
	s.failure.Store(&failure{errors.New(text), slices.Clone(commands)})
}

func (s *Server) intercept(args []string) error {
	f := s.failure.Load()
	named := func(name string) bool {
		words := strings.Fields(name)
		return len(words) <= len(args) && slices.EqualFunc(words, args[:len(words)], strings.EqualFold)
	}
	if f == nil || len(f.commands) > 0 && !slices.ContainsFunc(f.commands, named) {
		return nil
	}
	return f.err
}

// Stop closes all connections and refuses new ones. The keys stay.
func (s *Server) Stop() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.stop()
}

func (s *Server) stop() {
	_ = s.current.Load().Close() // only a save could fail
	s.serving.Wait()
}

// Restart stops the server if it is running, and starts it again on the same address with the
// same keys. As a real server would, it forgets its scripts. If another program has taken the
// port meanwhile, Restart ends the test.
func (s *Server) Restart() {
	s.t.Helper()
	s.mu.Lock()
	defer s.mu.Unlock()
	s.stop()
	s.open(s.addr)
}
