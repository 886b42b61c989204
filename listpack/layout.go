package listpack

import (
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
		Title:  fmt.Sprintf("listpack: %s in %d bytes", draw.Count(l.Len(), "entry"), l.Size()),
		Fields: Fields(l.Bytes(), o),
	}
}

// Fields describes each byte of a listpack, in O(n). The result shares no memory with p.
// The names are "size", "count", then "entry 0 encoding", "entry 0 data" and "entry 0
// back-length" for each entry, and "end".
//
// p may be damaged. The bytes that cannot be read are then one field, "unread".
// [Parse] returns an error that names the damage.
func Fields(p []byte, o layout.Options) []layout.Field {
	s := draw.NewSheet(p, o)
	if len(p) >= headerSize {
		blob.DescribeSize(s)
		blob.DescribeEntries(s,
			func(rest []byte, _ int) (int, string) { return measure(rest) },
			func(e []byte) { describeEntry(s, e) })
	}
	return s.Finish()
}

func describeEntry(s *draw.Sheet, e []byte) {
	encoding, text := extent(e)
	bits := 8 * (encoding - 1)
	tag := e[0]
	switch {
	case tag < tagStr6:
		bits = 7
	case tag < tagInt13:
		bits = 6
	case tag < tagStr12:
		bits = 13
	case tag < tagStr32:
		bits = 12
	}
	blob.DescribeValue(s, decode(e), encoding, bits)
	s.Add(len(e)-encoding-text, layout.RoleLink, "back-length", draw.Count(encoding+text, "byte")+" back to the entry's start")
}
