package hll

import (
	"encoding/binary"
	"slices"
)

// Merge raises each register of p to the greatest value that it has in any source,
// as PFMERGE does. All the sketches must have passed [Check]. A source may be p.
func Merge(p []byte, sparseMax int, sources ...[]byte) []byte {
	// The sketches are valid, so no call below returns an error.
	if IsDense(p) || slices.ContainsFunc(sources, IsDense) {
		p, _ = toDense(p)
		for _, source := range sources {
			_ = mergeInto(p, source)
		}
	} else {
		// The bytes of a sparse sketch depend on the order of its edits. Redis raises
		// each register just once, from the first to the last.
		var all [denseSize]byte
		for _, source := range sources {
			_ = mergeInto(all[:], source)
		}
		for first := 0; first < Registers; first += 8 {
			for index, w := first, load48(all[HeaderSize+first/8*6:]); w != 0; index, w = index+1, w>>registerBits {
				if value := uint8(w & registerMask); value > 0 {
					p, _, _ = raise(p, index, value, sparseMax)
				}
			}
		}
	}
	markStale(p)
	return p
}

// CountUnion returns the count that the merge of the sketches would have. They
// must all have passed [Check].
func CountUnion(sketches ...[]byte) uint64 {
	var all [denseSize]byte
	h := histogram{0: Registers}
	if slices.ContainsFunc(sketches, IsDense) {
		for _, p := range sketches {
			_ = mergeInto(all[:], p)
		}
		h[0] = 0
		h.addDense(registersOf(all[:]))
		return h.estimate()
	}
	// Few registers are set, so it is faster to count each as it changes.
	for _, p := range sketches {
		_ = eachSet(p, func(index int, value uint8) {
			if old := Register(all[:], index); raiseDense(all[:], index, value) {
				h[old]--
				h[value]++
			}
		})
	}
	return h.estimate()
}

// mergeInto raises the registers of the dense sketch d to those of source.
func mergeInto(d, source []byte) error {
	if IsDense(source) {
		maxRegisters(registersOf(d), registersOf(source))
		return nil
	}
	return eachSet(source, func(index int, value uint8) { raiseDense(d, index, value) })
}

// eachSet calls visit for each register of a sparse sketch that is not 0.
func eachSet(p []byte, visit func(index int, value uint8)) error {
	return EachRun(p, func(r Run) {
		if value := r.Value(p); value > 0 {
			for i := range r.Len {
				visit(r.First+i, value)
			}
		}
	})
}

// maxPortable sets each register of dst to the greater of itself and that of src.
// It takes eight registers at a time, without unpacking them.
func maxPortable(dst, src *packed) {
	for i := 0; i < len(dst); i += 6 {
		a, b := load48(dst[i:]), load48(src[i:])
		w := maxOfEven(a, b) | maxOfEven(a>>registerBits, b>>registerBits)<<registerBits
		binary.LittleEndian.PutUint32(dst[i:], uint32(w))
		binary.LittleEndian.PutUint16(dst[i+4:], uint16(w>>32))
	}
}

// maxOfEven returns the greater of a and b in registers 0, 2, 4 and 6.
func maxOfEven(a, b uint64) uint64 {
	// Leaving out the odd registers frees a guard bit above each even one. The
	// subtraction clears that bit exactly where a is less than b.
	const even, guards = 0x03f_03f_03f_03f, 0x040_040_040_040
	a, b = a&even, b&even
	notLess := ((a | guards) - b) & guards
	fromA := notLess - notLess>>registerBits
	return a&fromA | b&^fromA
}
