package object

import (
	"bytes"
	"errors"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/internal/robj"
)

// bools is the model of a bitmap.
type bools []bool

func boolsOf(text string) (m bools) {
	for i := range 8 * len(text) {
		m = append(m, text[i/8]>>(7-i%8)&1 == 1)
	}
	return m
}

func (m bools) at(i int) bool { return i < len(m) && m[i] }

func (m *bools) set(i int, bit bool) {
	for len(*m) <= i {
		*m = append(*m, make(bools, 8)...)
	}
	(*m)[i] = bit
}

func (m bools) field(f BitField) *big.Int {
	v := new(big.Int)
	if f.Signed && m.at(int(f.Offset)) {
		v.SetInt64(-1)
	}
	for i := range f.Width {
		v.Lsh(v, 1)
		if m.at(int(f.Offset) + i) {
			v.SetBit(v, 0, 1)
		}
	}
	return v
}

// store puts v in the field f, following f's rule for overflow. It reports whether it
// stored a value.
func (m *bools) store(f BitField, v *big.Int) bool {
	last := int(f.Offset) + f.Width - 1
	m.set(last, m.at(last))
	least, size := new(big.Int), new(big.Int).Lsh(big.NewInt(1), uint(f.Width))
	if f.Signed {
		least.Neg(least.Rsh(size, 1))
	}
	most := size.Add(size, least).Sub(size, big.NewInt(1))
	if low := v.Cmp(least) < 0; f.Overflow != OverflowWrap && (low || v.Cmp(most) > 0) {
		if f.Overflow == OverflowFail {
			return false
		}
		v = most
		if low {
			v = least
		}
	}
	for i := range f.Width {
		m.set(last-i, v.Bit(i) == 1)
	}
	return true
}

// drawRange returns a range and the offsets that it picks.
func (m bools) drawRange(t *rapid.T) (r BitRange, offsets []int) {
	unit, by := 8, ByBytes
	if rapid.Bool().Draw(t, "in bits") {
		unit, by = 1, ByBits
	}
	n := len(m) / unit
	index := rapid.IntRange(-n, n+2)
	start, stop := index.Draw(t, "start"), index.Draw(t, "stop")
	resolve := func(i int) int {
		if i < 0 {
			return i + n
		}
		return i
	}
	for i := range m {
		if at := i / unit; at >= resolve(start) && at <= resolve(stop) {
			offsets = append(offsets, i)
		}
	}
	return by(int64(start), int64(stop)), offsets
}

func TestBitmapMatchesModel(t *testing.T) {
	text := rapid.OneOf(
		rapid.SampledFrom([]string{"", "7", "-12345", "\xff\xff", strings.Repeat("\x00", 20), strings.Repeat("\xa7", 140)}),
		rapid.Map(rapid.SliceOf(rapid.Byte()), func(p []byte) string { return string(p) }))
	field := rapid.Custom(func(t *rapid.T) BitField {
		width := rapid.IntRange(1, 64).Draw(t, "width")
		return BitField{rapid.Int64Range(0, 200).Draw(t, "offset"), width,
			width == 64 || rapid.Bool().Draw(t, "signed"), Overflow(rapid.IntRange(0, 2).Draw(t, "overflow"))}
	})
	rapid.Check(t, func(t *rapid.T) {
		s := NewString(nil, text.Draw(t, "text"))
		model := boolsOf(s.String())
		before, changes := s.String(), uint32(0)
		t.Repeat(map[string]func(*rapid.T){
			"bit": func(t *rapid.T) {
				i, bit := rapid.IntRange(0, 300).Draw(t, "offset"), rapid.Bool().Draw(t, "bit")
				read, _ := s.Bit(int64(i))
				if old, err := s.SetBit(int64(i), bit); err != nil || old != model.at(i) || read != old {
					t.Fatalf("Bit = %t and SetBit = %t, %v, want %t", read, old, err, model.at(i))
				}
				model.set(i, bit)
			},
			"count and find": func(t *rapid.T) {
				r, offsets := model.drawRange(t)
				holders := map[bool][]int{}
				for _, i := range offsets {
					holders[model[i]] = append(holders[model[i]], i)
				}
				if got := s.BitCount(r); got != int64(len(holders[true])) {
					t.Fatalf("BitCount = %d, want %d", got, len(holders[true]))
				}
				for _, bit := range []bool{false, true} {
					if got, ok := s.BitPos(bit, r); ok != (holders[bit] != nil) || ok && got != int64(holders[bit][0]) {
						t.Fatalf("BitPos(%t) = %d, %t, want the first of %v", bit, got, ok, holders[bit])
					}
				}
			},
			"set field": func(t *rapid.T) {
				// The recorded replies cover the values that saturate at the opposite limit.
				f, least := field.Draw(t, "field"), int64(0)
				if f.Signed {
					least = math.MinInt64 / 2
				}
				v, want := rapid.Int64Min(least).Draw(t, "value"), model.field(f).Int64()
				read, _ := s.BitField(f)
				if old, ok, err := s.SetBitField(f, v); err != nil || read != want || ok != model.store(f, big.NewInt(v)) || ok && old != want {
					t.Fatalf("Field = %d and SetBitField = %d, %t, %v, want %d", read, old, ok, err, want)
				}
			},
			"add to field": func(t *rapid.T) {
				f, delta := field.Draw(t, "field"), rapid.Int64().Draw(t, "delta")
				stored := model.store(f, new(big.Int).Add(model.field(f), big.NewInt(delta)))
				if got, ok, err := s.IncrBitField(f, delta); err != nil || ok != stored || ok && got != model.field(f).Int64() {
					t.Fatalf("IncrBitField = %d, %t, %v, want %d, %t", got, ok, err, model.field(f), stored)
				}
			},
			"combine": func(t *rapid.T) {
				choices := []*String{s, nil, NewString(nil, text.Draw(t, "a")), NewString(nil, text.Draw(t, "b"))}
				inputs := rapid.SliceOfN(rapid.SampledFrom(choices), 1, 4).Draw(t, "inputs")
				op := rapid.SampledFrom([]string{"and", "or", "xor", "not"}).Draw(t, "op")
				if op == "not" {
					inputs = inputs[:1]
				}
				model = combineBools(op, inputs)
				not := func(inputs ...*String) { s.BitNot(inputs[0]) }
				map[string]func(...*String){"and": s.BitAnd, "or": s.BitOr, "xor": s.BitXor, "not": not}[op](inputs...)
				before = "replaced, so changed even if equal: " + s.String()
			},
			"": func(t *rapid.T) {
				if !slices.Equal(boolsOf(s.String()), model) {
					t.Fatalf("contents %08b, want %v", []byte(s.String()), model)
				}
				now := robj.HeaderOf(s).Changes
				if (now != changes) != (s.String() != before) {
					t.Fatalf("%d changes counted from %q to %q", now-changes, before, s)
				}
				before, changes = s.String(), now
			},
		})
	})
}

