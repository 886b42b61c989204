package blob

import (
	"encoding/binary"
	"fmt"

	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/layout"
	"github.com/redisds/redisds/sds"
)

// DescribeSize describes the size field, which comes next.
func DescribeSize(s *draw.Sheet) {
	s.Add(4, layout.RoleSize, "size", draw.Count(binary.LittleEndian.Uint32(s.Rest()), "byte")+" in all")
}

// DescribeEntries describes the count field, which comes next, then the entries
// as far as they can be read, and the end mark. measure returns the size of an entry
// as it does for [Validate], and it also receives the size of the previous entry.
func DescribeEntries(s *draw.Sheet, measure func(rest []byte, prev int) (size int, fault string), describe func(e []byte)) {
	count := int(binary.LittleEndian.Uint16(s.Rest()))
	if count == unknownCount {
		s.Add(2, layout.RoleSize, "count", "too many for this field: the entries must be counted")
	} else {
		s.Add(2, layout.RoleSize, "count", draw.Count(count, "entry"))
	}
	entries := s.Rest()
	sizes := func(yield func(int) bool) {
		for rest, size, fault := entries, 0, ""; len(rest) > 0 && rest[0] != End; rest = rest[size:] {
			size, fault = measure(rest, size)
			if fault != "" || !yield(size) {
				return
			}
		}
	}
	s.Run(draw.Entry, draw.Entries, sizes, func(_ int, e []byte) { describe(e) })
	rest := s.Rest()
	if len(rest) > 0 && rest[0] == End {
		s.Add(1, layout.RoleBookkeeping, "end", "no more entries")
	}
}

// DescribeValue describes an entry's encoding, which has the given size, and its
// data. bits is the width of the integer, or of the string's length.
func DescribeValue(s *draw.Sheet, v sds.Value, encoding, bits int) {
	text, isText := v.Bytes()
	switch {
	case isText:
		s.Add(encoding, layout.RoleKind, "encoding", fmt.Sprintf("string of %s (%d-bit length)", draw.Count(len(text), "byte"), bits))
		s.AddData(len(text), "data")
	case bits%8 != 0:
		s.Add(encoding, layout.RoleKind, "encoding", fmt.Sprintf("%v (%d-bit integer, within the encoding)", v, bits))
	default:
		s.Add(1, layout.RoleKind, "encoding", fmt.Sprintf("%d-bit integer", bits))
		s.Add(encoding-1, layout.RoleData, "data", v.String())
	}
}
