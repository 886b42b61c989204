package command

import (
	"slices"
	"strings"

	"github.com/redisds/redisds/db"
)

// A transaction is what MULTI has queued.
type transaction struct {
	queue   []queued
	grows   bool
	refused bool // a command was refused, so EXEC will fail
}

type queued struct {
	*command
	args []string
}

func (s *Session) enqueue(cmd *command, args []string) Reply {
	// At the memory limit Redis queues nothing, since the queue itself would grow.
	if err := s.checkRoom(); err != nil {
		return s.refuse(args, failureOf(err))
	}
	s.multi.grows = s.multi.grows || cmd.flags&grows != 0
	s.multi.queue = append(s.multi.queue, queued{cmd, slices.Clone(args)})
	return status("QUEUED")
}

// checkRoom returns the error that a write would get from the memory limit.
func (s *Session) checkRoom() error { return s.db.Update(func(*db.Tx) error { return nil }) }

// refuse returns the reply to a command that could not start. Inside MULTI, this also
// makes EXEC discard the transaction. In contrast, an error in a command that does run
// has no effect on the other commands.
func (s *Session) refuse(args []string, why Reply) Reply {
	if len(args) > 0 && upper(args[0]) == "EXEC" {
		s.Close()
		return failure("EXECABORT Transaction discarded because of: "+strings.TrimPrefix(why.err.text, "ERR "), why.err.cause)
	}
	if s.multi != nil {
		s.multi.refused = true
	}
	return why
}

func multi(c *call) Reply {
	failIf(c.session.multi != nil, "ERR MULTI calls can not be nested")
	c.session.multi = new(transaction)
	return okay
}

func exec(c *call) Reply {
	s, t := c.session, c.session.multi
	failIf(t == nil, "ERR EXEC without MULTI")
	s.multi = nil
	changed := c.tx.Unwatch(&s.watch)
	failIf(t.refused, "EXECABORT Transaction discarded because of previous errors.")
	if changed {
		return nullArray
	}
	return arrayOf(t.queue, func(q queued) Reply {
		c.tx.Release() // so that each command counts as a use of its keys
		inner := &call{queued: true}
		inner.prepare(s, q.command, q.args)
		inner.attempt(c.tx, q.run)
		return inner.reply
	})
}

func discard(c *call) Reply {
	failIf(c.session.multi == nil, "ERR DISCARD without MULTI")
	c.session.multi = nil
	return unwatch(c)
}

func watch(c *call) Reply {
	failIf(c.session.multi != nil, "ERR WATCH inside MULTI is not allowed")
	c.tx.Watch(&c.session.watch, c.rest()...)
	return okay
}

func unwatch(c *call) Reply {
	c.tx.Unwatch(&c.session.watch)
	return okay
}
