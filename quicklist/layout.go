package quicklist

import (
	"fmt"
	"strconv"

	"github.com/redisds/redisds/internal/algo/lzf"
	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/layout"
)

// Layout draws the nodes at each end of the list, with their sizes, compression
// and first and last elements, in O(nodes). The nodes are named "node 0" and so on.
func (l *List) Layout() layout.Diagram { return l.LayoutWith(layout.Options{}) }

// LayoutWith is [List.Layout] with options. It also draws the bytes of each node that they open.
func (l *List) LayoutWith(o layout.Options) layout.Diagram {
	d := layout.Diagram{Title: fmt.Sprintf("quicklist: %s in %s", draw.Count(l.Len(), "element"), draw.Count(l.NodeCount(), "node"))}
	if l.Len() == 0 {
		return d
	}
	d.Rows = []layout.Row{{}, {}, {Label: "holds"}, {Label: "elements"}, {Label: "bytes"}, {Label: "compressed"}, {Label: "first"}, {Label: "last"}}
	addColumn := func(cells ...layout.Node) {
		column := make([]layout.Node, len(d.Rows))
		copy(column, cells)
		for i, n := range column {
			d.Rows[i].Nodes = append(d.Rows[i].Nodes, n)
		}
	}
	n, index := l.head, 0 // the next node, and the index of its first element
	w := draw.NewWindow(o, "nodes", l.NodeCount(), draw.Ends{First: 2, Last: 2})
	w.Each(func(i int) {
		shown, name := l.show(n), draw.Nth("node", i)
		box := layout.Node{Name: name, Text: name, Role: layout.RoleLink, Arrow: layout.Both, State: draw.Data(shown.Data, 0).State}
		if !draw.Opens(o, name) {
			box.Opens = layout.Span{Of: name, To: 1}
		} else {
			part := l.bytesLayout(draw.Within(o, name, 0), name, shown)
			part.Name, part.At = name, w.At(i)
			d.Parts = append(d.Parts, part)
		}
		cells := append([]layout.Node{box}, l.cells(shown, index)...)
		for j := range cells {
			cells[j].ID, cells[j].At = layout.ID{List: "node", Index: i, Piece: strconv.Itoa(j)}, w.At(i)
		}
		addColumn(append([]layout.Node{draw.Caption(draw.Place(i, l.NodeCount()))}, cells...)...)
		n, index = n.next, index+n.count
	}, func(gap layout.Span) {
		first := index
		for range gap.Len() {
			n, index = n.next, index+n.count
		}
		addColumn(layout.Node{}, draw.More(gap, layout.Both), layout.Node{}, draw.Caption(strconv.Itoa(index-first)))
	})
	return d
}

// bytesLayout draws the bytes of a node.
func (l *List) bytesLayout(o layout.Options, name string, n Node) (d layout.Diagram) {
	if n.Compressed {
		n.Data, _ = lzf.Decompress(nil, n.Data, n.Size) // the list compressed them itself
		d.Notes = []string{"These are its bytes before compression."}
	}
	if n.Plain {
		sheet := draw.NewSheet(n.Data, o)
		sheet.AddData(n.Size, "data")
		d.Title, d.Fields = fmt.Sprintf("%s: a plain element of %d bytes", name, n.Size), sheet.Finish()
		return d
	}
	format := l.options.format()
	d.Title, d.Fields = fmt.Sprintf("%s: a %v of %d bytes", name, format, n.Size), format.Fields(n.Data, o)
	return d
}

// cells describes a node whose first element has the given index.
func (l *List) cells(n Node, index int) []layout.Node {
	holds, compressed := l.options.format().String(), "no"
	if n.Plain {
		holds = "plain"
	}
	if n.Compressed {
		compressed = fmt.Sprintf("LZF, to %d", len(n.Data))
	}
	cells := []layout.Node{
		{Text: holds, Role: layout.RoleKind},
		{Text: strconv.Itoa(n.Len), Role: layout.RoleSize},
		{Text: strconv.Itoa(n.Size), Role: layout.RoleSize},
		{Text: compressed, Role: layout.RoleKind},
		l.elementCell(index),
		l.elementCell(index + n.Len - 1),
	}
	for i := range cells {
		cells[i].Bare, cells[i].Attached = true, true
	}
	return cells
}

func (l *List) elementCell(index int) layout.Node {
	c := l.Seek(index)
	if text, ok := c.Value().Bytes(); ok {
		return draw.Data(text, draw.InNode)
	}
	return draw.Words(c.Value().String())
}
