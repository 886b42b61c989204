package command

import (
	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/stream"
)

// groupIn returns a group of s, if there is one. Only a command that writes may change it.
func (c *call) groupIn(s *object.Stream, name string) (*stream.Group, bool) {
	if c.flags.writes() {
		return s.EditGroup(name)
	}
	return s.Borrow().Group(view.Bytes(name))
}

// group returns a group of the stream at key. If there is none, it fails with an error
// that ends in note.
func (c *call) group(key, name, note string) *stream.Group {
	g, found := c.groupIn(c.stream(key), name)
	if !found {
		failMissing("NOGROUP No such key '" + cString(key) + "' or consumer group '" + cString(name) + "'" + note)
	}
	return g
}

// groupOf returns a group of the stream at key, with the error texts of XGROUP and
// XINFO.
func (c *call) groupOf(s *object.Stream, key, name string) *stream.Group {
	g, found := c.groupIn(s, name)
	if !found {
		failMissing("NOGROUP No such consumer group '" + cString(name) + "' for key name '" + cString(key) + "'")
	}
	return g
}

// nextGroup reads a key and the name of a group. errNoKey is the text for a missing key.
func (c *call) nextGroup(errNoKey string) *stream.Group {
	key := c.next()
	return c.groupOf(c.existingStream(key, errNoKey), key, c.next())
}

const errGroupKey = "ERR The XGROUP subcommand requires the key to exist. " +
	"Note that for CREATE you may want to use the MKSTREAM option to create an empty stream automatically."

// checkSubcommand fails with Redis's error for the wrong words after a subcommand, unless ok
// is true.
func (c *call) checkSubcommand(ok bool) {
	if !ok {
		fail("ERR unknown subcommand or wrong number of arguments for '" + c.spelled() + "'. Try " + upper(c.parent()) + " HELP.")
	}
}

// groupOptions reads what follows the ID in XGROUP CREATE and SETID.
func (c *call) groupOptions(creates bool) (entriesRead int64, makeStream bool) {
	for entriesRead = stream.Unknown; c.more(); {
		if creates && c.accept("MKSTREAM") {
			makeStream = true
			continue
		}
		c.checkSubcommand(c.acceptOption("ENTRIESREAD") && c.more())
		entriesRead = c.int64()
		failIf(entriesRead < stream.Unknown, "ERR value for ENTRIESREAD must be positive or -1")
	}
	return entriesRead, makeStream
}

// boundRead returns the count of entries read that a group gets from ENTRIESREAD.
func (c *call) boundRead(s *object.Stream, entriesRead int64) int64 {
	if c.rules().BoundsEntriesRead {
		return min(entriesRead, s.Info().EntriesAdded)
	}
	return entriesRead
}

func xgroupCreate(c *call) replied {
	key, name, id := c.next(), c.next(), c.next()
	tooMany := len(c.words) > 3 || len(c.words) > 1 && !c.knows("ENTRIESREAD")
	if tooMany && c.rules().GroupFirst {
		c.stream(key)
	}
	entriesRead, makeStream := c.groupOptions(true)
	s := c.stream(key)
	failIf(!makeStream && !c.tx.Exists(key), errGroupKey)
	c.checkSubcommand(!tooMany)
	_, err := s.CreateGroup(name, lastIDOr(s, id, parseID), c.boundRead(s, entriesRead))
	check(err, wording{stream.ErrGroupExists, "BUSYGROUP Consumer Group name already exists"})
	return c.reply.ok()
}

func xgroupSetID(c *call) replied {
	key, name, id := c.next(), c.next(), c.next()
	tooMany := len(c.words) > 2
	if c.rules().GroupFirst {
		c.groupOf(c.existingStream(key, errGroupKey), key, name)
	}
	entriesRead, _ := c.groupOptions(false)
	s := c.existingStream(key, errGroupKey)
	g := c.groupOf(s, key, name)
	c.checkSubcommand(!tooMany)
	g.SetLastID(lastIDOr(s, id, parseIDOrEnd), c.boundRead(s, entriesRead))
	return c.reply.ok()
}

func xgroupDestroy(c *call) replied {
	return c.reply.bool(c.existingStream(c.next(), errGroupKey).DeleteGroup(c.next()))
}

func xgroupCreateConsumer(c *call) replied {
	return c.reply.bool(c.nextGroup(errGroupKey).CreateConsumer(view.Bytes(c.next())))
}

func xgroupDelConsumer(c *call) replied {
	pending, _ := c.nextGroup(errGroupKey).DeleteConsumer(view.Bytes(c.next()))
	return c.reply.int(pending)
}

func xack(c *call) replied {
	g, found := c.stream(c.next()).EditGroup(c.next())
	if !found {
		return c.reply.int(0)
	}
	acknowledged := 0
	for _, id := range c.appendIDs(make([]stream.ID, 0, usualWords)) {
		if g.Ack(id) {
			acknowledged++
		}
	}
	return c.reply.int(acknowledged)
}
