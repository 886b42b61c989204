package draw

import (
	"slices"
	"strings"

	"github.com/redisds/redisds/layout"
)

// A thing is the fields or nodes whose IDs differ only in their Piece, such as an entry of a
// listpack or a tower of a skiplist.
type thing struct {
	id       layout.ID
	pieces   []piece
	places   []layout.Span // what a picture must open to show it
	isBucket bool
	bucket   *thing // the bucket that holds it, if any
	partner  *thing // the same thing in the other picture
}

// A piece is one field or node of a thing.
type piece struct {
	id    layout.ID
	role  layout.Role
	state string
	bytes layout.Span // empty for a node
}

// content returns what tells t from the other things of its list. A field that is a
// link depends on the entry's neighbours, so it is left out.
func (t *thing) content() string {
	var b strings.Builder
	for _, p := range t.pieces {
		if p.role != layout.RoleLink || p.bytes.Len() == 0 {
			b.WriteString(p.state)
		}
	}
	return b.String()
}

// An inventory is all that a picture shows.
type inventory struct {
	things  []*thing // in the order of drawing
	nodes   map[layout.ID]*thing
	words   []string // titles and notes
	partial bool     // something is left out
}

func inventoryOf(d layout.Diagram) *inventory {
	v := &inventory{nodes: map[layout.ID]*thing{}}
	v.addDiagram(d)
	return v
}

func thingID(id layout.ID) layout.ID {
	id.Piece = ""
	return id
}

func (v *inventory) addDiagram(d layout.Diagram) {
	v.words = append(append(v.words, d.Title), d.Notes...)
	var t *thing
	for _, f := range d.Fields {
		v.partial = v.partial || f.Role == layout.RoleLeftOut
		if f.ID == (layout.ID{}) {
			continue
		}
		bytes := layout.Span{Of: d.Name, From: f.Offset, To: f.Offset + f.Size}
		if t == nil || t.id != thingID(f.ID) {
			t = &thing{id: thingID(f.ID), places: []layout.Span{bytes, d.At}}
			v.things = append(v.things, t)
		}
		t.pieces, t.places[0].To = append(t.pieces, piece{f.ID, f.Role, f.State, bytes}), bytes.To
	}
	for _, row := range d.Rows {
		var bucket *thing
		var places []layout.Span
		for _, n := range row.Nodes {
			t := v.addNode(n, places)
			if t != nil && t.isBucket {
				bucket, places = t, t.places
			} else if t != nil {
				t.bucket = bucket
			}
		}
	}
	v.addTree(d.Tree, nil)
	for _, part := range d.Parts {
		v.addDiagram(part)
	}
}

func (v *inventory) addTree(nodes []layout.Node, above []layout.Span) {
	for _, n := range nodes {
		v.addNode(n, above)
		v.addTree(n.Children, append(slices.Clip(above), n.At))
	}
}

// addNode returns the thing that n belongs to, or nil if it has no ID.
func (v *inventory) addNode(n layout.Node, above []layout.Span) *thing {
	v.partial = v.partial || n.Role == layout.RoleLeftOut
	if n.ID == (layout.ID{}) {
		return nil
	}
	id := thingID(n.ID)
	t := v.nodes[id]
	if t == nil {
		t = &thing{id: id, places: append(slices.Clip(above), n.At), isBucket: n.Role == layout.RoleBucket}
		v.nodes[id], v.things = t, append(v.things, t)
	}
	t.pieces = append(t.pieces, piece{id: n.ID, role: n.Role, state: State(n)})
	return t
}

// lists groups the things by their list. Each thing with a key is a list of its own.
func (v *inventory) lists() map[layout.ID][]*thing {
	lists := map[layout.ID][]*thing{}
	for _, t := range v.things {
		name := layout.ID{Key: t.id.Key, List: t.id.List}
		lists[name] = append(lists[name], t)
	}
	return lists
}

// pair gives a partner to each thing that is in both pictures.
func pair(before, after *inventory) {
	contents := func(list []*thing) (all []string) {
		for _, t := range list {
			all = append(all, t.content())
		}
		return all
	}
	lists := before.lists()
	for name, list := range after.lists() {
		old, partners := lists[name], []int{0}
		if len(old) == 0 {
			continue
		}
		if len(old) > 1 || len(list) > 1 {
			partners = align(contents(old), contents(list))
		}
		for j, i := range partners {
			if i >= 0 {
				list[j].partner, old[i].partner = old[i], list[j]
			}
		}
	}
}
