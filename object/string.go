package object

import (
	"fmt"
	"strconv"
	"strings"
	"sync"

	"github.com/redisds/redisds/internal/algo/num"
	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/sds"
)

// maxStringLen is Redis's proto-max-bulk-len.
const maxStringLen = 512 << 20

// A String is a string of bytes that is also a counter, a bitmap and a HyperLogLog.
//
// Redis allocates an embstr in one block with its header, so it cannot grow. Here
// an embstr is a Go string, which cannot grow either. The first edit in place
// converts a String to the raw encoding: an [sds.String], which has spare capacity. A
// long string is raw from the start, but it too stays a Go string until that edit.
//
// Until it is first written, the zero String behaves like a missing key in Redis:
// it reads as "", and counts as 0. In contrast, NewString(cfg, "") is not a number.
type String struct {
	base
	core[robj.String]
}

func (s *String) slot() *robj.String { return robj.BodyIn(&s.core) }

// NewString returns a string in the smallest encoding that holds text, in
// O(len(text)): SET.
func NewString(cfg *Config, text string) *String {
	s := new(String)
	s.init(cfg)
	s.set(text)
	return s
}

func (s *String) blank() bool { return s.slot().Kind == robj.Unwritten }

func (s *String) set(text string) {
	kind, n := robj.KindOf(text, s.config().EmbstrMaxBytes)
	s.slot().Set(kind, text, n)
	s.slot().Text = strings.Clone(s.slot().Text)
}

func (s *String) setBuffer(raw *sds.String) {
	*s.slot() = robj.String{Kind: robj.RawBuffer, Buffer: raw}
}

// Type returns [TypeString].
func (s *String) Type() Type { return TypeString }

// Encoding returns int, embstr or raw.
func (s *String) Encoding() Encoding {
	switch s.slot().Kind {
	case robj.Int:
		return EncodingInt
	case robj.RawText, robj.RawBuffer:
		return EncodingRaw
	}
	return EncodingEmbstr
}

// MemoryUsage estimates the string's heap bytes, in O(1).
func (s *String) MemoryUsage() int {
	if raw := s.slot().Buffer; raw != nil {
		return ownBytes(s.slot()) + raw.MemoryUsage()
	}
	return ownBytes(s.slot()) + len(s.slot().Text)
}

// Clone returns an independent copy with the same encoding, in O(n): COPY.
func (s *String) Clone() *String {
	clone := new(String)
	clone.initClone(&s.base)
	*clone.slot() = s.slot().Clone()
	return clone
}

// String returns the contents: GET. If the string has been edited in place, that is a
// copy, and takes O(n).
func (s String) String() string {
	switch b := s.slot(); b.Kind {
	case robj.Int:
		return intText(b.Int)
	case robj.RawBuffer:
		return b.Buffer.String()
	default:
		return b.Text
	}
}

// Borrow returns the contents without copying them, in O(1).
func (s *String) Borrow() sds.Value {
	if b := s.slot(); b.Kind == robj.Int {
		return sds.IntValue(b.Int)
	}
	return sds.BytesValue(s.bytes())
}

const sharedIntegers = 10000

// sharedDigits is "0000", "0001" and so on to "9999", end to end.
var sharedDigits = sync.OnceValue(func() string {
	var digits strings.Builder
	for n := range sharedIntegers {
		fmt.Fprintf(&digits, "%04d", n)
	}
	return digits.String()
})

func intText(n int64) string {
	if n < 100 || n >= sharedIntegers {
		return strconv.FormatInt(n, 10) // which shares those below 100 itself
	}
	return strings.TrimLeft(sharedDigits()[4*n:][:4], "0")
}

// bytes returns the contents for reading, without a copy.
func (s *String) bytes() []byte {
	if raw := s.slot().Buffer; raw != nil {
		return raw.Bytes()
	}
	if b := s.slot(); b.Kind == robj.Int {
		return view.Bytes(intText(b.Int))
	}
	return view.Bytes(s.slot().Text)
}

// raw makes the string raw and returns its buffer.
func (s *String) raw() *sds.String {
	if s.slot().Buffer == nil {
		s.setBuffer(sds.New(s.bytes()))
	}
	return s.slot().Buffer
}

// changeRaw counts a change, makes the string raw and returns it.
func (s *String) changeRaw() *sds.String {
	s.changed()
	return s.raw()
}

