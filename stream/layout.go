package stream

import (
	"fmt"
	"math"

	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/layout"
	"github.com/redisds/redisds/listpack"
)

// Layout draws the tree of nodes, the bytes of the first node, and the first few
// groups. It takes time proportional to the size of the first node. The bytes have
// the names that [Node.Fields] lists.
func (s *Stream) Layout() layout.Diagram { return s.LayoutWith(layout.Options{}) }

// LayoutWith is [Stream.Layout] with options.
func (s *Stream) LayoutWith(o layout.Options) layout.Diagram {
	d := layout.Diagram{
		Title: fmt.Sprintf("stream: %s in %s", draw.Count(s.length, "entry"), draw.Count(tree(&s.nodes).Len(), "node")),
		Notes: []string{fmt.Sprintf("Last ID %v, greatest deleted ID %v, %d ever added.", s.lastID, s.maxDeletedID, s.entriesAdded)},
	}
	if tree(&s.nodes).Len() > 0 {
		d.Parts = s.nodeParts(o)
	}
	if tree(&s.groups).Len() > 0 {
		groups := layout.Diagram{Title: draw.Count(tree(&s.groups).Len(), "consumer group")}
		groups.Tree = firstFew(o, "groups", tree(&s.groups).Len(), tree(&s.groups).All(), groupNode)
		d.Parts = append(d.Parts, groups)
	}
	return d
}

// nodeParts draws the tree of nodes, and then the bytes of the first node and of those that are open.
func (s *Stream) nodeParts(o layout.Options) []layout.Diagram {
	nameOf := func(key []byte) string { return "node " + idOf(key).String() }
	parts := []layout.Diagram{{}}
	for key, list := range tree(&s.nodes).All() {
		which, name := "the node ", nameOf(key)
		if len(parts) == 1 {
			which = "the first node, "
		} else if !draw.Opens(o, name) {
			continue
		}
		n := Node{idOf(key), list.Bytes()}
		parts = append(parts, layout.Diagram{
			Name:   name,
			Title:  fmt.Sprintf("%s%v: a listpack of %d bytes", which, n.Master, len(n.Data)),
			Fields: n.Fields(draw.Within(o, name, 0)),
		})
		if !o.All && len(o.Open) == 0 {
			break
		}
	}
	parts[1].Notes = []string{"Each field between count and end is a whole listpack entry: encoding, data and back-length."}
	parts[0] = tree(&s.nodes).LayoutWith(o, func(key []byte, list *listpack.List) layout.Node {
		live, _ := node{list: list}.counts()
		leaf := layout.Node{Text: fmt.Sprintf("%v: %s", idOf(key), draw.Count(live, "entry"))}
		if nameOf(key) == parts[1].Name {
			leaf.Target = layout.TargetNextPart
		} else if !draw.Opens(o, nameOf(key)) {
			leaf.Opens = layout.Span{Of: nameOf(key), To: 1}
		}
		return leaf
	})
	parts[0].Title = "the stream's nodes, by the 16 bytes of their master IDs, in a " + parts[0].Title
	return parts
}

// firstFew draws the first of the n values in a tree and those that are open, and counts the
// rest. of names the sequence. drawOne gets a name for the sequence of the value's children.
//
//go:noinline
func firstFew[V any](o layout.Options, of string, n int, all func(func([]byte, V) bool), drawOne func(o layout.Options, of string, key []byte, v V) layout.Node) (nodes []layout.Node) {
	w := draw.NewWindow(o, of, n, draw.Ends{First: 3})
	var keys []string
	var values []V
	for key, v := range all {
		if len(keys) == w.End() {
			break
		}
		keys, values = append(keys, string(key)), append(values, v)
	}
	w.Each(func(i int) {
		name := of + " " + draw.Quote(keys[i], math.MaxInt)
		node := drawOne(o, name, []byte(keys[i]), values[i])
		node.ID, node.At = layout.ID{Key: name}, w.At(i)
		nodes = append(nodes, node)
	}, func(gap layout.Span) {
		nodes = append(nodes, draw.More(gap, layout.Forward))
	})
	return nodes
}

func groupNode(o layout.Options, of string, name []byte, g *Group) layout.Node {
	pendingNode := func(_ layout.Options, _ string, key []byte, _ struct{}) layout.Node {
		d, _ := tree(&g.pending).Get(key)
		return layout.Node{Text: fmt.Sprintf("%v, %s", idOf(key), draw.Count(uint64(d.count), "delivery"))}
	}
	consumerNode := func(o layout.Options, of string, name []byte, c *consumer) layout.Node {
		n := namedNode("consumer", name, fmt.Sprintf("%d pending", tree(&c.pending).Len()))
		n.Children = firstFew(o, of, tree(&c.pending).Len(), tree(&c.pending).All(), pendingNode)
		return n
	}
	n := namedNode("group", name, fmt.Sprintf("delivered up to %v, %d pending", g.lastID, tree(&g.pending).Len()))
	n.Name = "group " + draw.Quote(name, draw.InNode)
	n.Children = firstFew(o, of, tree(&g.consumers).Len(), tree(&g.consumers).All(), consumerNode)
	return n
}

