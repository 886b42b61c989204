package ziplist

import (
	"encoding/binary"
	"fmt"

	"github.com/redisds/redisds/internal/blob"
	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/layout"
)

// Layout draws the list's bytes in O(n). [Fields] lists the names in the diagram.
func (l *List) Layout() layout.Diagram { return l.LayoutWith(layout.Options{}) }

// LayoutWith is [List.Layout] with options.
func (l *List) LayoutWith(o layout.Options) layout.Diagram {
	return layout.Diagram{
		Title:  fmt.Sprintf("ziplist: %s in %d bytes", draw.Count(l.Len(), "entry"), l.Size()),
		Fields: Fields(l.Bytes(), o),
	}
}

// Fields describes each byte of a ziplist, in O(n). The result shares no memory with p.
// The names are "size", "tail", "count", then "entry 0 prevlen", "entry 0 encoding"
// and "entry 0 data" for each entry, and "end".
//
// p may be damaged. The bytes that cannot be read are then one field, "unread".
// [Parse] returns an error that names the damage.
func Fields(p []byte, o layout.Options) []layout.Field {
	s := draw.NewSheet(p, o)
	if len(p) >= headerSize {
		blob.DescribeSize(s)
		s.Add(4, layout.RoleLink, "tail", fmt.Sprintf("the last entry starts %d bytes in", binary.LittleEndian.Uint32(p[tailField:])))
		blob.DescribeEntries(s, measure, func(e []byte) { describeEntry(s, e) })
	}
	return s.Finish()
}

func describeEntry(s *draw.Sheet, e []byte) {
	width, meaning := prevlenWidth(e), "no entry before"
	size := prevlen(e)
	if size > 0 {
		meaning = "the entry before has " + draw.Count(size, "byte")
	}
	if width == wide {
		meaning += " (5-byte form)"
	}
	s.Add(width, layout.RoleLink, "prevlen", meaning)

	encoding, _ := extent(e[width:])
	bits := 8 * (encoding - 1)
	tag := e[width]
	switch {
	case tag < tagStr14:
		bits = 6
	case tag < tagStr32:
		bits = 14
	case encoding == 1:
		bits = 4
	}
	blob.DescribeValue(s, decode(e), encoding, bits)
}
