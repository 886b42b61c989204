package object

import (
	"iter"
	"math"

	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/sds"
)

// A List is a sequence of strings that is quick to change at both ends.
type List struct {
	base
	core[robj.List]
}

func (l *List) slot() *robj.List { return robj.BodyIn(&l.core) }

func (l *List) removed(n, left int) int { return removed(&l.base, l.slot(), n, left) }

// An End is one end of a [List].
type End uint8

// The ends, which Redis calls left and right.
const (
	Front End = iota
	Back
)

// NewList returns an empty list.
func NewList(cfg *Config) *List {
	l := new(List)
	l.init(cfg)
	return l
}

// Type returns [TypeList].
func (l *List) Type() Type { return TypeList }

// MemoryUsage estimates the list's heap bytes, in O(1).
func (l *List) MemoryUsage() int { return ownBytes(l.slot()) + l.body().MemoryUsage() }

// Clone returns an independent copy with the same encoding, in O(n): COPY.
func (l *List) Clone() *List {
	clone := new(List)
	clone.initClone(&l.base)
	if l.Len() > 0 { // an empty quicklist would not have the Config's fill
		*clone.slot() = l.body().Clone()
	}
	return clone
}

// Len returns the number of elements, in O(1): LLEN.
func (l *List) Len() int { return l.body().Len() }

// PushFront adds each value at the front in turn, so the last ends up first,
// in O(1) each: LPUSH.
func (l *List) PushFront(values ...string) { l.push(Front, values, totalLen(values)) }

// PushBack adds the values at the back, in O(1) each: RPUSH.
func (l *List) PushBack(values ...string) { l.push(Back, values, totalLen(values)) }

func (l *List) push(end End, values []string, bytes int) {
	l.edit()
	if len(values) == 0 {
		return
	}
	l.makeRoom(values, bytes, len(values))
	body := l.ownBody()
	for _, v := range values {
		body.Push(end == Front, v)
	}
	l.changed()
}

// PopFront removes and returns the first element, if any, in O(1): LPOP.
func (l *List) PopFront() (string, bool) { return l.pop(Front) }

// PopBack removes and returns the last element, if any, in O(1): RPOP.
func (l *List) PopBack() (string, bool) { return l.pop(Back) }

func (l *List) pop(end End) (string, bool) {
	value, ok := l.AppendPop(nil, end)
	return view.String(value), ok
}

// AppendPop removes the element at one end, if there is one, and appends it to dst, in O(1).
func (l *List) AppendPop(dst []byte, from End) ([]byte, bool) {
	l.edit()
	if l.Len() == 0 {
		return dst, false
	}
	dst = l.body().Pop(dst, from == Front)
	l.shrunk(1)
	return dst, true
}

// MoveTo pops an element, if there is one, and pushes it onto dst, which may
// be l itself, in O(1): LMOVE, RPOPLPUSH.
func (l *List) MoveTo(dst *List, from, to End) (string, bool) {
	value, ok := l.AppendMove(nil, dst, from, to)
	return view.String(value), ok
}

// AppendMove moves an element to the list other as [List.MoveTo] does, and appends it to dst.
func (l *List) AppendMove(dst []byte, other *List, from, to End) ([]byte, bool) {
	l.edit()
	other.edit()
	if l.Len() == 0 {
		return dst, false
	}
	start := len(dst)
	dst = l.body().Pop(dst, from == Front)
	value := dst[start:]
	bytes := len(value)
	if isInt(sds.BytesValue(value)) {
		bytes = 0 // Redis has it as a number here, and counts only text
	}
	other.push(to, []string{view.String(value)}, bytes)
	l.shrunk(1)
	return dst, true
}

// At returns the element at index i, if there is one: LINDEX. It takes O(n), but
// skips whole quicklist nodes.
func (l *List) At(i int) (string, bool) { return copyIf(l.BorrowAt(i)) }

// BorrowAt is like [List.At], but does not copy the element.
func (l *List) BorrowAt(i int) (v sds.Value, ok bool) {
	var c robj.Cursor
	c.Seek(l.body(), i)
	if c.Valid() {
		return c.Value(), true
	}
	return v, false
}

// Set replaces the element at index i, in the same time as [List.At]: LSET. The
// error is [ErrIndex].
func (l *List) Set(i int, value string) error {
	l.edit()
	if l.Len() == 0 {
		return ErrIndex
	}
	l.makeRoom([]string{value}, len(value), 0)
	var c robj.Cursor
	c.Seek(l.body(), i)
	if !c.Valid() {
		return ErrIndex
	}
	c.Replace(view.Bytes(value))
	l.shrunk(1)
	return nil
}

