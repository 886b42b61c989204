package num

import "testing"

func TestParseSize(t *testing.T) {
	for text, want := range map[string]int64{"0": 0, "kb": 0, "007": 7, "5b": 5, "1k": 1000, "1Kb": 1024, "3M": 3e6, "8gb": 8 << 30} {
		if got, ok := ParseSize(text); got != want || !ok {
			t.Errorf("%q gave %d, %t, want %d", text, got, ok, want)
		}
	}
	for _, text := range []string{"-1", "+1", "1.5mb", "1kib", "1 kb", "1tb", "9223372036854775808", "8589934592gb"} {
		if got, ok := ParseSize(text); ok {
			t.Errorf("%q gave %d", text, got)
		}
	}
}
