package script

import (
	"fmt"
	"math"
	"math/bits"
	"strings"
)

func bitFunctions() map[string]builtin {
	unary := func(f func(uint32) uint32) builtin {
		return func(c call) int { return c.bitsResult(f(c.bits(1))) }
	}
	shift := func(f func(n uint32, by int) uint32) builtin {
		return func(c call) int { return c.bitsResult(f(c.bits(1), int(c.bits(2)%32))) }
	}
	fold := func(f func(a, b uint32) uint32) builtin {
		return func(c call) int {
			n := c.bits(1)
			for i := 2; i <= c.GetTop(); i++ {
				n = f(n, c.bits(i))
			}
			return c.bitsResult(n)
		}
	}
	return map[string]builtin{
		"tobit":   unary(func(n uint32) uint32 { return n }),
		"bnot":    unary(func(n uint32) uint32 { return ^n }),
		"bswap":   unary(bits.ReverseBytes32),
		"band":    fold(func(a, b uint32) uint32 { return a & b }),
		"bor":     fold(func(a, b uint32) uint32 { return a | b }),
		"bxor":    fold(func(a, b uint32) uint32 { return a ^ b }),
		"lshift":  shift(func(n uint32, by int) uint32 { return n << by }),
		"rshift":  shift(func(n uint32, by int) uint32 { return n >> by }),
		"arshift": shift(func(n uint32, by int) uint32 { return uint32(int32(n) >> by) }),
		"rol":     shift(bits.RotateLeft32),
		"ror":     shift(func(n uint32, by int) uint32 { return bits.RotateLeft32(n, -by) }),
		"tohex":   toHex,
	}
}

// bits reads the low 32 bits of a number. The addition rounds it to an integer, and moves that to the
// end of the mantissa.
func (c call) bits(i int) uint32 { return uint32(math.Float64bits(c.number(i) + (1<<52 + 1<<51))) }

func (c call) bitsResult(n uint32) int { return c.numberResult(float64(int32(n))) }

// toHex writes in upper case if the number of digits is negative.
func toHex(c call) int {
	text, digits := fmt.Sprintf("%08x", c.bits(1)), int64(8)
	if c.GetTop() > 1 {
		digits = int64(int32(c.bits(2)))
	}
	if digits < 0 {
		text, digits = strings.ToUpper(text), -digits
	}
	return c.stringResult(text[8-min(digits, 8):])
}
