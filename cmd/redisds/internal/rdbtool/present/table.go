package present

import (
	"io"
	"strings"

	"github.com/rivo/uniseg"
)

// A table prints rows in columns. Unlike text/tabwriter, it knows the display width
// of a character. It measures only the first rows, so it can print any number of
// rows.
type table struct {
	out    io.Writer
	align  string // l or r, for each column
	held   [][]string
	size   int   // of the cells so far
	widths []int // nil until measured
	err    error
}

const (
	measuredRows = 1000
	measuredSize = 1 << 20 // otherwise huge keys would fill the memory
	widestColumn = 60      // a longer cell pushes the rest of its own row aside
)

func NewTable(out io.Writer, align string, headings ...string) *table {
	return &table{out: out, align: align, held: [][]string{headings}}
}

func (t *table) Row(cells ...string) error {
	for _, text := range cells {
		t.size += len(text)
	}
	t.held = append(t.held, cells)
	if t.widths != nil || len(t.held) > measuredRows || t.size > measuredSize {
		return t.Flush()
	}
	return nil
}

func (t *table) Flush() error {
	if t.widths == nil {
		t.measure()
	}
	for _, cells := range t.held {
		if t.err == nil {
			_, t.err = io.WriteString(t.out, t.line(cells))
		}
	}
	t.held = t.held[:0]
	return t.err
}

func (t *table) measure() {
	t.widths = make([]int, len(t.align))
	for _, cells := range t.held {
		for i, text := range cells {
			t.widths[i] = max(t.widths[i], min(uniseg.StringWidth(text), widestColumn))
		}
	}
}

func (t *table) line(cells []string) string {
	var line strings.Builder
	for i, text := range cells {
		gap := strings.Repeat(" ", max(t.widths[i]-uniseg.StringWidth(text), 0))
		if t.align[i] == 'r' {
			text, gap = gap, text
		}
		line.WriteString(text + gap + "  ")
	}
	return strings.TrimRight(line.String(), " ") + "\n"
}
