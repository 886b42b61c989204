package command

import (
	"context"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/internal/clients"
	"github.com/redisds/redisds/db/internal/resp"
)

// This file has the commands that open and close a connection, and those that
// save. They exist only in a session that package server made.

// connected is embedded under this name so that Session gets no exported field.
type connected = clients.Link

// client returns the session's connection, or nil if no server made the session.
func (s *Session) client() *clients.Client { return clients.Of(&s.connected) }

// A servedSession is a Session as package server uses it. It implements [clients.Session].
type servedSession Session

func (s *servedSession) ReplyTo(to resp.Sink) { s.reply.to = to }

func (s *servedSession) Run(ctx context.Context, args []string) error {
	if err := (*Session)(s).run(ctx, args); err != nil {
		return err
	}
	return nil
}

func (s *servedSession) Prefetch(requests [][]string) {
	if s.skipPrefetch > 0 {
		s.skipPrefetch--
		return
	}
	keys := make([]string, 0, 32)
	for _, args := range requests {
		cmd := lookup(args[0])
		if cmd == nil || len(cmd.keys) == 0 || !(*Session)(s).takes(cmd, len(args)) {
			continue
		}
		run, _ := cmd.keys[0].run(args)
		for i := 0; i < len(run) && len(keys) < cap(keys); i += cmd.keys[0].step {
			if len(keys) == 0 || keys[len(keys)-1] != run[i] {
				keys = append(keys, run[i])
			}
		}
	}
	if len(keys) > 1 && !s.db.Prefetch(s.database, keys...) {
		s.skipPrefetch = 64
	}
}

// admit records a command in the session's client, if there is one. It returns an error
// if the client may not run the command now, and otherwise nil.
func (s *Session) admit(cmd *command, args []string) *replyError {
	client := s.client()
	if client == nil {
		return nil
	}
	client.Command = cmd.name
	switch {
	case !client.Authenticated && cmd.flags&noAuth == 0:
		return newError("NOAUTH Authentication required.", nil)
	case s.multi != nil && cmd.flags&noMulti != 0:
		return newError(errInTransaction, nil)
	case client.Server.Cluster && s.crossesSlots(cmd, args):
		return newError(errCrossSlot, nil)
	}
	if client.Intercept != nil {
		if err := client.Intercept(s.keep(args)); err != nil {
			return newError(err.Error(), err)
		}
	}
	if client.Server.Snapshots.StopsWrites() {
		return s.admitUnsaved(cmd)
	}
	return nil
}

const errInTransaction = "ERR Command not allowed inside a transaction"

const errMisconf = "MISCONF Redis is configured to save RDB snapshots, but it's currently unable to persist to disk. " +
	"Commands that may modify the data set are disabled, because this instance is configured to report errors during " +
	"writes if RDB snapshotting fails (stop-writes-on-bgsave-error option). Please check the Redis logs for details " +
	"about the RDB error."

// admitUnsaved refuses writes after a save has failed. As in Redis it refuses PING too,
// so that a health check notices, and the memory limit is checked first.
func (s *Session) admitUnsaved(cmd *command) *replyError {
	flags := s.flagsOf(cmd)
	if !flags.writes() && flags&healthCheck == 0 {
		return nil
	}
	if flags&grows != 0 || s.multi != nil && flags&runsQueue == 0 {
		if err := s.checkRoom(); err != nil {
			return errorOf(err)
		}
	}
	return newError(errMisconf, nil)
}

// updateClient copies the session's state to the client, for CLIENT LIST to show.
func (s *Session) updateClient() {
	if client := s.client(); client != nil {
		client.Database, client.Queued, client.NoTouch = s.database, -1, s.noTouch
		if s.multi != nil {
			client.Queued = len(s.multi.queue)
		}
	}
}

func (c *call) authenticate(user, password string) {
	client := c.session.client()
	accepted := client.Server.Accepts(password)
	failIf(!accepted || user != client.Server.User, "WRONGPASS invalid username-password pair or user is disabled.")
	client.Authenticated = true
}

