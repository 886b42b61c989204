package object

import (
	"slices"

	"github.com/redisds/redisds/internal/algo/bitops"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/sds"
)

// BitAnd replaces the contents of s with the AND of the inputs, in O(n) for each:
// BITOP AND, with s as the destination.
//
// The result is raw and as long as the longest input. Shorter inputs are padded
// with zeros. A nil input is empty, as a missing key is, and s may itself be an
// input. If s already has the right length, its memory is reused.
func (s *String) BitAnd(inputs ...*String) { s.combine(bitops.And, inputs) }

// BitOr replaces the contents of s with the OR of the inputs: BITOP OR. The rules
// of [String.BitAnd] apply.
func (s *String) BitOr(inputs ...*String) { s.combine(bitops.Or, inputs) }

// BitXor replaces the contents of s with the XOR of the inputs: BITOP XOR. The
// rules of [String.BitAnd] apply.
func (s *String) BitXor(inputs ...*String) { s.combine(bitops.Xor, inputs) }

// BitNot replaces the contents of s with the inverted bits of input: BITOP NOT. The
// rules of [String.BitAnd] apply.
func (s *String) BitNot(input *String) { s.combine(bitops.Not, []*String{input}) }

// BitDiff replaces the contents of s with the bits of first that none of the others has: BITOP
// DIFF. The rules of [String.BitAnd] apply.
func (s *String) BitDiff(first *String, others ...*String) {
	union := unionOf(others)
	union.BitAnd(first, union)
	s.BitXor(first, union)
}

// BitDiff1 replaces the contents of s with the bits that any of the others has and first lacks:
// BITOP DIFF1. The rules of [String.BitAnd] apply.
func (s *String) BitDiff1(first *String, others ...*String) { s.BitDiff(unionOf(others), first) }

// BitAndOr replaces the contents of s with the bits of first that any of the others has too: BITOP
// ANDOR. The rules of [String.BitAnd] apply.
func (s *String) BitAndOr(first *String, others ...*String) { s.BitAnd(first, unionOf(others)) }

// BitOne replaces the contents of s with the bits that exactly one input has: BITOP ONE. The rules
// of [String.BitAnd] apply.
func (s *String) BitOne(inputs ...*String) {
	once, twice, both := new(String), new(String), new(String)
	for _, input := range inputs {
		both.BitAnd(once, input)
		twice.BitOr(twice, both)
		once.BitOr(once, input)
	}
	s.BitXor(once, twice)
}

func unionOf(inputs []*String) *String {
	union := new(String)
	union.BitOr(inputs...)
	return union
}

func (s *String) combine(op bitops.Op, inputs []*String) {
	s.edit()
	var bufs [2]robj.Digits
	input := func(i int) []byte {
		if i >= len(inputs) || inputs[i] == nil {
			return nil
		}
		return inputs[i].view(&bufs[i%2])
	}
	longest := 0
	for i := range inputs {
		if len(input(i)) > len(input(longest)) {
			longest = i
		}
	}
	// The first pass reads two inputs and overwrites the result. So s cannot hold the
	// result if it is also the third or a later input.
	result := s.slot().Buffer
	if result == nil || result.Len() != len(input(longest)) || slices.Contains(inputs[min(2, len(inputs)):], s) {
		result = sds.New(input(longest))
	}
	dst := result.Bytes()
	if len(inputs) == 1 && op == bitops.And {
		op = bitops.Or // OR with an empty second input copies the first
	}
	op.Apply(dst, input(0), input(1))
	for i := 2; i < len(inputs); i++ {
		op.Apply(dst, dst, input(i))
	}
	s.setBuffer(result)
	s.changed()
}