func namedNode(noun string, name []byte, about string) layout.Node {
	return draw.Join(draw.Join(draw.Words(noun), " ", draw.Data(name, draw.InNode)), ": ", draw.Words(about))
}

// Fields describes each byte of n.Data, in O(n). The result shares no memory with
// n. Each entry of the listpack is one field, named as in the package comment:
// "master live", "record 0 flags", "record 0 value 1".
//
// A damaged node is described as a plain listpack, by [listpack.Fields]. [Assemble]
// returns an error that names the damage.
func (n Node) Fields(o layout.Options) []layout.Field {
	parsed, _, err := parseNode(n)
	if err != nil {
		return listpack.Fields(n.Data, o)
	}
	pieces := listpack.Fields(n.Data, layout.Options{All: true})
	d := describer{Sheet: draw.NewSheet(n.Data, o), at: parsed.list.Seek(0)}
	for _, f := range pieces {
		if f.Role == layout.RoleLink { // the back-length, which ends an entry
			d.ends = append(d.ends, f.Offset+f.Size)
		}
	}
	d.Nest(pieces[:2]) // the size and the count
	d.master(parsed)
	live, deleted := parsed.counts()
	records := parsed.scanner(false)
	for i := 0; records.scan(); i++ {
		d.record(&records.record, i, live+deleted)
	}
	d.Leave()
	d.Nest(pieces[len(pieces)-1:])
	return d.Finish()
}

// A describer names the elements of a valid node, in order.
type describer struct {
	*draw.Sheet
	at   listpack.Cursor // at the next element
	ends []int           // the end offsets of the next element and all later elements
}

// element adds a field for the next element. Its meaning is the element's value and
// then the text follows.
func (d *describer) element(role layout.Role, piece, follows string) {
	size := d.ends[0] - d.Offset()
	if text, ok := d.at.Value().Bytes(); ok {
		datum := d.Datum(text)
		d.Add(size, role, piece, datum.Quote()+follows, datum)
	} else {
		d.Add(size, role, piece, d.at.Value().String()+follows)
	}
	d.pass(1)
}

// pass moves past the given number of elements.
func (d *describer) pass(elements int) {
	d.at.Skip(elements)
	d.ends = d.ends[elements:]
}

// shown reports whether item i of n is to be described. An item is a name, a field or
// a record, and takes the given number of elements. If the item is left out, shown
// also moves past its elements.
func (d *describer) shown(noun string, ends draw.Ends, i, n, elements int) bool {
	end := d.ends[elements-1]
	if ends.Show(i, n) || d.Wants(d.Offset(), end) {
		return true
	}
	d.Skip(end-d.Offset(), noun)
	d.pass(elements)
	return false
}

var (
	shownRecords = draw.Ends{First: 3, Last: 1}
	shownFields  = draw.Ends{First: 4, Last: 2}
)

func (d *describer) master(n node) {
	d.element(layout.RoleSize, "master live", " not deleted")
	d.element(layout.RoleSize, "master deleted", " deleted")
	d.element(layout.RoleSize, "master names", " to follow, for records to share")
	_, count := n.masterNames()
	for i := range count {
		if d.shown("name", shownFields, i, count, 1) {
			d.element(layout.RoleData, draw.Nth("master name", i), "")
		}
	}
	d.element(layout.RoleBookkeeping, "master end", ", which stops a backward walk")
}

func (d *describer) record(r *record, i, n int) {
	// There are flags, ms, seq and elements, and perhaps a count of fields.
	if !d.shown("record", shownRecords, i, n, 3+r.stride()+r.elements()) {
		return
	}
	d.Enter(draw.Nth("record", i), layout.ID{Key: "record " + r.id.String()})
	ownNames, flags := r.flags&flagMasterNames == 0, ": has the master's names"
	if ownNames {
		flags = ": has names of its own"
	}
	if r.deleted() {
		flags += ", and is deleted"
	}
	d.element(layout.RoleKind, "flags", flags)
	d.element(layout.RoleData, "ms", " from the master ID's")
	d.element(layout.RoleData, "seq", fmt.Sprintf(" from the master ID's: ID %v", r.id))
	if ownNames {
		d.element(layout.RoleSize, "fields", " to follow")
	}
	for f := range r.count {
		if d.shown("field", shownFields, f, r.count, r.stride()) {
			if ownNames {
				d.element(layout.RoleData, draw.Nth("name", f), "")
			}
			d.element(layout.RoleData, draw.Nth("value", f), "")
		}
	}
	d.element(layout.RoleLink, "elements", " back to the flags")
}
