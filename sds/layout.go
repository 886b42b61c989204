package sds

import (
	"encoding/binary"
	"fmt"
	"math/bits"

	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/layout"
)

// Layout draws s as Redis stores it, in O(1). It starts with the header that Redis
// would give a string of this [Class]; in Go the slice holds those numbers instead.
// The fields are named "len" and "alloc", if the class has them, then "flags",
// "data", "NUL" and "spare".
func (s *String) Layout() layout.Diagram { return s.LayoutWith(layout.Options{}) }

// LayoutWith is [String.Layout] with options.
func (s *String) LayoutWith(o layout.Options) layout.Diagram {
	class := s.Class()
	d := layout.Diagram{Title: fmt.Sprintf("sds (%v): length %d, with %d spare", class, s.Len(), s.Avail())}
	offset := 0
	add := func(p []byte, role layout.Role, name, value string, data ...layout.Datum) {
		sheet := draw.NewSheet(p, draw.Within(o, "", offset))
		sheet.Enter("", layout.ID{Key: "sds"})
		sheet.Add(len(p), role, name, value, data...)
		d.Fields = append(d.Fields, draw.Shift(sheet.Finish(), offset)...)
		offset += len(p)
	}
	number := func(n int) []byte { return binary.LittleEndian.AppendUint64(nil, uint64(n))[:class/8] }

	add(number(s.Len()), layout.RoleSize, "len", fmt.Sprintf("%d in use", s.Len()))
	add(number(s.capacity()), layout.RoleSize, "alloc", fmt.Sprintf("room for %d, besides the header and the NUL", s.capacity()))
	if class == Class5 {
		add([]byte{byte(s.Len() << 3)}, layout.RoleKind, "flags", fmt.Sprintf("%v; the top 5 bits are the length, %d", class, s.Len()))
	} else {
		add([]byte{byte(bits.Len8(uint8(class / 8)))}, layout.RoleKind, "flags", class.String())
	}
	const shown = 48 // columns of the text
	text := layout.Datum{Bytes: string(s.buf[:min(s.Len(), draw.KeptBytes)]), Columns: shown + len(`""...`)}
	add(s.buf, layout.RoleData, "data", text.Quote(), text)
	add([]byte{0}, layout.RoleBookkeeping, "NUL", "ends the string for C's functions")
	if s.Avail() > 0 {
		add(s.buf[s.Len()+1:s.capacity()+1], layout.RoleUnused, "spare", fmt.Sprintf("%d to append without allocating", s.Avail()))
	}
	return d
}
