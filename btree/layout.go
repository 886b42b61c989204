package btree

import (
	"fmt"

	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/layout"
)

// Layout draws the nodes from the root down, with the count and the anchor of
// each child. A child's anchor is its greatest element. Of a long node it draws
// only the first and the last entries, so a large tree gives a short picture.
//
// The root is named "root", its children "child 0" and so on, their children
// "child 0 0", and an element "rank 0". text gives what to write for an element;
// if it is nil, strings and bytes are quoted and other scores and members are
// printed by package fmt.
func (t *Tree[S, M]) Layout(text func(S, M) (score, member string)) layout.Diagram {
	return t.LayoutWith(layout.Options{}, draw.Describer(text))
}

// LayoutWith is [Tree.Layout] with options. describe gives the text, data and key of a
// score and a member, and may be nil.
func (t *Tree[S, M]) LayoutWith(o layout.Options, describe func(S, M) (score, member layout.Node)) layout.Diagram {
	t.checkMade()
	if describe == nil {
		describe = func(score S, member M) (layout.Node, layout.Node) { return draw.Element(score), draw.Element(member) }
	}
	pic := picture{options: o, ends: draw.Ends{First: 1, Last: 1}}
	if t.height == 1 {
		pic.ends = draw.Entries
	}
	root := pic.subtree(view(t.root, describe), "child", 0, t.height)
	root.Name = "root"
	return layout.Diagram{
		Title: fmt.Sprintf("btree: %s on %s", draw.Count(t.len, "element"), draw.Count(t.height, "level")),
		Tree:  []layout.Node{root},
		Notes: []string{
			"The number on a link is the count of elements below it. An anchor is the greatest of them.",
		},
	}
}

// Layout draws the map as [Tree.Layout] draws a tree. text gives what to write for an
// entry, and may be nil.
func (m *Map[K, V]) Layout(text func(K, V) (key, value string)) layout.Diagram {
	return m.LayoutWith(layout.Options{}, draw.Describer(text))
}

// LayoutWith draws the map as [Tree.LayoutWith] draws a tree.
func (m *Map[K, V]) LayoutWith(o layout.Options, describe func(K, V) (key, value layout.Node)) layout.Diagram {
	tree := m.tree
	if tree.root == nil {
		tree.reset()
	}
	return tree.LayoutWith(o, describe)
}

// A nodeView is what a drawing needs of a node, without its type parameters.
type nodeView struct {
	n           int
	entry       func(i int) (score, member layout.Node)
	countBefore func(i int) int
	child       func(i int) (child nodeView, count int)
}

func view[S, M any](x *node[S, M], describe func(S, M) (score, member layout.Node)) nodeView {
	return nodeView{
		n:           x.n,
		entry:       func(i int) (layout.Node, layout.Node) { return describe(x.entry(i)) },
		countBefore: x.countBefore,
		child:       func(i int) (nodeView, int) { return view(x.children[i], describe), int(x.counts[i]) },
	}
}

// A picture holds the choices that apply to every node of a drawing.
type picture struct {
	options layout.Options
	ends    draw.Ends
}

// subtree draws x, whose first element has the given rank. A leaf has a height of 1.
func (pic picture) subtree(x nodeView, name string, rank, height int) layout.Node {
	box := layout.Node{Name: name, Text: fmt.Sprintf("inner %d/%d", x.n, fanout), Role: layout.RoleLink}
	box.ID = layout.ID{List: draw.Nth("height", height), Index: rank}
	if height == 1 {
		box.Text = fmt.Sprintf("leaf %d/%d", x.n, fanout)
	}
	w := draw.NewWindow(pic.options, name, x.n, pic.ends)
	w.Each(func(i int) {
		score, member := x.entry(i)
		child, first := score, rank+x.countBefore(i)
		if member.Text != "" {
			child = draw.Join(score, " ", member)
		}
		if height == 1 {
			child.Name, child.Bare, child.Attached = draw.Nth("rank", first), true, true
			child.ID = layout.ID{Key: "btree " + draw.Scored(score, member)}
		} else {
			below, count := x.child(i)
			child = draw.Join(pic.subtree(below, draw.Nth(name, i), first, height-1), ", anchor ", child)
			child.Label = fmt.Sprint(count)
			child.State += child.Label
		}
		child.At = w.At(i)
		box.Children = append(box.Children, child)
	}, func(gap layout.Span) {
		box.Children = append(box.Children, draw.More(gap, 0))
	})
	return box
}
