package robj

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/redisds/redisds/internal/algo/num"
	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/internal/mem/arena"
	"github.com/redisds/redisds/layout"
	"github.com/redisds/redisds/sds"
)

// A Drawer can draw itself. The body of every collection is a Drawer.
type Drawer interface {
	Layout(o layout.Options) layout.Diagram
}

func (l PackedList) Layout(o layout.Options) layout.Diagram { return l.Entries.Layout(o) }

func (s PackedSet) Layout(o layout.Options) layout.Diagram { return s.Entries.Layout(o, "member") }

func (h PackedHash) Layout(o layout.Options) layout.Diagram {
	return h.Entries.Layout(o, "field", "value")
}

func (z PackedZSet) Layout(o layout.Options) layout.Diagram {
	return z.Entries.Layout(o, "member", "score")
}

func (s IntSet) Layout(o layout.Options) layout.Diagram { return s.Ints.LayoutWith(o) }

func (l *LinkedList) Layout(o layout.Options) layout.Diagram { return l.nodes.LayoutWith(o, nil) }

// Layout draws the nodes, and the bytes of those that are open. It also draws the bytes of
// the first node, unless it is a plain element.
func (l Quicklist) Layout(o layout.Options) layout.Diagram {
	packed := false
	for head := range l.List.BorrowNodes {
		packed = !head.Plain && !head.Compressed
		break
	}
	if !packed {
		return l.List.LayoutWith(o)
	}
	o.Open = append(slices.Clip(o.Open), layout.Span{Of: "node 0", To: 1})
	d := l.List.LayoutWith(o)
	d.Rows = append(d.Rows, layout.Row{Label: "data", Nodes: draw.Below("node 0 ptr")})
	if len(d.Parts) == 1 {
		return d
	}
	others := d.Parts[1:] // the pointer does not lead to these
	d.Parts = d.Parts[:1]
	return layout.Diagram{Parts: append([]layout.Diagram{d}, others...)}
}

func (h *TimedPackedHash) Layout(o layout.Options) layout.Diagram {
	d := h.Entries.Layout(o, "field", "value", "deadline")
	d.Notes = append(d.Notes, "The fields are in order of deadline, in Unix milliseconds. A deadline of 0 means none, and comes last.")
	return d
}

func (h *TableHash) Layout(o layout.Options) layout.Diagram { return h.index.layout(o, h.fieldNode) }

func (h *TableHash) fieldNode(r arena.Ref) layout.Node { return draw.Pair(h.records.Record(r)) }

func (h *TimedTableHash) Layout(o layout.Options) layout.Diagram {
	return h.index.layout(o, func(r arena.Ref) layout.Node {
		deadline := h.deadlines.get(r)
		if deadline != 0 {
			return draw.Join(h.fieldNode(r), " until ", draw.Element(deadline))
		}
		return h.fieldNode(r)
	})
}

func (s *TableSet) Layout(o layout.Options) layout.Diagram {
	return s.index.layout(o, func(r arena.Ref) layout.Node { return draw.Element(s.records.Key(r)) })
}

func (z *LargeZSet) Layout(o layout.Options) layout.Diagram {
	describe := func(score float64, r arena.Ref) (layout.Node, layout.Node) {
		return draw.Words(string(num.AppendFloat(nil, score))), draw.Element(z.records.Key(r))
	}
	scores := z.index.layout(o, func(r arena.Ref) layout.Node {
		number, member := describe(z.scoreOf(r), r)
		return draw.Join(member, ": ", number)
	})
	orderName, indexName := "skiplist", "dict"
	if z.options.btree {
		orderName = "B+ tree"
	}
	if z.index.isHashtable() {
		indexName = "hashtable"
	}
	note := fmt.Sprintf("The %s keeps the order, and the %s finds a member's score. They share the member's text.", orderName, indexName)
	scores.Notes = append(scores.Notes, note)
	return layout.Diagram{Parts: []layout.Diagram{z.order.layout(o, describe), scores}}
}

// StringLayout draws the sds of a string value. The header is that of s's own class,
// with two exceptions: Redis 3.0 has only one header, and an embedded string never
// has an sdshdr5.
func (p Profile) StringLayout(o layout.Options, s *sds.String, embedded bool) layout.Diagram {
	var header *draw.Sheet
	var title string
	start := func(p []byte, size int) {
		header = draw.NewSheet(p, layout.Options{})
		header.Enter("", layout.ID{Key: "sds"})
		header.Add(size, layout.RoleSize, "len", fmt.Sprintf("%d in use", s.Len()))
	}
	switch {
	case p == Redis30:
		start(binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(nil, uint32(s.Len())), uint32(s.Avail())), 4)
		header.Add(4, layout.RoleSize, "free", fmt.Sprintf("%d spare", s.Avail()))
		title = fmt.Sprintf("sds (Redis 3.0's one header): length %d, with %d spare", s.Len(), s.Avail())
	case embedded && s.Class() == sds.Class5:
		start([]byte{byte(s.Len()), byte(s.Len()), 1}, 1)
		header.Add(1, layout.RoleSize, "alloc", fmt.Sprintf("room for %d, besides the header and the NUL", s.Len()))
		header.Add(1, layout.RoleKind, "flags", sds.Class8.String())
		title = fmt.Sprintf("sds (%v): length %d, with 0 spare", sds.Class8, s.Len())
	default:
		return s.LayoutWith(o)
	}
	shift := header.Offset() - s.Class().HeaderSize()
	d := layout.Diagram{Title: title, Fields: header.Finish()}
	for _, f := range draw.Shift(s.LayoutWith(draw.Within(o, "", shift)).Fields, shift) {
		if f.Offset >= header.Offset() {
			d.Fields = append(d.Fields, f)
		}
	}
	return d
}
