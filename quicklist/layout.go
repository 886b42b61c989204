package quicklist

import (
	"fmt"
	"strconv"

	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/layout"
)

// Layout draws the nodes at each end of the list, with their sizes, compression
// and first and last elements, in O(nodes). The nodes are named "node 0" and so on.
func (l *List) Layout() layout.Diagram {
	d := layout.Diagram{Title: fmt.Sprintf("quicklist: %s in %s", draw.Count(l.Len(), "element"), draw.Count(l.NodeCount(), "node"))}
	if l.Len() == 0 {
		return d
	}
	d.Rows = []layout.Row{{}, {}, {Label: "holds"}, {Label: "elements"}, {Label: "bytes"}, {Label: "compressed"}, {Label: "first"}, {Label: "last"}}
	addColumn := func(place string, node layout.Node, captions ...string) {
		column := make([]layout.Node, len(d.Rows))
		column[0], column[1] = draw.Caption(place), node
		for i, text := range captions {
			column[2+i] = draw.Caption(text)
		}
		for i, n := range column {
			d.Rows[i].Nodes = append(d.Rows[i].Nodes, n)
		}
	}
	ends, count := draw.Ends{First: 2, Last: 2}, l.NodeCount()
	i, index, hidden := 0, 0, 0
	for n := range l.BorrowNodes {
		if ends.Show(i, count) {
			if hidden > 0 {
				addColumn("", draw.More(count-ends.First-ends.Last, layout.Both), "", strconv.Itoa(hidden))
				hidden = 0
			}
			name := draw.Nth("node", i)
			addColumn(draw.Place(i, count), layout.Node{Name: name, Text: name, Arrow: layout.Both}, l.captions(n, index)...)
		} else {
			hidden += n.Len
		}
		i, index = i+1, index+n.Len
	}
	return d
}

// captions describes a node whose first element has the given index.
func (l *List) captions(n Node, index int) []string {
	holds, compressed := l.options.format().String(), "no"
	if n.Plain {
		holds = "plain"
	}
	if n.Compressed {
		compressed = fmt.Sprintf("LZF, to %d", len(n.Data))
	}
	return []string{holds, strconv.Itoa(n.Len), strconv.Itoa(n.Size), compressed, l.quote(index), l.quote(index + n.Len - 1)}
}

func (l *List) quote(index int) string {
	c := l.Seek(index)
	if text, ok := c.Value().Bytes(); ok {
		return draw.Short(text, draw.InNode)
	}
	return c.Value().String()
}
