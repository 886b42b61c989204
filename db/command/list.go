package command

import (
	"math"
	"time"

	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/object"
)

func (c *call) list(key string) *object.List { return must(c.tx.List(key)) }

func (c *call) listEnd() object.End {
	if c.accept("LEFT") {
		return object.Front
	}
	failIf(!c.accept("RIGHT"), errSyntax)
	return object.Back
}

func push(end object.End) func(*call) replied {
	return func(c *call) replied { return c.push(c.list(c.next()), end, c.rest()) }
}

func pushX(end object.End) func(*call) replied {
	return func(c *call) replied {
		if l := c.list(c.next()); l.Len() > 0 {
			return c.push(l, end, c.rest())
		}
		return c.reply.int(0)
	}
}

func (c *call) push(l *object.List, end object.End, values []string) replied {
	if end == object.Front {
		l.PushFront(values...)
	} else {
		l.PushBack(values...)
	}
	return c.reply.int(l.Len())
}

func (c *call) popOne(l *object.List, end object.End) replied {
	element, found := l.AppendPop(c.buffer(), end)
	return c.popped(element, found)
}

// popped replies with an element that was appended to the call's buffer.
func (c *call) popped(element []byte, found bool) replied {
	c.keepBuffer(element)
	c.reply.to.Unlimit()
	return c.reply.bulkIf(view.String(element), found)
}

// popMany replies before it removes the elements, so that a reply that is too large loses none.
func (c *call) popMany(l *object.List, end object.End, count int) replied {
	n := l.Len()
	if n == 0 {
		return c.reply.nullArray()
	}
	count = min(count, n)
	done := c.reply.array(count)
	switch {
	case count == 0:
	case end == object.Front:
		l.BorrowRange(0, count-1, end, c.reply.element)
		l.Trim(count, -1)
	default:
		l.BorrowRange(-count, -1, end, c.reply.element)
		l.Trim(0, -count-1)
	}
	return done
}

func pop(end object.End) func(*call) replied {
	return func(c *call) replied {
		c.checkArity(len(c.words) <= 2)
		key := c.next()
		if !c.more() {
			return c.popOne(c.list(key), end)
		}
		count := c.atLeast(0, errPositive)
		switch lax := c.rules().LaxCounts; {
		case lax && count == 0:
			return c.reply.nullArray()
		case lax && c.list(key).Len() == 0:
			return c.reply.null()
		}
		return c.popMany(c.list(key), end, count)
	}
}

// listPopper returns a popper whose elements are in an array of their own if many is set.
func listPopper(end object.End, many bool) popper {
	return func(c *call, key string, count int) bool {
		l := c.list(key)
		if l.Len() == 0 {
			return false
		}
		c.reply.array(2)
		c.reply.bulk(key)
		if many {
			c.popMany(l, end, count)
		} else {
			c.popOne(l, end)
		}
		return true
	}
}

func bpop(end object.End) func(*call) replied {
	return blockingPop(object.TypeList, listPopper(end, false))
}

var lmpop = multiPop(object.TypeList, map[string]popper{"LEFT": listPopper(object.Front, true), "RIGHT": listPopper(object.Back, true)})

// lmove is LMOVE and BLMOVE.
func lmove(c *call) replied { return c.moveElement(c.take(2), c.listEnd(), c.listEnd()) }

// rpoplpush is RPOPLPUSH and BRPOPLPUSH.
func rpoplpush(c *call) replied { return c.moveElement(c.take(2), object.Back, object.Front) }

// moveElement moves an element from the first key to the second.
func (c *call) moveElement(keys []string, from, to object.End) replied {
	var timeout time.Duration
	if c.flags&blocks != 0 {
		timeout = c.seconds(c.next())
	}
	switch l := c.list(keys[0]); {
	case l.Len() > 0:
		return c.popped(l.AppendMove(c.buffer(), c.list(keys[1]), from, to))
	case c.flags&blocks != 0:
		return c.block(object.TypeList, keys[:1], timeout, (*output).null)
	}
	return c.reply.null()
}

func llen(c *call) replied { return c.reply.int(c.list(c.next()).Len()) }

func lindex(c *call) replied {
	if l := c.list(c.next()); l.Len() > 0 {
		return c.reply.valueIf(l.BorrowAt(c.int()))
	}
	return c.reply.null()
}

func lset(c *call) replied {
	l := c.list(c.next())
	if l.Len() == 0 {
		failMissing(errNoSuchKey)
	}
	check(l.Set(c.int(), c.next()))
	return c.reply.ok()
}

func linsert(c *call) replied {
	key, insert := c.next(), (*object.List).InsertAfter
	if !c.accept("AFTER") {
		failIf(!c.accept("BEFORE"), errSyntax)
		insert = (*object.List).InsertBefore
	}
	l := c.list(key)
	if l.Len() > 0 && !insert(l, c.next(), c.next()) {
		return c.reply.int(-1)
	}
	return c.reply.int(l.Len())
}

func lrange(c *call) replied {
	key, start, stop := c.next(), c.int(), c.int()
	l := c.list(key)
	first, end := robj.Span(start, stop, l.Len())
	done := c.reply.array(end - first)
	l.BorrowRange(start, stop, object.Front, c.reply.element)
	return done
}

func ltrim(c *call) replied {
	key, start, stop := c.next(), c.int(), c.int()
	c.list(key).Trim(start, stop)
	return c.reply.ok()
}

func lrem(c *call) replied {
	read := c.int
	if c.rules().NegatableCount {
		read = c.signed
	}
	key, count := c.next(), read()
	return c.reply.int(c.list(key).Remove(c.next(), count))
}

func lpos(c *call) replied {
	key, value := c.next(), c.next()
	rank, count, limit := 1, -1, 0
	for c.more() {
		switch c.keyword() {
		case "RANK":
			rank = c.signed()
			failIf(rank == 0, "ERR RANK can't be zero: use 1 to start from the first match, "+
				"2 from the second ... or use negative to start from the end of the list")
		case "COUNT":
			count = c.atLeast(0, "ERR COUNT can't be negative")
		case "MAXLEN":
			limit = c.atLeast(0, "ERR MAXLEN can't be negative")
		default:
			fail(errSyntax)
		}
	}
	from := object.Front
	if rank < 0 {
		from, rank = object.Back, -rank
	}
	if count == 0 {
		count = math.MaxInt
	}
	found := make([]int, 0, usualWords)
	for i := range c.list(key).Positions(value, from, limit) {
		rank--
		if rank > 0 {
			continue
		}
		if count < 0 {
			return c.reply.int(i)
		}
		found = append(found, i)
		if len(found) == count {
			break
		}
	}
	if count < 0 {
		return c.reply.null()
	}
	return each(c.reply, found, c.reply.int)
}
