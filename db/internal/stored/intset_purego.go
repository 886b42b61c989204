//go:build purego

package stored

import "github.com/redisds/redisds/intset"

// useIntset makes s hold a copy of p, which must be the bytes of a valid intset.
func useIntset(s *intset.Set, p []byte) {
	if err := s.UnmarshalBinary(p); err != nil {
		panic(err)
	}
}
