package script

import (
	"math"
	"math/big"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/redisds/redisds/internal/algo/num"
)

// This file converts numbers as C does on x86-64.

const spaces = " \t\n\v\f\r"

// parseNumber reads a number as tonumber does.
func parseNumber(text string) (float64, bool) {
	text = strings.Trim(cString(text), spaces)
	if n, ok := num.ParseBound(text); ok || text == "" {
		return n, text != ""
	}
	unsigned, negative := strings.CutPrefix(text, "-")
	if negative {
		return math.Copysign(math.NaN(), -1), strings.EqualFold(unsigned, "nan")
	}
	return math.NaN(), strings.EqualFold(strings.TrimPrefix(text, "+"), "nan")
}

// formatNumber writes a number as "%.14g" does, for 14 digits.
func formatNumber(n float64, digits int) string {
	word := "inf"
	switch {
	case math.IsNaN(n):
		word = "nan"
	case math.IsInf(n, 0):
	case n != 0 && math.Abs(n) < math.Pow10(min(digits, 15)) && n == math.Trunc(n):
		return strconv.FormatInt(int64(n), 10)
	default:
		return strconv.FormatFloat(n, 'g', digits, 64)
	}
	if math.Signbit(n) {
		return "-" + word
	}
	return word
}

// truncate converts a number to an integer. One that is out of range becomes the least.
func truncate(n float64) int64 {
	if n >= -1<<63 && n < 1<<63 {
		return int64(n)
	}
	return math.MinInt64
}

// truncateUnsigned is like truncate, and wraps a negative number around.
func truncateUnsigned(n float64) uint64 {
	if n >= 1<<63 {
		return uint64(truncate(n-1<<63)) ^ 1<<63
	}
	return uint64(truncate(n))
}

func toNumber(v lua.LValue) (float64, bool) {
	switch v := v.(type) {
	case lua.LNumber:
		return float64(v), true
	case lua.LString:
		return parseNumber(string(v))
	}
	return 0, false
}

func toString(v lua.LValue) (string, bool) {
	switch v := v.(type) {
	case lua.LString:
		return string(v), true
	case lua.LNumber:
		return formatNumber(float64(v), 14), true
	}
	return "", false
}

// display returns any value as text.
func display(v lua.LValue) string {
	if text, ok := toString(v); ok {
		return text
	}
	if v.Type() == lua.LTUserData {
		return "userdata: (nil)" // the only one is cjson.null
	}
	return v.String()
}

// modulo is Lua 5.1's formula. The conversion keeps the compiler from fusing two roundings into one.
func modulo(a, b float64) float64 { return a - float64(math.Floor(a/b)*b) }

// power rounds a whole power once, as C does. In math.Pow the errors of its products add up.
func power(base, exponent float64) float64 {
	rough := math.Pow(base, exponent)
	exact := base == 2 || exponent > 0 && base == math.Trunc(base) && math.Abs(rough) < 1<<53
	if exact || exponent != math.Trunc(exponent) || math.Abs(exponent) > 1<<20 || rough == 0 || rough-rough != 0 || exponent == 0 {
		return rough
	}
	const precision = 192
	product, square := big.NewFloat(1).SetPrec(precision), big.NewFloat(base).SetPrec(precision)
	for n := int(math.Abs(exponent)); n > 0; n /= 2 {
		if n%2 == 1 {
			product.Mul(product, square)
		}
		square.Mul(square, square)
	}
	if exponent < 0 {
		product.Quo(big.NewFloat(1), product)
	}
	rounded, _ := product.Float64()
	return rounded
}
