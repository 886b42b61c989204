package rdb

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/redisds/redisds/internal/algo/crc64"
	"github.com/redisds/redisds/internal/damage"
	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/layout"
)

// Explain describes a payload from DUMP, in O(n). The diagram keeps no reference to
// the payload. Each byte is in exactly one of its fields, including the bytes
// inside a ziplist, listpack, intset, zipmap or stream node. If such a structure is
// compressed, one of the diagram's Parts describes its decompressed bytes.
//
// A damaged payload gives both an [*Error] and a diagram that goes as far as the
// payload can be read. The first bad byte is a marked field named "bad byte", and
// takes the place of o.Focus. If the payload is truncated, its last field is
// marked. If only the checksum shows damage, and cannot tell where, the whole checksum
// is marked. Valid data that [Restore] cannot hold, such as a module's value, is
// not damage.
func Explain(payload []byte, o layout.Options) (layout.Diagram, error) {
	end, fault := findDamage(payload)
	if fault != nil {
		o.Focus = int(min(fault.Offset, int64(len(payload)-1)))
	}
	tr := trace(payload, end, o, nil)
	if tr.missedFocus {
		tr = trace(payload, end, o, tr.focused)
	}
	describeFooter(tr.Sheet, payload, end)
	d := layout.Diagram{Title: "DUMP payload of " + draw.Count(len(payload), "byte"), Fields: tr.Finish(), Parts: tr.expanded}
	if fault == nil {
		return d, nil
	}
	if errors.Is(fault, errUnlocated) {
		d.Title += ", with a wrong checksum"
		for i, f := range d.Fields {
			d.Fields[i].Marked = int64(f.Offset) == fault.Offset
		}
		return d, fault
	}
	d.Title += fmt.Sprintf(", damaged at offset %d", fault.Offset)
	d.Fields = markFault(d.Fields, payload, int(fault.Offset), fault.Err.Error())
	var inner *damage.Error
	last := len(d.Parts) - 1
	if last >= 0 && tr.lastExpandedAt == fault.Offset && errors.As(fault, &inner) {
		within := draw.Within(o, d.Parts[last].Name, 0)
		within.Focus = inner.Offset
		fields := tr.blobFields(tr.lastExpanded, within)
		d.Parts[last].Fields = markFault(fields, tr.lastExpanded, inner.Offset, inner.Cause)
	}
	return d, fault
}

func describeFooter(s *draw.Sheet, payload []byte, end int) {
	s.AddUnread(end - s.Offset())
	if s.Offset() != end || len(s.Rest()) < 2 {
		return
	}
	version := binary.LittleEndian.Uint16(s.Rest())
	s.Add(2, layout.RoleKind, "version", fmt.Sprintf("RDB format %d%s", version, writerOf(version)))
	if len(s.Rest()) >= 8 {
		verdict := "right"
		switch binary.LittleEndian.Uint64(s.Rest()) {
		case crc64.Update(0, payload[:s.Offset()]):
		case 0:
			verdict = "zero, so it is not checked"
		default:
			verdict = "wrong"
		}
		s.Add(8, layout.RoleBookkeeping, "checksum", "CRC-64 of all before it: "+verdict)
	}
}

// writerOf returns a comma and the name of a release that writes the given version
// of the format, or "" for an unknown version.
func writerOf(version uint16) string {
	switch {
	case isValkey(int(version)):
		return ", Valkey's"
	case version == 0 || version > newestRedisVersion:
		return ""
	}
	for _, d := range dialects[:Valkey91+1] {
		if d.version == int(version) {
			return ", as in " + d.name
		}
	}
	return ", Redis's"
}

// markFault makes the byte at the given offset of p a field of its own.
func markFault(fields []layout.Field, p []byte, at int, cause string) []layout.Field {
	i := slices.IndexFunc(fields, func(f layout.Field) bool { return at < f.Offset+f.Size })
	if i < 0 { // the payload ends before the bad byte
		if last := len(fields) - 1; last >= 0 {
			fields[last].Marked, fields[last].Value = true, joinWith("; ", fields[last].Value, "damaged: "+cause)
		}
		return fields
	}
	f := fields[i]
	if f.Name != draw.Unread {
		cause += " (in " + joinWith(": ", f.Name, f.Value) + ")"
	}
	section := func(from, to int, value string) layout.Field {
		return draw.Section(layout.Field{Name: f.Name, Owner: f.Owner, Role: f.Role, Value: value}, p, from, to-from)
	}
	pieces := []layout.Field{
		section(f.Offset, at, "up to the bad byte"),
		draw.Section(layout.Field{Name: "bad byte", Value: "damaged: " + cause, Data: f.Data, Marked: true}, p, at, 1),
		section(at+1, f.Offset+f.Size, "after the bad byte"),
	}
	return slices.Replace(fields, i, i+1, slices.DeleteFunc(pieces, func(f layout.Field) bool { return f.Size == 0 })...)
}
