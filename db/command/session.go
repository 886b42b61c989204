package command

import (
	"context"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/internal/clients"
	"github.com/redisds/redisds/db/internal/resp"
	"github.com/redisds/redisds/db/internal/scripting"
	"github.com/redisds/redisds/internal/robj"
)

// A Session holds the state that Redis keeps for one connection: the selected database,
// the watched keys, and the commands that MULTI has queued. It runs one command at a
// time. Any number of sessions may share a DB, and their commands run in parallel if
// they use different keys.
type Session struct {
	connected // the link to a connection, if package server made the session

	db       *db.DB
	rules    *robj.Rules // of the profile
	database int
	noTouch  bool // see CLIENT NO-TOUCH
	watch    db.Watch
	multi    *transaction // nil outside MULTI

	hasWatched bool // WATCH has been called
	tracking   bool // its client has CLIENT TRACKING on

	scripts *scripting.Engine // nil unless they are turned on
	host    *host             // nil until a script runs

	skipPrefetch int // how many pipelines to run before asking again whether prefetching helps

	// The running command is stored here, so that it needs no allocation.
	call   call
	reply  output
	built  builder
	runner func(*db.Tx) error // runs call
	args   [8]string
	text   []byte // see call.buffer
}

// NewSession returns a session on database 0, in O(1).
func NewSession(d *db.DB) *Session {
	loadOnce.Do(load)
	s := &Session{db: d, rules: robj.ProfileOf(d).Rules()}
	s.connected = clients.NewLink((*servedSession)(s))
	s.reply.init(&s.built)
	s.call.session, s.call.reply = s, &s.reply
	s.runner = func(tx *db.Tx) error {
		s.call.attempt(tx, s.call.run)
		return nil
	}
	return s
}

// Close drops the session's watches and any open transaction, in O(1) for each
// watched key. The DB stays open.
func (s *Session) Close() {
	s.multi = nil
	if !s.hasWatched {
		return // and need not wait for a running Tx
	}
	_ = s.db.View(func(tx *db.Tx) error { // a closed DB has no watches left
		tx.Unwatch(&s.watch)
		return nil
	})
}

// Do runs one command, such as Do(ctx, "SET", "key", "value"). Every failure is a
// reply: see [Reply.Err]. Do does not change args, or keep them. A command costs
// the same as the methods of packages db and object whose comments name it. On a small
// value, most commands allocate only the strings and arrays of the reply.
//
// If ctx ends while a blocking command waits, the command returns and has taken no
// element. Other commands ignore ctx, except for scripts: see [Session.UseScripts].
func (s *Session) Do(ctx context.Context, args ...string) Reply {
	copied := append(s.args[:0], args...) // so that the caller's slice can stay on its stack
	s.run(ctx, copied)
	clear(copied)
	return s.built.take()
}

// run runs a command and writes its reply. It also returns the reply, if that is an error.
func (s *Session) run(ctx context.Context, args []string) *replyError {
	cmd, err := s.resolve(args)
	if err == nil {
		err = s.admit(cmd, args)
	}
	if err == nil && s.scripts != nil {
		err = s.awaitScript(cmd, args)
	}
	switch {
	case err != nil:
	case s.multi != nil && cmd.flags&immediate == 0:
		err = s.enqueue(cmd, args)
	default:
		err = s.start(ctx, cmd, args)
		if err == nil {
			return s.finish(ctx)
		}
	}
	if err != nil {
		err = s.refuse(cmd, err)
		s.reply.to.Begin()
		s.reply.to.Error(err)
	}
	s.forget()
	return err
}

// start makes the first attempt at a command, in a Tx of its own. If the row locates the
// keys, the Tx locks only their shards. After an error, the command has not run.
func (s *Session) start(ctx context.Context, cmd *command, args []string) *replyError {
	s.call.command, s.call.args = cmd, args
	var keys []string
	switch {
	case cmd.flags&noTx != 0:
		s.call.attempt(nil, cmd.run)
		return nil
	case cmd.flags&firstKeyOnly != 0:
		keys = args[1:2]
	case s.flagsOf(cmd)&runsScript != 0:
		return s.startScripts(ctx)
	default:
		keys = cmd.keysToLock(make([]string, 0, usualWords), args)
	}
	var err error
	if s.flagsOf(cmd)&grows != 0 {
		err = s.db.UpdateKeys(keys, s.runner)
	} else {
		err = s.db.ForceUpdateKeys(keys, s.runner)
	}
	if err != nil {
		return errorOf(err)
	}
	return nil
}

// flagsOf returns the flags of a command. For EXEC they include what its queue writes.
func (s *Session) flagsOf(cmd *command) flags {
	if cmd.flags&runsQueue != 0 && s.multi != nil {
		return cmd.flags | s.multi.flags&(grows|edits|runsScript)
	}
	return cmd.flags
}

// finish waits, if the command must, and returns its error.
func (s *Session) finish(ctx context.Context) *replyError {
	if s.call.waits {
		s.call.wait(ctx)
	}
	err := s.call.err
	s.forget()
	return err
}

// forget ends a command. An idle session must not keep its words alive.
func (s *Session) forget() {
	c := &s.call
	c.args, c.words, c.tx = nil, nil, nil
	if c.blocked != nil || c.err != nil {
		c.blocked, c.err = nil, nil
	}
	s.updateClient()
}

// buffer returns an empty buffer. Pass it to keepBuffer afterwards, if it may have grown.
func (c *call) buffer() []byte { return c.session.text[:0] }

func (c *call) keepBuffer(p []byte) {
	if cap(p) > cap(c.session.text) && cap(p) <= resp.ChunkSize {
		c.session.text = p
	}
}
