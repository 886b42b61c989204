package num

import (
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestLongDecimalsAreCorrectlyRounded(t *testing.T) {
	texts := []string{
		"9007199254740993", "9007199254740993.001", "9007199254740995", "4503599627370496.5", "4503599627370497.5",
		"9999999999999999999", "99999999999999999999", "9999999999999999999.", "0.999999999999999999", "0.12345678e9",
	}
	r := rand.New(rand.NewPCG(1, 2))
	for range 50_000 {
		digits := strconv.FormatUint(r.Uint64()>>r.IntN(16), 10)
		point := 1 + r.IntN(len(digits))
		texts = append(texts, digits, "-"+digits[:point]+"."+digits[point:])
	}
	for _, text := range texts {
		want, _ := strconv.ParseFloat(text, 64)
		if got, ok := ParseFloat(text); !ok || got != want {
			t.Fatalf("ParseFloat(%q) = %v, %t; want %v", text, got, ok, want)
		}
	}
}
