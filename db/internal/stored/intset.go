//go:build !purego

package stored

import (
	"unsafe"

	"github.com/redisds/redisds/intset"
)

// useIntset makes s hold p and use its spare capacity, in O(1). p must be the bytes of a
// valid intset, and they are not checked. The only field of an intset.Set is such a slice.
func useIntset(s *intset.Set, p []byte) { *(*[]byte)(unsafe.Pointer(s)) = p }
