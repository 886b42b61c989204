package layout

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/redisds/redisds/internal/algo/quote"
)

// A Datum is raw bytes that a text mentions, such as a key. The text holds the result of
// [Datum.Quote] in its place, and each renderer quotes the bytes there in its own way.
type Datum struct {
	Bytes   string
	Columns int // the width beyond which it is shortened
}

// Quote quotes d as redis-cli does. If that takes more than d.Columns, it quotes the
// start of d, with dots after the closing quote.
func (d Datum) Quote() string { return quoter{ascii: true}.start(d) }

const (
	dots = "..."
	// escapedColumns is the least room for text whose characters are escaped. It holds four of Chinese.
	escapedColumns = 53
	// wholeColumns limits what an image shows to a reader who points at a datum.
	wholeColumns = 4000
)

// A quoter quotes the data of one diagram.
type quoter struct {
	ascii bool
	forks map[string][]int // the offsets at which each datum first differs from the others
}

// isText reports whether an image can show s as characters. A last character may be incomplete.
func isText(s string) bool {
	for i, r := range s {
		if !isShown(r) && r != '\n' && r != '\r' && r != '\t' {
			return i > 0 && !utf8.FullRuneInString(s[i:])
		}
	}
	return true
}

// quote quotes all of s, which is part of some text or of binary data.
func (q quoter) quote(s string, text bool) string {
	if q.ascii {
		return string(quote.Append(nil, []byte(s)))
	}
	if !text { // a space would vanish where a line breaks
		return strings.ReplaceAll(string(quote.Append(nil, []byte(s))), " ", `\x20`)
	}
	quoted := []byte{'"'}
	for s != "" {
		r, size := utf8.DecodeRuneInString(s)
		if r >= utf8.RuneSelf && isShown(r) {
			quoted = append(quoted, s[:size]...)
		} else {
			escaped := quote.Append(nil, []byte(s[:size]))
			quoted = append(quoted, escaped[1:len(escaped)-1]...)
		}
		s = s[size:]
	}
	quoted = append(quoted, '"')
	if strings.ContainsFunc(string(quoted), isRightToLeft) {
		return string(quoted) + "\u200e" // without this mark, a key and its value would swap places
	}
	return string(quoted)
}

func isRightToLeft(r rune) bool { return unicode.In(r, unicode.Arabic, unicode.Hebrew) }

// boundary returns the last offset up to i at which s can be cut. Text is cut between
// characters, and never between a letter and its accent.
func boundary(s string, i int, text bool) int {
	i = min(max(i, 0), len(s))
	for ; text && 0 < i && i < len(s); i-- {
		r, _ := utf8.DecodeRuneInString(s[i:])
		if utf8.RuneStart(s[i]) && !unicode.IsMark(r) {
			break
		}
	}
	return i
}

// fit returns how many bytes of d are shown if only its start is.
func (q quoter) fit(d Datum) int {
	if len(`""`)+len(d.Bytes)*len(`\xff`) <= d.Columns {
		return len(d.Bytes)
	}
	s, text := d.Bytes, isText(d.Bytes)
	if q.ascii && text && strings.ContainsFunc(s, func(r rune) bool { return r >= utf8.RuneSelf }) {
		d.Columns = max(d.Columns, escapedColumns)
	}
	used, fits := len(`""`), 0
	for i, size := 0, 1; i < len(s); i += size {
		if used+len(dots) <= d.Columns {
			fits = i
		}
		if text {
			_, size = utf8.DecodeRuneInString(s[i:])
		}
		used += columnsOf(q.quote(s[i:i+size], text)) - len(`""`)
		if used > d.Columns {
			return boundary(s, fits, text)
		}
	}
	return len(s)
}

// start quotes as much of d as fits its columns.
func (q quoter) start(d Datum) string {
	n := q.fit(d)
	quoted := q.quote(d.Bytes[:n], isText(d.Bytes))
	if n < len(d.Bytes) {
		return quoted + dots
	}
	return quoted
}

