package dict

import (
	"fmt"

	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/layout"
)

// Layout draws the tables, their chains and the rehash index, in time
// proportional to the chains that it shows. Of a large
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
	hidden := t.used
	diagram.Rows = draw.Buckets(int(t.size), int(d.rehashIndex), func(bucket int) layout.Row {
		row, shown := d.chainRow(i, bucket, text)
		hidden -= shown
		return row
	})
	if hidden > 0 {
		diagram.Notes = []string{"Left out: " + draw.Count(hidden, "entry") + "."}
	}
	return diagram
}

// chainRow draws a bucket of table i, and returns the number of entries that it shows.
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
	index := int(d.rehashIndex)
	if i == 0 && d.Rehashing() && bucket < index {
		row.Label = "moved"
	} else if i == 0 && d.Rehashing() && bucket == index {
		row.Label = "rehash index >"
	}
	return row, min(n, longest)
}
