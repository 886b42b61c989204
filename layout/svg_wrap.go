package layout

import "slices"

// wrapRows makes rows fit the given width, as far as it can. It returns one or more
// bands of rows, which are drawn one beneath another.
func wrapRows(rows []Row, width int) [][]Row {
	if slices.ContainsFunc(rows, isBucket) {
		return [][]Row{wrapBuckets(rows, width)}
	}
	// A viewer can shrink an image a little, and that is easier to read than a cut.
	const mostUncut = 6 // columns
	if newGrid(rows).width() <= width*4/3 || columnCount(rows) <= mostUncut {
		return [][]Row{rows}
	}
	return cutIntoBands(rows, width)
}

// isBucket reports whether a row is a bucket of a hash table, followed by its entries.
func isBucket(row Row) bool {
	return len(row.Nodes) > 0 && row.Nodes[0].Role == RoleBucket
}

// wrapBuckets continues each long row on the next line. A bucket's row does not depend
// on the other rows, so each can be wrapped alone.
func wrapBuckets(rows []Row, width int) []Row {
	const mostPerLine = 32 // each length that is tried costs a pass over all the nodes
	wrapped := rows
	for perLine := min(columnCount(rows)-2, mostPerLine); perLine > 0 && newGrid(wrapped).width() > width; perLine-- {
		wrapped = nil
		for _, row := range rows {
			wrapped = append(wrapped, wrapBucket(row, perLine)...)
		}
	}
	return wrapped
}

// wrapBucket puts at most perLine entries on each line. An overflow bucket starts a new
// line. Its first slot has an arrow, which the slot before it does not.
func wrapBucket(row Row, perLine int) []Row {
	lines := []Row{{Label: row.Label}}
	for i, n := range row.Nodes {
		startsOverflow := i > 1 && n.Arrow != 0 && row.Nodes[i-1].Arrow == 0
		if len(lines[len(lines)-1].Nodes) > perLine || startsOverflow {
			caption := Node{Text: "continued", Bare: true}
			if startsOverflow {
				caption.Text = "overflow"
			}
			lines = append(lines, Row{Nodes: []Node{caption}})
		}
		last := &lines[len(lines)-1]
		last.Nodes = append(last.Nodes, n)
	}
	return lines
}

// cutIntoBands cuts all rows between the same columns. It leaves them uncut if a band
// would have too few columns to follow.
func cutIntoBands(rows []Row, width int) (bands [][]Row) {
	const fewestColumns = 3
	columns := columnCount(rows)
	for from, to := 0, 0; from < columns; from = to {
		to = min(from+fewestColumns, columns)
		if newGrid(bandOf(rows, from, to)).width() > width {
			return [][]Row{rows}
		}
		for to < columns && newGrid(bandOf(rows, from, to+1)).width() <= width {
			to++
		}
		if to == columns-1 { // the last column is often just "nil", so it never stands alone
			to++
		}
		bands = append(bands, bandOf(rows, from, to))
	}
	return bands
}

// bandOf returns the columns from up to to of each row. A link that crosses an edge of
// the band leads to dots.
func bandOf(rows []Row, from, to int) (band []Row) {
	for _, row := range rows {
		nodes := make([]Node, to-from+2) // with a column for the dots on each side
		copy(nodes[1:len(nodes)-1], row.Nodes[min(from, len(row.Nodes)):])
		if linkAcross(row, from).Arrow != 0 {
			nodes[0] = Node{Text: "...", Bare: true}
		}
		leaving := linkAcross(row, to)
		if leaving.Arrow != 0 {
			nodes[len(nodes)-1] = Node{Text: "...", Bare: true, Arrow: leaving.Arrow, Label: leaving.Label}
		}
		band = append(band, Row{row.Label, nodes})
	}
	return band
}

// linkAcross returns the node whose link crosses the left edge of a column, or the zero
// Node if there is none.
func linkAcross(row Row, column int) Node {
	isDrawn := func(n Node) bool { return n.Text != "" }
	column = min(column, len(row.Nodes))
	next := slices.IndexFunc(row.Nodes[column:], isDrawn)
	if next < 0 || !slices.ContainsFunc(row.Nodes[:column], isDrawn) {
		return Node{}
	}
	return row.Nodes[column+next]
}