func auth(c *call) replied {
	failIf(len(c.words) > 2, errSyntax)
	user := clients.DefaultUser
	if len(c.words) == 2 {
		user = c.next()
	} else {
		failIf(!c.session.client().Server.HasPassword(), "ERR AUTH <password> called without any password configured "+
			"for the default user. Are you sure your configuration is correct?")
	}
	c.authenticate(user, c.next())
	return c.reply.ok()
}

func aclWhoAmI(c *call) replied { return c.reply.bulk(c.session.client().Server.User) }

func hello(c *call) replied {
	client := c.session.client()
	protocol, name := int64(client.Protocol), client.Name
	if c.more() {
		protocol = parseInt(c.next(), "ERR Protocol version is not an integer or out of range")
		failIf(protocol != 2 && protocol != 3, "NOPROTO unsupported protocol version")
	}
	var credentials []string
	for c.more() {
		switch option := c.next(); {
		case upper(option) == "AUTH" && len(c.words) >= 2:
			credentials = c.take(2)
		case upper(option) == "SETNAME" && c.more():
			name = c.label("Client names")
		default:
			fail("ERR Syntax error in HELLO option '" + cString(option) + "'")
		}
	}
	if credentials != nil {
		c.authenticate(credentials[0], credentials[1])
	}
	failIf(!client.Authenticated, "NOAUTH HELLO must be called with the client already authenticated, otherwise the "+
		"HELLO <proto> AUTH <user> <pass> option can be used to authenticate the client and select the RESP protocol "+
		"version at the same time")
	client.SetProtocol(int(protocol))
	client.Name = name
	return c.reply.whole(mapOf(
		bulk("server"), bulk(c.rules().Server),
		bulk("version"), bulk(c.rules().Version),
		bulk("proto"), integer(protocol),
		bulk("id"), integer(client.ID),
		bulk("mode"), bulk(c.session.mode()),
		bulk("role"), bulk("master"),
		bulk("modules"), array()))
}

func quit(c *call) replied {
	c.session.client().Quitting = true
	return c.reply.ok()
}

func reset(c *call) replied {
	s := c.session
	c.tx.Unwatch(&s.watch)
	s.multi, s.database, s.noTouch = nil, 0, false
	s.client().Server.StopMessages(s.client())
	s.client().Reset()
	s.updateListener()
	return c.reply.status("RESET")
}

// waitForReplicas is WAIT. It answers as a primary whose replicas are all gone.
func waitForReplicas(c *call) replied {
	replicas := parseInt(c.next(), errNotInteger)
	timeout := c.milliseconds(parseInt(c.next(), "ERR timeout is not an integer or out of range"))
	if replicas <= 0 || c.queued {
		return c.reply.int(0)
	}
	c.tx.RetryAt(c.tx.Now().AddDate(1, 0, 0)) // a wait without keys needs a time
	return c.await(db.Await{}, timeout, c.run)
}

func (c *call) snapshots() *clients.Snapshots { return c.session.client().Server.Snapshots }

func save(c *call) replied {
	check(c.snapshots().Save())
	return c.reply.ok()
}

func backgroundSave(c *call) replied {
	c.accept("SCHEDULE") // ignored: it matters only while Redis rewrites its append-only log
	c.end()
	check(c.snapshots().Start())
	return c.reply.status("Background saving started")
}

func lastSave(c *call) replied { return c.reply.int64(c.snapshots().Status().Last.Unix()) }

func shutdown(c *call) replied {
	var how clients.Shutdown
	var now, abort bool // NOW and ABORT are about waiting for replicas, which never happens here
	options := map[string]*bool{"SAVE": &how.Save, "NOSAVE": &how.NoSave, "FORCE": &how.Force, "NOW": &now, "ABORT": &abort}
	for c.more() {
		option := options[c.keyword()]
		failIf(option == nil, errSyntax)
		*option = true
	}
	failIf(how.Save && how.NoSave || abort && (now || how != clients.Shutdown{}), errSyntax)
	failIf(abort, "ERR No shutdown in progress.")
	err := c.session.client().Conn.Shutdown(how)
	c.start = c.reply.to.Begin() // Shutdown has sent the earlier replies
	check(err)
	fail("ERR Errors trying to SHUTDOWN. Check logs.")
	return replied{}
}
