package command

import (
	"slices"
	"time"

	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/object"
)

// This file has the HEXPIRE family. Redis and Valkey added it independently. They agree
// on every valid command, except in how they round a time to seconds. But they check
// the arguments in different orders, and their error texts differ. Each profile follows
// its own server.

const (
	errValkeyFields = "ERR numfields should be greater than 0 and match the provided number of fields"
	errRedisCount   = "ERR Parameter `numFields` should be greater than 0"
	errRedisFields  = "ERR Number of fields must be a positive integer"
)

func (c *call) isValkey() bool { return c.rules().Fields == robj.FieldsValkey }

// redisFields reads "FIELDS numfields field ..." as Redis does.
func (c *call) redisFields(errCount string) []string {
	failIf(!c.accept("FIELDS"), "ERR Mandatory argument FIELDS is missing or not at the right position")
	n := c.atLeast(1, errCount)
	failIf(n != len(c.words), "ERR The `numfields` parameter must match the number of arguments")
	return c.rest()
}

// fieldsAmongOptions reads "FIELDS numfields field ..." and the options on both sides of it, as
// Redis 8 does. width is the number of words for each field. read reports whether it knows an option.
func (c *call) fieldsAmongOptions(width int, errCount string, read func(option string) bool) (fields []string) {
	for c.more() {
		switch word := c.next(); {
		case is(word, "FIELDS"):
			failIf(fields != nil, "ERR FIELDS keyword specified multiple times")
			failIf(!c.more(), "ERR FIELDS requires at least numfields and one field argument")
			n := c.atLeast(1, errCount)
			failIf(n > len(c.words)/width, "ERR wrong number of arguments")
			fields = c.take(n * width)
		case !read(upper(word)):
			fail("ERR unknown argument: " + cString(word))
		}
	}
	failIf(fields == nil, "ERR missing FIELDS argument")
	return fields
}

// valkeyFields reads "numfields field ..." as Valkey does. width is the number of words
// for each field.
func (c *call) valkeyFields(width int, errCount string) []string {
	n := c.int()
	failIf(n <= 0 || len(c.words)%width != 0 || n != len(c.words)/width, errCount)
	return c.rest()
}

// beforeFields returns the words before the keyword FIELDS, and skips the keyword.
func (c *call) beforeFields() words {
	i := slices.IndexFunc(c.words[:len(c.words)-1], func(word string) bool { return is(word, "FIELDS") })
	failIf(i < 0, errValkeyFields)
	options := c.take(i)
	c.next()
	return options
}

// hashAndFields reads the arguments of a command that has no options.
func (c *call) hashAndFields(errValkeyCount string) (*object.Hash, []string) {
	key := c.next()
	if !c.isValkey() {
		h := c.hash(key)
		return h, c.redisFields(errRedisFields)
	}
	c.next() // Valkey does not check that this word is FIELDS
	fields := c.valkeyFields(1, errValkeyCount)
	return c.hash(key), fields
}

// fieldDeadline turns an amount of time into a deadline that the profile allows.
func (c *call) fieldDeadline(form timeForm, amount string) time.Time {
	n := parseInt(amount, errNotInteger)
	failIf(n < 0 && !c.isValkey(), "ERR invalid expire time, must be >= 0")
	c.checkExpireTime(n >= 0)
	deadline := form.deadline(c, n)
	c.checkExpireTime(deadline.UnixMilli() <= c.rules().MaxFieldDeadline)
	return deadline
}

// hexpire is HEXPIRE, HPEXPIRE, HEXPIREAT and HPEXPIREAT.
func hexpire(option string) func(*call) replied {
	form, _ := timeFormOf(option)
	return func(c *call) replied {
		key, amount := c.next(), c.next()
		var (
			h        *object.Hash
			when     object.Condition
			deadline time.Time
			fields   []string
		)
		switch c.rules().Fields {
		case robj.FieldsValkey:
			when = expireCondition(c.beforeFields())
			fields = c.valkeyFields(1, errValkeyFields)
			deadline = c.fieldDeadline(form, amount)
			h = c.hash(key)
		case robj.FieldsAnywhere:
			h = c.hash(key)
			deadline = c.fieldDeadline(form, amount)
			fields = c.fieldsAmongOptions(1, errRedisCount, func(option string) bool {
				next := conditionOf(option)
				failIf(next != object.Always && when != object.Always && next != when, "ERR Multiple condition flags specified")
				when |= next
				return next != object.Always
			})
		default:
			h = c.hash(key)
			deadline = c.fieldDeadline(form, amount)
			when = conditionOf(upper(c.words[0]))
			if when != object.Always {
				c.next()
			}
			fields = c.redisFields(errRedisCount)
		}
		c.reply.to.Unlimit() // the reply is no larger than the request
		return each(c.reply, must(h.ExpireMany(when, deadline, fields...)), func(r object.ExpireResult) replied { return c.reply.int(int(r)) })
	}
}

// httl is HTTL, HPTTL, HEXPIRETIME and HPEXPIRETIME.
func httl(option string) func(*call) replied {
	form, _ := timeFormOf(option)
	return func(c *call) replied {
		h, fields := c.hashAndFields(errSyntax)
		rounding := form.unit - 1 // Redis rounds up, and Valkey to the nearest second
		if c.isValkey() {
			rounding = form.unit / 2
		}
		return each(c.reply, fields, func(field string) replied {
			deadline, found := h.Deadline(field)
			return form.reply(c, deadline, found, rounding)
		})
	}
}

func hpersist(c *call) replied {
	h, fields := c.hashAndFields(errValkeyFields)
	c.reply.to.Unlimit() // as in HEXPIRE
	return each(c.reply, fields, func(field string) replied {
		if h.Persist(field) {
			return c.reply.int(1)
		}
		if _, found := h.BorrowGet(field); found {
			return c.reply.int(-1)
		}
		return c.reply.int(-2)
	})
}
