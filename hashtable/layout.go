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
		return t.LayoutWith(layout.Options{}, nil)
	}
	return t.LayoutWith(layout.Options{}, func(key K, value V) layout.Node { return draw.Keyed(key, text(key, value)) })
}

// LayoutWith is [Table.Layout] with options. describe gives the text, data and key of an
// entry, and may be nil.
func (t *Table[K, V]) LayoutWith(o layout.Options, describe func(K, V) layout.Node) layout.Diagram {
	if describe == nil {
		describe = func(key K, value V) layout.Node { return draw.Pair(key, value) }
	}
	pic := picture{options: o, len: t.len, rehashing: t.Rehashing(), rehashIndex: t.rehashIndex}
	pic.sizes = [2]uint64{t.arrays[0].size(), t.arrays[1].size()}
	pic.chain = func(n int, i uint64) (chain []drawnBucket) {
		a := &t.arrays[n]
		if t.home(i) != a {
			return nil
		}
		for b := a.head(i); b != nil; b = a.after(b) {
			chain = append(chain, drawnBucket{b.tags, func(slot int) layout.Node { return describe(b.entries[slot].key, b.entries[slot].value) }})
		}
		return chain
	}
	return pic.diagram()
}

// A picture is what a drawing needs of a table, without its type parameters.
type picture struct {
	options     layout.Options
	len         int
	sizes       [2]uint64
	rehashing   bool
	rehashIndex uint64
	chain       func(n int, i uint64) []drawnBucket // chain i of array n, or nil if it is not in use
}

type drawnBucket struct {
	tags     tags
	describe func(slot int) layout.Node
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
		t := draw.Table{Kind: "hashtable", Number: n, Size: int(size)}
		rows := t.Rows(pic.options, int(pic.rehashIndex), func(i int, head layout.Node) layout.Row {
			row, shown := pic.chainRow(t, uint64(i), head)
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

// chainRow draws chain i of an array, and returns the number of entries that it shows.
func (pic *picture) chainRow(t draw.Table, i uint64, head layout.Node) (row layout.Row, shown int) {
	n := t.Number
	chain := pic.chain(n, i)
	row.Nodes = []layout.Node{head}
	switch {
	case chain == nil:
		chain = []drawnBucket{{}}
		if n == 0 {
			row.Label = "moved"
		}
	case n == 0 && pic.rehashing && i == pic.rehashIndex:
		row.Label = "rehash index >"
	}
	entries := 0
	for _, b := range chain {
		entries += b.tags.occupied().len()
	}
	end := draw.NewWindow(pic.options, head.Name, entries, draw.Ends{First: 2 * slots}).End()
	for depth, b := range chain {
		if depth > 0 && shown >= end {
			break
		}
		first := len(row.Nodes)
		for slot := range slots {
			if g := b.tags.at(slot); g != 0 {
				entry := t.Entry(b.describe(slot), head, shown)
				entry.Text = fmt.Sprintf("%02x %s", g, entry.Text)
				row.Nodes = append(row.Nodes, entry)
				shown++
			} else if depth == 0 {
				row.Nodes = append(row.Nodes, layout.Node{Name: head.Name + " empty", Text: " ", Role: layout.RoleUnused})
			}
		}
		if depth > 0 {
			row.Nodes[first].Arrow = layout.Forward
		}
	}
	if shown < entries {
		row.Nodes = append(row.Nodes, draw.More(layout.Span{Of: head.Name, From: shown, To: entries}, layout.Forward))
	}
	return row, shown
}
