package longdouble

import (
	"fmt"
	"math/big"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// parseBig is Parse on package math/big. It rounds the exact value once.
func parseBig(text string) (*big.Float, bool) {
	exact, _ := new(big.Rat).SetString(text)
	f := new(big.Float).SetPrec(64).SetRat(exact)
	half, _ := new(big.Rat).SetString(fmt.Sprint("0x1p", minExp-2))
	return f, exact.Sign() == 0 || f.MantExp(nil) <= maxExp && new(big.Rat).Abs(exact).Cmp(half) > 0
}

func (x Float) big() *big.Float {
	f := new(big.Float).SetUint64(x.mantissa)
	if x.negative {
		f.Neg(f)
	}
	return f.SetMantExp(f, x.exp-64)
}

func bigText(f *big.Float) string {
	if f.MantExp(nil) < -100 {
		return "0"
	}
	text := strings.TrimSuffix(strings.TrimRight(f.Text('f', decimals), "0"), ".")
	if text == "-0" {
		return "0"
	}
	return text
}

// anyNumber favours what is hard to round: ties, their neighbours, and the ends of the range.
var anyNumber = rapid.Custom(func(t *rapid.T) string {
	sign := rapid.SampledFrom([]string{"", "-"}).Draw(t, "sign")
	if rapid.Bool().Draw(t, "plain") {
		return sign + rapid.StringMatching(`[0-9]{1,22}\.[0-9]{0,22}(e-?[0-9]{1,2})?`).Draw(t, "text")
	}
	mantissa := rapid.OneOf(rapid.Uint64(), rapid.SampledFrom([]uint64{topBit, topBit + 1, 1<<64 - 1})).Draw(t, "mantissa")
	tail := rapid.SampledFrom([]string{"0", "8", "8000000000000000001", "7FFFFFFFFFFFFFFFFFF"}).Draw(t, "tail")
	exp := rapid.SampledFrom([]int{0, 0, -64, -64, -128, maxExp - 64, minExp - 65}).Draw(t, "near") + rapid.IntRange(-3, 3).Draw(t, "off")
	hex := fmt.Sprintf("%s0x%x.%sp%d", sign, mantissa, tail, exp)
	if rapid.Bool().Draw(t, "hex") {
		return hex
	}
	exact, _, _ := big.ParseFloat(hex, 0, 200, big.ToZero)
	return exact.Text('e', 300)
})

func TestMatchesMathBig(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		parse := func(label string) Float {
			text := anyNumber.Draw(t, label)
			got, ok := Parse(text)
			if want, fits := parseBig(text); ok != fits || ok && got.big().Cmp(want) != 0 {
				t.Fatalf("Parse(%s) = %x, %t, want %x, %t", text, got.big(), ok, want, fits)
			}
			return got
		}
		x, y := parse("x"), parse("y")
		got, ok := x.Add(y)
		want := new(big.Float).SetPrec(64).Add(x.big(), y.big())
		if ok != (want.MantExp(nil) <= maxExp) || ok && got.big().Cmp(want) != 0 {
			t.Fatalf("the sum is %x, %t, want %x", got.big(), ok, want)
		}
		if ok && got.String() != bigText(want) {
			t.Fatalf("the sum prints as %s, want %s", got, bigText(want))
		}
	})
}
