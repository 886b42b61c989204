// Package packed makes a listpack and a ziplist one type, so that what is built
// on them is written once. Each method is that of [listpack.List] or
// [listpack.Cursor], with the same costs and promises.
//
// A List switches between the two formats instead of using an interface, because
// a call through an interface would make every cursor and every argument escape
// to the heap.
package packed

import (
	"iter"

	"github.com/redisds/redisds/listpack"
	"github.com/redisds/redisds/sds"
	"github.com/redisds/redisds/ziplist"
)

// A Format is one of the two layouts.
type Format uint8

// The formats of Redis 7 and of the releases before it.
const (
	Listpack Format = iota
	Ziplist
)

// String returns the name that OBJECT ENCODING gives.
func (f Format) String() string {
	if f == Ziplist {
		return "ziplist"
	}
	return "listpack"
}

// A List refers to a list of either format, as a pointer would: copies share
// it, and the zero List refers to none.
type List struct {
	lp *listpack.List
	zl *ziplist.List
}

// New returns an empty list.
func New(f Format) List {
	if f == Ziplist {
		return List{zl: ziplist.New()}
	}
	return List{lp: listpack.New()}
}

// Parse checks p and returns a list with a copy of it.
func Parse(f Format, p []byte) (List, error) {
	if f == Ziplist {
		zl, err := ziplist.Parse(p)
		return List{zl: zl}, err
	}
	lp, err := listpack.Parse(p)
	return List{lp: lp}, err
}

// Format returns the list's format.
func (l List) Format() Format {
	if l.zl != nil {
		return Ziplist
	}
	return Listpack
}

// Forget makes the list empty, without writing to its bytes.
func (l List) Forget() {
	if l.zl != nil {
		*l.zl = ziplist.List{}
	} else if l.lp != nil {
		*l.lp = listpack.List{}
	}
}

// Clone returns an independent copy.
func (l List) Clone() List {
	if l.zl != nil {
		return List{zl: l.zl.Clone()}
	}
	return List{lp: l.lp.Clone()}
}

// Merge appends the entries of other, which must have the same format.
func (l List) Merge(other List) {
	if l.zl != nil {
		l.zl.Merge(other.zl)
	} else {
		l.lp.Merge(other.lp)
	}
}

// Len returns the number of entries.
func (l List) Len() int {
	if l.zl != nil {
		return l.zl.Len()
	}
	return l.lp.Len()
}

// Size returns len(l.Bytes()).
func (l List) Size() int {
	if l.zl != nil {
		return l.zl.Size()
	}
	return l.lp.Size()
}

// Bytes returns the list's own bytes, which are valid until the list changes.
func (l List) Bytes() []byte {
	if l.zl != nil {
		return l.zl.Bytes()
	}
	return l.lp.Bytes()
}

// MemoryUsage returns the list's heap bytes.
func (l List) MemoryUsage() int {
	if l.zl != nil {
		return l.zl.MemoryUsage()
	}
	return l.lp.MemoryUsage()
}

// Grow sets aside n spare bytes.
func (l List) Grow(n int) {
	if l.zl != nil {
		l.zl.Grow(n)
	} else {
		l.lp.Grow(n)
	}
}

// Shrink gives back the spare room.
func (l List) Shrink() {
	if l.zl != nil {
		l.zl.Shrink()
	} else {
		l.lp.Shrink()
	}
}

// PushBack adds p after the last entry.
func (l List) PushBack(p []byte) {
	if l.zl != nil {
		l.zl.PushBack(p)
	} else {
		l.lp.PushBack(p)
	}
}

// PushFront adds p before the first entry.
func (l List) PushFront(p []byte) {
	if l.zl != nil {
		l.zl.PushFront(p)
	} else {
		l.lp.PushFront(p)
	}
}

// PopFront removes the first entry, if there is one, and appends it to dst.
func (l List) PopFront(dst []byte) ([]byte, bool) {
	if l.zl != nil {
		return l.zl.PopFront(dst)
	}
	return l.lp.PopFront(dst)
}

// PopBack removes the last entry, if there is one, and appends it to dst.
func (l List) PopBack(dst []byte) ([]byte, bool) {
	if l.zl != nil {
		return l.zl.PopBack(dst)
	}
	return l.lp.PopBack(dst)
}

// DeleteRange deletes up to n entries, starting with entry i.
func (l List) DeleteRange(i, n int) {
	if l.zl != nil {
		l.zl.DeleteRange(i, n)
	} else {
		l.lp.DeleteRange(i, n)
	}
}

// All yields the entries from first to last.
func (l List) All() iter.Seq[sds.Value] {
	return func(yield func(sds.Value) bool) {
		if l.zl != nil {
			l.zl.All()(yield)
		} else {
			l.lp.All()(yield)
		}
	}
}

// Backward yields the entries from last to first.
func (l List) Backward() iter.Seq[sds.Value] {
	return func(yield func(sds.Value) bool) {
		if l.zl != nil {
			l.zl.Backward()(yield)
		} else {
			l.lp.Backward()(yield)
		}
	}
}
