package server

import (
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/redisds/redisds/db/command"
	"github.com/redisds/redisds/db/internal/clients"
	"github.com/redisds/redisds/db/internal/resp"
)

// NewSession returns a session for the program itself. Unlike that of [command.NewSession], it
// has the server's commands, such as PUBLISH, CLIENT LIST and BGSAVE. It needs no password, and
// neither INFO's counts of clients and commands nor Options.Intercept see it. It refuses the
// commands that need a connection, such as SUBSCRIBE and HELLO. To end a script that it runs, end
// the context of its Do, since closing the server may not.
func (s *Server) NewSession() *command.Session {
	client := &clients.Client{Server: s.shared, Conn: noConn{}, Started: time.Now(), Intercept: refuseConnectionCommands}
	client.Reset()
	client.Authenticated = true
	session := command.NewSession(s.db)
	session.UseScripts(s.options.Scripts)
	clients.Join(session, client)
	return session
}

func refuseConnectionCommands(args []string) error {
	name := strings.ToLower(args[0])
	if name == "client" {
		name = strings.ToLower(args[1])
	}
	if strings.HasSuffix(name, "subscribe") || slices.Contains([]string{"hello", "auth", "reset", "quit", "shutdown", "reply", "tracking"}, name) {
		return errors.New("ERR this command needs a connection")
	}
	return nil
}

// noConn is the connection of a session that has none.
type noConn struct{}

func (noConn) Kill() {}

func (noConn) Gone() bool { return false }

func (noConn) Watch(func(error)) (stop func()) { return func() {} }

func (noConn) Send(resp.Message) {}

func (noConn) Hold() {}

func (noConn) WriteHeld() {}

func (noConn) Shutdown(clients.Shutdown) error { return errors.ErrUnsupported }
