package command

import (
	"slices"

	"github.com/redisds/redisds/db/internal/resp"
	"github.com/redisds/redisds/internal/algo/num"
	"github.com/redisds/redisds/object"
)

func (c *call) zset(key string) *object.ZSet { return must(c.tx.ZSet(key)) }

func scoreOf(o *output, e *object.Element) { o.double(e.Score) }

// conditionOf returns the condition that an option names, or else Always.
func conditionOf(option string) object.Condition {
	switch option {
	case "NX":
		return object.IfAbsent
	case "XX":
		return object.IfPresent
	case "GT":
		return object.IfGreater
	case "LT":
		return object.IfLess
	}
	return object.Always
}

func zadd(c *call) replied { return c.addMembers(false) }

func zincrBy(c *call) replied { return c.addMembers(true) }

// addMembers is ZADD and ZINCRBY. In Redis both take the same options.
func (c *call) addMembers(increments bool) replied {
	key, countsUpdates := c.next(), false
	var when object.Condition
	for ; c.more(); c.next() {
		option := upper(c.words[0])
		if option != "CH" && option != "INCR" && conditionOf(option) == 0 || !c.knows(option) {
			break
		}
		when |= conditionOf(option)
		increments, countsUpdates = increments || option == "INCR", countsUpdates || option == "CH"
	}
	failIf(!c.more() || len(c.words)%2 != 0, errSyntax)
	has := func(both object.Condition) bool { return when&both == both }
	failIf(has(object.IfAbsent|object.IfPresent), "ERR XX and NX options at the same time are not compatible")
	failIf(has(object.IfAbsent) && when != object.IfAbsent || has(object.IfGreater|object.IfLess),
		"ERR GT, LT, and/or NX options at the same time are not compatible")
	failIf(increments && len(c.words) > 2, "ERR INCR option supports a single increment-element pair")

	members := slices.Grow(make([]object.Member, 0, usualWords), len(c.words)/2)
	for c.more() {
		members = append(members, object.Member{Score: c.float(), Name: c.next()})
	}
	if increments {
		score, done, err := c.zset(key).IncrBy(when, members[0].Name, members[0].Score)
		check(err)
		return c.reply.doubleIf(score, done)
	}
	added, updated, err := c.zset(key).AddMany(when, members...)
	check(err)
	if countsUpdates {
		added += updated
	}
	return c.reply.int(added)
}

func zcard(c *call) replied { return c.reply.int(c.zset(c.next()).Len()) }

func zrem(c *call) replied { return c.reply.int(c.zset(c.next()).Remove(c.rest()...)) }

func zscore(c *call) replied { return c.reply.doubleIf(c.zset(c.next()).Score(c.next())) }

func zmscore(c *call) replied {
	z := c.zset(c.next())
	return each(c.reply, c.rest(), func(member string) replied { return c.reply.doubleIf(z.Score(member)) })
}

func zrank(reverse bool) func(*call) replied {
	return func(c *call) replied {
		c.checkArity(len(c.words) <= 3)
		key, member, withScore := c.next(), c.next(), c.accept("WITHSCORE")
		c.end()
		z := c.zset(key)
		rank, found := z.Rank(member)
		if reverse {
			rank = z.Len() - 1 - rank
		}
		switch {
		case found && withScore:
			c.reply.array(2)
			c.reply.int(rank)
			return c.reply.doubleIf(z.Score(member))
		case found:
			return c.reply.int(rank)
		case withScore:
			return c.reply.nullArray()
		}
		return c.reply.null()
	}
}

// popMembers pops count members, which z must have, from the end with the lowest or the highest
// scores. It writes them first, so that a reply that is too large loses none.
func (c *call) popMembers(z *object.ZSet, highest bool, count int, s scoring) {
	if count == 0 {
		return
	}
	r := object.ByRank(0, count-1)
	if highest {
		r = r.Reverse()
	}
	z.BorrowRange(r, c.reply.member[s])
	z.RemoveRange(r)
}

// These say which end of a sorted set a command pops.
const lowest, highest = false, true

func zpop(highest bool) func(*call) replied {
	return func(c *call) replied {
		failIf(len(c.words) > 2, errSyntax)
		key, count, s := c.next(), 1, flatScore
		if c.more() && c.rules().LaxCounts {
			count, s = c.int(), pairedScore
			if count <= 0 {
				return c.reply.array(0)
			}
		} else if c.more() {
			count, s = c.atLeast(0, errPositive), pairedScore
		}
		z := c.zset(key)
		count = min(count, z.Len())
		done := c.reply.members(count, s)
		c.popMembers(z, highest, count, s)
		return done
	}
}

// zsetPopper returns a popper whose members are in an array of their own if many is set.
func zsetPopper(highest, many bool) popper {
	return func(c *call, key string, count int) bool {
		z := c.zset(key)
		count = min(count, z.Len())
		switch {
		case count == 0:
			return false
		case many:
			c.reply.array(2)
			c.reply.bulk(key)
			c.reply.members(count, nestedScore)
			c.popMembers(z, highest, count, nestedScore)
		default:
			c.reply.array(3)
			c.reply.bulk(key)
			c.popMembers(z, highest, count, flatScore)
		}
		return true
	}
}

func bzpop(highest bool) func(*call) replied {
	return blockingPop(object.TypeZSet, zsetPopper(highest, false))
}

var zmpop = multiPop(object.TypeZSet, map[string]popper{"MIN": zsetPopper(lowest, true), "MAX": zsetPopper(highest, true)})

func zrandMember(c *call) replied { return randomPicks(c, (*call).zset, "WITHSCORES", scoreOf) }

func zscan(c *call) replied {
	z, detail := c.zset(c.scanKey()), scoreText
	if e := z.Encoding(); e == object.EncodingSkiplist || e == object.EncodingBTree {
		detail = longScoreText
	}
	return c.scanValue(z, "NOSCORES", detail)
}

func scoreText(o *output, e *object.Element) {
	o.bytes(resp.Plain, num.AppendFloat(o.digits[:0], e.Score))
}

// longScoreText is for the one reply in which 7.2 still prints 17 digits.
func longScoreText(o *output, e *object.Element) {
	o.bytes(resp.Plain, num.AppendFloat17(o.digits[:0], e.Score))
}
