package wyhash

import (
	"strings"
	"testing"
)

func TestEveryByteCountsUnderAFixedSeed(t *testing.T) {
	seed, same, other := FixedTextSeed(1), FixedTextSeed(1), FixedTextSeed(2)
	seen := map[uint64]string{}
	for n := range 130 {
		for i := range n + 1 {
			key := (strings.Repeat("a", i) + "b" + strings.Repeat("a", n))[:n]
			hash := seed.Text(key)
			if hash != same.Text(key) || hash == other.Text(key) {
				t.Fatalf("the hash of %q does not follow from the seed", key)
			}
			if old, found := seen[hash]; found {
				t.Fatalf("%q and %q have the same hash", old, key)
			}
			seen[hash] = key
		}
	}
}
