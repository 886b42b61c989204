package stream

import (
	"fmt"
	"strings"

	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/layout"
	"github.com/redisds/redisds/listpack"
)

// Layout draws the tree of nodes, the bytes of the first node, and the first few
// groups. It takes time proportional to the size of the first node. The bytes have
// the names that [Node.Fields] lists.
func (s *Stream) Layout() layout.Diagram {
	d := layout.Diagram{
		Title: fmt.Sprintf("stream: %s in %s", draw.Count(s.length, "entry"), draw.Count(tree(&s.nodes).Len(), "node")),
		Notes: []string{fmt.Sprintf("Last ID %v, greatest deleted ID %v, %d ever added.", s.lastID, s.maxDeletedID, s.entriesAdded)},
	}
	for key, list := range tree(&s.nodes).All() {
		index := tree(&s.nodes).Layout(func(key []byte, list *listpack.List) string {
			live, _ := node{list: list}.counts()
			return fmt.Sprintf("%v: %s", idOf(key), draw.Count(live, "entry"))
		})
		index.Title = "the stream's nodes, by the 16 bytes of their master IDs, in a " + index.Title
		leaf := &index.Tree[0]
		for len(leaf.Children) > 0 {
			leaf = &leaf.Children[0]
		}
		leaf.Name += " ptr" // an image then has an arrow from it to the next part
		first := Node{idOf(key), list.Bytes()}
		d.Parts = append(d.Parts, index, layout.Diagram{
			Title:  fmt.Sprintf("the first node, %v: a listpack of %d bytes", first.Master, len(first.Data)),
			Fields: first.Fields(layout.Options{}),
			Notes:  []string{"Each field between count and end is a whole listpack entry: encoding, data and back-length."},
		})
		break
	}
	if tree(&s.groups).Len() > 0 {
		groups := layout.Diagram{Title: draw.Count(tree(&s.groups).Len(), "consumer group")}
		groups.Tree = firstFew(tree(&s.groups).Len(), tree(&s.groups).All(), groupNode)
		d.Parts = append(d.Parts, groups)
	}
	return d
}

// firstFew draws the first of the n values in a tree, and counts the rest.
//
//go:noinline
func firstFew[V any](n int, all func(func([]byte, V) bool), drawOne func(key []byte, v V) layout.Node) (nodes []layout.Node) {
	const few = 3
	for key, v := range all {
		if len(nodes) == few {
			return append(nodes, draw.More(n-few, layout.Forward))
		}
		nodes = append(nodes, drawOne(key, v))
	}
	return nodes
}

func groupNode(name []byte, g *Group) layout.Node {
	title := "group " + draw.Short(name, draw.InNode)
	return layout.Node{
		Name: title,
		Text: fmt.Sprintf("%s: delivered up to %v, %d pending", title, g.lastID, tree(&g.pending).Len()),
		Children: firstFew(tree(&g.consumers).Len(), tree(&g.consumers).All(), func(name []byte, c *consumer) layout.Node {
			return layout.Node{
				Text: fmt.Sprintf("consumer %s: %d pending", draw.Short(name, draw.InNode), tree(&c.pending).Len()),
				Children: firstFew(tree(&c.pending).Len(), tree(&c.pending).All(), func(key []byte, _ struct{}) layout.Node {
					d, _ := tree(&g.pending).Get(key)
					return layout.Node{Text: fmt.Sprintf("%v, %s", idOf(key), draw.Count(uint64(d.count), "delivery"))}
				}),
			}
		}),
	}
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
		if strings.HasSuffix(f.Name, " back-length") {
			d.ends = append(d.ends, f.Offset+f.Size)
		}
	}
	d.Nest("", pieces[:2]) // the size and the count
	d.master(parsed)
	live, deleted := parsed.counts()
	records := parsed.scanner(false)
	for i := 0; records.scan(); i++ {
		d.record(&records.record, i, live+deleted)
	}
	d.Nest("", pieces[len(pieces)-1:])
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
func (d *describer) element(name, follows string) {
	value := d.at.Value().String()
	if text, ok := d.at.Value().Bytes(); ok {
		value = d.Quote(text)
	}
	d.Add(d.ends[0]-d.Offset(), name, value+follows)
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
	if d.All || ends.Show(i, n) || d.Offset() <= d.Focus && d.Focus < end {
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
	d.element("master live", " not deleted")
	d.element("master deleted", " deleted")
	d.element("master names", " to follow, for records to share")
	_, count := n.masterNames()
	for i := range count {
		if d.shown("name", shownFields, i, count, 1) {
			d.element(draw.Nth("master name", i), "")
		}
	}
	d.element("master end", ", which stops a backward walk")
}

func (d *describer) record(r *record, i, n int) {
	// There are flags, ms, seq and elements, and perhaps a count of fields.
	if !d.shown("record", shownRecords, i, n, 3+r.stride()+r.elements()) {
		return
	}
	name, ownNames, flags := draw.Nth("record", i), r.flags&flagMasterNames == 0, ": has the master's names"
	if ownNames {
		flags = ": has names of its own"
	}
	if r.deleted() {
		flags += ", and is deleted"
	}
	d.element(name+" flags", flags)
	d.element(name+" ms", " from the master ID's")
	d.element(name+" seq", fmt.Sprintf(" from the master ID's: ID %v", r.id))
	if ownNames {
		d.element(name+" fields", " to follow")
	}
	for f := range r.count {
		if d.shown("field", shownFields, f, r.count, r.stride()) {
			if ownNames {
				d.element(draw.Nth(name+" name", f), "")
			}
			d.element(draw.Nth(name+" value", f), "")
		}
	}
	d.element(name+" elements", " back to the flags")
}
