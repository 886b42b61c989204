package command

import (
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/stream"
)

// This file has the commands of Redis 8 that delete or release the entries of a group.

// references holds the option that says what to do about the groups that still need an entry.
type references struct {
	choice stream.References
	chosen bool
}

// accept reads the next option if it is KEEPREF, DELREF or ACKED, and the first of those.
func (r *references) accept(c *call) bool {
	switch {
	case r.chosen:
		return false
	case c.acceptOption("DELREF"):
		r.choice = stream.DeleteReferences
	case c.acceptOption("ACKED"):
		r.choice = stream.SpareReferenced
	case !c.acceptOption("KEEPREF"):
		return false
	}
	r.chosen = true
	return true
}

// deletion reads the options of XDELEX and XACKDEL. It leaves the IDs to be read.
func (c *call) deletion() stream.References {
	var r references
	var ids []string
	for c.more() {
		if !r.accept(c) {
			failIf(!c.accept("IDS") || !c.more(), errSyntax)
			n := c.atLeast(1, "ERR Number of IDs must be a positive integer")
			failIf(n > len(c.words), "ERR The `numids` parameter must match the number of arguments")
			ids = c.take(n)
		}
	}
	failIf(ids == nil, "ERR IDS option is required")
	c.words = ids
	return r.choice
}

// The replies for each ID.
const (
	entryMissing = -1
	entryDeleted = 1
	entrySpared  = 2
)

// allMissing replies that each of the remaining words, even an invalid one, names no entry.
func (c *call) allMissing() replied {
	return each(c.reply, c.rest(), func(string) replied { return c.reply.int(entryMissing) })
}

func xdelEx(c *call) replied {
	s, r := existing[*object.Stream](c, c.next()), c.deletion()
	if s == nil {
		return c.allMissing()
	}
	c.reply.to.Unlimit() // the reply is no larger than the request
	return each(c.reply, c.appendIDs(make([]stream.ID, 0, usualWords)), func(id stream.ID) replied {
		switch deleted, spared := s.DeleteWith(id, r); {
		case deleted:
			return c.reply.int(entryDeleted)
		case spared:
			return c.reply.int(entrySpared)
		}
		return c.reply.int(entryMissing)
	})
}

func xackDel(c *call) replied {
	s := c.stream(c.next())
	g, found := s.Group(c.next())
	r := c.deletion()
	if !found {
		return c.allMissing()
	}
	c.reply.to.Unlimit() // as in XDELEX
	return each(c.reply, c.appendIDs(make([]stream.ID, 0, usualWords)), func(id stream.ID) replied {
		if g.Ack(id) == 0 {
			return c.reply.int(entryMissing)
		}
		if _, spared := s.DeleteWith(id, r); spared {
			return c.reply.int(entrySpared)
		}
		return c.reply.int(entryDeleted)
	})
}

var blames = map[string]stream.Blame{"SILENT": stream.BlameNone, "FAIL": stream.BlameRetry, "FATAL": stream.BlameEntry}

func xnack(c *call) replied {
	g := c.group(c.next(), c.next(), "")
	blame, known := blames[c.keyword()]
	failIf(!known, "ERR mode must be SILENT, FAIL, or FATAL")
	o := stream.ReleaseOptions{Blame: blame}
	var ids []string
	for c.more() {
		switch word := c.next(); {
		case is(word, "IDS") && c.more():
			n := c.atLeast(1, "ERR numids must be a positive integer")
			failIf(n > len(c.words), "ERR number of IDs doesn't match numids")
			ids = c.take(n)
		case is(word, "RETRYCOUNT") && c.more():
			o.Deliveries, o.SetDeliveries = c.int64(), true
			failIf(o.Deliveries < 0, "ERR Invalid RETRYCOUNT value, must be >= 0")
		case is(word, "FORCE"):
			o.Force = true
		default:
			fail("ERR Unrecognized XNACK option '" + cString(word) + "'")
		}
	}
	failIf(ids == nil, errSyntax+", expected IDS keyword")
	c.words = ids
	released := 0
	for _, id := range c.appendIDs(make([]stream.ID, 0, usualWords)) {
		if g.Release(id, o) {
			released++
		}
	}
	return c.reply.int(released)
}
