package command

import (
	"math"
	"time"
)

// A timeForm is one of the four ways to write a deadline.
type timeForm struct {
	unit     int64 // in milliseconds
	absolute bool
}

var timeForms = map[string]timeForm{"EX": {1000, false}, "PX": {1, false}, "EXAT": {1000, true}, "PXAT": {1, true}}

func errExpireTime(c *call) string { return "ERR invalid expire time in '" + c.name + "' command" }

func (f timeForm) origin(c *call) int64 {
	if f.absolute {
		return 0
	}
	return c.tx.Now().UnixMilli()
}

func (f timeForm) deadline(c *call, n int64) time.Time {
	origin := f.origin(c)
	if n > math.MaxInt64/f.unit || n < math.MinInt64/f.unit || n*f.unit > math.MaxInt64-max(origin, 0) {
		fail(errExpireTime(c))
	}
	return time.UnixMilli(n*f.unit + origin)
}

func (c *call) expireIfSet(key string, deadline time.Time) {
	if !deadline.IsZero() {
		c.tx.Expire(key, deadline)
	}
}

func expire(option string) func(*call) Reply {
	form := timeForms[option]
	return func(c *call) Reply {
		key, amount := c.next(), c.next()
		given := map[string]bool{}
		for _, word := range c.rest() {
			failIf(conditions[upper(word)] == 0, "ERR Unsupported option "+cString(word))
			given[upper(word)] = true
		}
		failIf(given["NX"] && len(given) > 1, "ERR NX and XX, GT or LT options at the same time are not compatible")
		failIf(given["GT"] && given["LT"], "ERR GT and LT options at the same time are not compatible")
		deadline := form.deadline(c, parseInt(amount, errNotInteger))

		// No deadline counts as one infinitely far off.
		old, _ := c.tx.Deadline(key)
		never := old.IsZero()
		if given["NX"] && !never || given["XX"] && never ||
			given["GT"] && (never || !deadline.After(old)) || given["LT"] && !never && !deadline.Before(old) {
			return integer(0)
		}
		return boolean(c.tx.Expire(key, deadline))
	}
}

// ttl is TTL, PTTL, EXPIRETIME and PEXPIRETIME.
func ttl(option string) func(*call) Reply {
	form := timeForms[option]
	return func(c *call) Reply {
		deadline, found := c.tx.Deadline(c.next())
		switch {
		case !found:
			return integer(-2)
		case deadline.IsZero():
			return integer(-1)
		}
		left := uint64(deadline.UnixMilli() - form.origin(c)) // unsigned, to round without overflow
		return integer((left + uint64(form.unit/2)) / uint64(form.unit))
	}
}

func persist(c *call) Reply { return boolean(c.tx.Persist(c.next())) }
