package command

import (
	"math"
	"strings"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/internal/algo/num"
	"github.com/redisds/redisds/sds"
)

func ping(c *call) replied {
	c.checkArity(len(c.words) <= 1)
	if c.session.onlyListens() {
		c.reply.array(2)
		return c.reply.named("pong").bulk(strings.Join(c.rest(), ""))
	}
	if c.more() {
		return echo(c)
	}
	return c.reply.status("PONG")
}

func echo(c *call) replied { return c.reply.bulk(c.next()) }

func selectDB(c *call) replied {
	if index, ok := num.ParseInt(c.words[0]); ok && index != 0 && index == int64(int32(index)) {
		c.refuseInCluster()
	}
	c.session.database = c.databaseIndex()
	return c.reply.ok()
}

func swapDB(c *call) replied {
	c.refuseInCluster()
	index := func(which string) int {
		errText := "ERR invalid " + which + " DB index"
		n := parseInt(c.next(), errText)
		failIf(n < math.MinInt32 || n > math.MaxInt32, errText)
		return int(n)
	}
	check(c.tx.Swap(index("first"), index("second")))
	return c.reply.ok()
}

func dbSize(c *call) replied { return c.reply.int(c.tx.Len()) }

// flush is FLUSHDB and FLUSHALL. Every flush acts as ASYNC, because the garbage
// collector frees the memory later.
func flush(empty func(*db.Tx)) func(*call) replied {
	return func(c *call) replied {
		_ = c.acceptOption("SYNC") || c.acceptOption("ASYNC")
		c.end()
		empty(c.tx)
		return c.reply.ok()
	}
}

func serverTime(c *call) replied {
	now := c.tx.Now()
	c.reply.array(2)
	c.reply.value(sds.IntValue(now.Unix()))
	return c.reply.value(sds.IntValue(int64(now.Nanosecond() / 1000)))
}
