package command

import (
	"math"
	"time"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/internal/resp"
	"github.com/redisds/redisds/db/internal/stored"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/object"
)

func (c *call) string(key string) *object.String { return must(c.tx.String(key)) }

// stringIfAny returns the string at key, or nil if the key is missing.
func (c *call) stringIfAny(key string) *object.String { return existing[*object.String](c, key) }

func (c *call) putString(key, text string, deadline time.Time) {
	if !c.session.unshared(text) {
		c.tx.PutString(key, text, deadline)
		return
	}
	// Unlike PutString, Put takes a long string without copying it.
	c.tx.Put(key, robj.WithBody(object.NewString(c.tx.Config(), ""), robj.String{Kind: robj.RawText, Text: text}))
	check(c.tx.Err())
	c.expireIfSet(key, deadline)
}

// string writes s, which is nil for a missing key.
func (o *output) string(s *object.String) replied {
	if s == nil {
		return o.null()
	}
	if text, block, ok := stored.Shared(s); ok && len(text) >= resp.MinShared {
		o.to.Shared(text, block)
		return replied{}
	}
	return o.value(s.Borrow())
}

// replyText replies with the string that a lookup of key has just lent.
func (c *call) replyText(key, text string) replied {
	if len(text) < resp.MinShared {
		return c.reply.bulk(text)
	}
	c.tx.CountLookups(false)
	v, _ := c.tx.Peek(key)
	done := c.reply.string(v.(*object.String))
	c.tx.Release()
	return done
}

func get(c *call) replied {
	key := c.next()
	value, err := c.tx.Get(key)
	if err == db.ErrNotFound {
		return c.reply.null()
	}
	check(err)
	return c.replyText(key, value)
}

func getDel(c *call) replied {
	key := c.next()
	done := c.reply.string(c.stringIfAny(key))
	c.tx.Delete(key)
	return done
}

func getSet(c *call) replied {
	key := c.next()
	done := c.reply.string(c.stringIfAny(key))
	c.putString(key, c.next(), time.Time{})
	return done
}

// A lifetime is the option that sets the deadline in a command such as SET or GETEX.
type lifetime struct{ option, amount string }

// read records an option that has just been read from w, and reads its amount.
// withoutAmount is the command's one option that has no amount: KEEPTTL or PERSIST.
func (l *lifetime) read(w *words, option, withoutAmount string) {
	_, hasAmount := timeFormOf(option)
	failIf(!hasAmount && option != withoutAmount, errSyntax)
	choose(&l.option, option)
	if hasAmount {
		l.amount = w.next()
	}
}

// deadline returns the deadline that the option sets, or the zero time if it sets none.
func (l lifetime) deadline(c *call) time.Time {
	form, ok := timeFormOf(l.option)
	if !ok {
		return time.Time{}
	}
	n := parseInt(l.amount, errNotInteger)
	c.checkExpireTime(n > 0)
	return form.deadline(c, n)
}

func set(c *call) replied {
	key, value := c.next(), c.next()
	var life lifetime
	var presence, comparison, expected string
	var wantOld bool
	for c.more() {
		switch option := c.option(); option {
		case "NX", "XX":
			failIf(comparison != "" && !c.rules().LaxComparisons, errSyntax)
			choose(&presence, option)
		case "GET":
			wantOld = true
		case "IFEQ", "IFNE", "IFDEQ", "IFDNE":
			failIf(presence != "" || comparison != "" && !c.rules().LaxComparisons, errSyntax)
			choose(&comparison, option)
			expected = c.next()
		default:
			life.read(&c.words, option, "KEEPTTL")
		}
	}
	failIf(wantOld && presence == "NX" && c.rules().SetNXOrGet, errSyntax)
	deadline := life.deadline(c)
	var done replied
	if wantOld {
		c.tx.CountLookups(true)
		done = c.reply.string(c.stringIfAny(key))
		c.tx.CountLookups(false)
	}
	allowed := c.allowsSet(key, presence) && (comparison == "" || meets(c.stringIfAny(key), comparison, expected))
	if allowed {
		c.putStringUntil(key, value, life, deadline)
	}
	switch {
	case wantOld:
		return done
	case allowed:
		return c.reply.ok()
	}
	return c.reply.null()
}

