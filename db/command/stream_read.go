package command

import (
	"slices"
	"time"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/internal/resp"
	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/stream"
)

// A streamRead holds the arguments of XREAD or XREADGROUP.
type streamRead struct {
	stream.ReadOptions
	keys, ids       []string
	group, consumer string
	hasGroup        bool
	blocks          bool
	timeout         time.Duration
	claims          bool
	minIdle         time.Duration // of the entries that it claims
}

// streamRead reads the options, and then the keys and IDs. newest is the ID by which
// the command asks for new entries: "$" or ">".
func (c *call) streamRead(newest string) (r streamRead) {
	onlyForGroups := func(option string) {
		if !c.flags.writes() {
			fail("ERR The " + option + " option is only supported by XREADGROUP. You called XREAD instead.")
		}
	}
	for !c.accept("STREAMS") {
		switch option := c.option(); option {
		case "CLAIM":
			failIf(!c.releases() || !c.more(), errSyntax)
			onlyForGroups(option)
			n := parseInt(c.next(), "ERR min-idle-time is not an integer or out of range")
			failIf(n < 0, "ERR min-idle-time must be a positive integer")
			r.claims, r.minIdle = true, duration(n, time.Millisecond)
		case "BLOCK":
			if c.session.inScript() && c.more() {
				fail("ERR " + c.spelled() + " command is not allowed with BLOCK option from scripts")
			}
			r.blocks, r.timeout = true, c.milliseconds(parseInt(c.next(), "ERR timeout is not an integer or out of range"))
		case "COUNT":
			r.Count = c.int()
		case "GROUP":
			r.group, r.consumer, r.hasGroup = c.next(), c.next(), true
			onlyForGroups(option)
		case "NOACK":
			r.NoAck = true
			onlyForGroups(option)
		default:
			fail(errSyntax)
		}
	}
	failIf(!c.more(), errSyntax)
	if len(c.words)%2 != 0 {
		fail("ERR Unbalanced '" + c.name + "' list of streams: for each stream key an ID or '" + newest + "' must be specified.")
	}
	r.keys, r.ids = c.take(len(c.words)/2), c.rest()
	return r
}

// A streamList is the reply of a read: the streams that have something to show, each with its key.
type streamList struct {
	start resp.Mark
	n     int
}

// add starts the next stream. The array of its entries must follow.
func (l *streamList) add(o *output, key string) *output {
	if l.n == 0 {
		l.start = o.open()
	}
	l.n++
	o.arrayAs(resp.Entry, 2)
	return o.named(key)
}

// A streamReader reads the streams of r from the given IDs. It adds those that have something
// to show to a list.
type streamReader func(r *streamRead, c *call, after []stream.ID) streamList

// finish ends the reply. If that has no streams and the command may block, finish waits, and
// calls read again once some key is ready. Other changes, such as another consumer's XACK,
// must not cause a read, because a read has side effects.
func (r *streamRead) finish(c *call, list streamList, after []stream.ID, read streamReader, ready func(r *streamRead, c *call, i int, after stream.ID) bool) replied {
	switch {
	case list.n > 0:
		return c.reply.close(list.start, resp.Entries, list.n)
	case !r.blocks || c.queued:
		return c.reply.nullArray()
	}
	on := db.Await{Keys: r.keys, Type: object.TypeStream}
	if r.hasGroup {
		on.Group = "group " + r.group // the prefix is needed because a group's name may be empty
	}
	kept, keptIDs := *r, slices.Clone(after) // so that a read that does not wait has them on its stack
	done := c.await(on, r.timeout, func(c *call) replied {
		for i, id := range keptIDs {
			if ready(&kept, c, i, id) {
				return kept.finish(c, read(&kept, c, keptIDs), keptIDs, read, ready)
			}
		}
		return c.await(on, kept.timeout, nil)
	})
	c.blocked.polls = r.claims
	return done
}

func hasAfter(s *object.Stream, id stream.ID) bool {
	// This shortcut matters: each write calls hasAfter for every waiter, and a search
	// reads a whole node.
	if s.Borrow().Info().LastID.Compare(id) <= 0 {
		return false
	}
	for range s.Borrow().After(id) {
		return true
	}
	return false
}

func xread(c *call) replied {
	r := c.streamRead("$")
	after := make([]stream.ID, 0, usualWords)
	for i, word := range r.ids {
		s := c.stream(r.keys[i])
		failIf(word == ">", "ERR The > ID can be specified only when calling XREADGROUP using the GROUP <group> <consumer> option.")
		if word == "+" && c.rules().Commands.Has(robj.Commands74) {
			after = append(after, c.beforeLast(s))
		} else {
			after = append(after, lastIDOr(s, word, parseID))
		}
	}
	return r.finish(c, r.read(c, after), after, (*streamRead).read, (*streamRead).hasNew)
}

