package rdb

import (
	"fmt"

	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/intset"
	"github.com/redisds/redisds/layout"
	"github.com/redisds/redisds/stream"
)

// willRead describes the string that comes next. It parses ahead by itself, because
// a read that fails returns nothing, and the bytes of a damaged string must still
// be shown.
func (tr *tracer) willRead() {
	if tr.p.err != nil || tr.hidden() || tr.p.left() == 0 {
		return
	}
	rest := tr.p.buf[tr.p.pos:]
	ahead := decoder{source: source{buf: rest}}
	c := ahead.chunk()
	name := tr.name
	if name == aBlob {
		name = ""
	}
	header := decoder{source: source{buf: rest}}
	switch {
	case rest[0] == strLZF:
		tr.compressed(name, rest, c.data, ahead.err == nil)
	case c.verbatim:
		n := header.length()
		if header.err == nil {
			tr.Add(header.pos, layout.RoleSize, joinWith(" ", name, "length"), "a string of "+draw.Count(n, "byte")+tr.holding())
			tr.contents(name, header.buf[header.pos:][:min(n, uint64(header.left()))])
		}
	case ahead.err == nil:
		tr.Add(1, layout.RoleKind, joinWith(" ", name, "encoding"), fmt.Sprintf("a string stored as an integer of %d bits", 8*(ahead.pos-1)))
		tr.Add(ahead.pos-1, layout.RoleData, joinWith(" ", name, "data"), string(c.data))
	}
}

func (tr *tracer) contents(name string, p []byte) {
	switch {
	case tr.name == aBlob:
		tr.Nest(tr.blobFields(p, draw.Within(tr.Options, "", tr.Offset())))
	case tr.name == aMasterID && len(p) == rawIDSize:
		tr.Add(len(p), layout.RoleData, name, parseRawID(p).String())
	default:
		tr.AddData(len(p), joinWith(" ", name, "data"))
	}
}

// compressed describes the LZF string at the start of stored. If valid is set,
// expanded holds its decompressed bytes.
func (tr *tracer) compressed(name string, stored, expanded []byte, valid bool) {
	at, header := tr.p.offset(), decoder{source: source{buf: stored[1:]}}
	tr.Add(1, layout.RoleKind, joinWith(" ", name, "encoding"), "a string compressed with LZF"+tr.holding())
	var lengths [2]uint64
	for i, part := range []string{"LZF length", "full length"} {
		from := header.pos
		lengths[i] = header.length()
		if header.err != nil {
			return
		}
		tr.Add(header.pos-from, layout.RoleSize, joinWith(" ", name, part), draw.Count(lengths[i], "byte"))
	}
	name, size := joinWith(" ", name, "LZF data"), int(min(lengths[0], uint64(header.left())))
	if !valid {
		tr.Add(size, layout.RoleData, name, "cannot be expanded")
		return
	}
	if tr.name == aBlob {
		part := draw.Nth("expanded from", tr.Offset())
		tr.lastExpanded, tr.lastExpandedAt = expanded, at
		tr.expanded = append(tr.expanded, layout.Diagram{
			Name:   part,
			At:     layout.Span{From: tr.Offset(), To: tr.Offset() + 1},
			Title:  fmt.Sprintf("%s, from offset %d, expanded to %s", tr.fullName(name), tr.Offset(), draw.Count(len(expanded), "byte")),
			Fields: tr.blobFields(expanded, draw.Within(tr.open, part, 0)),
		})
	}
	text := tr.Datum(expanded)
	tr.Add(size, layout.RoleData, name, "expands to "+text.Quote(), text)
}

// holding names the format of a string that is a blob, and returns "" for any
// other.
func (tr *tracer) holding() string {
	switch {
	case tr.name != aBlob:
		return ""
	case tr.t == typeSetIntset:
		return ": an intset"
	case tr.t == typeHashZipmap:
		return ": a zipmap"
	}
	return ": a " + tr.t.format().String()
}

// blobFields describes the bytes of a blob, using the package that knows its
// format.
func (tr *tracer) blobFields(p []byte, o layout.Options) []layout.Field {
	switch t := tr.t; {
	case t == typeSetIntset:
		return intset.Fields(p, o)
	case t == typeHashZipmap:
		return zipmapFields(p, o)
	case t.isStream():
		return stream.Node{Master: tr.p.item.master, Data: p}.Fields(o)
	case t.isTemplated():
		return t.format().Fields(p, o)
	case t.isTimed():
		return draw.NameEntries(t.format().Fields(p, o), "field", "value", "deadline")
	default:
		nouns := map[dataType][]string{dataSet: {"member"}, dataHash: {"field", "value"}, dataZSet: {"member", "score"}}
		return draw.NameEntries(t.format().Fields(p, o), nouns[forms[t].data]...)
	}
}
