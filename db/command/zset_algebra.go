package command

import (
	"slices"

	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/object"
)

// A zsetOperation is a union, an intersection or a difference, for a reply and for a key.
type zsetOperation struct {
	lend     func(object.Aggregate, ...object.Operand) ([]object.Member, error)
	build    func(*object.Config, object.Aggregate, ...object.Operand) (*object.ZSet, error)
	weighted bool // it has the options WEIGHTS and AGGREGATE
}

var (
	zunion = zsetOperation{object.BorrowZUnion, object.ZUnion, true}
	zinter = zsetOperation{object.BorrowZIntersect, object.ZIntersect, true}
	zdiff  = zsetOperation{
		lend: func(_ object.Aggregate, inputs ...object.Operand) ([]object.Member, error) {
			return object.BorrowZDiff(inputs[0], inputs[1:]...), nil
		},
		build: func(cfg *object.Config, _ object.Aggregate, inputs ...object.Operand) (*object.ZSet, error) {
			return object.ZDiff(cfg, inputs[0], inputs[1:]...), nil
		},
	}
)

var aggregates = map[string]object.Aggregate{"SUM": object.AggregateSum, "MIN": object.AggregateMin, "MAX": object.AggregateMax, "COUNT": object.AggregateCount}

// operands reads a count and that many keys, of sets or sorted sets.
func (c *call) operands() (inputs []object.Operand) {
	n := c.int()
	if n < 1 {
		fail("ERR at least 1 input key is needed for '" + c.name + "' command")
	}
	keys := c.take(n)
	inputs = make([]object.Operand, n)
	for i, key := range keys {
		inputs[i] = existing[object.Operand](c, key)
	}
	return inputs
}

// arguments reads the inputs and the options.
func (op zsetOperation) arguments(c *call) (inputs []object.Operand, aggregate object.Aggregate, s scoring) {
	plain := c.operands()
	inputs = plain
	for c.more() {
		switch option := c.keyword(); {
		case option == "WEIGHTS" && op.weighted:
			inputs = slices.Clone(plain)
			for i, word := range c.take(len(plain)) {
				inputs[i] = object.Weighted(plain[i], c.parseFloat(word, "ERR weight value is not a float"))
			}
		case option == "AGGREGATE" && op.weighted:
			var known bool
			aggregate, known = aggregates[c.option()]
			failIf(!known, errSyntax)
		case option == "WITHSCORES" && !c.flags.writes():
			s = pairedScore
		default:
			fail(errSyntax)
		}
	}
	return inputs, aggregate, s
}

func (op zsetOperation) reply(c *call) replied {
	inputs, aggregate, s := op.arguments(c)
	members := must(op.lend(aggregate, inputs...))
	done := c.reply.members(len(members), s)
	for _, m := range members {
		c.reply.scored(s, robj.ValueOf(m.Name), m.Score)
	}
	return done
}

func (op zsetOperation) store(c *call) replied {
	target := c.next()
	inputs, aggregate, _ := op.arguments(c)
	return store(c, target, must(op.build(c.tx.Config(), aggregate, inputs...)))
}

func zinterCard(c *call) replied {
	inputs := c.operands()
	return c.reply.int(object.IntersectLen(c.cardLimit(), inputs...))
}
