package command

import (
	"fmt"

	"github.com/zeebo/xxh3"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/object"
)

// This file has the commands and options that compare a string with a text or a digest.

// meets reports whether s, which is nil for a missing key, meets a condition such as IFEQ.
func meets(s *object.String, condition, operand string) bool {
	wantsEqual := condition == "IFEQ" || condition == "IFDEQ"
	switch {
	case s == nil:
		return !wantsEqual
	case condition == "IFEQ" || condition == "IFNE":
		return wantsEqual == (s.Borrow().Compare(view.Bytes(operand)) == 0)
	}
	failIf(len(operand) != 16, "ERR must be exactly 16 hexadecimal characters")
	return wantsEqual == (lower(operand) == digestOf(s))
}

func digestOf(s *object.String) string {
	return fmt.Sprintf("%016x", xxh3.Hash(new(robj.Digits).Of(s.Borrow())))
}

func digest(c *call) replied {
	if s := c.stringIfAny(c.next()); s != nil {
		return c.reply.bulk(digestOf(s))
	}
	return c.reply.null()
}

func delIfEqual(c *call) replied {
	key := c.next()
	return c.reply.bool(meets(c.stringIfAny(key), "IFEQ", c.next()) && c.tx.Delete(key))
}

func delEx(c *call) replied {
	key := c.next()
	c.checkArity(len(c.words) == 0 || len(c.words) == 2)
	if !c.more() || !c.tx.Exists(key) {
		return c.reply.bool(c.tx.Delete(key))
	}
	s, err := c.tx.String(key)
	check(err, wording{db.ErrWrongType, "ERR Key should be of string type if conditions are specified"})
	condition := c.keyword()
	failIf(condition != "IFEQ" && condition != "IFNE" && condition != "IFDEQ" && condition != "IFDNE",
		"ERR Invalid condition. Use IFEQ, IFNE, IFDEQ, or IFDNE")
	return c.reply.bool(meets(s, condition, c.next()) && c.tx.Delete(key))
}
