package command

import (
	"context"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/internal/robj"
)

// A Session holds the state that Redis keeps for one connection: the selected database,
// the watched keys, and the commands that MULTI has queued. It runs one command at a
// time. Any number of sessions may share a DB, and their commands run in parallel if
// they use different keys.
type Session struct {
	connected // the link to a connection, if package server made the session

	db       *db.DB
	commands robj.CommandSet // the commands that the profile is known to have; see has
	database int
	watch    db.Watch
	multi    *transaction // nil outside MULTI

	// The running command is stored here, so that neither it nor the caller's arguments
	// need an allocation.
	call call
	args [8]string
	keys [4]string
}

// NewSession returns a session on database 0, in O(1).
func NewSession(d *db.DB) *Session { return &Session{db: d} }

// has reports whether the profile has a command. It must not be called in a Tx.
func (s *Session) has(cmd *command) bool {
	if cmd.flags.needs() > s.commands {
		_ = s.db.View(func(tx *db.Tx) error { // on a closed DB every command fails anyway
			s.commands = commandsOf(tx)
			return nil
		})
	}
	return cmd.flags.needs() <= s.commands
}

func commandsOf(tx *db.Tx) robj.CommandSet { return robj.ProfileOf(tx.Config()).Rules().Commands }

// Close drops the session's watches and any open transaction, in O(1) for each
// watched key. The DB stays open.
func (s *Session) Close() {
	s.multi = nil
	_ = s.db.View(func(tx *db.Tx) error { // a closed DB has no watches left
		tx.Unwatch(&s.watch)
		return nil
	})
}

// Do runs one command, such as Do(ctx, "SET", "key", "value"). Every failure is a
// reply: see [Reply.Err]. Do does not change args, or keep the slice. A command costs
// the same as the methods of packages db and object whose comments name it.
//
// If ctx ends while a blocking command waits, the command returns and has taken no
// element. Other commands ignore ctx.
func (s *Session) Do(ctx context.Context, args ...string) Reply {
	s.do(ctx, args)
	s.updateClient()
	reply := s.call.reply
	// An idle session must not keep a large value alive.
	s.call = call{}
	clear(s.args[:min(len(args), len(s.args))])
	clear(s.keys[:])
	return reply
}

// do runs a command, and leaves its reply in s.call.
func (s *Session) do(ctx context.Context, args []string) {
	c := &s.call
	cmd, refusal := s.resolve(args)
	if cmd != nil {
		refusal = s.admit(cmd)
	}
	switch {
	case refusal != nil:
		c.reply = s.refuse(args, refusal.reply())
	case s.multi != nil && cmd.flags&immediate == 0:
		c.reply = s.enqueue(cmd, args)
	default:
		words := append(s.args[:0], args...)
		c.prepare(s, cmd, words)
		if err := s.transact(cmd.keysToLock(s.keys[:0], words)); err != nil {
			c.reply = s.refuse(args, failureOf(err))
		} else if c.blocked != nil {
			c.reply = c.wait(ctx)
		}
	}
}

// transact runs the session's call in a Tx of its own. If keys are given, the Tx locks
// only their shards.
func (s *Session) transact(keys []string) error {
	c := &s.call
	run := func(tx *db.Tx) error {
		c.attempt(tx, c.run)
		return nil
	}
	switch {
	case c.flags&noMulti != 0:
		return run(nil)
	case c.flags&grows != 0 || s.multi != nil && s.multi.grows && c.name == "exec":
		return s.db.UpdateKeys(keys, run)
	}
	return s.db.ForceUpdateKeys(keys, run)
}
