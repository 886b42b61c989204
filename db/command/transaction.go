package command

import (
	"slices"
	"strings"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/internal/resp"
)

// A transaction is what MULTI has queued.
type transaction struct {
	queue   []queued
	flags   flags // of all its commands
	refused bool  // a command was refused, so EXEC will fail
}

type queued struct {
	*command
	args []string
}

func (s *Session) enqueue(cmd *command, args []string) *replyError {
	// At the memory limit Redis queues nothing, since the queue itself would grow.
	if err := s.checkRoom(); err != nil {
		return errorOf(err)
	}
	s.multi.flags |= cmd.flags
	s.multi.queue = append(s.multi.queue, queued{cmd, s.keep(args)})
	s.reply.to.Begin()
	s.reply.status("QUEUED")
	return nil
}

// keep returns a copy of lent words.
func (s *Session) keep(words []string) []string {
	kept := slices.Clone(words)
	for i, word := range kept {
		if !s.unshared(word) {
			kept[i] = strings.Clone(word)
		}
	}
	return kept
}

// checkRoom returns the error that a write would get from the memory limit.
func (s *Session) checkRoom() error { return s.db.Update(func(*db.Tx) error { return nil }) }

// refuse returns the reply to a command that could not start. Inside MULTI, this also
// makes EXEC discard the transaction. In contrast, an error in a command that does run
// has no effect on the other commands.
func (s *Session) refuse(cmd *command, why *replyError) *replyError {
	if client := s.client(); client != nil && client.ID != 0 && cmd != nil {
		client.Server.Commands[cmd.row()].Rejected.Add(1)
	}
	if cmd != nil && cmd.flags&runsQueue != 0 {
		s.Close()
		if why.text == errCrossSlot {
			return why
		}
		return newError("EXECABORT Transaction discarded because of: "+strings.TrimPrefix(why.text, "ERR "), why.cause)
	}
	if s.multi != nil {
		s.multi.refused = true
	}
	return why
}

// refuseInMulti fails inside MULTI. Redis then goes on with the transaction, but Valkey does not.
func (c *call) refuseInMulti(errText string) {
	t := c.session.multi
	if t != nil && c.rules().NestingAborts {
		t.refused, errText = true, "ERR Command '"+c.name+"' not allowed inside a transaction"
	}
	failIf(t != nil, errText)
}

func multi(c *call) replied {
	c.refuseInMulti("ERR MULTI calls can not be nested")
	c.session.multi = new(transaction)
	return c.reply.ok()
}

func exec(c *call) replied {
	s, t := c.session, c.session.multi
	failIf(t == nil, "ERR EXEC without MULTI")
	s.multi = nil
	changed := c.tx.Unwatch(&s.watch)
	failIf(t.refused, "EXECABORT Transaction discarded because of previous errors.")
	if changed {
		return c.reply.nullArray()
	}
	replies := c.reply.open()
	inner := &call{session: s, reply: c.reply, queued: true}
	for _, q := range t.queue {
		c.tx.Release() // so that each command counts as a use of its keys
		inner.command, inner.args = q.command, q.args
		inner.attempt(c.tx, q.run)
	}
	return c.reply.close(replies, resp.Plain, len(t.queue))
}

func discard(c *call) replied {
	failIf(c.session.multi == nil, "ERR DISCARD without MULTI")
	c.session.multi = nil
	return unwatch(c)
}

func watch(c *call) replied {
	c.refuseInMulti("ERR WATCH inside MULTI is not allowed")
	c.session.hasWatched = true
	c.tx.Watch(&c.session.watch, c.rest()...)
	return c.reply.ok()
}

func unwatch(c *call) replied {
	c.tx.Unwatch(&c.session.watch)
	return c.reply.ok()
}
