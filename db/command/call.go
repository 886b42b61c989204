package command

import (
	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/internal/clients"
	"github.com/redisds/redisds/db/internal/resp"
	"github.com/redisds/redisds/object"
)

// A call is one run of a command. The command reads its arguments from it.
//
// The arguments may be lent from a connection's buffer. Whatever keeps one after the command
// has replied must clone it.
type call struct {
	words
	*command
	args    []string // all the words, including the name
	session *Session
	reply   *output
	start   resp.Mark   // where the reply of the attempt starts
	tx      *db.Tx      // nil for a command that needs none
	queued  bool        // it is run by EXEC, and so must not block
	waits   bool        // the last attempt has not replied, and must be repeated
	blocked *blocked    // set by the first attempt, if it waits
	err     *replyError // the reply of the last attempt, if that was an error
}

// attempt runs f, which writes the reply. If f fails, its error replaces what it wrote.
func (c *call) attempt(tx *db.Tx, f func(*call) replied) {
	c.start = c.reply.to.Begin()
	c.tx, c.words, c.waits, c.err = tx, c.args[c.depth():], false, nil
	first := c.blocked == nil
	if c.session.tracking {
		c.tryTracked(f)
	} else {
		c.try(f)
	}
	if tx != nil {
		if refusal := tx.Err(); refusal != nil {
			c.err, c.waits = errorOf(refusal), false
		}
	}
	if client := c.session.client(); client != nil && client.ID != 0 {
		if first {
			client.CountCall(c.row())
		}
		if c.err != nil {
			client.Server.Commands[c.row()].Failed.Add(1)
		}
	}
	if c.err != nil {
		c.reply.to.Rewind(c.start)
		c.reply.to.Error(c.err)
	}
}

// try runs f, and stores the error that ends it, if any, in c.err.
func (c *call) try(f func(*call) replied) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case abort:
			c.err = cause.err
		case resp.TooLarge:
			c.err = newError(errReplySize, nil)
		default:
			panic(cause)
		}
	}()
	if c.tx != nil {
		c.tx.Borrow()
		c.tx.CountLookups(c.flags.counted() && c.blocked == nil)
		c.tx.CountUses(!c.session.noTouch)
		check(c.tx.Select(c.session.database))
	}
	if c.flags&grows != 0 {
		c.needRoom(sizeOf(c.words))
	}
	f(c)
}

// needRoom fails if a value of this size may be larger than the whole memory limit. The keyspace
// would refuse it too, but by then the command could have changed other keys.
func (c *call) needRoom(bytes int) {
	if !c.tx.Fits(bytes) {
		check(db.ErrOutOfMemory)
	}
}

func sizeOf(words []string) (bytes int) {
	for _, word := range words {
		bytes += len(word)
	}
	return bytes
}

// spelled returns the last word of the name as the caller wrote it, which some errors repeat.
func (c *call) spelled() string { return c.args[c.depth()-1] }

// unshared reports whether a word has an allocation of its own that never changes, so that it
// can be kept without a copy.
func (s *Session) unshared(word string) bool {
	return len(word) >= clients.OwnWordSize && s.client() != nil && !s.inScript()
}

// checkArity fails with "wrong number of arguments" unless ok is true. It is for rules
// that the table cannot express.
func (c *call) checkArity(ok bool) {
	if !ok {
		fail(errArity(c.name))
	}
}

func (c *call) needPairs() { c.checkArity(len(c.words)%2 == 0) }

// existing returns the value at key, or nil if there is none. It fails if the value has
// another type.
func existing[V any](c *call, key string) (typed V) {
	v, found := c.tx.Value(key)
	typed, ok := v.(V)
	if found && !ok {
		check(db.ErrWrongType)
	}
	return typed
}

// store puts the result of a STORE command at key, and replies with its length.
func store(c *call, key string, result object.Value) replied {
	c.tx.Put(key, result)
	return c.reply.int(result.Len())
}
