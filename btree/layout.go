package btree

import (
	"fmt"
	"strings"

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
	t.checkMade()
	if text == nil {
		text = func(score S, member M) (string, string) { return draw.Value(score), draw.Value(member) }
	}
	pic := picture[S, M]{text: text, ends: draw.Ends{First: 1, Last: 1}}
	if t.height == 1 {
		pic.ends = draw.Entries
	}
	root := pic.subtree(t.root, "child", 0)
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
	tree := m.tree
	if tree.root == nil {
		tree.reset()
	}
	return tree.Layout(text)
}

// A picture holds the choices that apply to every node of a drawing.
type picture[S, M any] struct {
	text func(S, M) (score, member string)
	ends draw.Ends
}

// subtree draws x, whose first element has the given rank.
func (pic picture[S, M]) subtree(x *node[S, M], name string, rank int) layout.Node {
	box := layout.Node{Name: name, Text: fmt.Sprintf("inner %d/%d", x.n, fanout)}
	if x.isLeaf() {
		box.Text = fmt.Sprintf("leaf %d/%d", x.n, fanout)
	}
	hidden := 0
	for i := range x.n {
		if !pic.ends.Show(i, x.n) {
			hidden++
			continue
		}
		if hidden > 0 {
			box.Children = append(box.Children, draw.More(hidden, 0))
			hidden = 0
		}
		score, member := pic.text(x.entry(i))
		element := strings.TrimSuffix(score+" "+member, " ")
		first := rank + x.countBefore(i)
		child := layout.Node{Name: draw.Nth("rank", first), Text: element, Bare: true}
		if !x.isLeaf() {
			child = pic.subtree(x.children[i], draw.Nth(name, i), first)
			child.Label = fmt.Sprint(x.counts[i])
			child.Text += ", anchor " + element
		}
		box.Children = append(box.Children, child)
	}
	return box
}
