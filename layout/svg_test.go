package layout

import (
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// A shape is a text or a rectangle, at its place in the whole image.
type shape struct {
	text, class         string
	x, y, width, height int
}

func (a shape) overlaps(b shape) bool {
	return a.x < b.x+b.width && b.x < a.x+a.width && a.y < b.y+b.height && b.y < a.y+a.height
}

// parseSVG fails unless svg is well-formed and has only the elements that the
// renderer means to write. The first rectangle is the whole image.
func parseSVG(t rapid.TB, svg string) (texts, rects []shape) {
	decoder, origins := xml.NewDecoder(strings.NewReader(svg)), []point{{}}
	for inText := false; ; {
		token, err := decoder.Token()
		if err == io.EOF {
			return texts, rects
		} else if err != nil {
			t.Fatalf("%v in\n%s", err, svg)
		}
		switch e := token.(type) {
		case xml.StartElement:
			if !slices.Contains(strings.Fields("svg style g title rect text path circle"), e.Name.Local) {
				t.Fatalf("element %q in\n%s", e.Name.Local, svg)
			}
			attributes := map[string]string{}
			for _, a := range e.Attr {
				attributes[a.Name.Local] = a.Value
			}
			number := func(name string) int {
				n, _ := strconv.Atoi(attributes[name])
				return n
			}
			var move point
			fmt.Sscanf(attributes["transform"], "translate(%d %d)", &move.x, &move.y)
			origin := point{origins[len(origins)-1].x + move.x, origins[len(origins)-1].y + move.y}
			origins = append(origins, origin)
			s := shape{"", attributes["class"], origin.x + number("x"), origin.y + number("y"), number("width"), number("height")}
			inText = e.Name.Local == "text"
			if inText {
				texts = append(texts, s)
			} else if e.Name.Local == "rect" {
				rects = append(rects, s)
			}
		case xml.CharData:
			if inText {
				const letterHeight = 9
				s := &texts[len(texts)-1]
				s.text, s.y, s.width, s.height = string(e), s.y-letterHeight, textWidth(string(e), s.class), letterHeight
			}
		case xml.EndElement:
			origins, inText = origins[:len(origins)-1], false
		}
	}
}

func TestSVGKeepsTextApartAndInside(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := diagrams.Draw(t, "d")
		for i := range d.Tree {
			d.Tree[i].Children = append(d.Tree[i].Children, Node{Name: "rank 0", Text: "element", Bare: true, Attached: true})
		}
		d.Parts = rapid.SliceOfN(diagrams, 0, 1).Draw(t, "parts")
		texts, rects := parseSVG(t, d.SVGWithin(rapid.SampledFrom([]int{-1, 360, 800, 5000}).Draw(t, "width")))
		texts = slices.DeleteFunc(texts, func(s shape) bool { return strings.TrimSpace(s.text) == "" })
		for i, a := range texts {
			if a.x < 0 || a.x+a.width > rects[0].width {
				t.Fatalf("%+v is past the left or right of %+v", a, rects[0])
			}
			if a.y < 0 || a.y+a.height > rects[0].height {
				t.Fatalf("%+v is past the top or bottom of %+v", a, rects[0])
			}
			j := slices.IndexFunc(texts[:i], a.overlaps)
			if j >= 0 {
				t.Fatalf("%+v overlaps %+v", a, texts[j])
			}
		}
	})
}