// allowsSet reports whether a key meets the NX or XX of SET, if there is one.
func (c *call) allowsSet(key, presence string) bool {
	if presence == "" || c.tx.Exists(key) == (presence == "XX") {
		return true
	}
	c.use(key)
	return false
}

// putStringUntil stores a string with the given deadline. If the option is KEEPTTL, the
// key keeps its old deadline instead.
func (c *call) putStringUntil(key, text string, life lifetime, deadline time.Time) {
	if life.option == "KEEPTTL" {
		deadline, _ = c.tx.Deadline(key)
	}
	c.putString(key, text, deadline)
}

func setEx(option string) func(*call) replied {
	return func(c *call) replied {
		key, deadline := c.next(), lifetime{option, c.next()}.deadline(c)
		c.putString(key, c.next(), deadline)
		return c.reply.ok()
	}
}

func getEx(c *call) replied {
	key := c.next()
	var life lifetime
	for c.more() {
		life.read(&c.words, c.keyword(), "PERSIST")
	}
	if c.rules().LifetimeFirst {
		life.deadline(c)
	}
	s := c.stringIfAny(key)
	done := c.reply.string(s)
	if life.option == "PERSIST" {
		c.tx.Persist(key)
	} else if s != nil {
		c.expireIfSet(key, life.deadline(c))
	}
	return done
}

func mget(c *call) replied {
	keys, next := c.rest(), 0
	skipTo := func(i int) {
		for ; next < i; next++ {
			c.reply.null()
		}
	}
	done := c.reply.array(len(keys))
	c.tx.GetMany(keys, func(i int, value string) {
		skipTo(i)
		c.replyText(keys[i], value)
		next++
	})
	skipTo(len(keys))
	return done
}

func mset(c *call) replied {
	c.needPairs()
	c.putPairs()
	return c.reply.ok()
}

func (c *call) putPairs() {
	for c.more() {
		c.putString(c.next(), c.next(), time.Time{})
	}
}

// msetNX is MSETNX and SETNX.
func msetNX(c *call) replied {
	c.needPairs()
	for i := 0; i < len(c.words); i += 2 {
		if c.use(c.words[i]) {
			return c.reply.int(0)
		}
	}
	c.putPairs()
	return c.reply.int(1)
}

func strlen(c *call) replied { return c.reply.int(c.string(c.next()).Len()) }

func getRange(c *call) replied {
	key, start, stop := c.next(), c.int(), c.int()
	return c.reply.value(c.string(key).BorrowRange(start, stop))
}

func setRange(c *call) replied {
	key, offset := c.next(), c.int()
	failIf(offset < 0, "ERR offset is out of range")
	return c.reply.int(must(c.string(key).SetRange(offset, c.next())))
}

func appendString(c *call) replied { return c.reply.int(must(c.string(c.next()).Append(c.next()))) }

// incr is INCR, INCRBY, DECR and DECRBY.
func incr(sign int64) func(*call) replied {
	return func(c *call) replied {
		key, amount := c.next(), int64(1)
		if c.more() {
			amount = c.int64()
		}
		failIf(sign < 0 && amount == math.MinInt64, "ERR decrement would overflow")
		return c.reply.int64(must(c.string(key).IncrBy(sign * amount)))
	}
}

var notFinite = wording{object.ErrOverflow, "ERR increment would produce NaN or Infinity"}

func incrByFloat(c *call) replied {
	sum, err := c.string(c.next()).IncrByDecimal(c.next())
	check(err, notFinite)
	return c.reply.bulk(sum)
}

func msetEx(c *call) replied {
	const errCount = "ERR invalid numkeys value or out of range"
	n := parseInt(c.next(), errCount)
	failIf(n < 1 || n > math.MaxInt32, errCount)
	pairs := c.take(toInt(2 * n))
	var life lifetime
	var condition string
	for c.more() {
		switch option := c.keyword(); option {
		case "NX", "XX":
			choose(&condition, option)
		default:
			life.read(&c.words, option, "KEEPTTL")
		}
	}
	deadline := life.deadline(c)
	for i := 0; i < len(pairs) && condition != ""; i += 2 {
		if c.tx.Exists(pairs[i]) != (condition == "XX") {
			return c.reply.int(0)
		}
	}
	for i := 0; i < len(pairs); i += 2 {
		c.putStringUntil(pairs[i], pairs[i+1], life, deadline)
	}
	return c.reply.int(1)
}
