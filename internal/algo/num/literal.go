package num

import (
	"encoding/binary"
	"strings"
)

// A Literal is a number in the syntax of C's strtod, taken apart. It differs
// from Go's syntax: 0x10 needs no exponent, and underscores are not allowed.
type Literal struct {
	Negative, Infinite, Hex bool

	whole, fraction string // the digits on each side of the point
	exponent        int64  // of 10, or of 2 if Hex
}

// ScanLiteral takes apart the whole of text. As Redis does, it refuses NaN and
// surrounding spaces.
func ScanLiteral(text string) (l Literal, ok bool) {
	text, l.Negative = cutSign(text)
	if strings.EqualFold(text, "inf") || strings.EqualFold(text, "infinity") {
		l.Infinite = true
		return l, true
	}
	marker := byte('e')
	if len(text) > 2 && text[0] == '0' && lower(text[1]) == 'x' {
		text, l.Hex, marker = text[2:], true, 'p'
	}
	l.whole, text = cutDigits(text, l.Hex)
	if rest, found := strings.CutPrefix(text, "."); found {
		l.fraction, text = cutDigits(rest, l.Hex)
	}
	if l.whole == "" && l.fraction == "" {
		return l, false
	}
	if text == "" {
		return l, true
	}
	l.exponent, ok = scanExponent(text[1:])
	return l, ok && lower(text[0]) == marker
}

// ScanShort reads the usual kind of number, such as "-12.5", as digits / scale. It reports false
// for text that has an exponent or more than 19 digits, or is no number.
func ScanShort(text string) (digits, scale uint64, negative, ok bool) {
	text, negative = cutSign(text)
	if text == "" || len(text) > 20 {
		return 0, 1, false, false
	}
	for i := 0; i < len(text); i++ { // scale is 0 until the point
		switch d := text[i] - '0'; {
		case d <= 9:
			digits, scale = 10*digits+uint64(d), 10*scale
		case text[i] == '.' && scale == 0 && i > 0:
			for scale = 1; i+8 < len(text); i += 8 {
				word := binary.LittleEndian.Uint64([]byte(text[i+1 : i+9]))
				if !allDigits(word) {
					break
				}
				digits, scale = 1e8*digits+valueOfDigits(word), 1e8*scale
			}
		default:
			return 0, 1, false, false
		}
	}
	return digits, max(scale, 1), negative, len(text) < 20 || scale > 0
}

// valueOfDigits returns the number that eight digits spell. It joins them into pairs, the
// pairs into fours, and those into one.
func valueOfDigits(word uint64) uint64 {
	word &= 0x0f0f0f0f0f0f0f0f
	word = (10*word + word>>8) & 0x00ff00ff00ff00ff
	word = (100*word + word>>16) & 0x0000ffff0000ffff
	return (10000*word + word>>32) & 0xffffffff
}

// scanExponent reads the exponent after the e or p. It clamps it to ±2^50,
// because no string has enough digits to bring such a number back into range.
func scanExponent(text string) (int64, bool) {
	text, negative := cutSign(text)
	digits, rest := cutDigits(text, false)
	var n int64
	for _, d := range []byte(digits) {
		n = min(n*10+int64(d-'0'), 1<<50)
	}
	if negative {
		n = -n
	}
	return n, digits != "" && rest == ""
}

// Significant returns l's digits without leading zeros, and the exponent that l
// has when it is written as 0.digits. Zero has no digits.
func (l Literal) Significant() (digits string, exponent int64) {
	digits = strings.TrimLeft(l.whole+l.fraction, "0")
	shift := int64(len(digits) - len(l.fraction))
	if l.Hex {
		shift *= 4
	}
	return digits, l.exponent + shift
}

func cutSign(text string) (rest string, negative bool) {
	if text != "" && (text[0] == '-' || text[0] == '+') {
		return text[1:], text[0] == '-'
	}
	return text, false
}

func cutDigits(text string, hex bool) (digits, rest string) {
	i := 0
	for i < len(text) && (text[i]-'0' <= 9 || hex && lower(text[i])-'a' < 6) {
		i++
	}
	return text[:i], text[i:]
}

// lower returns the lower case of a letter. For any other byte, the result is not
// a letter.
func lower(c byte) byte { return c | 0x20 }
