package listpack_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/redisds/redisds/internal/packed"
	"github.com/redisds/redisds/internal/testkit/packedtest"
	"github.com/redisds/redisds/listpack"
)

// Tests and benchmarks that need no knowledge of the format are in internal/packed.

func TestMatchesModel(t *testing.T) { packedtest.MatchesModel(t, packed.Listpack) }
func TestMatchesRedis(t *testing.T) { packedtest.MatchesRedis(t, packed.Listpack) }
func FuzzParse(f *testing.F)        { packedtest.Fuzz(f, packed.Listpack, "07000000 ffff ff", wasteful) }

// wasteful holds 5 as an int16, and 12 as a string with a 32-bit length.
const wasteful = "13000000 0200 f1050003 f002000000313207 ff"

func TestFindSeesThroughWastefulEncodings(t *testing.T) {
	l, err := listpack.Parse(packedtest.Hex(wasteful))
	if err != nil {
		t.Fatal(err)
	}
	c := l.Seek(0)
	if five, twelve := c.Find([]byte("5"), 1), c.Find([]byte("12"), 1); !five || !twelve {
		t.Errorf("Find = %t for 5 and %t for 12, want both true", five, twelve)
	}
}

func TestReadsBothSpellingsOfABacklen(t *testing.T) {
	for blob, length := range map[string]int{
		"0b400000 0200 f0fa3f0000 61*16378 00ffff 0701 ff":     16378,
		"0a400000 0200 f0fa3f0000 61*16378 7fff 0701 ff":       16378,
		"0c002000 0200 f0faff1f00 61*2097146 00ffffff 0701 ff": 2097146,
		"0b002000 0200 f0faff1f00 61*2097146 7fffff 0701 ff":   2097146,
	} {
		l, err := listpack.Parse(packedtest.Hex(blob))
		if err != nil {
			t.Fatal(err)
		}
		long := string(bytes.Repeat([]byte("a"), length))
		forward, backward := packedtest.Strings(l.All()), packedtest.Strings(l.Backward())
		if !slices.Equal(forward, []string{long, "7"}) || !slices.Equal(backward, []string{"7", long}) {
			t.Errorf("%s reads as %.20q, and backward as %.20q", blob, forward, backward)
		}
		if !bytes.Equal(l.Bytes(), packedtest.Hex(blob)) {
			t.Errorf("Parse changed the bytes of %s", blob)
		}
	}
}

func TestParseNamesTheDamage(t *testing.T) {
	packedtest.Refuses(t, packed.Listpack, map[string]string{
		"06000000 0000":                  "listpack: offset 6: too short",
		"08000000 0000 ff":               "offset 0: size field",
		"07000000 0000 00":               "offset 6: no end mark",
		"08000000 0000 ff ff":            "offset 6: end mark before",
		"09000000 0200 0101 ff":          "offset 4: count field",
		"0b000000 0200 0101 f501 ff":     "offset 8: unknown encoding",
		"08000000 0100 01 ff":            "offset 6: entry runs past",
		"09000000 0100 f001 ff":          "offset 6: entry runs past",
		"0d000000 0100 f0ffffffff 04 ff": "offset 6: entry runs past",
		"0d000000 0100 f0ffffff7f 04 ff": "offset 6: entry runs past",
		"09000000 0100 0102 ff":          "offset 6: back-length",
		"0a000000 0100 010081 ff":        "offset 6: back-length",
	})
}

func TestPoppingLongEntriesGivesMemoryBack(t *testing.T) {
	for _, pop := range []func(*listpack.List, []byte) ([]byte, bool){(*listpack.List).PopFront, (*listpack.List).PopBack} {
		var l listpack.List
		for range 10 {
			l.PushBack(make([]byte, 600))
		}
		for l.Len() > 0 {
			pop(&l, nil)
			if l.MemoryUsage() > 3*l.Size()+128 {
				t.Fatalf("%d entries of %d bytes in all hold %d", l.Len(), l.Size(), l.MemoryUsage())
			}
		}
	}
}
