package object

import (
	"iter"
	"math"

	"github.com/redisds/redisds/internal/robj"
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
	l.edit()
	if l.Len() == 0 {
		return "", false
	}
	value := l.body().Pop(end == Front)
	l.shrunk(1)
	return value, true
}

// MoveTo pops an element, if there is one, and pushes it onto dst, which may
// be l itself, in O(1): LMOVE, RPOPLPUSH.
func (l *List) MoveTo(dst *List, from, to End) (string, bool) {
	l.edit()
	dst.edit()
	if l.Len() == 0 {
		return "", false
	}
	value := l.body().Pop(from == Front)
	bytes := len(value)
	if isInt(value) {
		bytes = 0 // Redis has it as a number here, and counts only text
	}
	dst.push(to, []string{value}, bytes)
	l.shrunk(1)
	return value, true
}

// At returns the element at index i, if there is one: LINDEX. It takes O(n), but
// skips whole quicklist nodes.
func (l *List) At(i int) (string, bool) { return l.body().At(i) }

// Set replaces the element at index i, in the same time as [List.At]: LSET. The
// error is [ErrIndex].
func (l *List) Set(i int, value string) error {
	l.edit()
	if l.Len() == 0 {
		return ErrIndex
	}
	l.makeRoom([]string{value}, len(value), 0)
	c := l.body().Seek(i)
	if !c.Valid() {
		return ErrIndex
	}
	c.Replace([]byte(value))
	l.shrunk(1)
	return nil
}

// InsertBefore adds value before the first element that equals pivot, and
// reports whether there is one, in O(n): LINSERT.
func (l *List) InsertBefore(pivot, value string) bool {
	return l.insert(pivot, value, robj.Cursor.InsertBefore)
}

// InsertAfter adds value after the first element that equals pivot, and reports
// whether there is one, in O(n): LINSERT.
func (l *List) InsertAfter(pivot, value string) bool {
	return l.insert(pivot, value, robj.Cursor.InsertAfter)
}

func (l *List) insert(pivot, value string, put func(robj.Cursor, []byte)) bool {
	l.edit()
	if l.Len() == 0 {
		return false
	}
	l.makeRoom([]string{value}, len(value), 0)
	for _, c := range l.matches(pivot, Front, math.MaxInt) {
		put(c, []byte(value))
		l.limitZiplist(nil, 0)
		l.changed()
		return true
	}
	return false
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
	target := []byte(value)
	for c := l.seekEnd(from); c.Valid() && (count <= 0 || n < count); {
		equal := c.Value().Compare(target) == 0
		if equal {
			c.Delete()
			n++
		}
		if !equal || from == Back {
			stepAway(c, from)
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
	from, to := span(start, stop, n)
	body.DeleteRange(0, from)
	body.DeleteRange(to-from, n-to)
	l.shrunk(n - body.Len())
}

// All yields the elements from front to back.
func (l *List) All() iter.Seq[string] { return l.Range(0, -1) }

// Backward yields the elements from back to front.
func (l *List) Backward() iter.Seq[string] {
	return guard(&l.base, TypeList, func(yield func(string) bool) {
		for c := l.seekEnd(Back); c.Valid() && yield(c.Value().String()); {
			c.Prev()
		}
	})
}

// Range yields the elements from start to stop: LRANGE. Finding the first takes as
// long as [List.At], and each further one takes O(1).
func (l *List) Range(start, stop int) iter.Seq[string] {
	return guard(&l.base, TypeList, func(yield func(string) bool) {
		from, to := span(start, stop, l.Len())
		for c := l.body().Seek(from); from < to && yield(c.Value().String()); from++ {
			c.Next()
		}
	})
}

// Positions yields the index of each element that equals value, searching from
// the given end, in O(n): LPOS. If limit is positive, it looks at no more
// elements than that.
func (l *List) Positions(value string, from End, limit int) iter.Seq[int] {
	if limit <= 0 {
		limit = math.MaxInt
	}
	return guard(&l.base, TypeList, func(yield func(int) bool) {
		for i := range l.matches(value, from, limit) {
			if from == Back {
				i = l.Len() - 1 - i
			}
			if !yield(i) {
				return
			}
		}
	})
}

// matches yields each element that equals value, and its distance from the end
// where the search began.
func (l *List) matches(value string, from End, limit int) iter.Seq2[int, robj.Cursor] {
	return func(yield func(int, robj.Cursor) bool) {
		target := []byte(value)
		for i, c := 0, l.seekEnd(from); c.Valid() && i < limit; i++ {
			if c.Value().Compare(target) == 0 && !yield(i, c) {
				return
			}
			stepAway(c, from)
		}
	}
}

func (l *List) seekEnd(end End) robj.Cursor {
	if end == Front {
		return l.body().Seek(0)
	}
	return l.body().Seek(-1)
}

func stepAway(c robj.Cursor, from End) {
	if from == Front {
		c.Next()
	} else {
		c.Prev()
	}
}

func totalLen(values []string) (bytes int) {
	for _, v := range values {
		bytes += len(v)
	}
	return bytes
}
