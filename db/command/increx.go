package command

import (
	"math"

	"github.com/redisds/redisds/db/internal/resp"
	"github.com/redisds/redisds/internal/algo/longdouble"
	"github.com/redisds/redisds/internal/algo/num"
	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/object"
)

// A boundedIncr holds the arguments of INCREX. It has integers as long doubles too, which hold
// every int64 and the sum of any two.
type boundedIncr struct {
	float, saturates, keepsDeadline bool

	by, least, most longdouble.Float
	life            lifetime
}

// The largest long double, and the limits of an int64.
var (
	maxLongDouble, _ = longdouble.Parse("0xffffffffffffffffp16320")
	minInt64, _      = longdouble.Parse(formatInt(math.MinInt64))
	maxInt64, _      = longdouble.Parse(formatInt(math.MaxInt64))
)

// number parses an integer, or a float if the increment is one. what begins the error's text.
func (b *boundedIncr) number(word, what string) longdouble.Float {
	x, ok := longdouble.Parse(word)
	if b.float {
		failIf(!ok, "ERR "+what+" is not a valid float")
	} else if _, ok := num.ParseInt(word); !ok {
		fail("ERR " + what + " is not an integer or out of range")
	}
	return x
}

func (c *call) boundedIncr() (b boundedIncr) {
	var kind string
	bounds := map[string]string{}
	once := func(seen *bool) {
		failIf(*seen, errSyntax)
		*seen = true
	}
	b.by = b.number("1", "")
	for c.more() {
		switch option := c.keyword(); option {
		case "BYINT", "BYFLOAT":
			failIf(kind != "", errSyntax)
			kind, b.float = option, option == "BYFLOAT"
			b.by = b.number(c.next(), "Increment")
			failIf(b.by.IsInf(), "ERR BYFLOAT increment cannot be Infinity")
		case "LBOUND", "UBOUND":
			_, seen := bounds[option]
			failIf(seen, errSyntax)
			bounds[option] = c.next()
		case "SATURATE":
			once(&b.saturates)
		case "ENX":
			failIf(b.life.option == "PERSIST", errSyntax)
			once(&b.keepsDeadline)
		default:
			failIf(b.life.option != "" || b.keepsDeadline && option == "PERSIST", errSyntax)
			b.life.read(&c.words, option, "PERSIST")
		}
	}
	b.least, b.most = minInt64, maxInt64
	if b.float {
		b.least, b.most = maxLongDouble.Neg(), maxLongDouble
	}
	if word, ok := bounds["LBOUND"]; ok {
		b.least = b.number(word, "LBOUND")
	}
	if word, ok := bounds["UBOUND"]; ok {
		b.most = b.number(word, "UBOUND")
	}
	failIf(b.most.Less(b.least), "ERR LBOUND can't be greater than UBOUND")
	failIf(b.keepsDeadline && b.life.option == "", "ERR ENX flag requires an expiration")
	return b
}

// add returns the new value, or false if it would be out of bounds.
func (b *boundedIncr) add(old longdouble.Float) (_ longdouble.Float, ok bool) {
	sum, finite := old.Add(b.by)
	switch {
	case finite && sum.Less(b.least), !finite && old.Less(longdouble.Float{}):
		return b.least, b.saturates
	case !finite || b.most.Less(sum):
		return b.most, b.saturates
	}
	return sum, true
}

func (b *boundedIncr) reply(o *output, value, applied longdouble.Float) replied {
	return each(o, []string{value.String(), applied.String()}, func(text string) replied {
		if b.float {
			return o.bytes(resp.Double, view.Bytes(text))
		}
		return o.int64(parseInt(text, errNotInteger))
	})
}

func incrEx(c *call) replied {
	key, b := c.next(), c.boundedIncr()
	deadline := b.life.deadline(c)
	var old longdouble.Float
	if s := c.stringIfAny(key); s != nil {
		old = b.number(robj.Lend(s.Borrow()), "value")
		failIf(old.IsInf(), "ERR value cannot be Infinity")
	}
	value, ok := b.add(old)
	if !ok {
		return b.reply(c.reply, old, longdouble.Float{})
	}
	applied, finite := value.Add(old.Neg())
	failIf(!b.float && (applied.Less(minInt64) || maxInt64.Less(applied)), "ERR applied increment would overflow")
	failIf(!finite, "ERR applied increment would be Infinity")

	if kept, _ := c.tx.Deadline(key); b.life.option == "" || b.keepsDeadline && !kept.IsZero() {
		deadline = kept
	}
	if text := value.String(); b.float { // as in INCRBYFLOAT, it is never an int
		cfg := c.tx.Config()
		c.tx.Put(key, robj.WithBody(object.NewString(cfg, ""), robj.String{Kind: robj.TextKind(text, cfg.EmbstrMaxBytes), Text: text}))
		c.expireIfSet(key, deadline)
	} else {
		c.putString(key, text, deadline)
	}
	return b.reply(c.reply, value, applied)
}
