// Package longdouble is the arithmetic of INCRBYFLOAT. It is apart from package num
// because it needs math/big, which the structures should not make their importers build.
package longdouble

import (
	"math/big"
	"strings"

	"github.com/redisds/redisds/internal/algo/num"
)

// The long double of x86. Its exponents are as [big.Float.MantExp] counts them.
const (
	precision = 64
	maxExp    = 16384
	minExp    = -16444 // of the least denormal
	maxText   = 5119   // what fits the buffer that Redis parses from
)

// A Float is the type in which INCRBYFLOAT adds: C's long double on x86,
// with a 64-bit mantissa. That is eleven bits more than a float64 has, which is
// why 0.1 + 0.2 prints as 0.3. A Float is immutable, and never NaN. The zero
// value is 0.
//
// Unlike in C, a denormal keeps all 64 bits. The difference never shows, because
// denormals are far too small for the 17 decimals that String prints.
type Float struct {
	f *big.Float // nil for 0
}

// Parse reads a number in the syntax of [num.ParseFloat], with a range that
// ends near 1.19e4932. It refuses text of 5120 bytes or more, so its cost is
// bounded.
func Parse(text string) (Float, bool) {
	if len(text) > maxText {
		return Float{}, false
	}
	l, ok := num.ScanLiteral(text)
	if !ok {
		return Float{}, false
	}
	if l.Infinite {
		return Float{new(big.Float).SetInf(l.Negative)}, true
	}
	digits, exponent := l.Significant()
	if digits == "" {
		return Float{}, true
	}
	// This is far out of range in either base. Refuse it now, because computing a
	// number such as 1e999999999 would take too long.
	if exponent > 2*maxExp || exponent < 2*minExp {
		return Float{}, false
	}
	f := round(digits, int(exponent), l.Hex)
	if f.MantExp(nil) > maxExp || underflows(f) {
		return Float{}, false
	}
	if l.Negative {
		f.Neg(f)
	}
	return Float{f}, true
}

// round rounds what [num.Literal.Significant] returns, and rounds only once.
// [big.Float.Parse] would round its power of ten first, and could then round the
// wrong way near a tie.
func round(digits string, exponent int, hex bool) *big.Float {
	f := new(big.Float).SetPrec(precision)
	if hex {
		n, _ := new(big.Int).SetString(digits, 16)
		exact := new(big.Float).SetInt(n)
		return f.Set(exact.SetMantExp(exact, exponent-4*len(digits)))
	}
	n, _ := new(big.Int).SetString(digits, 10)
	scale := exponent - len(digits)
	power := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(scale, -scale))), nil)
	if scale >= 0 {
		return f.SetInt(n.Mul(n, power))
	}
	return f.Quo(new(big.Float).SetInt(n), new(big.Float).SetInt(power))
}

// underflows reports whether the number that was just rounded to f is at most
// half the least denormal, so that C would make it 0.
func underflows(f *big.Float) bool {
	half := new(big.Float).SetMantExp(big.NewFloat(0.5), minExp-1)
	order := f.Cmp(half)
	return order < 0 || order == 0 && f.Acc() != big.Below
}

func (x Float) float() *big.Float {
	if x.f == nil {
		return new(big.Float)
	}
	return x.f
}

// IsInf reports whether x is an infinity of either sign.
func (x Float) IsInf() bool { return x.float().IsInf() }

// Add returns x + y, rounded to even, or false if that is infinite or NaN.
func (x Float) Add(y Float) (Float, bool) {
	if x.IsInf() || y.IsInf() {
		return Float{}, false
	}
	sum := new(big.Float).SetPrec(precision).Add(x.float(), y.float())
	if sum.MantExp(nil) > maxExp {
		return Float{}, false
	}
	return Float{sum}, true
}

// String returns the text that INCRBYFLOAT stores: x to 17 decimals, with no
// exponent, no trailing zeros, and no sign on zero.
func (x Float) String() string {
	f := x.float()
	switch {
	case f.IsInf():
		return strings.ToLower(strings.TrimPrefix(f.String(), "+"))
	case f.MantExp(nil) < -64: // Text would compute thousands of digits only to drop them
		return "0"
	}
	text := strings.TrimSuffix(strings.TrimRight(f.Text('f', 17), "0"), ".")
	if text == "-0" {
		return "0"
	}
	return text
}
