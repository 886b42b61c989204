package layout

import (
	"slices"
	"strconv"
	"strings"
)

// String renders d as lines of printable ASCII, none over 100 columns, in time
// proportional to the result. A marked field, title or note has > before it, and a
// marked node has ^ beneath it.
func (d Diagram) String() string { return d.text(false) }

// ANSI is [Diagram.String] in colour, for a terminal.
func (d Diagram) ANSI() string { return d.text(true) }

func (d Diagram) text(colour bool) string {
	var b strings.Builder
	for i, part := range d.quoted(true).flatten() {
		if i > 0 {
			b.WriteByte('\n')
		}
		for _, l := range part.lines() {
			l.writeTo(&b, colour)
		}
	}
	return b.String()
}

func (d Diagram) lines() []line {
	lines := slices.Concat(paragraph(d.Title, styleTitle, d.TitleMarked), fieldLines(d.Fields), rowLines(d.Rows))
	for _, root := range d.Tree {
		lines = append(lines, treeLines(root, "  ", "")...)
	}
	for _, note := range d.Notes {
		lines = append(lines, paragraph(note, stylePlain, d.NotesMarked)...)
	}
	return lines
}

func paragraph(text string, s style, marked bool) (lines []line) {
	if marked {
		text, s = "> "+text, styleMark
	}
	for _, text := range wrap(text, width) {
		lines = append(lines, line{}.put(0, text, s))
	}
	return lines
}

// fieldLines returns a table of offset, hex, name and meaning.
func fieldLines(fields []Field) []line {
	if len(fields) == 0 {
		return nil
	}
	const gap, maxName = 2, 34
	offsets, hexes, names := len("offset"), len("hex"), len("field")
	for _, f := range fields {
		offsets, names = max(offsets, len(strconv.Itoa(f.Offset))), max(names, len(clip(f.Name, maxName)))
		for _, text := range f.hexLines() {
			hexes = max(hexes, len(text))
		}
	}
	hexAt := gap + offsets + gap
	nameAt := hexAt + hexes + gap
	valueAt := nameAt + names + gap

	lines := []line{line{}.put(hexAt-gap-len("offset"), "offset", styleFaint).put(hexAt, "hex", styleFaint).
		put(nameAt, "field", styleFaint).put(valueAt, "meaning", styleFaint)}
	for _, f := range fields {
		var block []line
		column := func(at int, s style, texts ...string) {
			for i, text := range texts {
				if i == len(block) {
					block = append(block, nil)
				}
				block[i] = block[i].put(at, text, s.unless(f.Marked))
			}
		}
		if f.Marked {
			column(0, styleMark, ">")
		}
		offset := strconv.Itoa(f.Offset)
		column(hexAt-gap-len(offset), styleFaint, offset)
		column(hexAt, styleData, f.hexLines()...)
		column(nameAt, stylePlain, wrap(f.Name, names)...)
		column(valueAt, stylePlain, wrap(f.Value, max(width-valueAt, 1))...)
		lines = append(lines, block...)
	}
	return lines
}

// treeLines draws n after the prefix lead, and its children beneath it. rail is the
// children's prefix, which has a vertical bar for each link to a later node.
func treeLines(n Node, lead, rail string) []line {
	// Drop the start of a very long prefix, so that the node stays on the screen.
	lead = lead[max(len(lead)-width*2/3, 0):]
	l := line{}.put(0, lead, styleFaint).putNode(len(lead), n, width-len(lead))
	lines := l.withCarets()
	for i, child := range n.Children {
		corner, below := "+", "|"
		if i == len(n.Children)-1 {
			corner, below = "`", " "
		}
		link := "-" + clip(child.Label, maxLabel) + "->"
		lines = append(lines, treeLines(child, "   "+rail+corner+link, rail+below+strings.Repeat(" ", len(link)+1))...)
	}
	return lines
}
