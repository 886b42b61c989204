package command

import (
	"slices"

	"github.com/redisds/redisds/object"
)

// A zsetOperation is object.ZUnion or object.ZIntersect, or nil for the
// difference, which has no weights.
type zsetOperation func(*object.Config, object.Aggregate, ...object.Operand) (*object.ZSet, error)

var aggregates = map[string]object.Aggregate{"SUM": object.AggregateSum, "MIN": object.AggregateMin, "MAX": object.AggregateMax}

// operands reads a count and that many keys, of sets or sorted sets.
func (c *call) operands() (inputs []object.Operand) {
	n := c.int()
	if n < 1 {
		fail("ERR at least 1 input key is needed for '" + c.name + "' command")
	}
	for _, key := range c.take(n) {
		inputs = append(inputs, existing[object.Operand](c, key))
	}
	return inputs
}

func (c *call) combine(op zsetOperation, stores bool) (result *object.ZSet, withScores bool) {
	plain := c.operands()
	inputs, aggregate := slices.Clone(plain), object.AggregateSum
	for c.more() {
		switch option := c.keyword(); {
		case option == "WEIGHTS" && op != nil:
			for i, word := range c.take(len(plain)) {
				inputs[i] = object.Weighted(plain[i], parseFloat(word, "ERR weight value is not a float"))
			}
		case option == "AGGREGATE" && op != nil:
			var known bool
			aggregate, known = aggregates[c.keyword()]
			failIf(!known, errSyntax)
		case option == "WITHSCORES" && !stores:
			withScores = true
		default:
			fail(errSyntax)
		}
	}
	cfg := c.tx.Config()
	if !stores {
		private := *cfg
		private.ZSetMaxEntries = 0 // a listpack would lose the sign of -0
		cfg = &private
	}
	if op == nil {
		return object.ZDiff(cfg, inputs[0], inputs[1:]...), withScores
	}
	return must(op(cfg, aggregate, inputs...)), withScores
}

func combineZSets(op zsetOperation) func(*call) replied {
	return func(c *call) replied {
		result, withScores := c.combine(op, false)
		return c.reply.zrange(result, object.Range{}, withScores)
	}
}

func storeZSets(op zsetOperation) func(*call) replied {
	return func(c *call) replied {
		target := c.next()
		result, _ := c.combine(op, true)
		return store(c, target, result)
	}
}

func zinterCard(c *call) replied {
	inputs := c.operands()
	return c.reply.int(object.IntersectLen(c.cardLimit(), inputs...))
}
