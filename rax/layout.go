package rax

import (
	"fmt"
	"math"
	"slices"

	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/layout"
)

// How much of a large tree is drawn.
const (
	shownNodes    = 40
	shownChildren = 10
	shownDepth    = 18 // enough for any keys of 16 bytes, as a stream's are
)

// Layout draws the nodes, starting with those of the smallest key, in time
// proportional to the keys that it shows. A compressed node, which has several bytes
// and one child, is labelled "run". A branch has one child for each of its bytes.
//
// A node is named by the path to it, quoted as by redis-cli: `node ""` is the
// root, and `node "st"` is where those bytes lead. text returns the label of a node
// that is a key. If text is nil, strings and bytes
// are quoted and other values are printed by package fmt.
func (t *Tree[V]) Layout(text func(key []byte, v V) string) layout.Diagram {
	if text == nil {
		text = func(key []byte, v V) string { return draw.Short(key, 2*draw.InNode) + ": " + draw.Value(v) }
	}
	return t.nodes.layout(t.Len(), func(key []byte, s slot) string {
		v, _ := t.value(key, s)
		return text(slices.Clone(key), v)
	})
}

func (t *nodes) layout(keys int, text func([]byte, slot) string) layout.Diagram {
	s := sketch{tree: t, text: text}
	d := layout.Diagram{
		Title: fmt.Sprintf("rax: %s in %s", draw.Count(keys, "key"), draw.Count(t.count(), "node")),
		Tree:  []layout.Node{s.node(t.root.get(), nil, 0)},
		Notes: []string{"A run has one child. A branch has one child for each of its bytes. A key is the bytes on the way to its node."},
	}
	hidden := t.count() - s.nodes
	if hidden > 0 {
		d.Notes = append(d.Notes, fmt.Sprintf("Left out: %s in %s.", draw.Count(keys-s.keys, "key"), draw.Count(hidden, "node")))
	}
	return d
}

// A sketch is a drawing in progress.
type sketch struct {
	tree        *nodes
	text        func([]byte, slot) string
	nodes, keys int // drawn so far
}

func (s *sketch) node(r ref, path []byte, depth int) layout.Node {
	n := s.tree.node(r)
	h := n.header()
	drawn := layout.Node{Name: "node " + draw.Quote(path, math.MaxInt), Text: "leaf"}
	if h.isRun() {
		drawn.Text = "run " + draw.Quote(n.text(), draw.InField+len(`""`))
	} else if h.degree() > 0 {
		drawn.Text = "branch " + draw.Quote(n.text(), 2*draw.InNode)
	}
	s.nodes++
	if slot := s.tree.slot(r); slot != noSlot {
		drawn.Text += ", key " + s.text(path, slot)
		s.keys++
	}
	for i := range h.degree() {
		if i == shownChildren || s.nodes == shownNodes || depth == shownDepth {
			drawn.Children = append(drawn.Children, draw.More(h.degree()-i, layout.Forward))
			break
		}
		child := s.node(n.link(i).get(), slices.Concat(path, n.edge(i)), depth+1)
		if !h.isRun() {
			quoted := draw.Quote(n.edge(i), draw.InNode)
			child.Label = quoted[1 : len(quoted)-1]
		}
		drawn.Children = append(drawn.Children, child)
	}
	return drawn
}
