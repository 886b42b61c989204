package hll

import (
	"encoding/binary"
	"slices"
)

// A sparse sketch is a sequence of opcodes. Each stands for a run of registers
// that have the same value. It stores the length minus one, and the value minus
// one.
//
//	00llllll           ZERO   1 to 64 zeros
//	01llllll llllllll  XZERO  1 to 16,384 zeros
//	1vvvvvll           VAL    1 to 4 registers with a value from 1 to 32
const (
	xzeroBit = 0x40
	valBit   = 0x80

	maxZeroLen   = 64
	maxValLen    = 4
	maxSparseVal = 32
)

// A Run is one opcode of a sparse sketch.
type Run struct {
	Offset, Size int // its bytes
	First, Len   int // its registers
}

// Value returns the value of the run's registers in the sketch p.
func (r Run) Value(p []byte) uint8 {
	if p[r.Offset] < valBit {
		return 0
	}
	return p[r.Offset]&^valBit>>2 + 1
}

// decode returns the size in bytes and the length in registers of the opcode at
// an offset. An XZERO that lacks its second byte has the length 0.
func decode(p []byte, offset int) (size, length int) {
	switch op := int(p[offset]); {
	case op&(valBit|xzeroBit) != xzeroBit:
		// The length of a VAL has 2 bits and that of a ZERO has 6. The two kinds
		// alternate at random, so computing the mask is faster than a branch.
		return 1, op&(maxZeroLen-1)&^(op>>7*(maxZeroLen-maxValLen)) + 1
	case offset+1 < len(p):
		return 2, (op&^xzeroBit)<<8 + int(p[offset+1]) + 1
	}
	return 1, 0
}

// appendRun appends the opcode for length registers with the given value. If
// length is 0 it appends nothing.
func appendRun(p []byte, value uint8, length int) []byte {
	switch {
	case length == 0:
		return p
	case value > 0:
		return append(p, valBit|(value-1)<<2|byte(length-1))
	case length <= maxZeroLen:
		return append(p, byte(length-1))
	}
	return append(p, xzeroBit|byte((length-1)>>8), byte(length-1))
}

// EachRun calls visit for each run of a sparse sketch. It returns an error unless
// the runs cover exactly all the registers.
func EachRun(p []byte, visit func(Run)) error {
	r := Run{Offset: HeaderSize}
	for ; r.Offset < len(p); r.Offset, r.First = r.Offset+r.Size, r.First+r.Len {
		r.Size, r.Len = decode(p, r.Offset)
		if r.Len == 0 {
			return damaged(r.Offset, "XZERO opcode is cut short")
		}
		if r.First+r.Len > Registers {
			return damaged(r.Offset, "run goes past the last register")
		}
		visit(r)
	}
	if r.First < Registers {
		return errTooFewRegisters(p)
	}
	return nil
}

func errTooFewRegisters(p []byte) error { return damaged(len(p), "runs end before the last register") }

// findRun returns the run that holds a register, and the offset of the run before
// it. For the first run, that is the run's own offset.
func findRun(p []byte, index int) (r Run, previous int, err error) {
	previous = HeaderSize
	for offset, first := HeaderSize, 0; offset < len(p); {
		for offset+8 <= len(p) {
			length := sumOfEight(binary.LittleEndian.Uint64(p[offset:]))
			if length == 0 || index < first+length {
				break
			}
			previous, offset, first = offset+7, offset+8, first+length
		}
		if offset == len(p) {
			break
		}
		size, length := decode(p, offset)
		if index < first+length {
			return Run{offset, size, first, length}, previous, nil
		}
		previous, offset, first = offset, offset+size, first+length
	}
	return Run{}, 0, errTooFewRegisters(p)
}

// sumOfEight returns the registers in the eight opcodes of a word, or 0 if one is an XZERO.
func sumOfEight(word uint64) int {
	const each = 0x0101010101010101
	values := word >> 7 & each
	if word>>6&each&^values != 0 {
		return 0
	}
	lengths := word & ((maxZeroLen - 1) * each) &^ (values * (maxZeroLen - maxValLen))
	pairs := lengths&0x00ff00ff00ff00ff + lengths>>8&0x00ff00ff00ff00ff
	return int(pairs*0x0001000100010001>>48) + 8
}

// registersIn returns the number of registers that a sparse sketch has, or 0 if its last opcode
// is cut short.
func registersIn(p []byte) (n int) {
	for offset := HeaderSize; offset < len(p) && n <= Registers; {
		size, length := 8, 0
		if offset+size <= len(p) {
			length = sumOfEight(binary.LittleEndian.Uint64(p[offset:]))
		}
		if length == 0 {
			size, length = decode(p, offset)
		}
		if length == 0 {
			return 0
		}
		offset, n = offset+size, n+length
	}
	return n
}

// raiseSparse cuts the run that holds a register into up to three runs: the
// registers before it, the register itself, and those after it. If the value or
// the result is too large for a sparse sketch, it makes the sketch dense instead.
func raiseSparse(p []byte, index int, value uint8, sparseMax int) (_ []byte, changed bool, err error) {
	if value > maxSparseVal {
		return promote(p, index, value)
	}
	r, previous, err := findRun(p, index)
	if err != nil || value <= r.Value(p) {
		return p, false, err
	}
	before := index - r.First
	pieces := appendRun(make([]byte, 0, 5), r.Value(p), before)
	pieces = appendRun(pieces, value, 1)
	pieces = appendRun(pieces, r.Value(p), r.Len-before-1)

	growth := len(pieces) - r.Size
	if growth > 0 && len(p)+growth > sparseMax {
		return promote(p, index, value)
	}
	return joinRuns(slices.Replace(p, r.Offset, r.Offset+r.Size, pieces...), previous), true, nil
}

func promote(p []byte, index int, value uint8) (_ []byte, changed bool, err error) {
	p, err = toDense(p)
	return p, err == nil && raiseDense(p, index, value), err
}

// joinRuns joins neighbouring VAL opcodes that have the same value, from an offset
// on. Redis takes only five steps, each of which is a join or a move to the next
// opcode. So the bytes depend on the order of the adds, and we must stop there too.
func joinRuns(p []byte, offset int) []byte {
	for steps := 5; steps > 0 && offset+1 < len(p); steps-- {
		size, length := decode(p, offset)
		_, nextLength := decode(p, offset+1)
		sameValue := p[offset] >= valBit && p[offset]/maxValLen == p[offset+1]/maxValLen
		if sameValue && length+nextLength <= maxValLen {
			p[offset] += byte(nextLength)
			p = slices.Delete(p, offset+1, offset+2)
		} else {
			offset += size
		}
	}
	return p
}
