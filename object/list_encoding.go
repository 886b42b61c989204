package object

import (
	"slices"

	"github.com/redisds/redisds/internal/packed"
	"github.com/redisds/redisds/internal/robj"
)

// Encoding returns listpack or quicklist; under 3.0, ziplist or linkedlist.
func (l *List) Encoding() Encoding {
	switch l.body().(type) {
	case robj.PackedList:
		return l.packedEncoding()
	case robj.Quicklist:
		return EncodingQuicklist
	}
	return EncodingLinkedlist
}

// body returns the body for reading.
func (l *List) body() robj.List {
	return robj.ListIn(&l.head, &l.core)
}

// ownBody returns the body for an edit.
func (l *List) ownBody() robj.List {
	if *l.slot() == nil {
		*l.slot() = l.rules().NewList(l.config().ListFill, l.config().ListCompressDepth)
	}
	return *l.slot()
}

// makeRoom converts a compact list if it has no room for the values. bytes is the
// size that Redis counts for them. added is the number of elements that the list is
// certain to gain.
func (l *List) makeRoom(values []string, bytes, added int) {
	if !l.rules().Quicklists {
		l.limitZiplist(values, added)
		return
	}
	// As in Redis, the overhead of the new entries is not counted, so a listpack can
	// exceed its limit. Also, a value counts as new even if it will replace another.
	small, ok := l.body().(robj.PackedList)
	if ok && packed.Exceeds(l.config().ListFill, small.Entries.Size()+bytes, small.Len()+len(values)) {
		large := l.rules().NewQuicklist(l.config().ListFill, l.config().ListCompressDepth)
		large.MustAppend(small.Entries)
		*l.slot() = large
	}
}

// limitZiplist converts a ziplist by Redis 3.0's rule, which limits the number of
// elements and the length of each.
func (l *List) limitZiplist(values []string, added int) {
	small, ok := l.body().(robj.PackedList)
	if !ok || l.rules().Quicklists {
		return
	}
	cfg := l.config()
	tooLong := func(v string) bool { return len(v) > cfg.ListMaxValue }
	if small.Len()+added > cfg.ListMaxEntries || slices.ContainsFunc(values, tooLong) || !small.HasRoom(totalLen(values)) {
		*l.slot() = robj.NewLinkedList(small)
	}
}

// shrunk must be called after an edit that removed or replaced n elements. It turns
// a quicklist back into a listpack once it is within half the limit.
func (l *List) shrunk(n int) {
	if large, ok := l.body().(robj.Quicklist); ok && large.List.NodeCount() == 1 {
		size, count := packed.Limits(l.config().ListFill)
		*l.slot() = large.Collapse(l.rules(), size/2, count/2)
	}
	l.removed(n, l.Len())
}
