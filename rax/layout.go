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
		return t.LayoutWith(layout.Options{}, nil)
	}
	return t.LayoutWith(layout.Options{}, func(key []byte, v V) layout.Node { return draw.Words(text(key, v)) })
}

// LayoutWith is [Tree.Layout] with options. describe gives the text and data of a node
// that is a key, and its Target and Opens. It may be nil.
func (t *Tree[V]) LayoutWith(o layout.Options, describe func(key []byte, v V) layout.Node) layout.Diagram {
	if describe == nil {
		describe = func(key []byte, v V) layout.Node {
			return draw.Join(draw.Data(key, 2*draw.InNode), ": ", draw.Element(v))
		}
	}
	return t.nodes.layout(o, t.Len(), func(key []byte, s slot) layout.Node {
		v, _ := t.value(key, s)
		return describe(slices.Clone(key), v)
	})
}

func (t *nodes) layout(o layout.Options, keys int, describe func([]byte, slot) layout.Node) layout.Diagram {
	s := sketch{tree: t, options: o, describe: describe}
	d := layout.Diagram{
		Title: fmt.Sprintf("rax: %s in %s", draw.Count(keys, "key"), draw.Count(t.count(), "node")),
		Tree:  []layout.Node{s.node(t.root.get(), nil, 0, false)},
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
	options     layout.Options
	describe    func([]byte, slot) layout.Node
	nodes, keys int // drawn so far
	opened      int // of those nodes, the ones that the options asked for
}

// node draws a node and those below it. Below a node that was opened, a path goes on until it branches.
func (s *sketch) node(r ref, path []byte, depth int, opened bool) layout.Node {
	n := s.tree.node(r)
	h := n.header()
	drawn := draw.Words("leaf")
	if h.isRun() {
		drawn = draw.Join(draw.Words("run"), " ", draw.Data(n.text(), draw.InField+len(`""`)))
	} else if h.degree() > 0 {
		drawn = draw.Join(draw.Words("branch"), " ", draw.Data(n.text(), 2*draw.InNode))
	}
	drawn.Name, drawn.ID = "node "+draw.Quote(path, math.MaxInt), layout.ID{Key: "rax " + string(path)}
	if h.degree() > 0 {
		drawn.Role = layout.RoleLink
	}
	s.nodes++
	if slot := s.tree.slot(r); slot != noSlot {
		key := s.describe(path, slot)
		drawn = draw.Join(drawn, ", key ", key)
		drawn.Target, drawn.Opens = key.Target, key.Opens
		s.keys++
	}
	for i := range h.degree() {
		at := layout.Span{Of: drawn.Name, From: i, To: i + 1}
		usual := i < shownChildren && s.nodes-s.opened < shownNodes && depth < shownDepth
		asked := s.options.All || opened && h.degree() == 1 || slices.ContainsFunc(s.options.Open, at.Overlaps)
		if !usual && !asked {
			drawn.Children = leaveOut(drawn.Children, at)
			continue
		}
		if !usual {
			s.opened++
		}
		child := s.node(n.link(i).get(), slices.Concat(path, n.edge(i)), depth+1, asked)
		child.At = at
		if !h.isRun() {
			quoted := draw.Quote(n.edge(i), draw.InNode)
			child.Label = quoted[1 : len(quoted)-1]
		}
		drawn.Children = append(drawn.Children, child)
	}
	return drawn
}

// leaveOut counts one more child in the gap that ends children, or starts such a gap.
func leaveOut(children []layout.Node, at layout.Span) []layout.Node {
	last := len(children) - 1
	if last >= 0 && children[last].Role == layout.RoleLeftOut {
		at.From, children = children[last].Opens.From, children[:last]
	}
	return append(children, draw.More(at, layout.Forward))
}
