package intset

import (
	"bytes"
	"slices"
	"testing"

	"github.com/redisds/redisds/layout"
)

// FuzzParse holds any set that Parse accepts to every read, through edits that
// widen it and empty it. It need not be as narrow as Add would have made it.
func FuzzParse(f *testing.F) {
	for _, c := range golden {
		f.Add(unhex(f, c.want), int64(1<<20))
	}
	f.Fuzz(func(t *testing.T, p []byte, extra int64) {
		described := 0
		for _, field := range Fields(p, layout.Options{Focus: int(extra)}) {
			described += field.Size
		}
		if described != len(p) {
			t.Fatalf("Fields describes %d bytes of %x", described, p)
		}
		s, err := Parse(p)
		if err != nil {
			return
		}
		if !bytes.Equal(s.Bytes(), p) || s.Layout().String() == "" {
			t.Fatalf("%x was parsed as %x", p, s.Bytes())
		}
		members := slices.Collect(s.All())
		checkReads(t, s.Clone(), members)

		i, found := slices.BinarySearch(members, extra)
		if s.Add(extra) == found {
			t.Fatalf("Add(%d) to %x = %t", extra, p, found)
		} else if !found {
			members = slices.Insert(members, i, extra)
		}
		checkReads(t, s, members)
		for _, v := range members {
			if err := s.encoded().check(); err != nil || !s.Remove(v) {
				t.Fatalf("cannot remove %d from %x: %v", v, s.Bytes(), err)
			}
		}
		checkReads(t, s, nil)
	})
}
