package command

import (
	"encoding/binary"
	"math"
	"time"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/internal/resp"
	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/rdb"
)

func dump(c *call) replied {
	v, found := c.tx.Value(c.next())
	if !found {
		return c.reply.null()
	}
	payload := must(rdb.AppendDump(c.buffer(), v, rdb.Options{NoCompression: c.tx.Options().NoCompression}))
	c.keepBuffer(payload)
	return c.reply.bytes(resp.Plain, payload)
}

const errFooter = "ERR DUMP payload version or checksum are wrong"

func restore(c *call) replied {
	key, ttl, payload := c.next(), c.next(), view.Bytes(c.next())
	var replace, absolute bool
	var usage db.Usage
	var usageOption string
	for c.more() {
		switch option := c.option(); option {
		case "REPLACE":
			replace = true
		case "ABSTTL":
			absolute = true
		case "IDLETIME", "FREQ":
			choose(&usageOption, option)
			usage = c.usage(option)
		default:
			fail(errSyntax)
		}
	}
	if !replace && c.use(key) {
		check(ErrKeyExists, wording{ErrKeyExists, "BUSYKEY Target key name already exists."})
	}
	ms := parseInt(ttl, errNotInteger)
	failIf(ms < 0, "ERR Invalid TTL value, must be >= 0")
	failIf(c.tooNew(payload), errFooter)
	v, err := rdb.Restore(payload, c.tx.Config())
	check(err, wording{rdb.ErrChecksum, errFooter}, wording{err, "ERR Bad data format"})
	c.needRoom(len(key) + v.MemoryUsage())

	c.tx.Delete(key) // so that the new value does not inherit the old key's usage
	c.tx.Put(key, v)
	if usageOption != "" && (usageOption == "FREQ") == c.tx.Options().Policy.LFU() {
		c.tx.SetUsage(key, usage)
	}
	if ms > 0 {
		c.tx.Expire(key, time.UnixMilli(ms+timeForm{absolute: absolute}.origin(c)))
	}
	return c.reply.ok()
}

func (c *call) usage(option string) db.Usage {
	n := c.int64()
	if option == "FREQ" {
		failIf(n < 0 || n > math.MaxUint8, "ERR Invalid FREQ value, must be >= 0 and <= 255")
		return db.Usage{Frequency: uint8(n)}
	}
	failIf(n < 0, "ERR Invalid IDLETIME value, must be >= 0")
	return db.Usage{Idle: duration(n, time.Second)}
}

// tooNew reports whether a payload's footer is that of a later server than the profile's.
// Package rdb could read it, but that server refuses. The profiles after 7.2 take the
// payloads of both Redis and Valkey.
func (c *call) tooNew(payload []byte) bool {
	const footer = 10
	return !c.rules().Commands.Has(robj.Commands74) && len(payload) >= footer &&
		int(binary.LittleEndian.Uint16(payload[len(payload)-footer:])) > rdb.TargetOf(c.tx.Config()).Version()
}