// extend makes the string raw and at least n bytes long, and returns its bytes. It
// counts a change only if the string grows, because Redis's WATCH ignores a write
// that leaves the bits as they were.
func (s *String) extend(n int) []byte {
	s.edit()
	if had := s.Len(); n > had {
		// In Redis a new string has its exact size, not twice that.
		s.changeRaw().GrowZero(n)
		if had == 0 && s.raw().Avail() >= n {
			s.raw().Shrink()
		}
	}
	return s.raw().Bytes()
}

// Len returns the length in bytes, in O(1): STRLEN.
func (s *String) Len() int {
	if b := s.slot(); b.Kind == robj.Int {
		return len(strconv.AppendInt(make([]byte, 0, num.MaxIntLen), b.Int, 10))
	}
	if raw := s.slot().Buffer; raw != nil {
		return raw.Len()
	}
	return len(s.slot().Text)
}

// Int returns the string as an integer, in O(1). It reports false unless the string
// is an integer in canonical form: "7", but not "07" or "+7".
func (s *String) Int() (int64, bool) {
	if b := s.slot(); b.Kind == robj.Int {
		return b.Int, true
	}
	return num.ParseInt(s.bytes())
}

// Range returns the bytes from start to stop, in O(their number): GETRANGE. Unlike
// other ranges, a range that lies entirely before the string gives its first byte,
// as in Redis.
func (s *String) Range(start, stop int) string {
	part := s.BorrowRange(start, stop)
	if s.slot().Kind == robj.Embstr {
		return robj.Lend(part) // it never changes, and is too short to be worth a copy
	}
	return part.String()
}

// BorrowRange is like [String.Range], but does not copy the bytes.
func (s *String) BorrowRange(start, stop int) sds.Value {
	if stop < 0 && start < 0 && start > stop {
		return sds.BytesValue(nil)
	}
	p := s.bytes()
	from, to := robj.Span(start, max(stop, -len(p)), len(p))
	return sds.BytesValue(p[from:to])
}

// Append adds text to the end, in amortised O(len(text)), and returns the new
// length: APPEND. The error is [ErrTooLarge].
func (s *String) Append(text string) (int, error) {
	s.edit()
	if len(text) > maxStringLen-s.Len() {
		return 0, ErrTooLarge
	}
	if s.blank() {
		s.set(text) // as SET would, with no spare capacity
		s.changed()
	} else {
		s.changeRaw().Append(view.Bytes(text))
	}
	return s.Len(), nil
}

// SetRange writes text at offset and returns the new length, in O(the bytes
// written): SETRANGE. If the string ends before offset, it is first padded with
// zeros. Empty text changes nothing. The error is [ErrIndex] for a negative offset,
// or [ErrTooLarge].
func (s *String) SetRange(offset int, text string) (int, error) {
	switch {
	case offset < 0:
		return 0, ErrIndex
	case text == "":
		return s.Len(), nil
	case len(text) > maxStringLen-offset:
		return 0, ErrTooLarge
	}
	copy(s.extend(offset + len(text))[offset:], text)
	s.changed()
	return s.Len(), nil
}

// IncrBy adds delta and returns the sum, in O(1): INCRBY, DECRBY. The error is
// [ErrNotInteger] or [ErrOverflow].
func (s *String) IncrBy(delta int64) (int64, error) {
	s.edit()
	n, ok := s.Int()
	if !ok && !s.blank() {
		return 0, ErrNotInteger
	}
	n, err := addInts(n, delta)
	if err == nil {
		s.slot().Set(robj.Int, "", n)
		s.changed()
	}
	return n, err
}

// IncrByDecimal adds a number such as "0.1" or "2e3" and returns the sum, in O(1):
// INCRBYFLOAT. The error is [ErrIncrement], [ErrNotFloat], or [ErrOverflow] for an
// infinite sum.
//
// Both numbers are text because a float64 is not precise enough. Redis adds with
// the 64-bit mantissa of x86's long double, which makes 0.1 + 0.2 print as 0.3. For
// a float64 f, pass strconv.FormatFloat(f, 'g', -1, 64).
func (s *String) IncrByDecimal(delta string) (string, error) {
	s.edit()
	value := s.String()
	if s.blank() {
		value = "0"
	}
	sum, err := addFloats(value, delta)
	if err == nil {
		s.slot().Set(robj.TextKind(sum, s.config().EmbstrMaxBytes), sum, 0) // never an int, even if it is whole
		s.changed()
	}
	return sum, err
}
