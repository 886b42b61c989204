package command

import (
	"math"
	"time"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/object"
)

func objectEncoding(c *call) replied {
	if v, found := c.tx.Peek(c.next()); found {
		return c.reply.bulk(v.Encoding().String())
	}
	return c.reply.null()
}

// objectRefCount replies as if the integers 0 to 9999 were shared objects. Redis shares
// them, unless each key needs its own LRU or LFU bits.
func objectRefCount(c *call) replied {
	v, found := c.tx.Peek(c.next())
	if !found {
		return c.reply.null()
	}
	o := c.tx.Options()
	needsOwnBits := o.MaxMemory > 0 && (o.Policy.LFU() || o.Policy == db.AllKeysLRU || o.Policy == db.VolatileLRU)
	if v.Encoding() == object.EncodingInt && !needsOwnBits && !c.rules().NoSharedIntegers {
		if n, _ := v.(*object.String).Int(); 0 <= n && n < 10000 {
			return c.reply.int(math.MaxInt32)
		}
	}
	return c.reply.int(1)
}

const policyNote = " Please note that when switching between policies at runtime LRU and LFU data will take some time to adjust."

func objectIdleTime(c *call) replied {
	usage, found := c.tx.Usage(c.next())
	if !found {
		return c.reply.null()
	}
	failIf(c.tx.Options().Policy.LFU(), "ERR An LFU maxmemory policy is selected, idle time not tracked."+policyNote)
	return c.reply.int64(int64(usage.Idle / time.Second))
}

func objectFreq(c *call) replied {
	usage, found := c.tx.Usage(c.next())
	if !found {
		return c.reply.null()
	}
	failIf(!c.tx.Options().Policy.LFU(), "ERR An LFU maxmemory policy is not selected, access frequency not tracked."+policyNote)
	return c.reply.int(int(usage.Frequency))
}

func memoryUsage(c *call) replied {
	key := c.next()
	for c.accept("SAMPLES") { // the size is known without sampling
		failIf(c.int64() < 0, errSyntax)
	}
	c.end()
	if bytes, found := c.tx.MemoryUsage(key); found {
		return c.reply.int64(int64(bytes))
	}
	return c.reply.null()
}
