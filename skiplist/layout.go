package skiplist

import (
	"fmt"
	"slices"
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
	return l.LayoutWith(layout.Options{}, draw.Describer(text))
}

// LayoutWith is [List.Layout] with options, in time proportional to the last rank that
// it shows. describe gives the text, data and key of a score and a member, and may be nil.
func (l *List[S, M]) LayoutWith(o layout.Options, describe func(S, M) (score, member layout.Node)) layout.Diagram {
	l.checkMade()
	if describe == nil {
		describe = func(score S, member M) (layout.Node, layout.Node) { return draw.Element(score), draw.Element(member) }
	}
	pic := picture{
		len: l.len, levels: make([]lane, l.Height()),
		height:   func(n node) int { return l.nodes.height(n) },
		describe: func(n node) (layout.Node, layout.Node) { return describe(l.nodes.element(n)) },
		link: func(n node, level int) (node, int) {
			to := l.nodes.link(n, level)
			return to.next, int(to.span)
		},
	}
	return pic.diagram(o)
}

// A picture is a drawing in progress. It reads the list without its type parameters.
type picture struct {
	len      int
	height   func(n node) int
	link     func(n node, level int) (next node, span int)
	describe func(n node) (score, member layout.Node)

	levels                           []lane
	backward, scores, members, ranks []layout.Node
}

// A lane is the row of one level, and the last link that the drawing has passed on it.
type lane struct {
	nodes []layout.Node
	next  node
	span  int
}

func (pic *picture) diagram(o layout.Options) layout.Diagram {
	const whole, first = 16, 5
	w := draw.NewWindow(o, "ranks", pic.len, draw.Ends{First: first})
	if pic.len <= whole {
		w.Show(0, whole)
	}
	for i := range pic.levels {
		pic.levels[i].nodes = []layout.Node{{Name: draw.Nth("head level", i+1), Text: "head", Role: layout.RoleLink, Arrow: layout.Forward}}
		pic.levels[i].next, pic.levels[i].span = pic.link(head, i)
	}
	pic.addBase(draw.Caption("nil "), layout.Node{}, layout.Node{}, layout.Node{})
	previous := head
	w.Each(func(rank int) {
		n := pic.levels[0].next
		pic.addTower(n, previous, w.At(rank))
		previous = n
	}, func(gap layout.Span) {
		pic.addBase(draw.More(gap, layout.Backward), layout.Node{}, layout.Node{}, layout.Node{})
		if gap.To < pic.len {
			previous = pic.skip(gap.Len())
		}
	})
	d := layout.Diagram{
		Title: fmt.Sprintf("skiplist: %s on %s", draw.Count(pic.len, "element"), draw.Count(len(pic.levels), "level")),
		Notes: []string{"Each column is a node. The number on a link is its span: how many nodes it advances by."},
	}
	for i, lane := range slices.Backward(pic.levels) {
		end := layout.Node{Text: "nil", Bare: true, Arrow: layout.Forward}
		if lane.next != head {
			end = lane.dots()
		}
		d.Rows = append(d.Rows, layout.Row{Label: draw.Nth("level", i+1), Nodes: append(lane.nodes, end)})
	}
	if pic.len > 0 {
		d.Rows = append(d.Rows,
			layout.Row{Label: "backward", Nodes: pic.backward}, layout.Row{Label: "score", Nodes: pic.scores},
			layout.Row{Label: "member", Nodes: pic.members}, layout.Row{Label: "rank", Nodes: pic.ranks})
	}
	return d
}

// dots returns the end of a link to a node that is left out.
func (l lane) dots() layout.Node {
	return layout.Node{Text: "...", Bare: true, Arrow: layout.Forward, Label: strconv.Itoa(l.span)}
}

// addBase adds what a column has beneath its levels.
func (pic *picture) addBase(backward, score, member, rank layout.Node) {
	pic.backward, pic.scores = append(pic.backward, backward), append(pic.scores, score)
	pic.members, pic.ranks = append(pic.members, member), append(pic.ranks, rank)
}

// addTower adds the column of n. Each level is drawn with the link that leads to it.
func (pic *picture) addTower(n, previous node, at layout.Span) {
	score, member := pic.describe(n)
	name, key := draw.Nth("rank", at.From), "skiplist "+draw.Scored(score, member)
	piece := func(cell layout.Node, piece string) layout.Node {
		cell.Name, cell.ID, cell.At = name+" "+piece, layout.ID{Key: key, Piece: piece}, at
		return cell
	}
	for i := range pic.levels {
		lane, cell := &pic.levels[i], layout.Node{}
		if i < pic.height(n) {
			span := strconv.Itoa(lane.span)
			cell = layout.Node{Text: "L" + strconv.Itoa(i+1), Role: layout.RoleLink, Arrow: layout.Forward, Label: span, State: span}
			cell = piece(cell, draw.Nth("level", i+1))
			lane.next, lane.span = pic.link(n, i)
		}
		lane.nodes = append(lane.nodes, cell)
	}
	backward := layout.Node{Text: "BW", Role: layout.RoleLink, Arrow: layout.Backward}
	if previous != head {
		backward.State = draw.Scored(pic.describe(previous))
	}
	score.Bare, score.Attached, member.Bare, member.Attached = true, true, true, true
	pic.addBase(piece(backward, "backward"), piece(score, "score"), piece(member, "member"), draw.Caption(strconv.Itoa(at.From)))
}

// skip adds one column for the next count nodes, and returns the last of them.
func (pic *picture) skip(count int) (n node) {
	column := make([]layout.Node, len(pic.levels))
	for range count {
		n = pic.levels[0].next
		for i := range pic.height(n) {
			if column[i].Text == "" {
				column[i] = pic.levels[i].dots()
			}
			pic.levels[i].next, pic.levels[i].span = pic.link(n, i)
		}
	}
	for i, cell := range column {
		pic.levels[i].nodes = append(pic.levels[i].nodes, cell)
	}
	return n
}
