package robj

import (
	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/internal/packed"
	"github.com/redisds/redisds/quicklist"
)

// A List is the body of a list.
type List interface {
	Body
	Clone() List
	Push(front bool, value string)
	Pop(dst []byte, front bool) []byte // appends the element; the list is not empty
	DeleteRange(i, n int)
}

// A PackedList holds each element as one entry of a listpack or ziplist.
type PackedList struct{ Blob }

func (l PackedList) Len() int { return l.Entries.Len() }

func (l PackedList) Clone() List { return PackedList{l.clone()} }

func (l PackedList) Push(front bool, value string) {
	if front {
		l.Entries.PushFront(view.Bytes(value))
	} else {
		l.Entries.PushBack(view.Bytes(value))
	}
}

func (l PackedList) Pop(dst []byte, front bool) []byte {
	if front {
		dst, _ = l.Entries.PopFront(dst)
	} else {
		dst, _ = l.Entries.PopBack(dst)
	}
	return dst
}

func (l PackedList) DeleteRange(i, n int) { l.Entries.DeleteRange(i, n) }

// A Quicklist is a linked list of packed lists.
type Quicklist struct{ List *quicklist.List }

func (l Quicklist) Len() int { return l.List.Len() }

func (l Quicklist) MemoryUsage() int { return l.List.MemoryUsage() }

func (l Quicklist) DeleteRange(i, n int) { l.List.DeleteRange(i, n) }

func (l Quicklist) Clone() List { return Quicklist{l.List.Clone()} }

func (l Quicklist) Push(front bool, value string) {
	if front {
		l.List.PushFront(view.Bytes(value))
	} else {
		l.List.PushBack(view.Bytes(value))
	}
}

func (l Quicklist) Pop(dst []byte, front bool) []byte {
	if front {
		dst, _ = l.List.PopFront(dst)
	} else {
		dst, _ = l.List.PopBack(dst)
	}
	return dst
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
