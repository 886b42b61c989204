package layout

import "strings"

// A Diagram is a picture of bytes or nodes. Its pieces are drawn in the order
// below, and any may be empty. It is plain data, which a caller may edit and
// combine. Concurrent reads are safe.
//
// Its strings may hold any bytes: text and DOT escape all but printable ASCII, and
// SVG escapes all but printable characters.
type Diagram struct {
	Title  string
	Fields []Field // a run of bytes
	Rows   []Row   // chains of nodes, lined up in columns
	Tree   []Node  // the roots of trees
	Notes  []string
	Parts  []Diagram // further pictures, such as what a pointer leads to

	Name string // the Of of a Span of its bytes; it is not drawn
	At   Span   // what must be open for it to be drawn

	TitleMarked, NotesMarked bool
}

// A Field is a range of bytes with one meaning. In a description of a format, each
// field starts where the previous field ends, and no field is empty.
type Field struct {
	Offset, Size int
	Bytes        []byte // a copy of the first few bytes; empty if the bytes are left out
	Name         string // such as "entry 3 encoding"
	Value        string // what the bytes mean
	Marked       bool

	Role  Role
	Owner string  // the start of Name that it shares with its neighbours, such as "entry 3"
	Data  []Datum // the raw bytes that Value mentions
	ID    ID
	State string // differs between two pictures if the field has changed
}

// A Row is a line of nodes. The nodes of all rows line up by index. A node with
// no text leaves its column free, and an arrow passes through it.
type Row struct {
	Label string
	Nodes []Node
}

// A Node is a box, and the link that joins it to the node before it in its row,
// or to its parent.
type Node struct {
	Name     string // for [Diagram.Mark]; it is not drawn
	Text     string
	Bare     bool // drawn without a box, as a caption or a count of omitted nodes is
	Marked   bool
	Arrow    Arrow  // in a row; a tree's links always lead to the child
	Label    string // the text on the link
	Children []Node // in a tree

	Role     Role
	Attached bool    // an image draws this Bare node as a cell of the node above it, or of its parent
	Data     []Datum // the raw bytes that Text mentions
	Target   Target
	ID       ID
	State    string // differs between two pictures if the node has changed; if it is empty, Text does
	At       Span   // its place in its sequence
	Opens    Span   // what is left out in its place, or behind it
}

// An Arrow says which way a link leads. The zero Arrow is no link.
type Arrow uint8

// The arrows.
const (
	Forward Arrow = 1 << iota
	Backward
	Both = Forward | Backward
)

// Options say how much of a long sequence of entries is described. With the zero
// Options, only the first and last entries are, and a field named "left out" counts
// the others.
type Options struct {
	_ [0]func() // not comparable, so that it can gain any field

	All   bool // leave nothing out
	Focus int  // do not leave out the entry that holds this offset

	// Open lists more to show: the Opens of a node, or some bytes. A field is split around
	// bytes that start inside it.
	Open []Span
}

// Mark marks each field and node, in d and its parts, whose name begins with
// the given words: "entry 3" marks "entry 3 encoding" and not "entry 30". It
// reports whether any name matched, and takes time proportional to the diagram's
// size. Copies of d share its marks.
func (d Diagram) Mark(name string) (found bool) {
	mark := func(candidate string, marked *bool) {
		if candidate != "" && strings.HasPrefix(candidate+" ", name+" ") {
			*marked, found = true, true
		}
	}
	var markNodes func([]Node)
	markNodes = func(nodes []Node) {
		for i := range nodes {
			mark(nodes[i].Name, &nodes[i].Marked)
			markNodes(nodes[i].Children)
		}
	}
	for _, part := range d.flatten() {
		for i := range part.Fields {
			mark(part.Fields[i].Name, &part.Fields[i].Marked)
		}
		for _, row := range part.Rows {
			markNodes(row.Nodes)
		}
		markNodes(part.Tree)
	}
	return found
}

// flatten lists d and its parts in the order of drawing. It skips empty diagrams.
func (d Diagram) flatten() (all []Diagram) {
	if len(d.Title)+len(d.Fields)+len(d.Rows)+len(d.Tree)+len(d.Notes) > 0 {
		all = append(all, d)
	}
	for _, part := range d.Parts {
		all = append(all, part.flatten()...)
	}
	return all
}

func columnCount(rows []Row) (n int) {
	for _, row := range rows {
		n = max(n, len(row.Nodes))
	}
	return n
}
