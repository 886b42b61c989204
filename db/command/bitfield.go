package command

import (
	"strings"

	"github.com/redisds/redisds/internal/algo/bitops"
	"github.com/redisds/redisds/object"
)

var overflows = map[string]object.Overflow{
	"WRAP": object.OverflowWrap, "SAT": object.OverflowSaturate, "FAIL": object.OverflowFail,
}

var fieldWrites = map[string]func(*object.String, object.BitField, int64) (int64, bool, error){
	"SET": (*object.String).SetBitField, "INCRBY": (*object.String).IncrBitField,
}

// A fieldOperation is one GET, SET or INCRBY.
type fieldOperation struct {
	field   object.BitField
	write   func(*object.String, object.BitField, int64) (int64, bool, error) // nil for GET
	operand int64
}

// bitField is BITFIELD and BITFIELD_RO. It reads every operation before it runs any.
func bitField(c *call) replied {
	key, overflow, writes := c.next(), object.OverflowWrap, false
	operations := make([]fieldOperation, 0, usualWords)
	for c.more() {
		switch name := c.keyword(); {
		case name == "OVERFLOW":
			var known bool
			overflow, known = overflows[c.keyword()]
			failIf(!known, "ERR Invalid OVERFLOW type specified")
		case name == "GET":
			operations = append(operations, fieldOperation{field: parseField(c.next(), c.next(), overflow)})
		case fieldWrites[name] != nil && len(c.words) >= 3:
			operations, writes = append(operations, fieldOperation{parseField(c.next(), c.next(), overflow), fieldWrites[name], c.int64()}), true
		default:
			fail(errSyntax)
		}
	}
	failIf(writes && !c.flags.writes(), "ERR BITFIELD_RO only supports the GET subcommand")
	s := c.string(key)
	c.reply.to.Unlimit() // the reply is no larger than the request
	return each(c.reply, operations, func(op fieldOperation) replied {
		if op.write == nil {
			return c.reply.int64(must(s.BitField(op.field)))
		}
		n, done, err := op.write(s, op.field, op.operand)
		check(err)
		return c.reply.intIf(n, done)
	})
}

// parseField reads a type such as "i5", and an offset. The offset counts bits, or
// fields of that type if it starts with "#".
func parseField(kind, offset string, overflow object.Overflow) object.BitField {
	const errType = "ERR Invalid bitfield type. Use something like i16 u8. Note that u64 is not supported but i64 is."
	signed := strings.HasPrefix(kind, "i")
	failIf(!signed && !strings.HasPrefix(kind, "u"), errType)
	width, unit := toInt(parseInt(kind[1:], errType)), int64(1)
	failIf(!bitops.Field{Width: width, Signed: signed}.ValidWidth(), errType)
	offset, inFields := strings.CutPrefix(offset, "#")
	if inFields {
		unit = int64(width)
	}
	return object.BitField{Offset: parseOffset(offset, unit), Width: width, Signed: signed, Overflow: overflow}
}
