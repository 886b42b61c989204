package layout

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
)

const (
	cellWidth    = 22 // the smallest width of one byte
	cellHeight   = 24
	captionWidth = 120 // the width at which a field's meaning is wrapped, unless its cells are wider
	captionPad   = 4
)

// fields draws a run of bytes as a strip of cells that is continued on further
// lines. Each field has its name above its cells, and its meaning beneath them.
func (p *painter) fields(name string, fields []Field, width int) figure {
	var all figure
	for len(fields) > 0 {
		n := fitting(fields, width)
		all.stack(p.strip(name, fields[:n], width), gap)
		fields = fields[n:]
	}
	return all
}

// fitting returns how many fields go on the next line. It keeps the fields of one
// entry together if it can.
func fitting(fields []Field, width int) int {
	used, lastBreak := 0, 0
	for i, f := range fields {
		if f.Owner == "" || f.Owner != fields[max(i-1, 0)].Owner {
			lastBreak = i
		}
		used += fieldWidth(f, width)
		if used > width && lastBreak > 0 {
			return lastBreak
		} else if used > width {
			return max(i, 1)
		}
	}
	return len(fields)
}

// piece returns f's name without its owner.
func (f Field) piece() string { return strings.TrimPrefix(f.Name, f.Owner+" ") }

// fieldWidth returns how wide a field must be for its cells and its captions.
func fieldWidth(f Field, limit int) int {
	owner, piece := f.Owner, f.piece()
	cells := len(f.Bytes)*cellWidth + restWidth(f)
	name := max(textWidth(readable(piece), "small"), textWidth(readable(owner), "small"))
	meaning := textWidth(readable(f.Value), "small")
	if meaning > captionWidth*3/4 {
		meaning = min(max(captionWidth*3/4, meaning/3, longestWord(readable(f.Value))), 2*captionWidth)
	}
	offset := textWidth(strconv.Itoa(f.Offset), "small") + captionPad
	return min(max(cells, max(offset+name, meaning)+2*captionPad), limit)
}

// longestWord returns the width of the longest word in a caption.
func longestWord(text string) (width int) {
	for word := range strings.FieldsSeq(text) {
		width = max(width, textWidth(word, "small"))
	}
	return width
}

// restWidth returns the width of the cell that counts the bytes that are not shown.
func restWidth(f Field) int {
	if f.Size <= len(f.Bytes) {
		return 0
	}
	return textWidth(fmt.Sprint("+", f.Size), "plain") + 2*captionPad
}

// strip draws one line of fields. A bracket joins the fields of one entry.
func (p *painter) strip(name string, fields []Field, limit int) figure {
	var line, brackets, outlines figure
	top := 0
	for _, f := range fields {
		if f.Owner != "" {
			top = lineHeight + 2
		}
	}
	x, bracketStart := 0, 0
	for i, f := range fields {
		width := fieldWidth(f, limit)
		line.place(p.field(name, f, width), x, top)
		if f.Marked { // drawn last, so that no neighbour covers it
			outlines.rect(x, top+lineHeight, width, cellHeight, "outline marked")
		}
		x += width
		owner, next := f.Owner, fields[min(i+1, len(fields)-1)].Owner
		if i < len(fields)-1 && owner != "" && next == owner {
			continue
		}
		if owner != "" {
			left, right := bracketStart+1, x-3
			brackets.text(left+captionPad, 0, shorten(readable(owner), columnsIn(right-left, "small")), "small")
			brackets.line("rule", point{left, top + 2}, point{left, top - 2}, point{right, top - 2}, point{right, top + 2})
		}
		bracketStart = x
	}
	line.place(brackets, 0, 0)
	line.place(outlines, 0, 0)
	return line
}

// shorten cuts readable text to n columns.
func shorten(text string, n int) string {
	if columnsOf(text) <= n {
		return text
	}
	return breakLines(text, max(n-1, 1))[0] + "…"
}

// field draws one field as a group that a page can find by its class and attributes.
func (p *painter) field(of string, f Field, width int) figure {
	var g figure
	name, meaning, offset := readable(f.Name), readable(f.Value), strconv.Itoa(f.Offset)
	g.printf(`<g class="field" data-offset="%d" data-size="%d"><title>%s: %s</title>`,
		f.Offset, f.Size, xmlEscaper.Replace(name), xmlEscaper.Replace(cmp.Or(whole(f.Data), meaning)))
	piece := readable(f.piece())
	nameAt := textWidth(offset, "small") + 2*captionPad - 2
	g.text(1, 0, offset, "small")
	g.text(nameAt, 0, shorten(piece, columnsIn(width-nameAt, "small")), "label")

	class := p.classOf(f.Role, false)
	p.marked = p.marked || f.Marked
	shown := f.Bytes
	if len(shown)*cellWidth+restWidth(f) > width {
		f.Bytes = nil
		shown = shown[:min(max((width-restWidth(f))/cellWidth, 0), len(shown))]
	}
	rest := restWidth(f)
	if len(shown) == 0 {
		rest = width
	}
	for i, c := range shown {
		left, right := i*(width-rest)/len(shown), (i+1)*(width-rest)/len(shown)
		g.rect(left, lineHeight, right-left, cellHeight, class)
		g.centred((left+right)/2, lineHeight+4, fmt.Sprintf("%02x", c), "byte")
	}
	for i, text := range breakLines(meaning, columnsIn(width-2*captionPad+1, "small")) {
		g.text(2, lineHeight+cellHeight+1+i*(lineHeight-4), text, "label")
	}
	g.rect(0, 0, width, g.height, "area") // invisible, so that the mouse can point anywhere in the field
	if rest > 0 {
		g.printf("<g %s>", opener(Span{of, f.Offset + len(shown), f.Offset + f.Size}, openedBytes))
		g.rect(width-rest, lineHeight, rest, cellHeight, class)
		g.centred(width-rest/2, lineHeight+4, fmt.Sprint("+", f.Size-len(shown)), "plain")
		g.printf("</g>")
	}
	g.printf("</g>")
	return g
}
