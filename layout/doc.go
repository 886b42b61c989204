// Package layout draws data structures, as text for a terminal, as an SVG image, or
// as DOT for Graphviz.
//
// This package does not know any structure. Each structure has a method Layout,
// which describes its current contents as a [Diagram]:
//
//	fmt.Print(set.Layout())
//
// Drawing changes nothing, and a diagram shares no memory with its structure. A
// large structure is shortened, with a count of what is left out.
//
// # Three shapes
//
// Bytes are a table of fields. Each byte belongs to exactly one field:
//
//	offset  hex          field     meaning
//	     0  02 00 00 00  width     2 bytes a member
//	     4  01 00 00 00  count     1 member
//	     8  05 00        member 0  5
//
// Lists, hash tables and skiplists are rows of nodes that line up in columns.
// Rows that are too long for the screen are continued beneath:
//
//	level 2  [head]------2----->[b]
//	level 1  [head]-1->[a]--1-->[b]
//
// A tree has a line for each node:
//
//	[branch "ao"]
//	 +-a->[leaf]
//	 `-o->[leaf]
//
// # Images
//
// [Diagram.SVG] draws bytes as cells and links as arrows. The [Role] of a field or
// node decides its colour, so a colour means the same in every image:
//
//	blue    a size or a count
//	violet  a type or an encoding
//	amber   a link or a bucket
//	grey    bookkeeping
//	white   unused or left out
//	green   data
//
// A node with a [Target] has an arrow to another diagram.
//
// # Long data
//
// A key or an element is kept as raw bytes, in a [Datum]. Of a long one, a picture shows
// the start, and the places where it differs from the others. An image shows the whole
// to a reader who points at it.
//
// Each structure that can be shortened has a method LayoutWith, whose [Options] open
// what is left out. In an image, whatever can be opened has the class "opens", and a
// [Span] for the options in the attributes data-of, data-from and data-to.
//
// # Marks
//
// Fields and nodes have names, which each Layout method lists. [Diagram.Mark]
// finds them by name, to show the path of a search or what an edit changed. A name
// gives a position. To follow a thing from one picture to the next, use its [ID].
package layout
