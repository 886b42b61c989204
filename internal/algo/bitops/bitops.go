package bitops

import (
	"bytes"
	"encoding/binary"
	"math/bits"
)

// MaxOffset is the offset of the last bit of the longest string that Redis
// allows.
const MaxOffset int64 = 1<<32 - 1

// Len returns the number of bits in p.
func Len(p []byte) int64 { return 8 * int64(len(p)) }

// Get returns the bit at an offset that is not negative. Past the end it is 0.
func Get(p []byte, offset int64) bool {
	return offset < Len(p) && p[offset/8]&(0x80>>(offset%8)) != 0
}

// Count returns the number of ones at the offsets in [from, to), which must lie
// within p.
func Count(p []byte, from, to int64) int64 {
	if from >= to {
		return 0
	}
	// Count whole bytes, then subtract the ones that the first and last bytes have
	// outside the range.
	p = p[from/8 : (to+7)/8]
	before := p[0] &^ (0xff >> (from % 8))
	after := p[len(p)-1] &^ (0xff << (-to & 7))
	return count(p) - int64(bits.OnesCount8(before)+bits.OnesCount8(after))
}

func countPortable(p []byte) (n int64) {
	for ; len(p) >= 8; p = p[8:] {
		n += int64(bits.OnesCount64(binary.NativeEndian.Uint64(p)))
	}
	for _, b := range p {
		n += int64(bits.OnesCount8(b))
	}
	return n
}

// Find returns the first offset in [from, to) that holds bit, if any does. The
// range must lie within p.
func Find(p []byte, bit bool, from, to int64) (int64, bool) {
	var flip uint64 // inverts the bits, so that a search for 0 becomes a search for 1
	if !bit {
		flip = ^flip
	}
	at, wanted := from&^7, ^uint64(0)>>(from%8)
	for ; at < to; at, wanted = at+64, ^uint64(0) {
		word := (wordAt(p, at/8) ^ flip) & wanted
		if word != 0 {
			at += int64(bits.LeadingZeros64(word))
			break
		}
		if at%(8*blockSize) < 64 { // once for each block, so that no block is read twice in vain
			at += 8 * int64(skipBlocks(p[min(at/8+8, to/8):to/8], flip))
		}
	}
	if at >= to {
		return 0, false
	}
	return at, true
}

// skipBlocks returns the length of the blocks at the start of p that have only the given word.
func skipBlocks(p []byte, word uint64) (n int) {
	for len(p)-n >= blockSize && string(p[n:n+blockSize]) == string(sameBytes[word&1][:]) {
		n += blockSize
	}
	return n
}

// sameBytes are a block of zeros and a block of ones. Comparing strings uses vector instructions.
const blockSize = 512

var sameBytes = [2][blockSize]byte{1: [blockSize]byte(bytes.Repeat([]byte{0xff}, blockSize))}

// wordAt returns the eight bytes from index i as a big-endian number. Bytes past
// the end of p are 0.
func wordAt(p []byte, i int64) uint64 {
	if i+8 <= int64(len(p)) {
		return binary.BigEndian.Uint64(p[i:])
	}
	var padded [8]byte
	copy(padded[:], p[min(i, int64(len(p))):])
	return binary.BigEndian.Uint64(padded[:])
}
