package hashtable

import (
	"fmt"

	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/layout"
)

// Layout draws the tables, their buckets and the rehash index, in time
// proportional to what it shows. Of a large table it shows the buckets at each
// end and those around the rehash index. Each entry is drawn with its tag in hex
// before it. A free slot is an empty box. An arrow leads to the entries of an
// overflow bucket.
//
// The nodes are named "table 0 bucket 5" and "table 0 bucket 5 entry 0". text
// gives what to write in an entry; if it is nil, strings and bytes are quoted and
// other keys and values are printed by package fmt.
func (t *Table[K, V]) Layout(text func(K, V) string) layout.Diagram {
	if text == nil {
		text = func(key K, value V) string { return draw.Value(key) + ": " + draw.Value(value) }
	}
	pic := picture{len: t.len, rehashing: t.Rehashing(), rehashIndex: t.rehashIndex}
	pic.sizes = [2]uint64{t.arrays[0].size(), t.arrays[1].size()}
	pic.chain = func(n int, i uint64) (chain []drawnBucket) {
		a := &t.arrays[n]
		if t.home(i) != a {
			return nil
		}
		for b := a.head(i); b != nil; b = a.after(b) {
			chain = append(chain, drawnBucket{b.tags, func(slot int) string { return text(b.entries[slot].key, b.entries[slot].value) }})
		}
		return chain
	}
	return pic.diagram()
}

// A picture is what a drawing needs of a table, without its type parameters.
type picture struct {
	len         int
	sizes       [2]uint64
	rehashing   bool
	rehashIndex uint64
	chain       func(n int, i uint64) []drawnBucket // chain i of array n, or nil if it is not in use
}

type drawnBucket struct {
	tags tags
	text func(slot int) string
}

func (pic *picture) diagram() layout.Diagram {
	diagram := layout.Diagram{Title: "hashtable: " + draw.Count(pic.len, "entry")}
	if pic.rehashing {
		diagram.Title += fmt.Sprintf(", moving from table 0 to table 1; the rehash index is %d", pic.rehashIndex)
	}
	hidden := pic.len
	for n, size := range pic.sizes {
		if size == 0 {
			continue
		}
		rows := draw.Buckets(int(size), int(pic.rehashIndex), func(i int) layout.Row {
			row, shown := pic.chainRow(n, uint64(i))
			hidden -= shown
			return row
		})
		title := fmt.Sprintf("table %d: %s of %d slots", n, draw.Count(size, "bucket"), slots)
		diagram.Parts = append(diagram.Parts, layout.Diagram{Title: title, Rows: rows})
	}
	if pic.len > 0 {
		diagram.Notes = []string{"The two hex digits in a slot are its tag, the top byte of the key's hash."}
	}
	if hidden > 0 {
		diagram.Notes = append(diagram.Notes, "Left out: "+draw.Count(hidden, "entry")+".")
	}
	return diagram
}

// chainRow draws chain i of array n, and returns the number of entries that it shows.
func (pic *picture) chainRow(n int, i uint64) (row layout.Row, shown int) {
	chain, name := pic.chain(n, i), fmt.Sprintf("table %d bucket %d", n, i)
	row.Nodes = []layout.Node{{Name: name, Text: draw.Nth("bucket", int(i))}}
	switch {
	case chain == nil:
		chain = []drawnBucket{{}}
		if n == 0 {
			row.Label = "moved"
		}
	case n == 0 && pic.rehashing && i == pic.rehashIndex:
		row.Label = "rehash index >"
	}
	hidden := 0
	for depth, b := range chain {
		if shown == 2*slots {
			hidden += b.tags.occupied().len()
			continue
		}
		first := len(row.Nodes)
		for slot := range slots {
			if g := b.tags.at(slot); g != 0 {
				row.Nodes = append(row.Nodes, layout.Node{Name: draw.Nth(name+" entry", shown), Text: fmt.Sprintf("%02x %s", g, b.text(slot))})
				shown++
			} else if depth == 0 {
				row.Nodes = append(row.Nodes, layout.Node{Name: name + " empty", Text: " "})
			}
		}
		if depth > 0 {
			row.Nodes[first].Arrow = layout.Forward
		}
	}
	if hidden > 0 {
		row.Nodes = append(row.Nodes, draw.More(hidden, layout.Forward))
	}
	return row, shown
}
