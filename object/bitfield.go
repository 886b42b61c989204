package object

import (
	"errors"

	"github.com/redisds/redisds/internal/algo/bitops"
	"github.com/redisds/redisds/internal/robj"
)

// ErrBitWidth is the error for a [BitField] whose width is less than 1, or so large
// that its values would not fit in an int64.
var ErrBitWidth = errors.New("object: bit field is not 1 to 64 bits wide if signed, or 1 to 63 if not")

// A BitField is an integer inside a [String], highest bit first. It may start at
// any bit, so a million 5-bit counters take five million bits.
//
// Redis's "i5 #3" is BitField{Offset: 3 * 5, Width: 5, Signed: true}.
type BitField struct {
	Offset   int64
	Width    int
	Signed   bool
	Overflow Overflow
}

// An Overflow says what a write does with a number that its field cannot hold.
type Overflow uint8

// The choices of BITFIELD's OVERFLOW.
const (
	OverflowWrap     Overflow = iota // WRAP: keep the low bits
	OverflowSaturate                 // SAT: stop at the limit
	OverflowFail                     // FAIL: leave the field as it is
)

func (f BitField) check() (bitops.Field, error) {
	field := bitops.Field{Offset: f.Offset, Width: f.Width, Signed: f.Signed}
	if !field.ValidWidth() {
		return field, ErrBitWidth
	}
	return field, checkOffset(f.Offset)
}

// BitField returns the value of f, in O(1): BITFIELD GET. Bits past the end are 0.
// The error is [ErrBitWidth] or [ErrBitOffset].
func (s *String) BitField(f BitField) (int64, error) {
	field, err := f.check()
	if err != nil {
		return 0, err
	}
	return field.Get(s.view(new(robj.Digits))), nil
}

// SetBitField stores value in f and returns the old value: BITFIELD SET. ok is
// false if value does not fit and f has [OverflowFail]. It first extends the string
// to hold f, even in that case, and then takes O(1). The error is [ErrBitWidth] or
// [ErrBitOffset].
//
// As in Redis, a negative value saturates an unsigned field at its upper limit.
func (s *String) SetBitField(f BitField, value int64) (old int64, ok bool, err error) {
	field, err := f.check()
	if err != nil {
		return 0, false, err
	}
	old = field.Get(s.extend(field.End()))
	saturated, fits := field.Saturate(value)
	value, ok = f.Overflow.resolve(field.Wrap(value), saturated, fits)
	if !ok {
		return 0, false, nil
	}
	s.putField(field, old, value)
	return old, true, nil
}

// IncrBitField adds delta to f and returns the new value: BITFIELD INCRBY. It
// handles overflow, extends the string and returns errors as [String.SetBitField]
// does.
func (s *String) IncrBitField(f BitField, delta int64) (value int64, ok bool, err error) {
	field, err := f.check()
	if err != nil {
		return 0, false, err
	}
	old := field.Get(s.extend(field.End()))
	saturated, fits := field.SaturateSum(old, delta)
	value, ok = f.Overflow.resolve(field.Wrap(old+delta), saturated, fits)
	if !ok {
		return 0, false, nil
	}
	s.putField(field, old, value)
	return value, true, nil
}

// resolve returns the number to store, or false if the write must be skipped.
func (o Overflow) resolve(wrapped, saturated int64, fits bool) (int64, bool) {
	if o == OverflowWrap {
		return wrapped, true
	}
	return saturated, fits || o == OverflowSaturate
}

func (s *String) putField(field bitops.Field, old, value int64) {
	if value != old {
		field.Put(s.changeRaw().Bytes(), value)
	}
}
