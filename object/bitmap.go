package object

import (
	"errors"

	"github.com/redisds/redisds/internal/algo/bitops"
	"github.com/redisds/redisds/internal/robj"
)

// ErrBitOffset is the error for a bit offset that is negative, or beyond the
// largest possible string.
var ErrBitOffset = errors.New("object: bit offset is not from 0 to 4294967295")

func checkOffset(offset int64) error {
	if offset < 0 || offset > bitops.MaxOffset {
		return ErrBitOffset
	}
	return nil
}

// view returns the contents for reading, without allocating.
func (s *String) view(buf *robj.Digits) []byte { return buf.Of(s.Borrow()) }

// Bit returns the bit at offset, in O(1): GETBIT. Offset 0 is the highest bit of
// the first byte, and bits past the end are 0. The error is [ErrBitOffset].
func (s *String) Bit(offset int64) (bool, error) {
	if err := checkOffset(offset); err != nil {
		return false, err
	}
	return bitops.Get(s.view(new(robj.Digits)), offset), nil
}

// SetBit sets the bit at offset and returns its old value: SETBIT. If the string is
// too short, SetBit first extends it with zeros, which takes 512 MiB for the
// largest offset. Apart from that it takes O(1). The error is [ErrBitOffset].
func (s *String) SetBit(offset int64, bit bool) (old bool, err error) {
	var value int64
	if bit {
		value = 1
	}
	was, _, err := s.SetBitField(BitField{Offset: offset, Width: 1}, value)
	return was == 1, err
}

// A BitRange picks a range of bits in any [String]. Make one with [ByBytes],
// [ByBits] or [FromByte]. The zero BitRange picks the whole string.
//
// As in [String.Range], a range that lies entirely before the string picks its
// first byte or bit.
type BitRange struct {
	_             [0]func() // not comparable, so that fields of any type can be added
	start, stop   int64
	hasStop, bits bool
}

// ByBytes picks the bytes from start to stop.
func ByBytes(start, stop int64) BitRange { return BitRange{start: start, stop: stop, hasStop: true} }

// ByBits picks the bits from start to stop: BIT.
func ByBits(start, stop int64) BitRange {
	return BitRange{start: start, stop: stop, hasStop: true, bits: true}
}

// FromByte picks the bytes from start on. It differs from ByBytes(start, -1) in
// that [String.BitPos] may look past the end.
func FromByte(start int64) BitRange { return BitRange{start: start} }

// offsets returns the first bit of p that r picks, and the one after the last.
func (r BitRange) offsets(p []byte) (from, to int64) {
	unit := int64(8)
	if r.bits {
		unit = 1
	}
	n := bitops.Len(p) / unit
	resolve := func(i int64) int64 {
		if i < 0 {
			return max(i+n, 0)
		}
		return min(i, n)
	}
	from, to = resolve(r.start), n
	if r.hasStop {
		to = min(resolve(r.stop)+1, n)
	}
	return from * unit, max(from, to) * unit
}

// BitCount returns the number of ones in r, in O(its length): BITCOUNT.
func (s *String) BitCount(r BitRange) int64 {
	if r.stop < r.start && r.start < 0 {
		return 0 // even if both lie before the string, a case that BitPos does not check
	}
	p := s.view(new(robj.Digits))
	from, to := r.offsets(p)
	return bitops.Count(p, from, to)
}

// BitPos returns the offset of the first bit in r that equals bit, if there is one,
// in O(the distance to it): BITPOS. The offset counts from the start of the string.
//
// If the range has no stop and is not empty, the search continues into the zeros
// past the end of the string. So a search for a 0 in a string of ones returns the
// offset just after the string.
func (s *String) BitPos(bit bool, r BitRange) (offset int64, found bool) {
	p := s.view(new(robj.Digits))
	from, to := r.offsets(p)
	offset, found = bitops.Find(p, bit, from, to)
	if !found && !bit && !r.hasStop && from < to {
		return to, true
	}
	return offset, found
}
