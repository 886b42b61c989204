package report

// A file does not say how much memory a key took. This file estimates it from the
// sizes of a server's structs.

import (
	"math"
	"math/bits"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
)

const (
	objectSize    = 16
	pointerSize   = 8
	deadlineSize  = 8
	dictSize      = 56
	dictEntrySize = 24
	skiplistSize  = 690 // with a head of 32 levels
	listSize      = 40  // a quicklist, or one of its nodes
	listpackFrame = 7
)

// allocated rounds up as jemalloc does: four size classes between each two powers
// of two.
func allocated(n int64) int64 {
	step := int64(8)
	if n > 64 {
		step = max(16, int64(1)<<(bits.Len64(uint64(n-1))-3))
	}
	return (n + step - 1) / step * step
}

// sdsSize is the size of a string of n bytes, with its header and its final zero.
func sdsSize(n int) int64 {
	header := 9
	switch {
	case n < 1<<5:
		header = 1
	case n < 1<<8:
		header = 3
	case n < 1<<16:
		header = 5
	}
	return int64(header) + int64(n) + 1
}

func stringSize(n int) int64 { return allocated(sdsSize(n)) }

// A hashTable is one design of hash table.
type hashTable uint8

const (
	chained     hashTable = iota // Redis's dict: a node of three pointers for each entry
	chainedKeys                  // a dict without values: only entries that collide need a node
	bucketed                     // Valkey's hashtable: seven entries in each bucket of 64 bytes
)

func powerOfTwo(n int) int64 { return int64(1) << bits.Len(uint(max(n, 1)-1)) }

// size estimates a table of n entries, not counting the data that they point to.
func (t hashTable) size(n int) int64 {
	if t == bucketed {
		const headerSize, bucketSize = 80, 64
		buckets := powerOfTwo((5*n + 31) / 32)
		// A bucket that gets more than seven entries has another bucket chained to it.
		load := float64(n) / float64(buckets)
		extra, odds := 1.0, math.Exp(-load)
		for k := range 8 {
			extra -= odds
			odds *= load / float64(k+1)
		}
		if buckets == 1 {
			extra = 0
		}
		return headerSize + int64(float64(buckets)*(1+extra)*bucketSize)
	}
	buckets := powerOfTwo(max(n, 4))
	size := dictSize + buckets*pointerSize
	if t == chainedKeys {
		used := float64(buckets) * -math.Expm1(-float64(n)/float64(buckets))
		return size + int64((float64(n)-used)*2*pointerSize)
	}
	return size + int64(n)*dictEntrySize
}

// share returns the bytes that one entry adds to a large table, averaged over the
// table's growth.
func (t hashTable) share() int64 {
	if t == chained {
		return dictEntrySize + 11 // there are between one and two buckets for each entry
	}
	return 16
}

// keySize estimates what a key costs besides its value's body. For a string, that
// includes the value.
func (m *Model) keySize(rec *rdb.Record, s shape) int64 {
	tables, deadline := m.keyTable.share(), int64(0)
	if !rec.Deadline.IsZero() {
		tables, deadline = 2*tables, deadlineSize
	}
	// The object is one allocation. A string is in it too if the sum is small enough.
	header, limit := int64(objectSize), int64(64)
	if m.keyInObject {
		header, limit = objectSize+1+sdsSize(len(rec.Key)), int64(m.embedLimit)
	} else {
		tables, deadline = tables+stringSize(len(rec.Key)), 0
	}
	// An object that records its use for eviction cannot be shared.
	if s.isSmallInt && m.sharesInts && !rec.HasIdle && !rec.HasFrequency {
		return tables
	}
	if rec.Type != "string" || s.intBits <= 64 { // an integer is stored in the pointer
		return tables + allocated(header+deadline)
	}
	embedded := header + 3 + int64(s.longest) + 1
	if m.reusesPointer {
		embedded -= pointerSize
		limit -= deadline
	}
	if embedded <= limit {
		return tables + allocated(embedded+deadline)
	}
	return tables + allocated(header+deadline) + stringSize(s.longest)
}

