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
		return d.LayoutWith(layout.Options{}, nil)
	}
	return d.LayoutWith(layout.Options{}, func(key K, value V) layout.Node { return draw.Keyed(key, text(key, value)) })
}

// LayoutWith is [Dict.Layout] with options. describe gives the text, data and key of an
// entry, and may be nil.
func (d *Dict[K, V]) LayoutWith(o layout.Options, describe func(K, V) layout.Node) layout.Diagram {
	if describe == nil {
		describe = func(key K, value V) layout.Node { return draw.Pair(key, value) }
	}
	pic := picture{options: o, rehashing: d.Rehashing(), rehashIndex: int(d.rehashIndex)}
	for i := range d.tables {
		pic.sizes[i], pic.used[i] = int(d.tables[i].size), int(d.tables[i].used)
	}
	pic.chain = func(i, bucket int) (entries []func() layout.Node) {
		d.chain(&d.tables[i], uint32(bucket), func(e *entry[K, V]) bool {
			entries = append(entries, func() layout.Node { return describe(e.key, e.value) })
			return true
		})
		return entries
	}
	return pic.diagram()
}

// A picture is what a drawing needs of a dict, without its type parameters.
type picture struct {
	options     layout.Options
	sizes, used [2]int
	rehashing   bool
	rehashIndex int
	chain       func(i, bucket int) []func() layout.Node // describes each entry in a bucket of table i
}

func (pic *picture) diagram() layout.Diagram {
	diagram := layout.Diagram{Title: "dict: " + draw.Count(pic.used[0]+pic.used[1], "entry")}
	if pic.rehashing {
		diagram.Title += fmt.Sprintf(", moving from table 0 to table 1; the rehash index is %d", pic.rehashIndex)
	}
	for i, size := range pic.sizes {
		if size > 0 {
			diagram.Parts = append(diagram.Parts, pic.table(draw.Table{Kind: "dict", Number: i, Size: size}))
		}
	}
	return diagram
}

func (pic *picture) table(t draw.Table) layout.Diagram {
	hidden := pic.used[t.Number]
	diagram := layout.Diagram{Title: fmt.Sprintf("table %d: %s in %d buckets", t.Number, draw.Count(hidden, "entry"), t.Size)}
	diagram.Rows = t.Rows(pic.options, pic.rehashIndex, func(bucket int, head layout.Node) layout.Row {
		row, entries := layout.Row{Nodes: []layout.Node{head}}, pic.chain(t.Number, bucket)
		draw.NewWindow(pic.options, head.Name, len(entries), draw.Ends{First: 4}).Each(func(i int) {
			entry := t.Entry(entries[i](), head, i)
			entry.Arrow = layout.Forward
			row.Nodes = append(row.Nodes, entry)
			hidden--
		}, func(gap layout.Span) {
			row.Nodes = append(row.Nodes, draw.More(gap, layout.Forward))
		})
		if t.Number == 0 && pic.rehashing && bucket < pic.rehashIndex {
			row.Label = "moved"
		} else if t.Number == 0 && pic.rehashing && bucket == pic.rehashIndex {
			row.Label = "rehash index >"
		}
		return row
	})
	if hidden > 0 {
		diagram.Notes = []string{"Left out: " + draw.Count(hidden, "entry") + "."}
	}
	return diagram
}
