package command

import (
	"math"
	"time"

	"github.com/redisds/redisds/object"
)

// A timeForm is one of the four ways to write a deadline.
type timeForm struct {
	unit     int64 // in milliseconds
	absolute bool
}

// timeFormOf returns the form that an option names, if it names one.
func timeFormOf(option string) (_ timeForm, ok bool) {
	switch option {
	case "EX":
		return timeForm{1000, false}, true
	case "PX":
		return timeForm{1, false}, true
	case "EXAT":
		return timeForm{1000, true}, true
	case "PXAT":
		return timeForm{1, true}, true
	}
	return timeForm{}, false
}

// checkExpireTime fails with "invalid expire time" unless ok is true.
func (c *call) checkExpireTime(ok bool) {
	if !ok {
		fail("ERR invalid expire time in '" + c.name + "' command")
	}
}

func (f timeForm) origin(c *call) int64 {
	if f.absolute {
		return 0
	}
	return c.tx.Now().UnixMilli()
}

func (f timeForm) deadline(c *call, n int64) time.Time {
	origin := f.origin(c)
	c.checkExpireTime(n*f.unit/f.unit == n && n*f.unit <= math.MaxInt64-max(origin, 0))
	return time.UnixMilli(max(n*f.unit+origin, -1)) // never the zero time, which means no deadline
}

func (c *call) expireIfSet(key string, deadline time.Time) {
	if !deadline.IsZero() {
		c.tx.Expire(key, deadline)
	}
}

// expireCondition reads any of the options NX, XX, GT and LT.
func expireCondition(options []string) (when object.Condition) {
	for _, word := range options {
		condition := conditionOf(upper(word))
		if condition == object.Always {
			fail("ERR Unsupported option " + cString(word))
		}
		when |= condition
	}
	failIf(when&object.IfAbsent != 0 && when != object.IfAbsent, "ERR NX and XX, GT or LT options at the same time are not compatible")
	failIf(when&object.IfGreater != 0 && when&object.IfLess != 0, "ERR GT and LT options at the same time are not compatible")
	return when
}

func expire(option string) func(*call) replied {
	form, _ := timeFormOf(option)
	return func(c *call) replied {
		key, amount := c.next(), c.next()
		when := expireCondition(c.rest())
		deadline := form.deadline(c, parseInt(amount, errNotInteger))

		// For GT and LT, a key without a deadline expires infinitely late.
		old, _ := c.tx.Deadline(key)
		never := old.IsZero()
		if when&object.IfAbsent != 0 && !never || when&object.IfPresent != 0 && never ||
			when&object.IfGreater != 0 && (never || !deadline.After(old)) || when&object.IfLess != 0 && !never && !deadline.Before(old) {
			c.use(key)
			return c.reply.int(0)
		}
		return c.reply.bool(c.tx.Expire(key, deadline))
	}
}

// ttl is TTL, PTTL, EXPIRETIME and PEXPIRETIME.
func ttl(option string) func(*call) replied {
	form, _ := timeFormOf(option)
	return func(c *call) replied {
		deadline, found := c.tx.Deadline(c.next())
		return form.reply(c, deadline, found, form.unit/2)
	}
}

// reply returns the deadline of a key or a field in the form f. rounding is the number
// of milliseconds that it adds before it divides by the unit.
func (f timeForm) reply(c *call, deadline time.Time, found bool, rounding int64) replied {
	switch {
	case !found:
		return c.reply.int(-2)
	case deadline.IsZero():
		return c.reply.int(-1)
	}
	left := uint64(deadline.UnixMilli() - f.origin(c)) // unsigned, to round without overflow
	return c.reply.int64(int64((left + uint64(rounding)) / uint64(f.unit)))
}

func persist(c *call) replied { return c.reply.bool(c.tx.Persist(c.next())) }
