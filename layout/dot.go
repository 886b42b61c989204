package layout

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

const (
	boxColour   = "#e8f1fa"
	markColour  = "#ffc9b8"
	faintColour = "#606060"
)

// Each caption and picture is laid out alone, and packed beneath the one before.
// Laid out together they would share ranks, and a wide picture would stretch the others.
const dotHeader = `digraph {
graph [rankdir=LR, pack=4, packmode="array_cti1", nodesep=0.08, ranksep=0.15, pad=0.2, splines=line]
node [shape=box, height=0.28, width=0.3, margin="0.08,0.03", fontname=monospace, fontsize=11]
edge [arrowsize=0.6]
`

// DOT renders d in the language of Graphviz, for "dot -Tsvg", in time
// proportional to the result. What is marked is shaded red.
func (d Diagram) DOT() string {
	var g graph
	g.WriteString(dotHeader)
	// The ranks run left to right, which turns the packing upside down.
	for _, part := range slices.Backward(d.quoted(true).flatten()) {
		g.caption(" ", "%s", false)
		for _, note := range slices.Backward(part.Notes) {
			g.caption(note, "%s", part.NotesMarked)
		}
		for _, root := range slices.Backward(part.Tree) {
			g.tree(root)
		}
		g.rows(part.Rows)
		g.fields(part.Fields)
		g.caption(part.Title, "<b>%s</b>", part.TitleMarked)
	}
	g.printf("}")
	return g.String()
}

type graph struct {
	strings.Builder
	ids int
}

func (g *graph) printf(format string, args ...any) { fmt.Fprintf(g, format+"\n", args...) }

func (g *graph) newID() string {
	g.ids++
	return "n" + strconv.Itoa(g.ids)
}

// Graphviz acts on backslashes even in HTML labels, where \N is a node's name.
var htmlEscaper = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&quot;", `\`, `\\`,
	"[", "&#91;", "]", "&#93;")

// html escapes lines for an HTML label. Graphviz refuses an empty label, so empty text
// becomes a space.
func html(lines ...string) string {
	var b strings.Builder
	for _, text := range lines {
		b.WriteString(htmlEscaper.Replace(text) + `<br align="left"/>`)
	}
	if strings.Join(lines, "") == "" {
		return " "
	}
	return b.String()
}

func (g *graph) caption(text, format string, marked bool) {
	look := "shape=plaintext"
	if marked {
		look += `, style=filled, fillcolor="` + markColour + `"`
	}
	if text != "" {
		g.printf("%s [%s, label=<"+format+">]", g.newID(), look, html(wrap(text, width)...))
	}
}

func (g *graph) fields(fields []Field) {
	if len(fields) == 0 {
		return
	}
	row := func(colour string, cells ...string) {
		g.WriteString("<tr>")
		for _, text := range cells {
			fmt.Fprintf(g, `<td align="left" valign="top" bgcolor="%s">%s</td>`, colour, text)
		}
		g.printf("</tr>")
	}
	g.printf(`%s [shape=plain, label=<<table border="0" cellborder="1" cellspacing="0" cellpadding="3" color="#a0a0a0">`, g.newID())
	row("#e0e0e0", "offset", "hex", "field", "meaning")
	// The fields of one entry share a shade.
	shades, owner := []string{"white", boxColour}, ""
	for _, f := range fields {
		if f.Owner != owner {
			shades[0], shades[1], owner = shades[1], shades[0], f.Owner
		}
		colour := shades[0]
		if f.Marked {
			colour = markColour
		}
		row(colour, strconv.Itoa(f.Offset), html(f.hexLines()...), html(wrap(f.Name, maxNode)...), html(wrap(f.Value, maxNode)...))
	}
	g.printf("</table>>]")
}

// rows gives every row a node in every column, and chains them with heavy
// edges. That is what makes Graphviz keep the grid.
func (g *graph) rows(rows []Row) {
	columns := columnCount(rows)
	if columns == 0 {
		return
	}
	var labels []string
	for _, row := range rows {
		from := g.newID()
		labels = append(labels, from)
		g.printf(`%s [shape=plain, fontcolor="%s", label=<%s>]`, from, faintColour, html(clip(row.Label, maxRowLabel)))
		for _, s := range stops(row.Nodes, columns) {
			to := g.stop(s)
			g.printf("%s -> %s [weight=100, %s]", from, to, s.edge)
			from = to
		}
	}
	g.printf("{rank=same; %s [style=invis]}", strings.Join(labels, " -> "))
}

// A stop is a node, or a place that a link passes through. A link's label is
// written at a stop, since packing loses the labels of edges.
type stop struct {
	node  Node
	label string
	edge  string // the attributes of the edge that leads here
}

const noEdge = "style=invis"

// stops returns two stops for each column of a row: one before the node, and the node.
func stops(nodes []Node, columns int) []stop {
	all := slices.Repeat([]stop{{edge: noEdge}}, 2*columns)
	from := -1
	for c, n := range nodes {
		if n.Text == "" {
			continue
		}
		to := 2*c + 1
		all[to].node = n
		if from >= 0 && n.Arrow != 0 {
			join(all[from+1:to+1], n)
		}
		from = to
	}
	return all
}

// join draws n's link through two or more stops, the last of which is n's own.
func join(way []stop, n Node) {
	last := len(way) - 1
	way[last/2].label = n.Label
	for i := range way {
		dir := "none"
		if i == 0 && n.Arrow&Backward != 0 {
			dir = "back"
		} else if i == last && n.Arrow&Forward != 0 {
			dir = "forward"
		}
		way[i].edge = "dir=" + dir
	}
}

// tree draws each node at the same height as its first child, so that the links of
// different parents do not cross.
func (g *graph) tree(n Node) (id string) {
	id = g.stop(stop{node: n})
	weight := 100
	for _, child := range n.Children {
		way := []stop{{}, {}, {node: child}}
		join(way, Node{Arrow: Forward, Label: child.Label})
		bend, label := g.stop(way[0]), g.stop(way[1])
		g.printf("%s:e -> %s:w [weight=%d, minlen=2, %s]", id, bend, weight, way[0].edge)
		g.printf("%s -> %s [weight=100, %s]", bend, label, way[1].edge)
		g.printf("%s -> %s [weight=100, %s]", label, g.tree(child), way[2].edge)
		weight = 1
	}
	return id
}

func (g *graph) stop(s stop) (id string) {
	id = g.newID()
	text, look := html(wrap(s.node.Text, maxNode)...), `style=filled, fillcolor="`+boxColour+`"`
	switch {
	case s.label != "":
		text, look = html(clip(s.label, maxLabel)), "shape=plaintext, width=0, height=0, margin=0.02"
	case s.node.Text == "":
		look = "shape=point, width=0, height=0, style=invis"
		if s.edge != noEdge {
			look = "shape=point, width=0.01, height=0.01" // or the link would have a gap
		}
	case s.node.Marked:
		look = `style="filled,bold", fillcolor="` + markColour + `"`
	case s.node.Bare:
		look = "shape=plaintext"
	}
	g.printf("%s [%s, label=<%s>]", id, look, text)
	return id
}
