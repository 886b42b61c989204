package longdouble

import (
	"math/bits"
	"strings"
)

// A wide is a result before it is rounded: 0.high low times 2^exp. If bits were lost
// beyond those it has, the lowest that it kept is set, so that it cannot pass for a tie.
type wide struct {
	high, low uint64 // both 0, or the top bit of high is set
	exp       int
}

// normalize shifts out the leading zeros of a mantissa.
func normalize(high, low uint64, exp int) wide {
	if high == 0 {
		high, low, exp = low, 0, exp-64
	}
	n := bits.LeadingZeros64(high)
	return wide{high<<n | low>>(64-n), low << n, exp - n}
}

// wideOf returns digits times 2^exp, where the point comes after the given number of
// digits. Those must make an integer of 66 to 128 bits.
func wideOf(digits string, point int, base uint64, exp int) wide {
	var high, low uint64
	for i := range point {
		digit := 0
		if i < len(digits) {
			digit = strings.IndexByte("0123456789abcdef", digits[i]|0x20)
		}
		over, product := bits.Mul64(low, base)
		sum, carry := bits.Add64(product, uint64(digit), 0)
		high, low = high*base+over+carry, sum
	}
	if len(strings.TrimRight(digits, "0")) > point {
		low |= 1
	}
	return normalize(high, low, exp+128)
}

// quotient returns a / b. b must not be 0.
func quotient(a, b uint64) wide {
	if a == 0 {
		return wide{}
	}
	// With the top bits of both set, half of a is less than b, and the quotient has 127 bits or more.
	aZeros, bZeros := bits.LeadingZeros64(a), bits.LeadingZeros64(b)
	a, b = a<<aZeros, b<<bZeros
	high, rest := bits.Div64(a>>1, a<<63, b)
	low, rest := bits.Div64(rest, 0, b)
	return normalize(high, low|min(rest, 1), bZeros-aZeros+1)
}

// shiftRight returns a mantissa shifted right by n bits, as the halves of a [wide].
func shiftRight(mantissa uint64, n int) (high, low uint64) {
	if n <= 64 {
		return mantissa >> n, mantissa << (64 - n)
	}
	low = mantissa >> (n - 64)
	if low<<(n-64) != mantissa {
		low |= 1
	}
	return 0, low
}

// round returns the nearest Float, or of two the one that is even.
func (w wide) round(negative bool) Float {
	x := Float{negative: negative, mantissa: w.high, exp: w.exp}
	if w.low > topBit || w.low == topBit && w.high%2 == 1 {
		x.mantissa++
		if x.mantissa == 0 {
			x.mantissa, x.exp = topBit, x.exp+1
		}
	}
	return x
}