// InsertBefore adds value before the first element that equals pivot, and
// reports whether there is one, in O(n): LINSERT.
func (l *List) InsertBefore(pivot, value string) bool {
	return l.insert(pivot, value, false)
}

// InsertAfter adds value after the first element that equals pivot, and reports
// whether there is one, in O(n): LINSERT.
func (l *List) InsertAfter(pivot, value string) bool {
	return l.insert(pivot, value, true)
}

func (l *List) insert(pivot, value string, after bool) bool {
	l.edit()
	if l.Len() == 0 {
		return false
	}
	l.makeRoom([]string{value}, len(value), 0)
	var c robj.Cursor
	c.Seek(l.body(), Front.index())
	if _, found := c.Find(view.Bytes(pivot), false, math.MaxInt); !found {
		return false
	}
	c.Insert(view.Bytes(value), after)
	l.limitZiplist(nil, 0)
	l.changed()
	return true
}

// Remove deletes elements that equal value and returns how many, in O(n): LREM. A
// positive count deletes the first count matches, a negative count the last -count,
// and 0 deletes all.
func (l *List) Remove(value string, count int) int {
	l.edit()
	from, n := Front, 0
	if count < 0 {
		from, count = Back, -count
	}
	var c robj.Cursor
	c.Seek(l.body(), from.index())
	for ; count <= 0 || n < count; n++ {
		if _, found := c.Find(view.Bytes(value), from == Back, math.MaxInt); !found {
			break
		}
		c.Delete()
		if from == Back {
			c.Prev()
		}
	}
	if n > 0 {
		l.shrunk(n)
	}
	return n
}

// Trim keeps only the elements from start to stop, in time proportional to the
// number removed: LTRIM.
func (l *List) Trim(start, stop int) {
	l.edit()
	body := l.ownBody()
	n := body.Len()
	from, to := robj.Span(start, stop, n)
	if from > 0 {
		body.DeleteRange(0, from)
	}
	if to < n {
		body.DeleteRange(to-from, n-to)
	}
	l.shrunk(n - body.Len())
}

// All yields the elements from front to back.
func (l *List) All() iter.Seq[string] { return l.Range(0, -1) }

// Backward yields the elements from back to front.
func (l *List) Backward() iter.Seq[string] { return l.walk(0, -1, Back) }

// Range yields the elements from start to stop: LRANGE. Finding the first takes as
// long as [List.At], and each further one takes O(1).
func (l *List) Range(start, stop int) iter.Seq[string] { return l.walk(start, stop, Front) }

func (l *List) walk(start, stop int, from End) iter.Seq[string] {
	return func(yield func(string) bool) {
		l.BorrowRange(start, stop, from, func(v sds.Value) bool { return yield(v.String()) })
	}
}

// BorrowRange yields the elements of [List.Range] without copying them. It begins with the
// one that is nearest to the given end.
func (l *List) BorrowRange(start, stop int, from End, yield func(sds.Value) bool) {
	first, end := robj.Span(start, stop, l.Len())
	n := end - first
	if from == Back {
		first = end - 1
	}
	var c robj.Cursor
	c.Seek(l.body(), first)
	for changes := l.header().Changes; n > 0 && yield(c.Value()); n-- {
		l.checkUnchanged(TypeList, changes)
		c.Step(from == Back)
	}
}

// Positions yields the index of each element that equals value, searching from
// the given end, in O(n): LPOS. If limit is positive, it looks at no more
// elements than that.
func (l *List) Positions(value string, from End, limit int) iter.Seq[int] {
	return func(yield func(int) bool) { l.positions(value, from, limit, yield) }
}

func (l *List) positions(value string, from End, limit int, yield func(int) bool) {
	if limit <= 0 {
		limit = math.MaxInt
	}
	var c robj.Cursor
	c.Seek(l.body(), from.index())
	changes := l.header().Changes
	for distance := 0; ; distance++ {
		steps, found := c.Find(view.Bytes(value), from == Back, limit-distance)
		distance += steps
		i := distance
		if from == Back {
			i = l.Len() - 1 - i
		}
		if !found || !yield(i) {
			return
		}
		l.checkUnchanged(TypeList, changes)
		c.Step(from == Back)
	}
}

// index returns the index of the element at that end.
func (e End) index() int {
	if e == Front {
		return 0
	}
	return -1
}

func totalLen(values []string) (bytes int) {
	for _, v := range values {
		bytes += len(v)
	}
	return bytes
}
