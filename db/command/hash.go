package command

import (
	"slices"

	"github.com/redisds/redisds/internal/algo/longdouble"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/object"
)

func (c *call) hash(key string) *object.Hash { return must(c.tx.Hash(key)) }

// appendFields reads all the words that are left, as one or more names and values.
func (c *call) appendFields(fields []object.Field) []object.Field {
	c.checkArity(c.more() && len(c.words)%2 == 0)
	fields = slices.Grow(fields, len(c.words)/2)
	for c.more() {
		fields = append(fields, object.Field{Name: c.next(), Value: c.next()})
	}
	return fields
}

func (c *call) setFields() (added int) {
	key, fields := c.next(), c.appendFields(make([]object.Field, 0, usualWords))
	return c.hash(key).SetMany(fields...)
}

func hset(c *call) replied { return c.reply.int(c.setFields()) }

func hmset(c *call) replied {
	c.setFields()
	return c.reply.ok()
}

func hsetNX(c *call) replied { return c.reply.bool(c.hash(c.next()).SetIfAbsent(c.next(), c.next())) }

func hget(c *call) replied { return c.reply.valueIf(c.hash(c.next()).BorrowGet(c.next())) }

func hmget(c *call) replied { return c.reply.fieldValues(c.hash(c.next()), c.rest()) }

func (o *output) fieldValues(h *object.Hash, fields []string) replied {
	return each(o, fields, func(field string) replied { return o.valueIf(h.BorrowGet(field)) })
}

func hexists(c *call) replied {
	_, found := c.hash(c.next()).BorrowGet(c.next())
	return c.reply.bool(found)
}

func hstrlen(c *call) replied {
	if value, found := c.hash(c.next()).BorrowGet(c.next()); found {
		return c.reply.int(robj.TextLen(value))
	}
	return c.reply.int(0)
}

func hlen(c *call) replied { return c.reply.int(c.hash(c.next()).Len()) }

func hdel(c *call) replied { return c.reply.int(c.hash(c.next()).Delete(c.rest()...)) }

// hall is HGETALL, HKEYS and HVALS.
func hall(part fieldPart) func(*call) replied {
	return func(c *call) (done replied) {
		h := c.hash(c.next())
		if part == wholeField {
			done = c.reply.mapOf(h.Len())
		} else {
			done = c.reply.array(h.Len())
		}
		h.BorrowAll(c.reply.field[part])
		return done
	}
}

func hincrBy(c *call) replied {
	key, field, delta := c.next(), c.next(), c.int64()
	sum, err := c.hash(key).IncrBy(field, delta)
	check(err, wording{object.ErrNotInteger, "ERR hash value is not an integer"})
	return c.reply.int64(sum)
}

func hincrByFloat(c *call) replied {
	key, field, delta := c.next(), c.next(), c.next()
	f, ok := longdouble.Parse(delta)
	failIf(!ok, errNotFloat)
	failIf(f.IsInf(), "ERR value is NaN or Infinity")
	sum, err := c.hash(key).IncrByDecimal(field, delta)
	check(err, notFinite, wording{object.ErrNotFloat, "ERR hash value is not a float"})
	return c.reply.bulk(sum)
}

func fieldValueOf(o *output, e *object.Element) { o.value(e.Value) }

func hrandField(c *call) replied { return randomPicks(c, (*call).hash, "WITHVALUES", fieldValueOf) }

func hscan(c *call) replied { return c.scanValue(c.hash(c.scanKey()), "NOVALUES", fieldValueOf) }
