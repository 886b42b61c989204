package skiplist

import (
	"fmt"
	"strconv"

	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/layout"
)

// Layout draws the head and the first nodes, with their levels, spans and
// backward links, in O(1).
//
// A level of a node is named "rank 0 level 1" or "head level 1"; the rest of a
// node is "rank 0 backward", "rank 0 score" and "rank 0 member". text gives what
// to write for an element; if it is nil, strings and bytes are quoted and other
// scores and members are printed by package fmt.
func (l *List[S, M]) Layout(text func(S, M) (score, member string)) layout.Diagram {
	l.checkMade()
	if text == nil {
		text = func(score S, member M) (string, string) { return draw.Value(score), draw.Value(member) }
	}
	const whole, first = 16, 5
	count := l.len
	if count > whole {
		count = first
	}
	shown := []node{head}
	for range count {
		shown = append(shown, l.nodes.record(shown[len(shown)-1]).next)
	}
	d := layout.Diagram{
		Title: fmt.Sprintf("skiplist: %s on %s", draw.Count(l.len, "element"), draw.Count(l.Height(), "level")),
		Notes: []string{"Each column is a node. The number on a link is its span: how many nodes it advances by."},
	}
	for level := l.Height() - 1; level >= 0; level-- {
		d.Rows = append(d.Rows, l.levelRow(shown, level))
	}
	d.Rows = append(d.Rows, l.elementRows(shown[1:], text)...)
	return d
}

// levelRow draws the links of one level. The last link ends in an extra column, after
// the nodes that are shown.
func (l *List[S, M]) levelRow(shown []node, level int) layout.Row {
	row := layout.Row{Label: draw.Nth("level", level+1), Nodes: make([]layout.Node, len(shown))}
	span, next := "", head
	for i, n := range shown {
		if level >= l.nodes.height(n) {
			continue
		}
		row.Nodes[i] = layout.Node{Name: draw.Nth("rank", i-1) + " " + row.Label, Text: "L" + strconv.Itoa(level+1), Arrow: layout.Forward, Label: span}
		to := l.nodes.link(n, level)
		span, next = fmt.Sprint(to.span), to.next
	}
	row.Nodes[0].Name, row.Nodes[0].Text = "head "+row.Label, "head"
	end := layout.Node{Text: "nil", Bare: true, Arrow: layout.Forward}
	if next != head {
		end.Text, end.Label = "...", span
	}
	row.Nodes = append(row.Nodes, end)
	return row
}

// elementRows draws what the nodes have besides their levels.
func (l *List[S, M]) elementRows(shown []node, text func(S, M) (score, member string)) []layout.Row {
	if len(shown) == 0 {
		return nil
	}
	backward := []layout.Node{draw.Caption("nil ")}
	scores, members, ranks := []layout.Node{{}}, []layout.Node{{}}, []layout.Node{{}}
	for i, n := range shown {
		name := draw.Nth("rank", i)
		score, member := text(l.nodes.element(n))
		backward = append(backward, layout.Node{Name: name + " backward", Text: "BW", Arrow: layout.Backward})
		scores = append(scores, layout.Node{Name: name + " score", Text: score, Bare: true})
		members = append(members, layout.Node{Name: name + " member", Text: member, Bare: true})
		ranks = append(ranks, draw.Caption(strconv.Itoa(i)))
	}
	hidden := l.len - len(shown)
	if hidden > 0 {
		backward = append(backward, draw.More(hidden, layout.Backward))
	}
	return []layout.Row{
		{Label: "backward", Nodes: backward}, {Label: "score", Nodes: scores},
		{Label: "member", Nodes: members}, {Label: "rank", Nodes: ranks},
	}
}
