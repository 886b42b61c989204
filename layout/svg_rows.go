package layout

import "strings"

const (
	rowHeight   = 26
	boxPad      = 10 // between a box's side and its text
	boxInset    = 2  // above and below a box that is not part of a tower
	dotInset    = 4  // from a box's side to the start of an arrow inside it
	arrowLength = 22 // the shortest arrow
	maxColumns  = 64 // of the text of a node
)

// A grid is rows of nodes, and where each column is drawn.
type grid struct {
	rows         []Row
	left, widths []int
}

// rows draws rows of nodes, wrapped to about the given width. If hasParts is set and a
// link leads to the parts, it also returns where that link starts.
func (p *painter) rows(rows []Row, width int, hasParts bool) (f figure, pointer point) {
	for _, band := range wrapRows(rows, width) {
		drawn, start := p.band(band, hasParts)
		f.stack(drawn, gap)
		if start.x != 0 {
			pointer = point{start.x, start.y + f.height - drawn.height}
		}
	}
	return f, pointer
}

// band draws rows of nodes without wrapping them. Its results are those of rows.
func (p *painter) band(rows []Row, hasParts bool) (f figure, pointer point) {
	g := newGrid(rows)
	var links, outlines figure
	for r, row := range rows {
		y := r * rowHeight
		f.text(0, y+5, labelOf(row), "small")
		previous := -1
		for c, n := range row.Nodes {
			if n.Text == "" {
				continue
			}
			if hasParts && previous >= 0 && n.Target == TargetParts {
				pointer = point{g.left[previous] + g.widths[previous]/2, y + rowHeight/2}
				continue
			}
			f.place(annotate(p.cell(g, r, c, &outlines), n), 0, 0)
			if previous >= 0 && n.Arrow != 0 {
				g.link(&links, r, previous, c)
			}
			previous = c
		}
	}
	f.place(links, 0, 0)
	f.place(outlines, 0, 0)
	return f, pointer
}

func labelOf(row Row) string { return shorten(readable(row.Label), maxColumns) }

func faceOf(n Node) string { return shorten(readable(n.Text), maxColumns) }

// newGrid makes each column as wide as its widest node, and leaves room before it
// for arrows.
func newGrid(rows []Row) grid {
	g := grid{rows: rows}
	x := 0
	for _, row := range rows {
		if row.Label != "" {
			x = max(x, textWidth(labelOf(row), "small")+boxPad)
		}
	}
	for c := range columnCount(rows) {
		width, space := 0, 0
		for _, row := range rows {
			if c >= len(row.Nodes) || row.Nodes[c].Text == "" {
				continue
			}
			n := row.Nodes[c]
			width = max(width, textWidth(faceOf(n), "plain")+2*boxPad)
			if n.Arrow != 0 && c > 0 {
				space = max(space, arrowLength, textWidth(readable(n.Label), "small")+arrowLength-6)
			}
		}
		g.left, g.widths = append(g.left, x+space), append(g.widths, width)
		x += space + width
	}
	return g
}

func (g grid) width() int {
	last := len(g.left) - 1
	if last < 0 {
		return 0
	}
	return g.left[last] + g.widths[last]
}

func (g grid) node(r, c int) Node {
	if r < 0 || r >= len(g.rows) || c >= len(g.rows[r].Nodes) {
		return Node{}
	}
	return g.rows[r].Nodes[c]
}

func (g grid) isBoxed(r, c int) bool { return !g.node(r, c).Bare || g.node(r, c).Attached }

// cell draws one node. Links and attached cells fill the height of their rows, so that
// they stack up into towers and arrays. The outline of a marked node goes into outlines.
func (p *painter) cell(g grid, r, c int, outlines *figure) figure {
	var f figure
	n, x, y, width := g.node(r, c), g.left[c], r*rowHeight, g.widths[c]
	inset := boxInset
	if n.Role != RoleData && n.Role != RoleUnused || n.Attached {
		inset = 0
	}
	if g.isBoxed(r, c) {
		f.rect(x, y+inset, width, rowHeight-2*inset, p.classOf(n.Role, false))
	} else if n.Opens.Len() > 0 {
		f.rect(x, y, width, rowHeight, "area")
	}
	text := faceOf(n)
	switch {
	case g.node(r, c+1).Target == TargetParts: // the dot of its arrow takes its place
	case g.isBoxed(r, c):
		f.centred(x+width/2, y+5, text, "plain")
	case n.Arrow == 0 && g.isTableRow(r):
		f.text(x+boxPad, y+5, text, "plain")
	case n.Arrow != 0 && c > 0:
		f.text(x+boxPad-2, y+5, text, "note")
	default:
		f.centred(x+width/2, y+5, text, "note")
	}
	if n.Marked {
		p.marked = true
		outlines.rect(x, y+inset, width, rowHeight-2*inset, "outline marked")
	}
	if r == 0 && len(g.rows) > 1 && g.isTableRow(0) && g.rows[0].Label == "" {
		f.line("rule", point{x, rowHeight}, point{x + width, rowHeight})
	}
	f.cover(x+width, y+rowHeight)
	return f
}

// isTableRow reports whether a row and its neighbours have only captions.
func (g grid) isTableRow(r int) bool {
	for near := max(r-1, 0); near < min(r+2, len(g.rows)); near++ {
		for c, n := range g.rows[near].Nodes {
			if n.Text != "" && g.isBoxed(near, c) {
				return false
			}
		}
	}
	return true
}

// link draws the arrows between two nodes of a row. Each starts inside the box that
// holds the pointer, and ends at the side of the other.
func (g grid) link(f *figure, r, from, to int) {
	n, y := g.node(r, to), r*rowHeight+rowHeight/2
	left, right := g.left[from]+g.widths[from], g.left[to]
	offset := 0
	if n.Arrow&Both == Both {
		offset = 4
	}
	if n.Arrow&Forward != 0 {
		f.arrow(point{left - dotInset, y - offset}, point{right, y - offset})
	}
	if n.Arrow&Backward != 0 {
		start := right
		if g.isBoxed(r, to) {
			start += dotInset
		}
		f.arrow(point{start, y + offset}, point{left, y + offset})
	}
	f.centred((left+right)/2-1, y-offset-lineHeight+1, strings.TrimSpace(readable(n.Label)), "small")
}
