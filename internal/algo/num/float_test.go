package num

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/redisds/redisds/internal/testkit/vectors"
)

func TestScoresMatchRedis(t *testing.T) {
	for _, row := range vectors.Read(t, "testdata/scores.txt.gz") {
		text, want, want17 := row[0], row[1], row[2]
		f, ok := ParseFloat(text)
		if ok != (want != "") {
			t.Errorf("ParseFloat(%.60q) = %v, %t, want %q", text, f, ok, want)
		}
		if !ok {
			continue
		}
		if got := AppendFloat([]byte("="), f); string(got) != "="+want {
			t.Errorf("AppendFloat(%.60s) %s, want %s", text, got, want)
		}
		if got := AppendFloat17([]byte("="), f); string(got) != "="+want17 {
			t.Errorf("AppendFloat17(%.60s) %s, want %s", text, got, want17)
		}
	}
}

func TestEveryExponentReadsBack(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for exp := range uint64(2047) {
		for _, mantissa := range []uint64{0, 1, 1<<52 - 1, r.Uint64N(1 << 52), r.Uint64N(1 << 52)} {
			checkReadsBack(t, math.Float64frombits(exp<<52|mantissa))
		}
	}
}

func FuzzParseFloat(f *testing.F) {
	for _, text := range []string{"-0", "1.5e-7", "0x.8p3", "-inf", "1e400"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if score, ok := ParseFloat(text); ok {
			checkReadsBack(t, score)
		}
	})
}

func checkReadsBack(t *testing.T, f float64) {
	t.Helper()
	for _, text := range [][]byte{AppendFloat(nil, f), AppendFloat17(nil, f)} {
		if got, ok := ParseFloat(string(text)); !ok || math.Float64bits(got) != math.Float64bits(f) {
			t.Fatalf("%v printed as %s, which reads as %v, %t", f, text, got, ok)
		}
	}
}

func TestCachedPowers(t *testing.T) {
	for i, got := range powers {
		k := firstPower + i*powerStep
		exact, _ := new(big.Rat).SetString(fmt.Sprint("1e", k))
		power := new(big.Float).SetPrec(64).SetRat(exact)
		if want, accuracy := power.SetMantExp(power, 63-log2Pow10(k)).Uint64(); got != want || accuracy != big.Exact || got < 1<<63 {
			t.Errorf("10^%d is cached as %#x, want %#x with its top bit set; the accuracy is %v", k, got, want, accuracy)
		}
	}
}

func TestScoresDoNotAllocate(t *testing.T) {
	dst := make([]byte, 0, 64)
	if n := testing.AllocsPerRun(10, func() {
		f, _ := ParseFloat("-487.1139231527861")
		AppendFloat17(AppendFloat(dst, f), f)
	}); n != 0 {
		t.Errorf("%v allocations, want none", n)
	}
}

func BenchmarkFloat(b *testing.B) {
	const score = 487.1139231527861
	dst := make([]byte, 0, 64)
	b.Run("AppendFloat", func(b *testing.B) {
		for b.Loop() {
			AppendFloat(dst, score)
		}
	})
	b.Run("strconv", func(b *testing.B) {
		for b.Loop() {
			strconv.AppendFloat(dst, score, 'g', -1, 64)
		}
	})
	b.Run("ParseFloat", func(b *testing.B) {
		for b.Loop() {
			ParseFloat("487.1139231527861")
		}
	})
}
