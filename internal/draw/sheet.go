package draw

import (
	"bytes"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/redisds/redisds/layout"
)

// The names of the fields that stand for bytes that are not described.
const (
	LeftOut = "left out"
	Unread  = "unread"
)

const (
	shownBytes = 24 // how many of a field's bytes are shown in hex
	blockBytes = 8  // the unit in which the rest of a long field is opened
)

// A Sheet describes a byte slice from start to end. Each new field starts where the
// previous field ended, so the fields always cover each byte exactly once.
type Sheet struct {
	layout.Options
	data   []byte
	at     int
	fields []layout.Field

	owner string // of the next field
	id    layout.ID

	gapNoun           string // what has been left out since the last field
	gapCount, gapSize int
}

// NewSheet returns a Sheet that describes p. It never changes p.
func NewSheet(p []byte, o layout.Options) *Sheet {
	s := &Sheet{Options: o, data: p}
	s.Leave()
	return s
}

// Offset returns how many bytes have been described.
func (s *Sheet) Offset() int { return s.at }

// Rest returns the bytes that have not been described yet.
func (s *Sheet) Rest() []byte { return s.data[s.at:] }

// Enter makes the next fields pieces of one thing, such as "entry 3".
func (s *Sheet) Enter(owner string, id layout.ID) { s.owner, s.id = owner, id }

// Leave makes the next fields belong to the format itself, as those of a header do.
func (s *Sheet) Leave() { s.Enter("", layout.ID{List: "format"}) }

// Add describes the next size bytes, or as many as there are. The field's name is that of its
// owner and then the piece. data is what value mentions.
func (s *Sheet) Add(size int, role layout.Role, piece, value string, data ...layout.Datum) {
	size = min(size, len(s.Rest()))
	if size <= 0 {
		return
	}
	s.closeGap()
	f := layout.Field{Offset: s.at, Size: size, Name: strings.TrimSpace(s.owner + " " + piece), Value: value, Role: role, Data: data, ID: s.id}
	if piece != "" {
		f.Owner = s.owner
	}
	f.ID.Piece, f.State = piece, s.keep(s.Rest()[:size])
	if len(s.fields) == cap(s.fields) { // a field is large, and append would grow a long slice by only a quarter
		s.fields = slices.Grow(s.fields, len(s.fields))
	}
	s.fields = append(s.fields, s.open(Section(f, s.data, s.at, size))...)
	s.at += size
}

// AddData describes the next size bytes, which are data to be quoted.
func (s *Sheet) AddData(size int, piece string) {
	d := s.Datum(s.Rest()[:min(size, len(s.Rest()))])
	s.Add(size, layout.RoleData, piece, d.Quote(), d)
}

// Datum returns p as data for a field. Long data is shortened unless the option All is set.
func (s *Sheet) Datum(p []byte) layout.Datum {
	if s.All {
		return layout.Datum{Bytes: s.keep(p), Columns: math.MaxInt}
	}
	return layout.Datum{Bytes: s.keep(p), Columns: InField}
}

func (s *Sheet) keep(p []byte) string {
	if s.All {
		return string(p)
	}
	return string(p[:min(len(p), KeptBytes)])
}

// Section returns a field like f for size bytes of p.
func Section(f layout.Field, p []byte, offset, size int) layout.Field {
	f.Offset, f.Size, f.Bytes = offset, size, bytes.Clone(p[offset:][:min(size, shownBytes)])
	return f
}

// open splits f around the open spans that start inside it, so that their bytes are shown.
func (s *Sheet) open(f layout.Field) (sections []layout.Field) {
	var blocks []int
	end := f.Offset + f.Size
	for _, span := range s.Open {
		for at := span.From - (span.From-f.Offset)%blockBytes; span.From > f.Offset && at < min(span.To, end); at += blockBytes {
			blocks = append(blocks, at)
		}
	}
	slices.Sort(blocks)
	at := f.Offset
	cutAt := func(to int, shown bool) {
		if to == at {
			return
		}
		section := Section(f, s.data, at, to-at)
		if at > f.Offset {
			section.Value, section.Data = "from its byte "+strconv.Itoa(at-f.Offset), nil
		}
		if at > f.Offset && !shown {
			section.Bytes = nil
		} else if at > f.Offset && f.Data != nil {
			d := s.Datum(section.Bytes)
			section.Value, section.Data = section.Value+": "+d.Quote(), []layout.Datum{d}
		}
		sections, at = append(sections, section), to
	}
	for _, block := range slices.Compact(blocks) {
		cutAt(block, false)
		cutAt(min(block+blockBytes, end), true)
	}
	cutAt(end, false)
	return sections
}

