package robj

import (
	"encoding/binary"
	"fmt"

	"github.com/redisds/redisds/internal/algo/num"
	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/internal/mem/arena"
	"github.com/redisds/redisds/internal/packed"
	"github.com/redisds/redisds/layout"
	"github.com/redisds/redisds/sds"
)

// A Drawer can draw itself. The body of every collection is a Drawer.
type Drawer interface{ Layout() layout.Diagram }

func (l PackedList) Layout() layout.Diagram { return l.Entries.Layout() }

func (s PackedSet) Layout() layout.Diagram { return s.Entries.Layout("member") }

func (h PackedHash) Layout() layout.Diagram { return h.Entries.Layout("field", "value") }

func (z PackedZSet) Layout() layout.Diagram { return z.Entries.Layout("member", "score") }

func (s IntSet) Layout() layout.Diagram { return s.Ints.Layout() }

func (l *LinkedList) Layout() layout.Diagram { return l.nodes.Layout(nil) }

// Layout draws the nodes, and the bytes of the first node unless it is a plain element.
func (l Quicklist) Layout() layout.Diagram {
	d := l.List.Layout()
	for head := range l.List.BorrowNodes {
		if head.Plain || head.Compressed {
			break
		}
		format, holds := packed.Listpack, d.Rows[2] // the row that names each node's format
		if holds.Nodes[0].Text == packed.Ziplist.String() {
			format = packed.Ziplist
		}
		pointer := []layout.Node{{Name: "node 0 ptr", Text: "*"}, {Text: "drawn below", Bare: true, Arrow: layout.Forward}}
		d.Rows = append(d.Rows, layout.Row{Label: "data", Nodes: pointer})
		d.Parts = []layout.Diagram{{
			Title:  fmt.Sprintf("node 0: a %v of %d bytes", format, head.Size),
			Fields: format.Fields(head.Data, layout.Options{}),
		}}
		break
	}
	return d
}

func (h *TimedPackedHash) Layout() layout.Diagram {
	d := h.Entries.Layout("field", "value", "deadline")
	d.Notes = append(d.Notes, "The fields are in order of deadline, in Unix milliseconds. A deadline of 0 means none, and comes last.")
	return d
}

func (h *TableHash) Layout() layout.Diagram { return h.index.layout(h.fieldText) }

func (h *TableHash) fieldText(r arena.Ref) string {
	field, value := h.records.Record(r)
	return draw.Value(string(field)) + ": " + draw.Value(string(value))
}

func (h *TimedTableHash) Layout() layout.Diagram {
	return h.index.layout(func(r arena.Ref) string {
		deadline := h.deadlines.get(r)
		if deadline != 0 {
			return fmt.Sprintf("%s until %d", h.fieldText(r), deadline)
		}
		return h.fieldText(r)
	})
}

func (s *TableSet) Layout() layout.Diagram {
	return s.index.layout(func(r arena.Ref) string { return draw.Value(string(s.records.Key(r))) })
}

func (z *LargeZSet) Layout() layout.Diagram {
	text := func(score float64, r arena.Ref) (string, string) {
		return string(num.AppendFloat(nil, score)), draw.Value(string(z.records.Key(r)))
	}
	scores := z.index.layout(func(r arena.Ref) string {
		number, member := text(z.scoreOf(r), r)
		return member + ": " + number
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
	return layout.Diagram{Parts: []layout.Diagram{z.order.layout(text), scores}}
}

// StringLayout draws the sds of a string value. The header is that of s's own class,
// with two exceptions: Redis 3.0 has only one header, and an embedded string never
// has an sdshdr5.
func (p Profile) StringLayout(s *sds.String, embedded bool) layout.Diagram {
	d, used := s.Layout(), fmt.Sprintf("%d in use", s.Len())
	var header *draw.Sheet
	switch {
	case p == Redis30:
		lengths := binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(nil, uint32(s.Len())), uint32(s.Avail()))
		header = draw.NewSheet(lengths, layout.Options{})
		header.Add(4, "len", used)
		header.Add(4, "free", fmt.Sprintf("%d spare", s.Avail()))
		d.Title = fmt.Sprintf("sds (Redis 3.0's one header): length %d, with %d spare", s.Len(), s.Avail())
	case embedded && s.Class() == sds.Class5:
		header = draw.NewSheet([]byte{byte(s.Len()), byte(s.Len()), 1}, layout.Options{})
		header.Add(1, "len", used)
		header.Add(1, "alloc", fmt.Sprintf("room for %d, besides the header and the NUL", s.Len()))
		header.Add(1, "flags", sds.Class8.String())
		d.Title = fmt.Sprintf("sds (%v): length %d, with 0 spare", sds.Class8, s.Len())
	default:
		return d
	}
	fields := header.Finish()
	shift := header.Offset() - s.Class().HeaderSize()
	for _, f := range d.Fields {
		if f.Offset >= s.Class().HeaderSize() {
			f.Offset += shift
			fields = append(fields, f)
		}
	}
	d.Fields = fields
	return d
}
