package command

import (
	"math"
	"time"

	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/object"
)

// This file has the commands that only the profile Valkey91 has.

func hgetDel(c *call) replied { return c.takeFields(c.hashAndFields(errValkeyFields)) }

// takeFields replies with the values of some fields, and deletes them.
func (c *call) takeFields(h *object.Hash, fields []string) replied {
	c.reply.to.Unlimit() // the reply is no larger than what is deleted
	return each(c.reply, fields, func(field string) replied {
		done := c.reply.valueIf(h.BorrowGet(field))
		h.Delete(field)
		return done
	})
}

// fieldDeadlineOf returns the deadline that an option sets, or the zero time if it sets
// none.
func (c *call) fieldDeadlineOf(life lifetime) time.Time {
	if form, ok := timeFormOf(life.option); ok {
		return c.fieldDeadline(form, life.amount)
	}
	return time.Time{}
}

func (c *call) hasPassed(deadline time.Time) bool {
	return !deadline.IsZero() && deadline.UnixMilli() <= c.tx.Now().UnixMilli()
}

func hgetEx(c *call) replied {
	key, options := c.next(), c.beforeFields()
	var life lifetime
	for options.more() {
		life.read(&options, options.keyword(), "PERSIST")
	}
	fields := c.valkeyFields(1, errValkeyFields)
	h, deadline := c.hash(key), c.fieldDeadlineOf(life)
	if c.hasPassed(deadline) {
		return c.takeFields(h, fields)
	}
	done := c.reply.fieldValues(h, fields) // first, so that a reply that is too large changes nothing
	for _, field := range fields {
		if life.option == "PERSIST" {
			h.Persist(field)
		} else if !deadline.IsZero() {
			must(h.Expire(field, deadline))
		}
	}
	return done
}

func hsetEx(c *call) replied {
	key, options := c.next(), c.beforeFields()
	var life lifetime
	var keyCondition, fieldCondition string
	for options.more() {
		switch option := options.keyword(); option {
		case "NX", "XX":
			choose(&keyCondition, option)
		case "FNX", "FXX":
			choose(&fieldCondition, option)
		default:
			life.read(&options, option, "KEEPTTL")
		}
	}
	c.words = c.valkeyFields(2, errValkeyFields)
	h, fields := c.hash(key), c.appendFields(make([]object.Field, 0, usualWords))
	if keyCondition != "" && c.tx.Exists(key) != (keyCondition == "XX") {
		return c.reply.int(0)
	}
	deadline := c.fieldDeadlineOf(life)

	deadlines := append(make([]time.Time, 0, usualWords), make([]time.Time, len(fields))...)
	for i, f := range fields {
		old, found := h.Deadline(f.Name)
		if fieldCondition != "" && found != (fieldCondition == "FXX") {
			return c.reply.int(0)
		}
		deadlines[i] = deadline
		if life.option == "KEEPTTL" {
			deadlines[i] = old
		}
	}
	if c.hasPassed(deadline) {
		for _, f := range fields {
			h.Delete(f.Name)
		}
		return c.reply.int(1)
	}
	h.SetMany(fields...)
	for i, f := range fields {
		if !deadlines[i].IsZero() {
			must(h.Expire(f.Name, deadlines[i]))
		}
	}
	return c.reply.int(1)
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

func delIfEqual(c *call) replied {
	key := c.next()
	return c.reply.bool(isEqual(c.stringIfAny(key), c.next()) && c.tx.Delete(key))
}

// isEqual reports whether s, which is nil for a missing key, holds the text.
func isEqual(s *object.String, text string) bool {
	return s != nil && s.Borrow().Compare(view.Bytes(text)) == 0
}