// beforeLast returns the ID after which a stream has only its last entry.
func (c *call) beforeLast(s *object.Stream) (id stream.ID) {
	for last := range s.Borrow().Backward() {
		if c.rules().PlusIsLastID {
			last.ID = s.Info().LastID
		}
		id, _ = last.ID.Prev()
		break
	}
	return id
}

func (r *streamRead) read(c *call, after []stream.ID) (list streamList) {
	for i, key := range r.keys {
		var entries resp.Mark
		n := 0
		for e := range c.stream(key).Borrow().After(after[i]) {
			if n == 0 {
				entries = list.add(c.reply, key).open()
			}
			c.reply.entry(e)
			n++
			if n == r.Count {
				break
			}
		}
		if n > 0 {
			c.reply.close(entries, resp.Plain, n)
		}
	}
	return list
}

// hasNew reports whether XREAD's wait is over. A key that is deleted, or given another type,
// does not end it.
func (r *streamRead) hasNew(c *call, i int, after stream.ID) bool {
	s, err := c.tx.Stream(r.keys[i])
	return err == nil && hasAfter(s, after)
}

// lastIDOr returns the stream's last ID for "$", and parses any other word.
func lastIDOr(s *object.Stream, word string, parse func(string) stream.ID) stream.ID {
	if word == "$" {
		return s.Info().LastID
	}
	return parse(word)
}

func xreadGroup(c *call) replied {
	r := c.streamRead(">")
	failIf(!r.hasGroup, "ERR Missing GROUP option for XREADGROUP")
	after := make([]stream.ID, 0, usualWords)
	for i, word := range r.ids {
		r.groupAt(c, i)
		failIf(word == "$", "ERR The $ ID is meaningless in the context of XREADGROUP: you want to read the history of "+
			"this consumer by specifying a proper ID, or use the > ID to get new messages. "+
			"The $ ID would just return an empty result set.")
		id := stream.MaxID() // as in Redis, ">" is another way to write the largest ID
		if word != ">" {
			id = parseID(word)
		}
		after = append(after, id)
	}
	return r.finish(c, r.deliver(c, after), after, (*streamRead).deliver, (*streamRead).hasUndelivered)
}

func (r *streamRead) groupAt(c *call, i int) *stream.Group {
	return c.group(r.keys[i], r.group, " in XREADGROUP with GROUP option")
}

// deliver reads the streams for a consumer. For the ID ">" it shows a stream's new entries, if
// there are any. For any other ID it shows the consumer's pending entries, even if there are none.
func (r *streamRead) deliver(c *call, after []stream.ID) (list streamList) {
	for i := 0; i < len(r.keys) && c.blocked != nil; i++ {
		r.groupAt(c, i) // after a wait, fail before any other stream delivers
	}
	for i, key := range r.keys {
		g, consumer := r.groupAt(c, i), view.Bytes(r.consumer)
		if after[i] != stream.MaxID() {
			each(list.add(c.reply, key), g.ReadPending(consumer, after[i], r.Count), c.reply.entry)
		} else if r.claims {
			r.reclaim(c, g, &list, key)
		} else if entries := g.Read(consumer, r.ReadOptions); len(entries) > 0 {
			c.reply.to.Unlimit() // these entries will not be new again
			each(list.add(c.reply, key), entries, c.reply.entry)
		}
	}
	return list
}

// reclaim delivers idle entries, and then new ones. Each is shown with how long it was idle, and how
// often it was delivered before.
func (r *streamRead) reclaim(c *call, g *stream.Group, list *streamList, key string) {
	consumer, o := view.Bytes(r.consumer), r.ReadOptions
	found := g.Reclaim(consumer, r.minIdle, o.Count)
	if o.Count <= 0 || len(found) < o.Count {
		o.Count = max(o.Count, 0) - len(found)
		for _, e := range g.Read(consumer, o) {
			found = append(found, stream.Reclaimed{Entry: e, Previous: stream.Pending{Delivered: c.tx.Now()}})
		}
	}
	if len(found) == 0 {
		return
	}
	c.reply.to.Unlimit() // the entries have changed owners
	each(list.add(c.reply, key), found, func(e stream.Reclaimed) replied {
		c.reply.array(4)
		c.reply.idAndFields(e.Entry)
		c.reply.int64(c.since(e.Previous.Delivered))
		return c.reply.int64(e.Previous.Deliveries)
	})
}

// hasUndelivered reports whether XREADGROUP's wait is over. Unlike in XREAD, deleting the key
// or the group ends it, with an error.
func (r *streamRead) hasUndelivered(c *call, i int, _ stream.ID) bool {
	g := r.groupAt(c, i)
	if r.claims && g.CanReclaim(r.minIdle) {
		return true
	}
	return hasAfter(c.stream(r.keys[i]), g.Info().LastID)
}
