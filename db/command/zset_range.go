package command

import (
	"strings"

	"github.com/redisds/redisds/db/internal/resp"
	"github.com/redisds/redisds/internal/algo/num"
	"github.com/redisds/redisds/object"
)

// An axis says whether the two ends of a range are ranks, scores or members.
type axis uint8

const (
	anyAxis axis = iota // ZRANGE's options decide
	byRank
	byScore
	byLex
)

func (a axis) parse(c *call, low, high string) object.Range {
	switch a {
	case byScore:
		return object.ByScore(c.scoreBound(low), c.scoreBound(high))
	case byLex:
		r := object.ByLex(lexBound(low), lexBound(high))
		if low == "+" || high == "-" {
			return object.ByRank(1, 0) // an empty range, since nothing is above "+" or below "-"
		}
		return r
	}
	return object.ByRank(toInt(parseInt(low, errNotInteger)), toInt(parseInt(high, errNotInteger)))
}

func (c *call) scoreBound(word string) object.Bound[float64] {
	word, open := strings.CutPrefix(word, "(")
	score, ok := num.ParseBound(word)
	failIf(!ok || c.refusesFloat(word), "ERR min or max is not a float")
	if open {
		return object.Exclusive(score)
	}
	return object.Inclusive(score)
}

func lexBound(word string) (unlimited object.Bound[string]) {
	if member, ok := strings.CutPrefix(word, "["); ok {
		return object.Inclusive(member)
	}
	if member, ok := strings.CutPrefix(word, "("); ok {
		return object.Exclusive(member)
	}
	failIf(word != "-" && word != "+", "ERR min or max not valid string range item")
	return unlimited
}

func zcount(a axis) func(*call) replied {
	return func(c *call) replied {
		key, r := c.next(), a.parse(c, c.next(), c.next())
		return c.reply.int(c.zset(key).Count(r))
	}
}

func zremRange(a axis) func(*call) replied {
	return func(c *call) replied {
		key, r := c.next(), a.parse(c, c.next(), c.next())
		return c.reply.int(c.zset(key).RemoveRange(r))
	}
}

// zrangeArgs reads the key of ZRANGE and what follows it. The older commands, such as
// ZREVRANGEBYSCORE, have a fixed axis and direction, and so have no options for them.
func (c *call) zrangeArgs(a axis, reverse, stores bool) (z *object.ZSet, r object.Range, withScores bool) {
	key, low, high := c.next(), c.next(), c.next()
	mayReverse, offset, count := a == anyAxis, 0, -1
	for c.more() {
		switch option := c.option(); {
		case option == "WITHSCORES" && !stores:
			withScores = true
		case option == "LIMIT" && len(c.words) >= 2:
			offset, count = c.int(), c.int()
		case option == "REV" && mayReverse && !reverse:
			reverse = true
		case option == "BYSCORE" && a == anyAxis:
			a = byScore
		case option == "BYLEX" && a == anyAxis:
			a = byLex
		default:
			fail(errSyntax)
		}
	}
	failIf(count != -1 && a <= byRank, errSyntax+", LIMIT is only supported in combination with either BYSCORE or BYLEX")
	failIf(withScores && a == byLex, errSyntax+", WITHSCORES not supported in combination with BYLEX")
	if reverse && a > byRank {
		low, high = high, low
	}
	r, z = a.parse(c, low, high), c.zset(key)
	if offset < 0 && c.rules().OffsetsFromEnd && z.Encoding() == object.EncodingSkiplist {
		offset += z.Count(r)
	}
	if a > byRank {
		r = r.Limit(offset, count)
	}
	if reverse {
		r = r.Reverse()
	}
	return z, r, withScores
}

func zrange(a axis, reverse bool) func(*call) replied {
	return func(c *call) replied { return c.reply.zrange(c.zrangeArgs(a, reverse, false)) }
}

func zrangeStore(c *call) replied {
	target := c.next()
	z, r, _ := c.zrangeArgs(anyAxis, false, true)
	return store(c, target, z.Select(r))
}

func (o *output) zrange(z *object.ZSet, r object.Range, withScores bool) replied {
	s := noScore
	if withScores {
		s = pairedScore
	}
	// Counting the members first would take a second search.
	members := o.open()
	n := z.BorrowRange(r, o.member[s])
	if withScores {
		return o.close(members, resp.Pairs, 2*n)
	}
	return o.close(members, resp.Plain, n)
}
