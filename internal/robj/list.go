package robj

import (
	"github.com/redisds/redisds/internal/packed"
	"github.com/redisds/redisds/quicklist"
	"github.com/redisds/redisds/sds"
)

// A List is the body of a list.
type List interface {
	Len() int
	MemoryUsage() int
	Clone() List
	Push(front bool, value string)
	Pop(front bool) string   // the list is not empty
	Seek(i int) Cursor       // a negative i counts from the back
	At(i int) (string, bool) // unlike Seek, allocates no cursor
	DeleteRange(i, n int)
}

// A Cursor is a position in a [List]. It is invalid after an insert or a replace.
type Cursor interface {
	Valid() bool
	Value() sds.Value
	Next()
	Prev()
	InsertBefore([]byte)
	InsertAfter([]byte)
	Replace([]byte)
	Delete() // moves to the next element; Prev works even if there is none
}

// A PackedList holds each element as one entry of a listpack or ziplist.
type PackedList struct{ Blob }

func (l PackedList) Len() int { return l.Entries.Len() }

func (l PackedList) Clone() List { return PackedList{l.clone()} }

func (l PackedList) Push(front bool, value string) {
	if front {
		l.Entries.PushFront([]byte(value))
	} else {
		l.Entries.PushBack([]byte(value))
	}
}

func (l PackedList) Pop(front bool) string {
	c := l.Entries.Seek(endIndex(front))
	value := c.Value().String()
	c.Delete()
	return value
}

func endIndex(front bool) int {
	if front {
		return 0
	}
	return -1
}

func (l PackedList) Seek(i int) Cursor { return &packedCursor{l.Entries.Seek(i), l.Blob} }

func (l PackedList) At(i int) (string, bool) {
	if c := l.Entries.Seek(i); c.Valid() {
		return c.Value().String(), true
	}
	return "", false
}

func (l PackedList) DeleteRange(i, n int) { l.Entries.DeleteRange(i, n) }

type packedCursor struct {
	packed.Cursor
	blob Blob
}

func (c *packedCursor) Replace(p []byte) { c.blob.replace(&c.Cursor, p) }

// A Quicklist is a linked list of packed lists.
type Quicklist struct{ List *quicklist.List }

func (l Quicklist) Len() int { return l.List.Len() }

func (l Quicklist) MemoryUsage() int { return l.List.MemoryUsage() }

func (l Quicklist) DeleteRange(i, n int) { l.List.DeleteRange(i, n) }

func (l Quicklist) Clone() List { return Quicklist{l.List.Clone()} }

func (l Quicklist) Push(front bool, value string) {
	if front {
		l.List.PushFront([]byte(value))
	} else {
		l.List.PushBack([]byte(value))
	}
}

func (l Quicklist) Pop(front bool) string {
	value := make([]byte, 0, 64)
	if front {
		value, _ = l.List.PopFront(value)
	} else {
		value, _ = l.List.PopBack(value)
	}
	return string(value)
}

func (l Quicklist) Seek(i int) Cursor {
	c := l.List.Seek(i)
	return &c
}

func (l Quicklist) At(i int) (string, bool) {
	if c := l.List.Seek(i); c.Valid() {
		return c.Value().String(), true
	}
	return "", false
}

// Collapse converts l to a [PackedList], if the rules have that encoding and l has
// a single node within the given limits. Otherwise it returns l.
func (l Quicklist) Collapse(r *Rules, maxSize, maxLen int) List {
	if !r.PackedLists || l.List.NodeCount() != 1 {
		return l
	}
	for node := range l.List.BorrowNodes {
		if node.Plain || node.Size > maxSize || node.Len > maxLen {
			break
		}
		if entries, err := packed.Parse(r.Packed, node.Data); err == nil {
			return PackedList{Blob{entries, r}}
		}
	}
	return l
}

// MustAppend adds a copy of entries as a new last node. entries must be in the
// format that the quicklist uses.
func (l Quicklist) MustAppend(entries packed.List) {
	if err := l.List.PushBackNode(entries.Bytes()); err != nil {
		panic(err) // a packed.List is never damaged
	}
}
