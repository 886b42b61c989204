package command

import (
	"context"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/internal/tally"
)

// A Session is what one connection is to a server: a selected database, watched
// keys and a transaction in the making. It serves one goroutine at a time; any
// number of sessions may share a DB.
type Session struct {
	db       *db.DB
	database int
	watch    db.Watch
	multi    *transaction // nil outside MULTI
}

// NewSession returns a session on database 0.
func NewSession(d *db.DB) *Session { return &Session{db: d} }

// Close drops the session's watches and any open transaction. The DB stays open.
func (s *Session) Close() {
	s.multi = nil
	_ = s.db.View(func(tx *db.Tx) error { // a closed DB has no watches left
		tx.Unwatch(&s.watch)
		return nil
	})
}

// Do runs one command, such as Do(ctx, "SET", "key", "value"). The context ends
// the wait of a blocking command, which then has taken nothing; other commands
// do not look at it. The cost is that of the methods of packages db and object
// that name the command. Every failure is a reply: see [Reply.Err]. Do does not
// change args, or keep the slice.
func (s *Session) Do(ctx context.Context, args ...string) Reply {
	cmd, refusal := resolve(args)
	if cmd == nil {
		return s.refuse(args, refusal)
	}
	if s.multi != nil && cmd.flags&immediate == 0 {
		return s.enqueue(cmd, args)
	}
	c := s.newCall(cmd, args)
	within := s.db.View
	if cmd.flags&grows != 0 || cmd.name == "exec" && s.multi != nil && s.multi.grows {
		within = s.db.Update
	}
	var reply Reply
	err := within(func(tx *db.Tx) error {
		reply = c.run(tx, cmd.run)
		return nil
	})
	switch {
	case err != nil:
		return s.refuse(args, failureOf(err))
	case c.blocked != nil:
		return c.wait(ctx)
	}
	return reply
}

// A call is one run of a command. The command reads its arguments from it.
type call struct {
	words
	name    string // as in the table
	spelled string // its last word as the caller wrote it, which some errors repeat
	flags   flags
	session *Session
	tx      *db.Tx
	queued  bool     // it is run by EXEC, and so must not block
	blocked *blocked // set by a command that is to wait
}

func (s *Session) newCall(cmd *command, args []string) *call {
	return &call{session: s, name: cmd.name, flags: cmd.flags, spelled: args[cmd.depth()-1], words: args[cmd.depth():]}
}

func (c *call) run(tx *db.Tx, f func(*call) Reply) Reply {
	c.tx = tx
	tally.Set(c.tx, c.flags.counted() && c.blocked == nil)
	return attempt(func() Reply {
		check(tx.Select(c.session.database))
		return f(c)
	})
}
