package command

import (
	"slices"

	"github.com/redisds/redisds/internal/algo/bitops"
	"github.com/redisds/redisds/object"
)

// parseOffset reads an offset in which each step is unit bits, and returns it in bits.
func parseOffset(word string, unit int64) int64 {
	const errOffset = "ERR bit offset is not an integer or out of range"
	n := parseInt(word, errOffset)
	failIf(n < 0 || n > bitops.MaxOffset/unit, errOffset)
	return n * unit
}

func getBit(c *call) replied {
	key, offset := c.next(), parseOffset(c.next(), 1)
	return c.reply.bool(must(c.string(key).Bit(offset)))
}

func setBit(c *call) replied {
	key, offset, bit := c.next(), parseOffset(c.next(), 1), c.next()
	failIf(bit != "0" && bit != "1", "ERR bit is not an integer or out of range")
	return c.reply.bool(must(c.string(key).SetBit(offset, bit == "1")))
}

// bitUnit reads BYTE or BIT, if there is a word left.
func (c *call) bitUnit() func(start, stop int64) object.BitRange {
	if c.more() && !c.accept("BYTE") {
		failIf(!c.accept("BIT"), errSyntax)
		return object.ByBits
	}
	return object.ByBytes
}

// bitmap returns the string at key, or nil, and the range in it that read finds. Some servers do
// not read the range if the key is missing.
func (c *call) bitmap(key string, read func(*call) object.BitRange) (s *object.String, r object.BitRange) {
	if c.rules().BitRangeFirst {
		r = read(c)
		return c.stringIfAny(key), r
	}
	s = c.stringIfAny(key)
	if s != nil {
		r = read(c)
	}
	return s, r
}

func bitCount(c *call) replied {
	s, r := c.bitmap(c.next(), (*call).bitCountRange)
	if s == nil {
		return c.reply.int(0)
	}
	return c.reply.int64(s.BitCount(r))
}

func (c *call) bitCountRange() (all object.BitRange) {
	if !c.more() {
		return all
	}
	if len(c.words) == 1 && c.rules().OpenBitRange {
		return object.ByBytes(c.int64(), -1)
	}
	c.checkBitRange(2)
	start, stop := c.int64(), c.int64()
	if stop < start && start < 0 && !c.rules().BitRangeFirst {
		return object.ByBytes(start, stop) // it is empty, so Redis 7.2 does not check the unit
	}
	return c.bitUnit()(start, stop)
}

// checkBitRange fails if a range has too few or too many words.
func (c *call) checkBitRange(least int) {
	failIf(len(c.words) < least || len(c.words) > 3 || len(c.words) == 3 && !c.knows("BIT"), errSyntax)
}

func bitPos(c *call) replied {
	key, n := c.next(), c.int64()
	failIf(n != 0 && n != 1, "ERR The bit argument must be 1 or 0.")
	s, r := c.bitmap(key, (*call).bitPosRange)
	if s == nil {
		return c.reply.int64(-n) // a missing key is all zeros, so 0 is found at offset 0 and 1 is not found
	}
	if offset, found := s.BitPos(n == 1, r); found {
		return c.reply.int64(offset)
	}
	return c.reply.int(-1)
}

func (c *call) bitPosRange() (all object.BitRange) {
	c.checkBitRange(0)
	if !c.more() {
		return all
	}
	start := c.int64()
	if !c.more() {
		return object.FromByte(start)
	}
	stop, by := c.next(), c.bitUnit()
	return by(start, parseInt(stop, errNotInteger))
}

func bitOp(c *call) replied {
	name, target := c.option(), c.next()
	compares := name == "DIFF" || name == "DIFF1" || name == "ANDOR"
	failIf(!compares && name != "AND" && name != "OR" && name != "XOR" && name != "NOT" && name != "ONE", errSyntax)
	if compares && len(c.words) < 2 {
		fail("ERR BITOP " + name + " must be called with at least two source keys.")
	}
	failIf(name == "NOT" && len(c.words) > 1, "ERR BITOP NOT must be called with a single source key.")
	inputs := make([]*object.String, 0, usualWords)
	for c.more() {
		inputs = append(inputs, c.stringIfAny(c.next()))
	}
	c.tx.CountLookups(false)
	if !slices.ContainsFunc(inputs, func(s *object.String) bool { return s != nil && s.Len() > 0 }) {
		c.tx.Delete(target)
		return c.reply.int(0)
	}
	result, err := c.tx.String(target) // whose memory can then be used again
	if err != nil {
		c.tx.Delete(target)
		result = c.string(target)
	}
	switch name {
	case "AND":
		result.BitAnd(inputs...)
	case "OR":
		result.BitOr(inputs...)
	case "XOR":
		result.BitXor(inputs...)
	case "DIFF":
		result.BitDiff(inputs[0], inputs[1:]...)
	case "DIFF1":
		result.BitDiff1(inputs[0], inputs[1:]...)
	case "ANDOR":
		result.BitAndOr(inputs[0], inputs[1:]...)
	case "ONE":
		result.BitOne(inputs...)
	default:
		result.BitNot(inputs[0])
	}
	c.tx.Persist(target)
	return c.reply.int(result.Len())
}
