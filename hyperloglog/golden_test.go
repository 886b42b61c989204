package hyperloglog

import (
	"crypto/sha256"
	"fmt"
	"testing"
)

// The rows were recorded from Redis 7.2. For each row, PFADD added elements up to
// a given number, and then GET and PFCOUNT were called. The elements have every
// length up to 22.
func TestBytesAreThoseOfRedis(t *testing.T) {
	s, i := New(), 0
	for _, want := range []struct {
		elements, size int
		digest         string
		count          uint64
	}{
		{0, 18, "a548e8daa487445a", 0},
		{1, 21, "dfc7636d087c8d28", 1},
		{100, 289, "38e2d422257ddeb5", 100},
		{1600, 2889, "8c28acf8a1306483", 1595},
		{1800, 12304, "008b66d8d56a49b3", 1801},
		{50000, 12304, "897c9290126902a1", 49646},
	} {
		for ; i < want.elements; i++ {
			s.Add(fmt.Appendf(nil, "%0*d", i%23, i))
		}
		got, sum := want, sha256.Sum256(s.Bytes())
		got.size, got.digest, got.count = len(s.Bytes()), fmt.Sprintf("%x", sum[:8]), s.CountAndCache()
		if got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}
