package longdouble

import (
	"testing"

	"github.com/redisds/redisds/internal/algo/num"
	"github.com/redisds/redisds/internal/testkit/vectors"
)

func TestSumsMatchRedis(t *testing.T) {
	for _, row := range vectors.Read(t, "testdata/sums.txt.gz") {
		x, okX := Parse(row[0])
		y, okY := Parse(row[1])
		sum, finite := x.Add(y)
		got := sum.String()
		if !okX || !okY {
			got = "invalid"
		} else if !finite {
			got = "infinite"
		}
		if got != row[2] {
			t.Errorf("%.60q + %.60q = %.60s, want %.60s", row[0], row[1], got, row[2])
		}
	}
}

func TestInfiniteLongDouble(t *testing.T) {
	for text, want := range map[string]string{"+Infinity": "inf", "-INF": "-inf"} {
		if x, ok := Parse(text); !ok || !x.IsInf() || x.String() != want {
			t.Errorf("Parse(%q) = %v, %t, want %s", text, x, ok, want)
		}
	}
}

func TestTheLastDecimalRoundsToEven(t *testing.T) {
	for text, want := range map[string]string{
		"0x1p-18": "0.00000381469726562", "0x3p-18": "0.00001144409179688", "9.999999999999999996": "10", "-1e-18": "0",
	} {
		if x, _ := Parse(text); x.String() != want {
			t.Errorf("%s prints as %s, want %s", text, x, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range []string{"-0", "1.5e-7", "0x.8p3", "-inf", "1e400"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		_, isScore := num.ParseFloat(text)
		x, ok := Parse(text)
		if isScore && !ok && len(text) <= maxText {
			t.Errorf("%q is a float64 but not a long double", text)
		}
		if !isScore && ok && x.IsInf() {
			t.Errorf("%q overflowed a long double unnoticed", text)
		}
	})
}

func BenchmarkIncrement(b *testing.B) {
	for _, text := range []string{"10.5", "487.1139231527861", "1e4000"} {
		b.Run(text, func(b *testing.B) {
			for b.Loop() {
				x, _ := Parse(text)
				sum, _ := x.Add(x)
				_ = sum.String()
			}
		})
	}
}
