package num

import (
	"math"
	"strconv"
	"testing"
)

func FuzzParseInt(f *testing.F) {
	for _, text := range []string{
		"", "-", "0", "-0", "00", "01", "-01", "+1", " 1", "1 ", "1\x00", "1.0", "1/", "1:", "--1", "7", "-7",
		"9223372036854775807", "9223372036854775808", "-9223372036854775808", "-9223372036854775809",
		"9999999999999999999", "18446744073709551617", "-18446744073709551617",
	} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		want, _ := strconv.ParseInt(text, 10, 64)
		canonical := strconv.FormatInt(want, 10) == text
		if !canonical {
			want = 0
		}
		if got, ok := ParseInt(text); got != want || ok != canonical {
			t.Errorf("ParseInt(%q) = %d, %t, want %d, %t", text, got, ok, want, canonical)
		}
		if got, ok := ParseInt([]byte(text)); got != want || ok != canonical {
			t.Errorf("ParseInt([]byte(%q)) = %d, %t, want %d, %t", text, got, ok, want, canonical)
		}
	})
}

func TestAppendIntMatchesStrconv(t *testing.T) {
	check := func(n int64) {
		for _, room := range []int{0, 32} {
			if got := AppendInt(make([]byte, 0, room), n); string(got) != strconv.FormatInt(n, 10) {
				t.Fatalf("%d became %q", n, got)
			}
		}
	}
	for n := range int64(20_000) {
		check(n)
		check(n * 4999)
		check(-int64(uint64(n) * 0x9e3779b97f4a7c15 >> (n % 64)))
	}
	for power := int64(1); power < 1e18; power *= 10 {
		check(10*power - 1)
		check(10 * power)
	}
	check(math.MinInt64)
	check(math.MaxInt64)
}