// distinct quotes d so that it differs from the diagram's other data. If its start does
// not, it adds the bytes around each place where they differ.
func (q quoter) distinct(d Datum) string {
	const head, before, after = 4, 3, 7 // bytes
	s, text, forks := d.Bytes, isText(d.Bytes), q.forks[d.Bytes]
	fits := q.fit(d)
	if fits == len(s) || len(forks) == 0 || slices.Max(forks) < fits {
		return q.start(d)
	}
	if !q.ascii && q.fit(Datum{s, 2 * d.Columns}) == len(s) {
		return q.quote(s, text)
	}
	var quoted string
	from, to := 0, boundary(s, head, text)
	for _, fork := range slices.Sorted(slices.Values(forks)) {
		next := boundary(s, boundary(s, fork, text)-before, text)
		if next > to+len(dots)+len(`""`) {
			quoted, from = quoted+q.quote(s[from:to], text)+dots, next
		}
		to = boundary(s, fork+after, text)
	}
	if to+len(dots) < len(s) {
		return quoted + q.quote(s[from:to], text) + dots
	}
	return quoted + q.quote(s[from:], text)
}

// forksOf returns the offsets at which each string first differs from each of the others.
func forksOf(all []string) map[string][]int {
	slices.Sort(all)
	all = slices.Compact(all)
	forks := map[string][]int{}
	for range 2 { // against the strings before, and then against those after
		var offsets []int
		for i := 1; i < len(all); i++ {
			a, b, common := all[i-1], all[i], 0
			for common < min(len(a), len(b)) && a[common] == b[common] {
				common++
			}
			offsets = append(slices.DeleteFunc(offsets, func(offset int) bool { return offset >= common }), common)
			forks[b] = append(forks[b], offsets...)
		}
		slices.Reverse(all)
	}
	return forks
}

// fill quotes each datum at its place in text.
func (q quoter) fill(text string, data []Datum) string {
	done := ""
	for _, d := range data {
		before, after, found := strings.Cut(text, d.Quote())
		if found {
			done, text = done+before+q.distinct(d), after
		}
	}
	return done + text
}

// whole returns the data for a reader who points at them, or "" if all of them fit their columns.
func whole(data []Datum) string {
	var q quoter
	var quoted []string
	if slices.ContainsFunc(data, func(d Datum) bool { return q.fit(d) < len(d.Bytes) }) {
		for _, d := range data {
			quoted = append(quoted, q.start(Datum{d.Bytes, wholeColumns}))
		}
	}
	return strings.Join(quoted, ", ")
}

// quoted returns a copy of d whose data are quoted for an image, or in ASCII.
func (d Diagram) quoted(ascii bool) Diagram {
	var all []string
	d.rewrite(func(text string, data []Datum) string {
		for _, datum := range data {
			all = append(all, datum.Bytes)
		}
		return text
	})
	return d.rewrite(quoter{ascii, forksOf(all)}.fill)
}

// rewrite returns a copy of d, with the text of each field and node passed through change.
func (d Diagram) rewrite(change func(text string, data []Datum) string) Diagram {
	d.Fields, d.Rows, d.Parts = slices.Clone(d.Fields), slices.Clone(d.Rows), slices.Clone(d.Parts)
	for i, f := range d.Fields {
		d.Fields[i].Value = change(f.Value, f.Data)
	}
	for i, row := range d.Rows {
		d.Rows[i].Nodes = rewriteNodes(row.Nodes, change)
	}
	d.Tree = rewriteNodes(d.Tree, change)
	for i, part := range d.Parts {
		d.Parts[i] = part.rewrite(change)
	}
	return d
}

func rewriteNodes(nodes []Node, change func(text string, data []Datum) string) []Node {
	nodes = slices.Clone(nodes)
	for i, n := range nodes {
		nodes[i].Text, nodes[i].Children = change(n.Text, n.Data), rewriteNodes(n.Children, change)
	}
	return nodes
}
