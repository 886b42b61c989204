package layout

import (
	"fmt"
	"slices"
	"strings"
)

// Lengths in a picture, in pixels.
const (
	defaultWidth = 800
	leastWidth   = 240
	padding      = 12 // around the picture, and inside a frame
	gap          = 12 // between the pieces of a diagram
)

// SVG renders d as an image of about 800 pixels across, in time proportional to
// the result. Bytes are cells, links are arrows, and what is marked has a red
// outline. The image needs no other file, and follows the reader's light or dark
// mode. The package comment says what the colours mean.
func (d Diagram) SVG() string { return d.SVGWithin(defaultWidth) }

// SVGWithin renders d as [Diagram.SVG] does, but for the given width in pixels. Text,
// bytes and long rows of nodes are wrapped to that width. The image can still be wider,
// because a row is not wrapped if it almost fits, or if too few nodes would fit.
func (d Diagram) SVGWithin(width int) string {
	width = max(width, leastWidth) - 2*padding
	p := painter{used: map[string]bool{}}
	content := p.diagram(d.quoted(false), width)
	content.stack(p.legend(width), gap)

	w, h := content.width+2*padding, content.height+2*padding
	var b strings.Builder
	fmt.Fprintf(&b, `<svg xmlns="http://www.w3.org/2000/svg" class="diagram" role="group" aria-label="%s" width="%d" height="%d" viewBox="0 0 %[2]d %[3]d">`+"\n",
		xmlEscaper.Replace(d.description()), w, h)
	fmt.Fprintf(&b, "<style>\n%s</style>\n", styleSheet())
	fmt.Fprintf(&b, `<rect class="paper" width="%d" height="%d" rx="6"/>`+"\n", w, h)
	b.WriteString(content.at(padding, padding))
	b.WriteString("</svg>\n")
	return b.String()
}

// description returns the first title, for a reader who cannot see the image.
func (d Diagram) description() string {
	for _, part := range d.flatten() {
		if part.Title != "" {
			return readable(part.Title)
		}
	}
	return "diagram"
}

// A painter draws the pieces of one image, and remembers what its legend must explain.
type painter struct {
	used   map[string]bool
	marked bool
}

// diagram draws d's own pieces from top to bottom, and then its parts.
func (p *painter) diagram(d Diagram, width int) figure {
	var f figure
	f.stack(p.marking(textBlock(d.Title, "title", width), d.TitleMarked), gap)
	f.stack(p.fields(d.Name, d.Fields, width), gap)
	rows, pointer := p.rows(d.Rows, width, len(d.Parts) > 0)
	f.stack(rows, gap)
	pointer.y += f.height - rows.height
	var trees []figure
	for _, root := range d.Tree {
		trees = append(trees, p.tree(root, width))
	}
	f.stack(flow(trees, width, 2*gap, gap), gap)
	var notes figure
	for _, note := range d.Notes {
		notes.stack(textBlock(note, "note", width), 2)
	}
	notes = p.marking(notes, d.NotesMarked)
	if pointer.x == 0 {
		f.stack(notes, gap)
		f.stack(p.parts(d.Parts, width), gap)
		return f
	}

	// The notes come last here, so that the arrow does not cross them.
	target := p.diagram(Diagram{Parts: d.Parts}, width)
	if len(d.Parts) > 1 || d.Parts[0].Title == "" {
		target = frame(p.parts(d.Parts, width-2*padding))
	}
	f.pointTo(target, pointer)
	f.stack(notes, gap)
	return f
}

// marking returns some text, with an outline if it is marked.
func (p *painter) marking(text figure, marked bool) figure {
	if marked && !text.isEmpty() {
		p.marked = true
		text.printf(`<rect class="outline marked" x="-4" y="-2" width="%d" height="%d"/>`, text.width+8, text.height+4)
	}
	return text
}

// The most that one click opens.
const (
	openedNodes = 32
	openedBytes = 256
)

