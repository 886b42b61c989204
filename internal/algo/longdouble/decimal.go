package longdouble

import (
	"math/bits"
	"strconv"
	"strings"
)

// A long number is held in words of 18 decimal digits, the lowest first.
const (
	wordDigits = 18
	wordBase   = 1e18
)

// timesPowerOfTwo multiplies 0.digits times 10^point by 2^n, exactly, and returns the
// product in the same form. It never divides: to halve is to multiply by 5 and move the
// point.
func timesPowerOfTwo(digits string, point, n int) (string, int) {
	words := make([]uint64, 0, 8)
	for end := len(digits); end > 0; end -= wordDigits {
		word, _ := strconv.ParseUint(digits[max(end-wordDigits, 0):end], 10, 64)
		words = append(words, word)
	}
	prime := uint64(2)
	if n < 0 {
		prime, point, n = 5, point+n, -n
	}
	for n > 0 {
		factor := uint64(1)
		for ; n > 0 && factor*prime < wordBase; n-- {
			factor *= prime
		}
		words = multiply(words, factor)
	}

	product := strconv.AppendUint(make([]byte, 0, 128), words[len(words)-1], 10)
	for i := len(words) - 2; i >= 0; i-- {
		var padded [wordDigits + 1]byte // with a 1 in front, so that leading zeros are kept
		product = append(product, strconv.AppendUint(padded[:0], wordBase+words[i], 10)[1:]...)
	}
	return string(product), point + len(product) - len(digits)
}

// multiply multiplies a long number by a factor of one word.
func multiply(words []uint64, factor uint64) []uint64 {
	var carry uint64
	for i, word := range words {
		high, low := bits.Mul64(word, factor)
		low, over := bits.Add64(low, carry, 0)
		carry, words[i] = bits.Div64(high+over, low, wordBase)
	}
	if carry > 0 {
		words = append(words, carry)
	}
	return words
}

// roundDigits keeps the first n digits, and rounds to even. The first must be a 0, to take
// a carry.
func roundDigits(digits string, n int) string {
	kept, dropped := []byte(digits[:n]), strings.TrimRight(digits[n:], "0")
	if dropped > "5" || dropped == "5" && kept[n-1]%2 == 1 {
		i := n - 1
		for ; kept[i] == '9'; i-- {
			kept[i] = '0'
		}
		kept[i]++
	}
	return string(kept)
}
