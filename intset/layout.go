package intset

import (
	"encoding/binary"
	"fmt"
	"strconv"

	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/layout"
)

// Layout draws the set's bytes in O(n). [Fields] lists the names in the diagram.
func (s *Set) Layout() layout.Diagram { return s.LayoutWith(layout.Options{}) }

// LayoutWith is [Set.Layout] with options.
func (s *Set) LayoutWith(o layout.Options) layout.Diagram {
	p := s.Bytes()
	return layout.Diagram{
		Title:  fmt.Sprintf("intset: %s in %d bytes", draw.Count(s.Len(), "member"), len(p)),
		Fields: Fields(p, o),
	}
}

// Fields describes each byte of an intset, in O(n). The result shares no memory with p.
// The names are "width", "count", "member 0" and so on.
//
// p may be damaged. The bytes that cannot be read are then one field, "unread".
// [Parse] returns an error that names the damage.
func Fields(p []byte, o layout.Options) []layout.Field {
	s := draw.NewSheet(p, o)
	if len(p) < headerSize {
		return s.Finish()
	}
	width := binary.LittleEndian.Uint32(p)
	s.Add(4, layout.RoleSize, "width", draw.Count(width, "byte")+" a member")
	s.Add(4, layout.RoleSize, "count", draw.Count(binary.LittleEndian.Uint32(p[countOffset:]), "member"))
	if width == 2 || width == 4 || width == 8 {
		sizes := func(yield func(int) bool) {
			for n := (len(p) - headerSize) / int(width); n > 0 && yield(int(width)); {
				n--
			}
		}
		s.Run("member", draw.Entries, sizes, func(i int, member []byte) {
			text := strconv.FormatInt(encoded(p).load(i), 10)
			s.Enter(draw.Nth("member", i), layout.ID{Key: "member " + text})
			s.Add(len(member), layout.RoleData, "", text)
		})
	}
	return s.Finish()
}