// opener returns the attributes of a group that opens the first items of a span.
func opener(s Span, most int) string {
	return fmt.Sprintf(`class="opens" data-of="%s" data-from="%d" data-to="%d"`, xmlEscaper.Replace(escape(s.Of)), s.From, min(s.To, s.From+most))
}

// annotate wraps the drawing of n in a group, if it can be opened or its data is shortened.
func annotate(drawn figure, n Node) figure {
	attributes, title := `class="node"`, whole(n.Data)
	if n.Opens.Len() > 0 {
		attributes = opener(n.Opens, openedNodes)
	} else if title == "" {
		return drawn
	}
	if title != "" {
		title = "<title>" + xmlEscaper.Replace(title) + "</title>"
	}
	drawn.elements = fmt.Appendf(nil, "<g %s>%s\n%s</g>\n", attributes, title, drawn.elements)
	return drawn
}

// pointTo draws target beneath f, with an arrow that leads to it. The arrow goes through
// the given points, and then straight down from the last of them.
func (f *figure) pointTo(target figure, path ...point) {
	f.stack(target, 2*gap)
	top, x := f.height-target.height, path[len(path)-1].x
	bend, landing := top-gap-2, max(min(x, target.width-padding), padding)
	f.arrow(append(path, point{x, bend}, point{landing, bend}, point{landing, top})...)
}

// parts draws diagrams side by side where they fit. A diagram with a title gets a frame.
// If a node points to the next part, that part is drawn beneath the node's own.
func (p *painter) parts(parts []Diagram, width int) figure {
	var figures []figure
	for _, part := range parts {
		f, last := p.part(part, width), len(figures)-1
		if last >= 0 && figures[last].pointer.isSet() {
			figures[last].followPointer(f)
		} else {
			figures = append(figures, f)
		}
	}
	all := flow(figures, width, gap, gap)
	all.pointer = treePointer{} // the last part has nothing to point to
	return all
}

func (p *painter) part(d Diagram, width int) figure {
	if d.Title == "" {
		return p.diagram(d, width)
	}
	return frame(p.diagram(d, max(width-2*padding, leastWidth/2)))
}

// followPointer draws target beneath f, with an arrow from f's pointer. The arrow runs
// down the margin of f's frame, where it crosses no text.
func (f *figure) followPointer(target figure) {
	start, margin := f.pointer.point, f.width-padding/2
	if f.pointer.goesLeft {
		margin = padding / 2
	}
	f.pointer = treePointer{}
	f.pointTo(target, start, point{margin, start.y})
}

func frame(content figure) figure {
	var f figure
	f.rect(0, 0, content.width+2*padding, content.height+2*padding, "frame")
	f.place(content, padding, padding)
	return f
}

// classOf returns the style of a box, and notes it for the legend.
func (p *painter) classOf(r Role, marked bool) string {
	p.used[r.class()] = true
	if marked {
		p.marked = true
		return "box " + r.class() + " marked"
	}
	return "box " + r.class()
}

// legend explains the colours that the image uses.
func (p *painter) legend(width int) figure {
	var keys []figure
	add := func(class, meaning string) {
		var key figure
		key.rect(0, 2, 11, 11, "box "+class)
		key.text(16, 0, meaning, "small")
		keys = append(keys, key)
	}
	for _, look := range palette {
		if p.used[look.class] {
			add(look.class, look.meaning)
		}
	}
	if len(keys) < 2 {
		return figure{}
	}
	if p.marked {
		add("unused marked", "marked")
	}
	return flow(keys, width, gap, 2)
}

// flow places figures from left to right, and starts a new line when a figure does not fit.
func flow(figures []figure, width, across, down int) figure {
	var all, line figure
	for _, f := range slices.DeleteFunc(figures, figure.isEmpty) {
		if !line.isEmpty() && line.width+across+f.width > width {
			all.stack(line, down)
			line = figure{}
		}
		if line.isEmpty() {
			line.place(f, 0, 0)
		} else {
			line.place(f, line.width+across, 0)
		}
	}
	all.stack(line, down)
	return all
}
