// Package longdouble is the arithmetic of INCRBYFLOAT. Package math/big could do it, and
// the tests compare the two. But it would add a tenth to the time that an importer of
// package object takes to build.
package longdouble

import (
	"bytes"
	"math"
	"math/bits"
	"strconv"
	"strings"

	"github.com/redisds/redisds/internal/algo/num"
)

// The long double of x86. Its exponents are those of a [Float].
const (
	maxExp  = 16384
	minExp  = -16444 // of the least denormal
	maxText = 5119   // what fits the buffer that Redis parses from

	decimals = 17 // what INCRBYFLOAT prints
	topBit   = 1 << 63
)

// A Float is the type in which INCRBYFLOAT adds: C's long double on x86, with a
// 64-bit mantissa. That is eleven bits more than a float64 has, which is why
// 0.1 + 0.2 prints as 0.3. A Float is never NaN. The zero value is 0.
//
// Unlike in C, a denormal keeps all 64 bits. The difference never shows, because
// denormals are far too small for the 17 decimals that String prints.
type Float struct {
	negative, infinite bool

	mantissa uint64 // 0, or with its top bit set
	exp      int    // the number is 0.mantissa times 2^exp
}

// Parse reads a number in the syntax of [num.ParseFloat], with a range that ends near
// 1.19e4932. It refuses text of 5120 bytes or more, so its cost is bounded.
func Parse(text string) (Float, bool) {
	if len(text) > maxText {
		return Float{}, false
	}
	if digits, scale, negative, ok := num.ScanShort(text); ok {
		return quotient(digits, scale).round(negative && digits != 0), true
	}
	l, ok := num.ScanLiteral(text)
	if !ok {
		return Float{}, false
	}
	if l.Infinite {
		return Float{negative: l.Negative, infinite: true}, true
	}
	digits, exponent := l.Significant()
	if digits == "" {
		return Float{}, true
	}
	log2 := float64(exponent)
	if !l.Hex {
		log2 *= math.Ln10 / math.Ln2
	}
	// Refuse what is clearly out of range now, because computing a number such as
	// 1e999999999 would take too long.
	if log2 > maxExp+8 || log2 < minExp-8 {
		return Float{}, false
	}

	// Scale the number to about 80 bits before the point.
	var w wide
	if l.Hex {
		w = wideOf(digits, 20, 16, int(exponent)-80)
	} else {
		shift := 80 - int(log2)
		scaled, point := timesPowerOfTwo(digits, int(exponent), shift)
		w = wideOf(scaled, point, 10, -shift)
	}
	// C makes 0 of a number that is at most half the least denormal.
	underflows := w.exp < minExp-1 || w.exp == minExp-1 && w.high == topBit && w.low == 0
	x := w.round(l.Negative)
	if underflows || x.exp > maxExp {
		return Float{}, false
	}
	return x, true
}

// IsInf reports whether x is an infinity of either sign.
func (x Float) IsInf() bool { return x.infinite }

// Add returns x + y, rounded to even, or false if that is infinite or NaN.
func (x Float) Add(y Float) (Float, bool) {
	switch {
	case x.infinite || y.infinite:
		return Float{}, false
	case x.mantissa == 0:
		return y, true
	case y.mantissa == 0:
		return x, true
	case x.exp < y.exp || x.exp == y.exp && x.mantissa < y.mantissa:
		x, y = y, x
	}
	// Line the two up, and leave one bit above them for a carry.
	xHigh, xLow := shiftRight(x.mantissa, 1)
	yHigh, yLow := shiftRight(y.mantissa, 1+x.exp-y.exp)
	combine := bits.Add64
	if x.negative != y.negative {
		combine = bits.Sub64
	}
	low, carry := combine(xLow, yLow, 0)
	high, _ := combine(xHigh, yHigh, carry)
	sum := normalize(high, low, x.exp+1).round(x.negative)
	if sum.exp > maxExp {
		return Float{}, false
	}
	return sum, true
}

// Neg returns -x.
func (x Float) Neg() Float {
	x.negative = !x.negative && x != Float{}
	return x
}

// Less reports whether x < y.
func (x Float) Less(y Float) bool {
	switch {
	case x.negative != y.negative:
		return x.negative
	case x.negative:
		return y.Neg().Less(x.Neg())
	case x.infinite || y.infinite:
		return !x.infinite
	case x.mantissa == 0 || y.mantissa == 0 || x.exp == y.exp:
		return x.mantissa < y.mantissa
	}
	return x.exp < y.exp
}

// String returns the text that INCRBYFLOAT stores: x to 17 decimals, with no
// exponent, no trailing zeros, and no sign on zero.
func (x Float) String() string {
	sign := ""
	if x.negative {
		sign = "-"
	}
	if x.infinite {
		return sign + "inf"
	}
	if x.mantissa == 0 || x.exp < -64 { // do not compute thousands of digits only to drop them
		return "0"
	}
	if x.exp > -64 && x.exp < 64 {
		return x.shortString()
	}
	digits := strconv.FormatUint(x.mantissa, 10)
	digits, point := timesPowerOfTwo(digits, len(digits), x.exp-64)
	// Pad with zeros, so that there is a digit on each side of the decimals that are kept.
	before := max(1-point, 1)
	digits = roundDigits(strings.Repeat("0", before)+digits+strings.Repeat("0", decimals+1), before+point+decimals)
	whole := strings.TrimLeft(digits[:before+point], "0")
	fraction := strings.TrimRight(digits[before+point:], "0")
	switch {
	case whole == "" && fraction == "":
		return "0"
	case fraction == "":
		return sign + whole
	case whole == "":
		whole = "0"
	}
	return sign + whole + "." + fraction
}

// shortString is String for an x whose whole part and decimals each fit in a word.
func (x Float) shortString() string {
	const scale = 1e17
	whole, shift := x.mantissa>>(64-max(x.exp, 0)), max(-x.exp, 0)
	high, low := bits.Mul64(x.mantissa<<max(x.exp, 0), scale)
	fraction, rest := high>>shift, high<<(64-shift)|low>>shift
	if rest > topBit || rest == topBit && (low<<(64-shift) != 0 || fraction%2 == 1) {
		fraction++
	}
	whole, fraction = whole+fraction/scale, fraction%scale
	text := make([]byte, 0, 48)
	if x.negative && whole|fraction != 0 {
		text = append(text, '-')
	}
	text = num.AppendUint(text, whole)
	if fraction == 0 {
		return string(text)
	}
	point := len(text)
	text = num.AppendUint(text, scale+fraction) // the 1 keeps the leading zeros
	text[point] = '.'
	return string(bytes.TrimRight(text, "0"))
}
