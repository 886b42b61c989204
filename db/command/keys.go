package command

import (
	"math"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/internal/robj"
)

func (c *call) countKeys(f func(key string) bool) replied {
	n := 0
	for _, key := range c.rest() {
		if f(key) {
			n++
		}
	}
	return c.reply.int(n)
}

func del(c *call) replied { return c.countKeys(c.tx.Delete) }

func exists(c *call) replied { return c.countKeys(c.tx.Exists) }

// use records an access to a key, for LRU and LFU, and reports whether the key exists.
// In Redis even a write that is refused counts as an access to its keys.
func (c *call) use(key string) bool {
	_, found := c.tx.Value(key)
	return found
}

func touch(c *call) replied {
	c.tx.CountUses(true) // even after CLIENT NO-TOUCH
	return c.countKeys(c.use)
}

func (c *call) typeName(key string) string { return c.tx.Type(key).String() }

func typeOf(c *call) replied { return c.reply.status(c.typeName(c.next())) }

func randomKey(c *call) replied { return c.reply.bulkIf(c.tx.RandomKey()) }

// moveKey moves a key and resets its LRU or LFU data, as Redis 7.2 does.
func (c *call) moveKey(key string, index int, newKey string) {
	check(c.tx.Move(key, index, newKey))
	if index != c.session.database || newKey != key {
		c.in(index, func(tx *db.Tx) { tx.SetUsage(newKey, db.Usage{Frequency: robj.NewCounter}) })
	}
}

func rename(c *call) replied {
	c.moveKey(c.next(), c.session.database, c.next())
	return c.reply.ok()
}

func renameNX(c *call) replied {
	key, newKey := c.next(), c.next()
	if !c.use(key) {
		failMissing(errNoSuchKey)
	}
	if key == newKey || c.use(newKey) {
		return c.reply.int(0)
	}
	c.moveKey(key, c.session.database, newKey)
	return c.reply.int(1)
}

// databaseIndex reads the number of a database that exists.
func (c *call) databaseIndex() int {
	index := int(c.between(math.MinInt32, math.MaxInt32))
	failIf(index != 0 && c.session.inCluster(), errDatabase)
	c.in(index, func(*db.Tx) {})
	return index
}

// in runs f on another database.
func (c *call) in(index int, f func(*db.Tx)) {
	check(c.tx.Select(index))
	f(c.tx)
	check(c.tx.Select(c.session.database))
}

func (c *call) checkDistinct(key string, index int, newKey string) {
	failIf(index == c.session.database && key == newKey, "ERR source and destination objects are the same")
}

// useIn is like use, for a key in the database with the given index.
func (c *call) useIn(index int, key string) (found bool) {
	c.in(index, func(*db.Tx) { found = c.use(key) })
	return found
}

func move(c *call) replied {
	c.refuseInCluster()
	key, index := c.next(), c.databaseIndex()
	c.checkDistinct(key, index, key)
	if !c.use(key) || c.useIn(index, key) {
		return c.reply.int(0)
	}
	c.moveKey(key, index, key)
	return c.reply.int(1)
}

func copyKey(c *call) replied {
	key, newKey, index, replace := c.next(), c.next(), c.session.database, false
	for c.more() {
		if c.accept("DB") {
			index = c.databaseIndex()
		} else {
			replace = c.accept("REPLACE")
			failIf(!replace, errSyntax)
		}
	}
	c.checkDistinct(key, index, newKey)
	c.tx.CountLookups(true)
	v, found := c.tx.Value(key)
	c.tx.CountLookups(false)
	if !found || !replace && c.useIn(index, newKey) {
		return c.reply.int(0)
	}
	c.needRoom(len(newKey) + v.MemoryUsage())
	deadline, _ := c.tx.Deadline(key)
	c.in(index, func(tx *db.Tx) {
		tx.Delete(newKey) // so that the copy does not inherit the old key's usage
		tx.Put(newKey, v) // Put clones v, because v belongs to another key
		c.expireIfSet(newKey, deadline)
	})
	return c.reply.int(1)
}
