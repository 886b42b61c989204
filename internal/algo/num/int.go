package num

import (
	"encoding/binary"
	"math"
	"math/bits"
	"strconv"
)

// MaxIntLen is the length of the longest canonical integer, the least int64.
const MaxIntLen = len("-9223372036854775808")

// ParseInt returns the int64 that text stands for, but only if text is canonical:
// printing the integer must give exactly the same text. Only such text may be
// stored as an integer, because "007", "+7" and "-0" would be read back
// differently.
func ParseInt[T string | []byte](text T) (int64, bool) {
	if len(text) == 0 || len(text) > MaxIntLen {
		return 0, false
	}
	// Long text is seldom a number. This test rejects most of it without a branch
	// for each byte.
	if len(text) > 8 && !allDigits(binary.LittleEndian.Uint64([]byte(text[len(text)-8:]))) {
		return 0, false
	}
	digits, limit := text, uint64(math.MaxInt64)
	if text[0] == '-' {
		digits, limit = text[1:], limit+1
	}
	// Nineteen digits cannot overflow a uint64, so one test at the end is enough.
	if len(digits) == 0 || len(digits) > 19 || digits[0] == '0' && len(text) > 1 {
		return 0, false
	}
	var n uint64
	for i := range len(digits) {
		d := digits[i] - '0'
		if d > 9 {
			return 0, false
		}
		n = n*10 + uint64(d)
	}
	if n > limit {
		return 0, false
	}
	if text[0] == '-' {
		n = -n
	}
	return int64(n), true
}

// allDigits reports whether each byte of word is from 0x30 to 0x39. Those are the
// bytes whose high four bits are 3, both before and after adding 6.
func allDigits(word uint64) bool {
	const each = 0x0101010101010101
	return word&(0xf0*each)|(word+6*each)&(0xf0*each)>>4 == 0x33*each
}

// AppendInt is strconv.AppendInt in base 10. It makes eight digits at a time, and writes them
// straight to dst. It may overwrite up to six bytes of dst's capacity after them.
func AppendInt(dst []byte, n int64) []byte {
	if n < 0 {
		return AppendUint(append(dst, '-'), -uint64(n))
	}
	return AppendUint(dst, uint64(n))
}

// AppendUint is like [AppendInt], for an unsigned number.
func AppendUint(dst []byte, n uint64) []byte {
	const zeros = '0' * 0x0101010101010101
	switch {
	case n < 10:
		return append(dst, '0'+byte(n))
	case n >= 1e8:
		return binary.LittleEndian.AppendUint64(AppendUint(dst, n/1e8), eightDigits(n%1e8)|zeros)
	case cap(dst)-len(dst) < 8:
		return strconv.AppendUint(dst, n, 10)
	}
	digits := eightDigits(n)
	leading := bits.TrailingZeros64(digits) / 8
	return binary.LittleEndian.AppendUint64(dst, (digits|zeros)>>(8*leading))[:len(dst)+8-leading]
}

// eightDigits returns the digits of n, which is less than 1e8, with the first in the lowest
// byte. Each step splits every group of digits in two, dividing by a multiplication.
func eightDigits(n uint64) uint64 {
	fours := n/1e4 | n%1e4<<32
	high := fours * 10486 >> 20 & 0x0000007f_0000007f
	twos := high | (fours-100*high)<<16
	high = twos * 103 >> 10 & 0x000f_000f_000f_000f
	return high | (twos-10*high)<<8
}
