package command

import (
	"github.com/redisds/redisds/db/internal/resp"
	"github.com/redisds/redisds/object"
)

func (c *call) set(key string) *object.Set { return must(c.tx.Set(key)) }

func (c *call) sets(keys []string) []*object.Set {
	sets := make([]*object.Set, len(keys))
	for i, key := range keys {
		sets[i] = c.set(key)
	}
	return sets
}

func sadd(c *call) replied { return c.reply.int(c.set(c.next()).Add(c.rest()...)) }

func srem(c *call) replied { return c.reply.int(c.set(c.next()).Remove(c.rest()...)) }

func scard(c *call) replied { return c.reply.int(c.set(c.next()).Len()) }

func smembers(c *call) replied { return c.reply.set(c.set(c.next())) }

func (o *output) set(s *object.Set) replied {
	done := o.arrayAs(resp.Set, s.Len())
	s.BorrowAll(o.element)
	return done
}

func sisMember(c *call) replied { return c.reply.bool(c.set(c.next()).Contains(c.next())) }

func smisMember(c *call) replied {
	s := c.set(c.next())
	return each(c.reply, c.rest(), func(member string) replied { return c.reply.bool(s.Contains(member)) })
}

func smove(c *call) replied {
	s := c.set(c.next())
	return c.reply.bool(s.Len() > 0 && s.MoveTo(c.set(c.next()), c.next()))
}

func spop(c *call) replied {
	key := c.next()
	if !c.more() {
		return c.popped(c.set(key).AppendPop(c.buffer()))
	}
	failIf(len(c.words) > 1, errSyntax)
	count := c.atLeast(0, errPositive)
	popped := c.set(key).Pop(count)
	c.reply.to.Unlimit()
	done := c.reply.arrayAs(resp.Set, len(popped))
	for _, member := range popped {
		c.reply.bulk(member)
	}
	return done
}

func srandMember(c *call) replied {
	failIf(len(c.words) > 2, errSyntax)
	return randomPicks(c, (*call).set, "", nil)
}

func sscan(c *call) replied { return c.scanValue(c.set(c.scanKey()), "", nil) }

type setOperation func(*object.Config, ...*object.Set) *object.Set

func difference(cfg *object.Config, sets ...*object.Set) *object.Set {
	return object.Diff(cfg, sets[0], sets[1:]...)
}

func combineSets(op setOperation) func(*call) replied {
	return func(c *call) replied { return c.reply.set(op(c.tx.Config(), c.sets(c.rest())...)) }
}

func storeSets(op setOperation) func(*call) replied {
	return func(c *call) replied { return store(c, c.next(), op(c.tx.Config(), c.sets(c.rest())...)) }
}

func sinterCard(c *call) replied {
	n := c.atLeast(1, errNumKeys)
	failIf(n > len(c.words), "ERR Number of keys can't be greater than number of args")
	keys, limit := c.take(n), c.cardLimit()
	return c.reply.int(object.IntersectLen(limit, c.setOperands(keys)...))
}

func (c *call) setOperands(keys []string) []object.Operand {
	inputs := make([]object.Operand, len(keys))
	for i, key := range keys {
		inputs[i] = c.set(key)
	}
	return inputs
}

func sinter(c *call) replied {
	inputs, n := c.setOperands(c.rest()), 0
	members := c.reply.open()
	for member := range object.BorrowIntersection(inputs...) {
		c.reply.value(member)
		n++
	}
	return c.reply.close(members, resp.Set, n)
}

func (c *call) cardLimit() (limit int) {
	for c.accept("LIMIT") {
		limit = c.atLeast(0, errLimit)
	}
	c.end()
	return limit
}