// elementSize estimates the allocations for an element of a large value.
func (m *Model) elementSize(kind string, e *rdb.Element) int64 {
	switch {
	case kind == "hash" && m.fieldEntries:
		const entryLimit = 128
		both := sdsSize(len(e.Text)) + 3 + int64(len(e.Value)) + 1
		if both <= entryLimit {
			return allocated(both)
		}
		return allocated(pointerSize+3+int64(len(e.Text))+1) + stringSize(len(e.Value))
	case kind == "hash":
		return stringSize(len(e.Text)) + stringSize(len(e.Value))
	case kind == "zset" && m.memberInNode:
		return skipNodeSize(1 + sdsSize(len(e.Text)))
	case kind == "zset":
		return skipNodeSize(pointerSize) + stringSize(len(e.Text))
	}
	return stringSize(len(e.Text))
}

// skipNodeSize is the average size of a skiplist's node. A node has a score, a
// backward link, its member or a pointer to it, and 16 bytes for each level. Each
// level has a quarter of the nodes of the level below.
func skipNodeSize(member int64) int64 {
	return (12*allocated(32+member) + 3*allocated(48+member) + allocated(72+member)) / 16
}

func (s shape) asListpack() int64 { return allocated(listpackFrame + s.packed) }

func (s shape) asIntset() int64 {
	width := max(int64(1)<<bits.Len(uint(s.intBits-1))/8, 2)
	return allocated(8 + width*int64(s.len))
}

// bodySize estimates a collection. It has the encoding that the file stores it in,
// unless the server would pick another as it loads the file.
func (m *Model) bodySize(rec *rdb.Record, s shape, version int) int64 {
	isSmall := func(entries, value int) bool { return s.len <= entries && s.longest <= value }
	switch {
	case source.IsOpaque(rec):
		return rec.Size // there is no better estimate
	case rec.Type == "string":
		return 0
	case rec.Type == "stream":
		return m.streamSize(rec.Value.(*object.Stream))
	case rec.Type == "list":
		return m.listSize(s)
	case rec.Encoding == "intset":
		return s.asIntset()
	case rec.Encoding == "skiplist":
		return skiplistSize + m.fieldTable.size(s.len) + s.asTable
	case rec.Type == "set":
		couldNotPack := version < sinceSetListpacks && isSmall(defaults.SetMaxEntries, defaults.SetMaxValue)
		if !m.packsSets || rec.Encoding == "hashtable" && !couldNotPack {
			return m.setTable.size(s.len) + s.asTable
		}
	case s.deadlines > 0:
		if m.packsTimed && (rec.Encoding != "hashtable" || isSmall(defaults.HashMaxEntries, defaults.HashMaxValue)) {
			const holderSize, none, some = 36, 2, 10 // each field has an entry for its deadline
			return holderSize + allocated(listpackFrame+s.packed+int64(none*s.len+(some-none)*s.deadlines))
		}
		return m.fieldTable.size(s.len) + s.asTable + m.timedHash + m.timedField*int64(s.deadlines)
	case rec.Encoding == "hashtable":
		return m.fieldTable.size(s.len) + s.asTable
	}
	return s.asListpack()
}

func (m *Model) listSize(s shape) int64 {
	const nodeSize = 8 << 10
	full := s.packed / nodeSize
	if full == 0 && m.packsSets {
		return s.asListpack()
	}
	return listSize + full*(listSize+nodeSize) + listSize + allocated(s.packed%nodeSize+listpackFrame)
}

func (m *Model) streamSize(v *object.Stream) int64 {
	const groupSize, nodeSize = 160, 64 // a consumer is about as large as a group
	// In a radix tree, an ID has a leaf. It has another node for the sequence number
	// unless it shares its milliseconds with the ID before it.
	const leafSize, sequenceSize = 25, 24
	size, parts := m.stream, v.Parts()
	for _, node := range parts.Nodes {
		size += nodeSize + allocated(int64(len(node.Data)))
	}
	for _, g := range parts.Groups {
		size += int64(1+len(g.Consumers)) * groupSize
		for i, p := range g.Pending {
			size += m.pending + m.pendingTrees*leafSize
			if i == 0 || p.ID.Ms != g.Pending[i-1].ID.Ms {
				size += m.pendingTrees * sequenceSize
			}
		}
	}
	return size
}