func combineBools(op string, inputs []*String) (result bools) {
	var ones []int
	for _, input := range inputs {
		if input == nil {
			continue
		}
		for i, bit := range boolsOf(input.String()) {
			if i == len(ones) {
				ones = append(ones, 0)
			}
			if bit {
				ones[i]++
			}
		}
	}
	for _, n := range ones {
		result = append(result, op == "and" && n == len(inputs) || op == "or" && n > 0 || op == "xor" && n%2 == 1 || op == "not" && n == 0)
	}
	return result
}

func TestBadBitFieldChangesNothing(t *testing.T) {
	for f, want := range map[BitField]error{
		{Offset: -1, Width: 1}:            ErrBitOffset,
		{Offset: 1 << 32, Width: 1}:       ErrBitOffset,
		{Offset: math.MaxInt64, Width: 1}: ErrBitOffset,
		{Width: 0}:                        ErrBitWidth,
		{Width: 64}:                       ErrBitWidth,
		{Width: 65, Signed: true}:         ErrBitWidth,
	} {
		s := NewString(nil, "12")
		_, get := s.BitField(f)
		_, _, set := s.SetBitField(f, 1)
		_, _, incr := s.IncrBitField(f, 1)
		errs := []error{get, set, incr}
		if want == ErrBitOffset {
			_, get = s.Bit(f.Offset)
			_, set = s.SetBit(f.Offset, true)
			errs = append(errs, get, set)
		}
		if slices.ContainsFunc(errs, func(err error) bool { return !errors.Is(err, want) }) {
			t.Errorf("%+v: errors %v, want %v", f, errs, want)
		}
		if s.Encoding() != EncodingInt || robj.HeaderOf(s).Changes != 0 {
			t.Errorf("%+v changed the string: encoding %v, %d changes", f, s.Encoding(), robj.HeaderOf(s).Changes)
		}
	}
}

// Offsets from 2^31 up do not fit the int of a 32-bit machine.
func TestBitOffsetPastInt32(t *testing.T) {
	if testing.Short() {
		t.Skip("needs 256 MiB")
	}
	const offset int64 = 1<<31 + 5
	var s String
	if _, err := s.SetBit(offset, true); err != nil {
		t.Fatal(err)
	}
	bit, _ := s.Bit(offset)
	at, _ := s.BitPos(true, FromByte(-100))
	if ones := s.BitCount(ByBits(offset, -1)); !bit || at != offset || ones != 1 || s.Len() != 1<<28+1 {
		t.Errorf("bit %t, found at %d, %d ones, %d bytes", bit, at, ones, s.Len())
	}
}

func TestBitmapReadsDoNotAllocate(t *testing.T) {
	if !view.Shares {
		t.Skip("this build adds copies")
	}
	for _, text := range []string{"-1234567890123", strings.Repeat("e", 44), strings.Repeat("r", 1000)} {
		s, dst := NewString(nil, text), new(String)
		encoding := s.Encoding()
		allocs := testing.AllocsPerRun(10, func() {
			s.Bit(9)
			s.BitCount(ByBits(3, -3))
			s.BitPos(false, FromByte(1))
			s.BitField(BitField{Offset: 3, Width: 63})
			dst.BitXor(s, s, s) // the first run, which is not counted, sizes dst
		})
		if allocs != 0 || s.Encoding() != encoding || !bytes.Equal(dst.bytes(), s.bytes()) {
			t.Errorf("%v: %v allocations, encoding %v, result %q", encoding, allocs, s.Encoding(), dst)
		}
	}
}
