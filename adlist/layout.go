package adlist

import (
	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/layout"
)

// Layout draws the nodes at each end of the list, in O(1). They are named "node
// 0" and so on. text returns the label of a node. If text is nil, strings and
// bytes are quoted and other values are printed by package fmt.
func (l *List[T]) Layout(text func(T) string) layout.Diagram {
	if text == nil {
		return l.LayoutWith(layout.Options{}, nil)
	}
	return l.LayoutWith(layout.Options{}, func(v T) layout.Node { return draw.Words(text(v)) })
}

// LayoutWith is [List.Layout] with options, in up to O(n). describe gives the text and
// data of a node, and may be nil.
func (l *List[T]) LayoutWith(o layout.Options, describe func(T) layout.Node) layout.Diagram {
	if describe == nil {
		describe = func(v T) layout.Node { return draw.Element(v) }
	}
	var last *Node[T]
	lastIndex := 0
	return diagram(o, l.len, func(i int) layout.Node {
		if last != nil && i == lastIndex+1 {
			last = last.next
		} else {
			last = l.Seek(i)
		}
		lastIndex = i
		return describe(last.Value)
	})
}

// diagram draws a list of n nodes.
func diagram(o layout.Options, n int, describe func(i int) layout.Node) layout.Diagram {
	chain, captions := []layout.Node{draw.Caption("nil ")}, []layout.Node{{}}
	w := draw.NewWindow(o, "nodes", n, draw.Ends{First: 3, Last: 2})
	w.Each(func(i int) {
		node := describe(i)
		node.Name, node.Role, node.Arrow = draw.Nth("node", i), layout.RoleLink, layout.Both
		node.ID, node.At = layout.ID{List: "node", Index: i}, w.At(i)
		chain, captions = append(chain, node), append(captions, draw.Caption(draw.Place(i, n)))
	}, func(gap layout.Span) {
		chain, captions = append(chain, draw.More(gap, layout.Both)), append(captions, layout.Node{})
	})
	d := layout.Diagram{Title: "linked list: " + draw.Count(n, "node")}
	if n > 0 {
		chain[1].Arrow = layout.Backward
		chain = append(chain, layout.Node{Text: "nil", Bare: true, Arrow: layout.Forward})
		d.Rows = []layout.Row{{Nodes: captions}, {Nodes: chain}}
	}
	return d
}
