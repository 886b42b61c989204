package dict

import (
	"fmt"
	"slices"

	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/layout"
)

// Layout draws the tables, their chains and the rehash index, in time
// proportional to the chains that it shows. It takes no rehash step. Of a large
// table it shows the buckets at each end and those around the rehash index.
//
// The nodes are named "table 0 bucket 5" and "table 0 bucket 5 entry 0". text
// gives what to write in an entry; if it is nil, strings and bytes are quoted and
// other keys and values are printed by package fmt.
func (d *Dict[K, V]) Layout(text func(K, V) string) layout.Diagram {
	if text == nil {
		text = func(key K, value V) string { return draw.Value(key) + ": " + draw.Value(value) }
	}
	diagram := layout.Diagram{Title: "dict: " + draw.Count(d.Len(), "entry")}
	if d.Rehashing() {
		diagram.Title += fmt.Sprintf(", moving from table 0 to table 1; the rehash index is %d", d.rehashIndex)
	}
	for i := range d.tables {
		if d.tables[i].size > 0 {
			diagram.Parts = append(diagram.Parts, d.tableLayout(i, text))
		}
	}
	return diagram
}

func (d *Dict[K, V]) tableLayout(i int, text func(K, V) string) layout.Diagram {
	t, name := &d.tables[i], draw.Nth("table", i)
	diagram := layout.Diagram{Title: fmt.Sprintf("%s: %s in %d buckets", name, draw.Count(t.used, "entry"), t.size)}
	next, hidden := 0, t.used
	for _, bucket := range shownBuckets(int(t.size), int(d.rehashIndex)) {
		if bucket > next {
			diagram.Rows = append(diagram.Rows, layout.Row{Nodes: []layout.Node{draw.Caption("... " + draw.Count(bucket-next, "bucket"))}})
		}
		next = bucket + 1
		row, shown := d.chainRow(i, bucket, text)
		diagram.Rows, hidden = append(diagram.Rows, row), hidden-shown
	}
	if hidden > 0 {
		diagram.Notes = []string{"Left out: " + draw.Count(hidden, "entry") + "."}
	}
	return diagram
}

// shownBuckets picks the buckets of a table to draw, in ascending order.
func shownBuckets(size, rehashIndex int) (buckets []int) {
	const whole, first, around, last = 32, 8, 3, 2
	add := func(from, to int) {
		for bucket := max(from, 0); bucket < min(to, size); bucket++ {
			buckets = append(buckets, bucket)
		}
	}
	if size <= whole {
		add(0, size)
	}
	add(0, first)
	add(rehashIndex-around, rehashIndex+around+1)
	add(size-last, size)
	slices.Sort(buckets)
	return slices.Compact(buckets)
}

// chainRow draws a bucket of table i, and says how many entries it has shown.
func (d *Dict[K, V]) chainRow(i, bucket int, text func(K, V) string) (row layout.Row, shown int) {
	const longest = 4
	name, n := fmt.Sprintf("table %d bucket %d", i, bucket), 0
	row.Nodes = []layout.Node{{Name: name, Text: draw.Nth("bucket", bucket)}}
	d.chain(&d.tables[i], uint32(bucket), func(e *entry[K, V]) bool {
		if n < longest {
			row.Nodes = append(row.Nodes, layout.Node{Name: draw.Nth(name+" entry", n), Text: text(e.key, e.value), Arrow: layout.Forward})
		}
		n++
		return true
	})
	if n > longest {
		row.Nodes = append(row.Nodes, draw.More(n-longest, layout.Forward))
	}
	if index := int(d.rehashIndex); i == 0 && d.Rehashing() && bucket < index {
		row.Label = "moved"
	} else if i == 0 && d.Rehashing() && bucket == index {
		row.Label = "rehash index >"
	}
	return row, min(n, longest)
}
