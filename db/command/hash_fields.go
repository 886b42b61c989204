package command

import (
	"time"

	"github.com/redisds/redisds/object"
)

// This file has the commands that read or write some fields together with their deadlines.

func hgetDel(c *call) replied {
	h, fields := c.hashAndFields(errValkeyFields)
	done := c.valuesOnce(h, fields)
	h.Delete(fields...)
	return done
}

// valuesOnce replies with the values of fields that are about to be deleted. A field that is named
// again counts as gone.
func (c *call) valuesOnce(h *object.Hash, fields []string) replied {
	seen := make(map[string]bool)
	return each(c.reply, fields, func(field string) replied {
		value, found := h.BorrowGet(field)
		found, seen[field] = found && !seen[field], true
		return c.reply.valueIf(value, found)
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

// fieldOptions are the options of HGETEX and HSETEX.
type fieldOptions struct {
	life                         lifetime
	keyCondition, fieldCondition string
}

// fieldsAndOptions reads the arguments of HGETEX, which has one word for each field, or of
// HSETEX, which has two. withoutAmount is as in [lifetime.read].
func (c *call) fieldsAndOptions(key string, width int, withoutAmount string) (fields []string, o fieldOptions) {
	if c.isValkey() {
		for options := c.beforeFields(); options.more(); {
			switch option := options.keyword(); {
			case width == 2 && (option == "NX" || option == "XX"):
				choose(&o.keyCondition, option)
			case width == 2 && (option == "FNX" || option == "FXX"):
				choose(&o.fieldCondition, option)
			default:
				o.life.read(&options, option, withoutAmount)
			}
		}
		return c.valkeyFields(width, errValkeyFields), o
	}
	if width == 1 {
		c.hash(key) // HGETEX checks the type first
	}
	fields = c.fieldsAmongOptions(width, "ERR invalid number of fields", func(option string) bool {
		switch _, hasAmount := timeFormOf(option); {
		case hasAmount || option == withoutAmount:
			failIf(o.life.option != "", "ERR Only one of EX, PX, EXAT, PXAT or "+withoutAmount+" arguments can be specified")
			failIf(hasAmount && !c.more(), "ERR missing expire time")
			o.life.read(&c.words, option, withoutAmount)
			c.fieldDeadlineOf(o.life)
		case width == 2 && (option == "FNX" || option == "FXX"):
			failIf(o.fieldCondition != "", "ERR Only one of FXX or FNX arguments can be specified")
			o.fieldCondition = option
		default:
			return false
		}
		return true
	})
	return fields, o
}

func (c *call) expireFields(h *object.Hash, fields []string, deadline time.Time) {
	if !deadline.IsZero() {
		must(h.ExpireMany(object.Always, deadline, fields...))
	}
}

func hgetEx(c *call) replied {
	key := c.next()
	fields, o := c.fieldsAndOptions(key, 1, "PERSIST")
	h, deadline := c.hash(key), c.fieldDeadlineOf(o.life)
	if c.hasPassed(deadline) {
		done := c.valuesOnce(h, fields)
		c.expireFields(h, fields, deadline)
		return done
	}
	done := c.reply.fieldValues(h, fields) // first, so that a reply that is too large changes nothing
	c.expireFields(h, fields, deadline)
	if o.life.option == "PERSIST" {
		c.expireFields(h, nil, c.tx.Now()) // even this makes a listpackex in Redis
		for _, field := range fields {
			h.Persist(field)
		}
	}
	return done
}

func hsetEx(c *call) replied {
	key := c.next()
	pairs, o := c.fieldsAndOptions(key, 2, "KEEPTTL")
	c.words = pairs
	h, fields := c.hash(key), c.appendFields(make([]object.Field, 0, usualWords))
	if o.keyCondition != "" && c.tx.Exists(key) != (o.keyCondition == "XX") {
		return c.reply.int(0)
	}
	deadline := c.fieldDeadlineOf(o.life)

	names := make([]string, 0, usualWords)
	for _, f := range fields {
		if _, found := h.BorrowGet(f.Name); o.fieldCondition != "" && found != (o.fieldCondition == "FXX") {
			return c.reply.int(0)
		}
		names = append(names, f.Name)
	}
	switch {
	case o.life.option == "":
		h.SetMany(fields...)
	case c.hasPassed(deadline) && c.isValkey():
		h.Delete(names...) // Valkey does not store them first
	default:
		h.SetKeepingDeadlines(fields...)
		c.expireFields(h, names, deadline)
	}
	return c.reply.int(1)
}
