package object

import (
	"errors"
	"fmt"
	"slices"

	"github.com/redisds/redisds/internal/algo/hll"
	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/sds"
)

// The errors of HyperLogLog sketches. Test for them with [errors.Is].
var (
	ErrNotSketch     = errors.New("object: string is not a HyperLogLog sketch")
	ErrDamagedSketch = errors.New("object: HyperLogLog sketch is damaged")
)

// Redis has no type for a HyperLogLog. A sketch is a string whose bytes have the
// format that package hyperloglog describes.

// CheckSketch returns nil if the string is a valid HyperLogLog sketch. A String that
// was never written counts as an empty sketch. The error is [ErrNotSketch] or
// [ErrDamagedSketch], with the offset and the cause.
func (s *String) CheckSketch() error {
	_, err := s.validSketch()
	return err
}

// sketch returns the bytes of a sketch for reading. It checks only the header, as
// Redis does before each command.
func (s *String) sketch() ([]byte, error) {
	if s == nil || s.blank() {
		return hll.Empty(), nil
	}
	p := s.bytes()
	if err := hll.CheckHeader(p); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrNotSketch, err)
	}
	return p, nil
}

// validSketch returns the bytes of a sketch for reading, and checks all of them.
func (s *String) validSketch() ([]byte, error) {
	p, err := s.sketch()
	if err != nil {
		return nil, err
	}
	return p, damagedSketch(hll.Check(p))
}

func validSketches(strings []*String) (sketches [][]byte, err error) {
	sketches = make([][]byte, len(strings))
	for i, s := range strings {
		sketches[i], err = s.validSketch()
		if err != nil {
			return nil, err
		}
	}
	return sketches, nil
}

func damagedSketch(cause error) error {
	if cause == nil {
		return nil
	}
	return fmt.Errorf("%w: %w", ErrDamagedSketch, cause)
}

// usualSketch is more than the bytes of a sparse sketch, unless the Config allows larger ones.
const usualSketch = hll.DefaultSparseMax + 8

// editSketch returns the bytes of a sketch for an edit, and makes the string raw.
// Pass the result of the edit to storeSketch. A dense sketch is edited in place. A
// sparse sketch is copied to buf, because an edit can find damage after it has begun.
func (s *String) editSketch(buf []byte) ([]byte, error) {
	s.edit()
	p, err := s.sketch()
	if err != nil || s.blank() {
		return p, err
	}
	p = s.raw().Bytes()
	if !hll.IsDense(p) {
		p = append(buf, p...)
	}
	return p, nil
}

// storeSketch makes the edited bytes p the contents.
func (s *String) storeSketch(p []byte) {
	switch old := s.slot().Buffer; {
	case old != nil && hll.IsDense(old.Bytes()):
	case old != nil && len(p) <= old.Len()+old.Avail():
		old.Set(p)
	default:
		s.setBuffer(sds.New(p))
	}
	s.changed()
}

// SketchAdd counts the elements in the HyperLogLog sketch that the string holds,
// and reports whether the string changed: PFADD. A String that was never written
// becomes a sketch first. Each element takes O(1) if the sketch is dense, and
// otherwise time in proportion to its size. The error is [ErrNotSketch] or
// [ErrDamagedSketch].
func (s *String) SketchAdd(elements ...string) (changed bool, err error) {
	p, err := s.editSketch(make([]byte, 0, usualSketch))
	if err != nil {
		return false, err
	}
	changed = s.blank()
	for _, element := range elements {
		var raised bool
		p, raised, err = hll.Add(p, view.Bytes(element), s.config().SketchSparseMaxBytes)
		if err != nil {
			return false, damagedSketch(err)
		}
		changed = changed || raised
	}
	if changed {
		s.storeSketch(p)
	}
	return changed, nil
}

// SketchCount returns the estimated number of distinct elements in the HyperLogLog
// sketch that the string holds. It only reads. The error is [ErrNotSketch] or
// [ErrDamagedSketch].
func (s *String) SketchCount() (uint64, error) {
	p, err := s.sketch()
	if err != nil {
		return 0, err
	}
	count, err := hll.Count(p)
	return count, damagedSketch(err)
}

// SketchCountAndCache returns the same as [String.SketchCount], and stores the count in
// the string's bytes: PFCOUNT. Counting again then costs O(1). It is an edit.
func (s *String) SketchCountAndCache() (uint64, error) {
	if s.blank() {
		return 0, nil
	}
	s.edit()
	if _, err := s.sketch(); err != nil {
		return 0, err
	}
	p := s.raw().Bytes()
	_, cached := hll.CachedCount(p)
	count, err := hll.Refresh(p)
	if err == nil && !cached {
		s.changed()
	}
	return count, damagedSketch(err)
}

// SketchMerge makes the HyperLogLog sketch that the string holds count the elements
// of the sources too: PFMERGE. A source may be s itself, and a nil source is empty.
// The error is [ErrNotSketch] or [ErrDamagedSketch].
func (s *String) SketchMerge(sources ...*String) error {
	s.edit()
	sketches, err := validSketches(slices.Concat([]*String{s}, sources))
	if err != nil {
		return err
	}
	p, _ := s.editSketch(make([]byte, 0, usualSketch)) // s has just passed the check
	s.storeSketch(hll.Merge(p, s.config().SketchSparseMaxBytes, sketches[1:]...))
	return nil
}

// SketchCountUnion returns the estimated number of distinct elements in all the
// HyperLogLog sketches together: PFCOUNT with several keys. It changes none of them,
// and a nil string is empty. The error is [ErrNotSketch] or [ErrDamagedSketch].
func SketchCountUnion(strings ...*String) (uint64, error) {
	sketches, err := validSketches(strings)
	if err != nil {
		return 0, err
	}
	return hll.CountUnion(sketches...), nil
}