func TestReadableEscapesOnlyWhatCannotBeShown(t *testing.T) {
	if got, want := readable("é\x1b\xff"), `é\x1b\xff`; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestSVGWrapsBytesAndColoursThemByRole(t *testing.T) {
	var d Diagram
	for i := range 30 {
		d.Fields = append(d.Fields,
			Field{Offset: 3 * i, Size: 1, Bytes: []byte{2}, Name: fmt.Sprint("entry ", i, " encoding"), Role: RoleKind},
			Field{Offset: 3*i + 1, Size: 2, Bytes: []byte("ab"), Name: fmt.Sprint("entry ", i, " data"), Marked: i == 7})
	}
	_, rects := parseSVG(t, d.SVGWithin(360))
	count := map[string]int{}
	for _, r := range rects {
		if r.height == cellHeight {
			count[r.class]++
		}
	}
	if rects[0].width > 360 {
		t.Errorf("the image is %d pixels wide", rects[0].width)
	}
	for class, want := range map[string]int{"box kind": 30, "box data": 60, "outline marked": 1} {
		if count[class] != want {
			t.Errorf("%d cells have the class %q, want %d", count[class], class, want)
		}
	}
}

func TestSVGStacksLevelsIntoTowers(t *testing.T) {
	d := Diagram{Rows: []Row{
		{Label: "level 2", Nodes: []Node{{Role: RoleLink, Text: "L2"}}},
		{Label: "level 1", Nodes: []Node{{Role: RoleLink, Text: "L1"}}},
		{Label: "score", Nodes: []Node{{Attached: true, Text: "1234.5", Bare: true}}},
	}}
	_, rects := parseSVG(t, d.SVG())
	for i := 1; i < 3; i++ {
		above, below := rects[i], rects[i+1]
		got, want := [3]int{below.x, below.y, below.width}, [3]int{above.x, above.y + above.height, above.width}
		if got != want {
			t.Errorf("box %d has x, y and width %v, want %v", i+1, got, want)
		}
	}
}

func TestSVGWrapsLongRowsAndLosesNoNode(t *testing.T) {
	for _, first := range []Role{RoleData, RoleBucket} {
		row := Row{Nodes: []Node{{Role: first, Text: "first"}}}
		want := []string{"first"}
		for i := range 30 {
			want = append(want, fmt.Sprint("element ", i))
			row.Nodes = append(row.Nodes, Node{Text: want[i+1], Arrow: Forward})
		}
		texts, rects := parseSVG(t, Diagram{Rows: []Row{row}}.SVGWithin(600))
		if rects[0].width > 700 {
			t.Errorf("a row that starts with the role %d is %d pixels wide", first, rects[0].width)
		}
		var got []string
		for _, s := range texts {
			if slices.Contains(want, s.text) {
				got = append(got, s.text)
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("a row that starts with the role %d has the nodes %q", first, got)
		}
	}
}

func TestSVGDrawsAPartBeneathTheNodeThatPointsToIt(t *testing.T) {
	for to, want := range map[Target]bool{0: false, TargetNextPart: true} {
		svg := Diagram{Parts: []Diagram{{Title: "tree", Tree: []Node{{Target: to, Text: "leaf"}}}, {Title: "bytes"}}}.SVG()
		if strings.Contains(svg, `<path class="link"`) != want {
			t.Errorf("target %d: want an arrow to be %t", to, want)
		}
		texts, _ := parseSVG(t, svg)
		leaf, target := texts[1], texts[2]
		if (target.y > leaf.y) != want {
			t.Errorf("a node with the target %d is at y=%d, and the next part at y=%d", to, leaf.y, target.y)
		}
	}
}

func TestFlowCountsTheGapBetweenFigures(t *testing.T) {
	var square figure
	square.rect(0, 0, 50, 50, "box")
	for width, want := range map[int]int{110: 110, 109: 50} {
		if got := flow([]figure{square, square}, width, 10, 0).width; got != want {
			t.Errorf("within %d pixels, two squares take %d, want %d", width, got, want)
		}
	}
}

func TestSVGLegendExplainsAMarkedNode(t *testing.T) {
	d := Diagram{Tree: []Node{{Role: RoleLink, Text: "a", Children: []Node{{Text: "b", Marked: true}}}}}
	texts, _ := parseSVG(t, d.SVG())
	if !slices.ContainsFunc(texts, func(s shape) bool { return s.text == "marked" }) {
		t.Errorf("the texts are %+v", texts)
	}
}

func TestBreakLines(t *testing.T) {
	for text, want := range map[string]string{
		"one two":   "one|two",
		`abcd\xffe`: `abcd|\xffe`, // an escape stays in one piece
		"一二三四":      "一二三|四",      // each of these takes two columns
	} {
		if got := strings.Join(breakLines(text, 6), "|"); got != want {
			t.Errorf("%s is broken as %s, want %s", text, got, want)
		}
	}
}

func TestSVGKeepsAnOutlineWithinTheWidth(t *testing.T) {
	leaf := Node{Text: strings.Repeat("word ", 40)}
	d := Diagram{Tree: []Node{{Text: "root", Children: []Node{leaf, leaf, leaf}}}}
	if _, rects := parseSVG(t, d.SVGWithin(380)); rects[0].width > 380 {
		t.Errorf("the picture is %d pixels wide", rects[0].width)
	}
}

// Wrapping tries a limited number of line lengths, however long a bucket's row is.
func TestWrappingABucketTakesLinearWork(t *testing.T) {
	allocations := func(entries int) float64 {
		nodes := slices.Repeat([]Node{{Text: "entry"}}, entries)
		nodes[0].Role = RoleBucket
		return testing.AllocsPerRun(1, func() { wrapRows([]Row{{Nodes: nodes}}, 600) })
	}
	short, long := allocations(200), allocations(2000)
	if long > 12*short {
		t.Errorf("200 entries take %v allocations, and 2000 take %v", short, long)
	}
}
