package command

import (
	"time"

	"github.com/redisds/redisds/object"
)

// This file has the commands that read or write some fields together with their deadlines.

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

// expectDeadlines converts a listpack to a listpackex, as Redis does for any option about deadlines.
func (c *call) expectDeadlines(h *object.Hash, life lifetime) {
	if life.option != "" && c.rules().TimedListpacks {
		must(h.ExpireMany(object.Always, c.tx.Now()))
	}
}

func hgetEx(c *call) replied {
	key := c.next()
	fields, o := c.fieldsAndOptions(key, 1, "PERSIST")
	h, deadline := c.hash(key), c.fieldDeadlineOf(o.life)
	if c.hasPassed(deadline) {
		c.expectDeadlines(h, o.life)
		return c.takeFields(h, fields)
	}
	done := c.reply.fieldValues(h, fields) // first, so that a reply that is too large changes nothing
	c.expectDeadlines(h, o.life)
	if !deadline.IsZero() {
		must(h.ExpireMany(object.Always, deadline, fields...))
	}
	for i := 0; i < len(fields) && o.life.option == "PERSIST"; i++ {
		h.Persist(fields[i])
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

	names, kept := make([]string, 0, usualWords), make([]time.Time, 0, usualWords)
	for _, f := range fields {
		old, found := h.Deadline(f.Name)
		if o.fieldCondition != "" && found != (o.fieldCondition == "FXX") {
			return c.reply.int(0)
		}
		names, kept = append(names, f.Name), append(kept, old)
	}
	if c.hasPassed(deadline) && !c.rules().TimedListpacks {
		h.Delete(names...) // Valkey does not store them first
		return c.reply.int(1)
	}
	h.SetMany(fields...)
	c.expectDeadlines(h, o.life)
	if !deadline.IsZero() {
		must(h.ExpireMany(object.Always, deadline, names...))
	}
	for i, old := range kept {
		if o.life.option == "KEEPTTL" && !old.IsZero() {
			must(h.Expire(names[i], old))
		}
	}
	return c.reply.int(1)
}
