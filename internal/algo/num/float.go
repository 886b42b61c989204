package num

import (
	"math"
	"math/bits"
	"strconv"
	"strings"
)

// ParseFloat reads a score as Redis 7.2 does: the whole of text, by C's strtod.
// It takes ".5", "+1", "0x10" and "inf". It refuses spaces, NaN, and a number
// that overflows or that underflows to zero. It takes O(len(text)).
func ParseFloat(text string) (float64, bool) {
	f, valid, fits := strtod(text)
	if valid && fits {
		return f, true
	}
	return 0, false
}

// ParseBound reads one end of a score range, for which Redis is less strict than
// for a score. The text ends at a NUL, may start with spaces, and means 0 if it
// is empty. A number out of range becomes infinite or zero.
func ParseBound(text string) (float64, bool) {
	if f, ok := shortDecimal(text); ok {
		return f, true
	}
	text, _, _ = strings.Cut(text, "\x00")
	if text == "" {
		return 0, true
	}
	f, valid, _ := strtod(strings.TrimLeft(text, " \t\n\v\f\r"))
	return f, valid
}

func strtod(text string) (f float64, valid, fits bool) {
	if f, ok := shortDecimal(text); ok {
		return f, true, true
	}
	l, ok := ScanLiteral(text)
	if !ok {
		return 0, false, false
	}
	// strconv needs an exponent on a hex number, and gives wrong results for many
	// hundreds of digits before the point. Such text is rewritten first, which
	// costs an allocation.
	if l.Hex || len(text) > 100 {
		text = l.normalized()
	}
	f, err := strconv.ParseFloat(text, 64)
	underflow := f == 0 && strings.Trim(l.whole, "0")+strings.Trim(l.fraction, "0") != ""
	return f, true, err == nil && !underflow
}

// shortDecimal reads a number such as "-12.5" that has at most 19 digits. If those digits
// are less than 2^53, they and the power of ten are both exact as floats, so their quotient is
// correctly rounded.
func shortDecimal(text string) (float64, bool) {
	digits, scale, negative, ok := ScanShort(text)
	f := float64(int64(digits))
	if digits >= 1<<53 {
		f = quotient(digits, scale)
	} else if scale > 1 {
		f /= float64(int64(scale))
	}
	if negative {
		f = -f
	}
	return f, ok
}

// quotient returns a / b, correctly rounded. It finds at least 62 bits of the result, and sets
// the lowest if any were cut off, so that the conversion does not mistake it for a tie.
func quotient(a, b uint64) float64 {
	shiftA, shiftB := bits.LeadingZeros64(a), bits.LeadingZeros64(b)
	a, b = a<<shiftA, b<<shiftB
	q, rest := bits.Div64(a>>2, a<<62, b)
	const bias = 1023
	return float64(int64(q|min(rest, 1))) * math.Float64frombits(uint64(bias+shiftB-shiftA-62)<<52)
}

// normalized writes a finite l with the point first and an explicit exponent.
func (l Literal) normalized() string {
	prefix, marker := "0.", "e"
	if l.Hex {
		prefix, marker = "0x0.", "p"
	}
	if l.Negative {
		prefix = "-" + prefix
	}
	digits, exponent := l.Significant()
	return prefix + digits + marker + strconv.FormatInt(exponent, 10)
}

// AppendFloat17 appends f as Redis 3.0 and 6.2 write a score, which is C's
// "%.17g": 0.1 becomes 0.10000000000000001. It allocates only to grow dst.
func AppendFloat17(dst []byte, f float64) []byte {
	if word, ok := wordFor(f); ok {
		return append(dst, word...)
	}
	return strconv.AppendFloat(dst, f, 'g', 17, 64)
}

// AppendFloat appends f as Redis 7.2 writes a score: a plain integer up to
// 2^62, and otherwise nearly always the fewest digits that read back as f.
// It allocates only to grow dst.
func AppendFloat(dst []byte, f float64) []byte {
	if word, ok := wordFor(f); ok {
		return append(dst, word...)
	}
	if math.Signbit(f) {
		dst, f = append(dst, '-'), -f
	}
	if f <= 1<<62 && f == math.Trunc(f) {
		return AppendInt(dst, int64(f))
	}
	n, scale := grisu2(f)
	var digits [MaxIntLen]byte
	return appendDecimal(dst, AppendUint(digits[:0], n), scale)
}

// wordFor returns the text that C prints for an infinity or NaN, or false for any
// other value.
func wordFor(f float64) (string, bool) {
	switch {
	case math.IsInf(f, 1):
		return "inf", true
	case math.IsInf(f, -1):
		return "-inf", true
	}
	return "nan", math.IsNaN(f)
}

// appendDecimal formats digits × 10^scale by the rules of fpconv, the library
// that Redis prints with. The rules depend more on the scale than on the size of
// the number. So 1234.5678901 stays as it is, and 12345.6789012 gets an exponent.
func appendDecimal(dst, digits []byte, scale int) []byte {
	const zeros = "0000000"
	point := len(digits) + scale // how many digits come before the point
	exponent := point - 1
	switch {
	case scale > 7 || scale <= -7 && (exponent <= -4 || exponent >= 4):
		return appendScientific(dst, digits, exponent)
	case scale >= 0:
		return append(append(dst, digits...), zeros[:scale]...)
	case point > 0:
		dst = append(append(dst, digits[:point]...), '.')
		return append(dst, digits[point:]...)
	}
	dst = append(append(dst, "0."...), zeros[:-point]...)
	return append(dst, digits...)
}

func appendScientific(dst, digits []byte, exponent int) []byte {
	dst = append(dst, digits[0])
	if len(digits) > 1 {
		dst = append(append(dst, '.'), digits[1:]...)
	}
	dst = append(dst, 'e')
	if exponent >= 0 {
		dst = append(dst, '+')
	}
	return strconv.AppendInt(dst, int64(exponent), 10)
}