// Nest adds the fields of an embedded format, whose bytes come next. The name of the
// present owner is put before their names.
func (s *Sheet) Nest(fields []layout.Field) {
	s.closeGap()
	for _, f := range fields {
		f.Offset = s.at
		if s.owner != "" && f.ID != (layout.ID{}) {
			f.Name, f.Owner = s.owner+" "+f.Name, strings.TrimSpace(s.owner+" "+f.Owner)
		}
		s.fields = append(s.fields, f)
		s.at += f.Size
	}
}

// Wants reports whether the options ask for any of the bytes from up to to.
func (s *Sheet) Wants(from, to int) bool {
	return s.All || from <= s.Focus && s.Focus < to || slices.ContainsFunc(s.Open, layout.Span{From: from, To: to}.Overlaps)
}

// Skip leaves out one item of the given size. Consecutive skipped items with the same
// noun share one field, which counts them.
func (s *Sheet) Skip(size int, noun string) {
	if noun != s.gapNoun {
		s.closeGap()
	}
	s.gapNoun, s.gapCount, s.gapSize, s.at = noun, s.gapCount+1, s.gapSize+size, s.at+size
}

func (s *Sheet) closeGap() {
	if s.gapSize > 0 {
		s.fields = append(s.fields, layout.Field{
			Offset: s.at - s.gapSize, Size: s.gapSize, Name: LeftOut, Value: Count(s.gapCount, s.gapNoun), Role: layout.RoleLeftOut,
		})
	}
	s.gapCount, s.gapSize = 0, 0
}

// Run describes a list of items with the given sizes. It enters each item that is shown and
// calls describe, and skips the others. describe must add fields for exactly the
// bytes of that item. Run iterates over sizes twice.
func (s *Sheet) Run(noun string, ends Ends, sizes iter.Seq[int], describe func(i int, p []byte)) {
	i, n := 0, 0
	for range sizes {
		n++
	}
	for size := range sizes {
		if ends.Show(i, n) || s.Wants(s.at, s.at+size) {
			s.Enter(Nth(noun, i), layout.ID{List: noun, Index: i})
			describe(i, s.Rest()[:size])
		} else {
			s.Skip(size, noun)
		}
		i++
	}
	s.Leave()
}

// AddUnread describes the next size bytes as Unread.
func (s *Sheet) AddUnread(size int) {
	s.Enter(Unread, layout.ID{})
	s.Add(size, layout.RoleUnused, "", "")
	s.Leave()
}

// Finish returns the fields. Any remaining bytes become a last field, named Unread.
func (s *Sheet) Finish() []layout.Field {
	s.closeGap()
	s.AddUnread(len(s.Rest()))
	return s.fields
}

// Shift adds to the offset of each field.
func Shift(fields []layout.Field, by int) []layout.Field {
	for i := range fields {
		fields[i].Offset += by
	}
	return fields
}

// NameEntries renames the entries of a ziplist or listpack after the given nouns, which
// repeat in order. With "field" and "value", "entry 3" becomes "value 1". The first entry of
// each group is the key of the whole group.
func NameEntries(fields []layout.Field, nouns ...string) []layout.Field {
	if len(nouns) == 0 {
		return fields
	}
	keys := map[int]string{}
	for _, f := range fields {
		if f.ID.List == Entry && f.ID.Index%len(nouns) == 0 && f.Role != layout.RoleLink {
			keys[f.ID.Index/len(nouns)] += f.State
		}
	}
	for i, f := range fields {
		if f.ID.List == Entry {
			noun, group := nouns[f.ID.Index%len(nouns)], f.ID.Index/len(nouns)
			f.Owner = Nth(noun, group)
			f.Name, f.ID = f.Owner+" "+f.ID.Piece, layout.ID{Key: "entry " + keys[group], Piece: noun + " " + f.ID.Piece}
			fields[i] = f
		}
	}
	return fields
}

// Entry is the noun for the items of a ziplist or listpack.
const Entry = "entry"
