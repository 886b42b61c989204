package listpack

import (
	"iter"

	"github.com/redisds/redisds/internal/blob"
	"github.com/redisds/redisds/sds"
)

// A List is a listpack. The zero List is empty and ready to use. It must not be
// copied by assignment: use [List.Clone].
//
// Methods copy the bytes they are given, which may be the list's own. They
// panic if the list would reach 4 GiB (2 GiB on a 32-bit machine). Concurrent
// reads are safe.
type List struct {
	buf blob.Buffer
}

// New returns an empty list.
func New() *List { return new(List) }

// Collect returns a list of the elements that seq yields, in that order.
func Collect[T string | []byte | sds.Value](seq iter.Seq[T]) *List {
	l := New()
	blob.PushAll(seq, l.PushBack)
	return l
}

// Len returns the number of entries in O(1), however many there are.
func (l *List) Len() int { return l.buf.Len() }

// Size returns len(l.Bytes()) in O(1).
func (l *List) Size() int { return max(l.buf.Size(), len(empty)) }

// Bytes returns the list as Redis stores it, in O(1). The bytes are the list's
// own: they must not be changed, and are valid until the list changes.
func (l *List) Bytes() []byte {
	if l.buf.Size() == 0 {
		return empty[:]
	}
	return l.buf.Bytes()
}

// MemoryUsage returns the list's heap bytes, spare room included, in O(1).
func (l *List) MemoryUsage() int { return l.buf.MemoryUsage() }

// Clone returns an independent copy without spare room, in O(n).
func (l *List) Clone() *List { return &List{l.buf.Clone()} }

// Grow sets aside at least n spare bytes, in amortised O(n). Call it before many
// pushes, to avoid growing in small steps. The room stays until it has been used,
// or until [List.Shrink].
func (l *List) Grow(n int) { l.writable().Grow(n) }

// Shrink gives back the spare room, in O(n).
func (l *List) Shrink() { l.buf.Shrink() }

// PushBack adds p after the last entry, in amortised O(len(p)).
func (l *List) PushBack(p []byte) {
	// The commonest case is a short string, with room to spare.
	n := len(p)
	if 0 < n && n < 1<<6 && !isInt(p) {
		e := l.buf.Extend(1 + n + 1)
		if e != nil {
			copy(e[1:], p) // first, since p may include the old end mark at e[0]
			e[0], e[1+n] = tagStr6|byte(n), byte(1+n)
			l.buf.Seal(headerSize, 1)
			return
		}
	}
	l.insert(l.end(), p)
}

// PushFront adds p before the first entry, in amortised O(len(p)).
func (l *List) PushFront(p []byte) { l.insert(headerSize, p) }

// PopFront removes the first entry and appends its text to dst, in amortised
// O(1). If the list is empty it returns dst and false.
func (l *List) PopFront(dst []byte) ([]byte, bool) {
	// For a short string it is enough to advance the start of the buffer. No bytes
	// have to move, because Seal writes the whole header at the new start.
	b := l.Bytes()
	if n, ok := shortString(b[headerSize]); ok && l.buf.Advance(1+n+1) {
		dst = append(dst, b[headerSize+1:][:n]...)
		l.buf.Seal(headerSize, -1)
		return dst, true
	}
	return l.pop(dst, headerSize)
}

// PopBack removes the last entry and appends its text to dst, in amortised O(1).
// If the list is empty it returns dst and false.
func (l *List) PopBack(dst []byte) ([]byte, bool) { return l.pop(dst, l.Seek(-1).at) }

// pop removes the first or the last entry, which is at the given offset.
func (l *List) pop(dst []byte, at int) ([]byte, bool) {
	if l.Len() == 0 {
		return dst, false
	}
	e := l.Bytes()[at:]
	dst = decode(e).AppendTo(dst)
	l.buf.Pop(at, entrySize(e))
	l.buf.Seal(headerSize, -1)
	return dst, true
}

// DeleteRange deletes up to n entries, starting at index i. A negative i counts
// from the back, where -1 is the last entry. If i is out of range, DeleteRange
// does nothing. It takes O(Len), or amortised O(n) at either end of the list.
func (l *List) DeleteRange(i, n int) {
	if i < 0 {
		i += l.Len()
	}
	n = min(n, l.Len()-i)
	if i >= 0 && n > 0 {
		l.remove(l.Seek(i).at, l.Seek(i+n).at, n)
	}
}

// DeleteFunc deletes every entry for which del returns true, and returns how many
// it deleted. del gets each entry's index and value in order, and must not change
// the list. DeleteFunc takes O(n), however many entries it deletes.
func (l *List) DeleteFunc(del func(i int, v sds.Value) bool) (deleted int) {
	var kept List
	var text []byte
	kept.Grow(l.Size())
	for v := range l.All() {
		if del(kept.Len()+deleted, v) {
			deleted++
		} else {
			text = v.AppendTo(text[:0])
			kept.PushBack(text)
		}
	}
	if deleted > 0 {
		l.buf.Replace(kept.buf.Clone())
	}
	return deleted
}

// All yields the entries from first to last. A value is valid until the list
// changes. All panics if the list changes during the loop: use a [Cursor] to edit.
func (l *List) All() iter.Seq[sds.Value] {
	return func(yield func(sds.Value) bool) {
		version := l.buf.Version()
		for e := l.Bytes()[headerSize:]; e[0] != blob.End && yield(decode(e)); {
			l.buf.CheckWalk("listpack", version)
			e = e[entrySize(e):]
		}
	}
}

// Backward yields the entries from last to first. A value is valid until the list
// changes. Backward panics if the list changes during the loop.
func (l *List) Backward() iter.Seq[sds.Value] {
	return func(yield func(sds.Value) bool) {
		for c := l.Seek(-1); c.Valid() && yield(c.Value()); {
			c.Prev()
		}
	}
}

// end returns the offset of the end mark.
func (l *List) end() int { return l.Size() - 1 }

// writable returns the buffer, first giving the zero List bytes of its own.
func (l *List) writable() *blob.Buffer {
	if l.buf.Size() == 0 {
		l.buf.Init(empty[:])
	}
	return &l.buf
}
