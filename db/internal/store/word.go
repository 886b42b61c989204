//go:build !purego

package store

import (
	"sync/atomic"
	"unsafe"
)

// loadWord atomically reads the first four bytes of p, which must be aligned.
func loadWord(p []byte) uint32 { return atomic.LoadUint32((*uint32)(unsafe.Pointer((*[4]byte)(p)))) }

// storeWord atomically writes the first four bytes of p, which must be aligned.
func storeWord(p []byte, word uint32) {
	atomic.StoreUint32((*uint32)(unsafe.Pointer((*[4]byte)(p))), word)
}
