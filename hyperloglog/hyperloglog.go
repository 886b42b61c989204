package hyperloglog

import (
	"iter"
	"slices"

	"github.com/redisds/redisds/internal/algo/hll"
	"github.com/redisds/redisds/internal/mem/footprint"
)

// A Sketch estimates how many distinct elements it has been given. The zero
// Sketch is empty and ready to use. Copy a Sketch only with [Sketch.Clone].
type Sketch struct {
	// data is nil until the first write, and always valid after that. So the errors
	// that package hll returns for damaged bytes cannot occur.
	data []byte
	// extraSparse is the size limit of the sparse encoding minus the default limit,
	// so that the zero Sketch has the default.
	extraSparse int
}

// New returns an empty sketch.
func New() *Sketch { return &Sketch{data: hll.Empty()} }

// Collect returns a sketch of the elements that seq yields.
func Collect[T string | []byte](seq iter.Seq[T]) *Sketch {
	s := New()
	for element := range seq {
		s.Add([]byte(element))
	}
	return s
}

// Parse returns the sketch that p encodes, such as the reply to GET for a key that
// PFADD made. It copies p. Damaged bytes give an error that names the offset and
// the cause. Like Redis, Parse trusts a cached count that is marked as up to date.
func Parse(p []byte) (*Sketch, error) {
	s := new(Sketch)
	if err := s.UnmarshalBinary(p); err != nil {
		return nil, err
	}
	return s, nil
}

// Bytes returns the sketch as Redis stores it, in O(1). The caller must not change
// the bytes. They are valid until the next call that changes the sketch, and
// [Sketch.CountAndCache] is such a call.
func (s *Sketch) Bytes() []byte {
	if s.data == nil {
		return hll.Empty()
	}
	return s.data
}

// SetSparseMaxBytes sets Redis's hll-sparse-max-bytes for this sketch. The default
// is 3000. A sparse sketch becomes dense when it would grow beyond n bytes. A lower
// limit makes adds faster, and a higher one saves memory.
func (s *Sketch) SetSparseMaxBytes(n int) { s.extraSparse = max(n, 0) - hll.DefaultSparseMax }

func (s *Sketch) sparseMax() int { return hll.DefaultSparseMax + s.extraSparse }

// Add counts the element p, as PFADD does, and reports whether the sketch
// changed. A change proves that p is new, but in a large sketch most new elements
// change nothing. Add keeps no part of p.
func (s *Sketch) Add(p []byte) (changed bool) {
	if s.data == nil {
		s.data = hll.Empty()
	}
	data, changed, _ := hll.Add(s.data, p, s.sparseMax())
	if changed {
		s.data = data
	}
	return changed
}

// Count returns the estimated number of distinct elements. It only reads. It takes O(1)
// if the header holds the count, and otherwise reads every register.
func (s *Sketch) Count() uint64 {
	count, _ := hll.Count(s.Bytes())
	return count
}

// CountAndCache returns the same as [Sketch.Count], and stores it in the header, as
// PFCOUNT does. Counting again then costs O(1) until the sketch changes. It is a write,
// and needs the same lock as Add.
func (s *Sketch) CountAndCache() uint64 {
	s.data = s.Bytes()
	count, _ := hll.Refresh(s.data)
	return count
}

// Merge makes s count the elements of other as well as its own, as PFMERGE does.
// If other is dense, s becomes dense. Merge only reads other, which may be s
// itself.
func (s *Sketch) Merge(other *Sketch) { s.data = hll.Merge(s.Bytes(), s.sparseMax(), other.Bytes()) }

// CountUnion returns the estimated number of distinct elements in all the
// sketches together, as PFCOUNT does with several keys. It changes none of them.
func CountUnion(sketches ...*Sketch) uint64 {
	all := make([][]byte, len(sketches))
	for i, s := range sketches {
		all[i] = s.Bytes()
	}
	return hll.CountUnion(all...)
}

// Clone returns an independent copy of the sketch.
func (s *Sketch) Clone() *Sketch {
	return &Sketch{data: slices.Clone(s.data), extraSparse: s.extraSparse}
}

// MemoryUsage returns the heap bytes that the sketch holds, in O(1).
func (s *Sketch) MemoryUsage() int { return footprint.Of(s) + footprint.Slice(s.data) }
