package command

import (
	"github.com/redisds/redisds/internal/algo/longdouble"
	"github.com/redisds/redisds/object"
)

func (c *call) hash(key string) *object.Hash { return must(c.tx.Hash(key)) }

// fields reads all the words that are left, as one or more names and values.
func (c *call) fields() []object.Field {
	c.checkArity(c.more() && len(c.words)%2 == 0)
	fields := make([]object.Field, 0, len(c.words)/2)
	for c.more() {
		fields = append(fields, object.Field{Name: c.next(), Value: c.next()})
	}
	return fields
}

func hset(c *call) Reply {
	key, fields := c.next(), c.fields()
	return integer(c.hash(key).SetMany(fields...))
}

func hmset(c *call) Reply {
	hset(c)
	return okay
}

func hsetNX(c *call) Reply { return boolean(c.hash(c.next()).SetIfAbsent(c.next(), c.next())) }

func hget(c *call) Reply { return bulkIf(c.hash(c.next()).Get(c.next())) }

func hmget(c *call) Reply {
	h := c.hash(c.next())
	return arrayOf(c.rest(), func(field string) Reply { return bulkIf(h.Get(field)) })
}

func hexists(c *call) Reply { return boolean(!hget(c).IsNil()) }

func hstrlen(c *call) Reply { return integer(len(hget(c).text)) }

func hlen(c *call) Reply { return integer(c.hash(c.next()).Len()) }

func hdel(c *call) Reply { return integer(c.hash(c.next()).Delete(c.rest()...)) }

// hall is HGETALL, HKEYS and HVALS.
func hall(names, values bool) func(*call) Reply {
	return func(c *call) Reply {
		var items []Reply
		for name, value := range c.hash(c.next()).All() {
			if names {
				items = append(items, bulk(name))
			}
			if values {
				items = append(items, bulk(value))
			}
		}
		if names && values {
			return mapOf(items...)
		}
		return array(items...)
	}
}

func hincrBy(c *call) Reply {
	key, field, delta := c.next(), c.next(), c.int64()
	sum, err := c.hash(key).IncrBy(field, delta)
	check(err, wording{object.ErrNotInteger, "ERR hash value is not an integer"})
	return integer(sum)
}

func hincrByFloat(c *call) Reply {
	key, field, delta := c.next(), c.next(), c.next()
	f, ok := longdouble.Parse(delta)
	failIf(!ok, errNotFloat)
	failIf(f.IsInf(), "ERR value is NaN or Infinity")
	sum, err := c.hash(key).IncrByDecimal(field, delta)
	check(err, notFinite, wording{object.ErrNotFloat, "ERR hash value is not a float"})
	return bulk(sum)
}

func splitField(f object.Field) (string, Reply) { return f.Name, bulk(f.Value) }

func hrandField(c *call) Reply { return randomPicks(c, c.hash, "WITHVALUES", splitField) }

func hscan(c *call) Reply { return scanValue(c, c.hash(c.scanKey()), splitField) }
