// Package hll works on the bytes of a HyperLogLog sketch. Package hyperloglog
// explains the algorithm and the format.
//
// It has two users. A hyperloglog.Sketch owns its bytes, which are always valid.
// An object.String is edited in place and may hold any bytes, since SETRANGE can
// damage it. So, unless its comment says otherwise, a function needs only bytes
// that have passed [CheckHeader]. As in Redis, damage after the header is an
// error once a function reaches it.
//
// A function that returns a sketch may have changed the one that it was given,
// as append does.
package hll

import (
	"encoding/binary"
	"math/bits"

	"github.com/redisds/redisds/internal/damage"
)

const (
	indexBits = 14             // the bits of a hash that choose a register
	runBits   = 64 - indexBits // the bits in which zeros are counted

	// Registers is the number of registers in a sketch.
	Registers = 1 << indexBits
	// HeaderSize is the number of bytes before the registers.
	HeaderSize = 16
	// DefaultSparseMax is the default of Redis's hll-sparse-max-bytes.
	DefaultSparseMax = 3000
)

// The fields of the header.
const (
	magic = "HYLL"

	encodingOffset = 4
	dense          = 0
	sparse         = 1

	countOffset = 8
	staleBit    = 1 << 63 // set in the cached count when it is out of date
)

// Empty returns the sketch that PFADD creates when it is given no elements.
func Empty() []byte {
	p := make([]byte, HeaderSize)
	copy(p, magic)
	p[encodingOffset] = sparse
	markStale(p)
	return appendRun(p, 0, Registers)
}

// IsDense reports whether the sketch has the dense encoding.
func IsDense(p []byte) bool { return p[encodingOffset] == dense }

// CachedCount returns the count in the header, and whether it is up to date.
func CachedCount(p []byte) (count uint64, valid bool) {
	count = binary.LittleEndian.Uint64(p[countOffset:])
	return count &^ staleBit, count&staleBit == 0
}

// markStale leaves the old count in place, as Redis does.
func markStale(p []byte) { p[HeaderSize-1] |= staleBit >> 56 }

func damaged(offset int, cause string) error { return damage.At("hyperloglog", offset, cause) }

// CheckHeader checks what Redis checks before every command, in O(1).
func CheckHeader(p []byte) error {
	switch {
	case len(p) < HeaderSize:
		return damaged(len(p), "header is cut short")
	case string(p[:len(magic)]) != magic:
		return damaged(0, `header does not start with "HYLL"`)
	case p[encodingOffset] > sparse:
		return damaged(encodingOffset, "encoding is not 0 (dense) or 1 (sparse)")
	case IsDense(p) && len(p) < denseSize:
		return damaged(len(p), "dense registers are cut short")
	case IsDense(p) && len(p) > denseSize:
		return damaged(denseSize, "bytes follow the last register")
	}
	return nil
}

// Check checks a whole sketch. No function fails on bytes that have passed.
func Check(p []byte) error {
	err := CheckHeader(p)
	if err != nil || IsDense(p) {
		return err
	}
	if registersIn(p) == Registers {
		return nil
	}
	return EachRun(p, func(Run) {}) // which says what is wrong
}

// Add counts an element, and reports whether a register changed. A sparse sketch
// becomes dense if it would grow beyond sparseMax bytes.
func Add(p, element []byte, sparseMax int) (_ []byte, changed bool, err error) {
	hash := murmur64A(element)
	// The value is the position of the lowest 1 among the bits that the index does
	// not use.
	index, value := int(hash%Registers), uint8(bits.TrailingZeros64(hash>>indexBits|1<<runBits)+1)
	if IsDense(p) && value <= Register(p, index) {
		return p, false, nil // by far the most common case, so it makes no call
	}
	return raise(p, index, value, sparseMax)
}

// raise sets a register to value, unless it is at least that large already.
func raise(p []byte, index int, value uint8, sparseMax int) (_ []byte, changed bool, err error) {
	if IsDense(p) {
		changed = raiseDense(p, index, value)
	} else {
		p, changed, err = raiseSparse(p, index, value, sparseMax)
	}
	if changed {
		markStale(p)
	}
	return p, changed, err
}
