package lzf

import (
	"encoding/binary"
	"math/bits"
	"sync"
)

// A Variant names the server whose output [Compress] reproduces.
type Variant uint8

const (
	Redis62 Variant = iota // also every later server
	Redis30                // starts no repeat in the last four bytes
)

// Compress appends the compressed form of src to dst, in O(len(src)). It returns
// dst and false if src is empty, or if Redis would decide that the result does
// not fit in limit bytes. Redis keeps a margin, so it may refuse a result that is
// up to three bytes shorter than limit. The spare capacity of dst must not
// overlap src.
func Compress(dst, src []byte, limit int, v Variant) ([]byte, bool) {
	seen := tables.Get().(*table)
	defer tables.Put(seen)

	out := dst
	done, i := 0, 0 // src[done:i] are literals that wait to be written
	for i < len(src)-2 {
		h := trigram(src, i)
		from := min(seen.swap(h, i), i)
		// The first test is the one that the processor predicts best. Redis reads position 0
		// as an empty slot, and so never repeats from it.
		if trigram(src, from) != h || uint(i-from-1) >= maxDistance || from == 0 ||
			v == Redis30 && i+4 >= len(src) {
			i++
			continue
		}
		n := repeatLen(src[from:], src[i:])
		out = appendLiterals(out, src[done:i])
		out = appendRepeat(out, i-from, n)
		i += n
		done = i
		if i < len(src)-2 {
			seen.swap(trigram(src, i-2), i-2)
			seen.swap(trigram(src, i-1), i-1)
		}
	}
	// Redis also tests for room inside its loop, but any input that fails those
	// tests fails this one too. Redis reserves a control byte for the unfinished
	// literals, and three bytes more.
	waiting := i - done
	if len(src) == 0 || len(out)-len(dst)+waiting+waiting/maxLiterals+4 > limit {
		return dst, false
	}
	return appendLiterals(out, src[done:]), true
}

// A table maps the hash of three bytes to where they were last seen.
//
// Tables are reused without clearing, because clearing would cost far more than
// compressing a short input. A position left from an earlier input cannot change
// the output. It would be used only if the same three bytes came earlier in this
// input, and in that case they have already overwritten it.
type table [1 << 16]uint32

var tables = sync.Pool{New: func() any { return new(table) }}

// swap records that trigram h is at position i, and returns what its slot held.
func (t *table) swap(h uint32, i int) int {
	slot := &t[uint16(h>>8-5*h)]
	old := *slot
	*slot = uint32(i)
	return int(old)
}

func trigram(p []byte, i int) uint32 {
	p = p[i : i+3 : i+3]
	return uint32(binary.BigEndian.Uint16(p))<<8 | uint32(p[2])
}

// repeatLen returns how much of rest to write as a repeat of earlier. Their
// first three bytes are known to agree.
func repeatLen(earlier, rest []byte) int {
	// Redis leaves the last two bytes as literals. The exception is that it
	// compares sixteen bytes in an unrolled loop, which can include those two.
	most := min(len(rest)-2, maxRepeat)
	if most > 16 {
		most = max(most, minRepeat+16)
	}
	n := minRepeat
	for ; n+8 <= most; n += 8 {
		diff := binary.LittleEndian.Uint64(earlier[n:]) ^ binary.LittleEndian.Uint64(rest[n:])
		if diff != 0 {
			return n + bits.TrailingZeros64(diff)/8
		}
	}
	for n < most && earlier[n] == rest[n] {
		n++
	}
	return n
}

func appendLiterals(out, p []byte) []byte {
	for len(p) > 0 {
		n := min(len(p), maxLiterals)
		out = append(append(out, byte(n-1)), p[:n]...)
		p = p[n:]
	}
	return out
}

func appendRepeat(out []byte, distance, n int) []byte {
	d := distance - 1
	if n < longRepeat {
		return append(out, byte((n-2)<<5|d>>8), byte(d))
	}
	return append(out, byte(7<<5|d>>8), byte(n-longRepeat), byte(d))
}
