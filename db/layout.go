package db

import (
	"fmt"
	"slices"
	"time"

	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/layout"
	"github.com/redisds/redisds/object"
)

// Layout draws the selected database. Each key has a row, with its deadline and a link
// to its value's type, encoding and length. It draws only a few keys of a large
// database, in the time that [Tx.Scan] takes to find a thousand. Like [Tx.Peek], it does not count as
// a use of a key.
//
// The nodes of the first row are named "key 0", "key 0 deadline", "key 0 type", "key 0
// encoding" and "key 0 length". The rows are in order of key.
func (tx *Tx) Layout() layout.Diagram { return tx.LayoutWith(layout.Options{}) }

// LayoutWith is [Tx.Layout] with options. If they open anything, it sorts all the keys.
func (tx *Tx) LayoutWith(o layout.Options) layout.Diagram {
	const shown, scanned = 24, 1000
	var keys []string
	for cursor := uint64(0); ; {
		var found []string
		found, cursor = tx.Scan(cursor, object.ScanOptions{Count: scanned})
		keys = append(keys, found...)
		if cursor == 0 || len(keys) >= scanned && !o.All && len(o.Open) == 0 {
			break
		}
	}
	slices.Sort(keys)
	keys = slices.Compact(keys)

	d := layout.Diagram{Title: "keyspace: " + draw.Count(tx.Len(), "key")}
	var heading layout.Row
	for _, text := range []string{"key", "expires", "type", "encoding", "length"} {
		heading.Nodes = append(heading.Nodes, draw.Caption(text))
	}
	rows, hidden := []layout.Row{heading}, tx.Len()
	w := draw.NewWindow(o, "keys", len(keys), draw.Ends{First: shown})
	w.Each(func(i int) {
		v, found := tx.Peek(keys[i])
		if found {
			rows = append(rows, tx.keyRow(w.At(i), keys[i], v))
			hidden--
		}
	}, func(gap layout.Span) {
		if gap.To == len(keys) && len(keys) >= scanned {
			gap.To = max(gap.To, tx.Len())
		}
		rows = append(rows, layout.Row{Nodes: []layout.Node{draw.More(gap, 0)}})
	})
	if len(rows) > 1 {
		d.Rows = rows
	}
	if hidden > 0 {
		d.Notes = []string{"Left out: " + draw.Count(hidden, "key") + "."}
	}
	return d
}

func (tx *Tx) keyRow(at layout.Span, key string, v object.Value) layout.Row {
	expires := layout.Node{Name: " deadline", Text: "never", Role: layout.RoleBookkeeping}
	deadline, _ := tx.Deadline(key)
	if !deadline.IsZero() {
		expires.Text, expires.State = fmt.Sprint("in ", deadline.Sub(tx.Now()).Round(time.Millisecond)), fmt.Sprint(deadline.UnixMilli())
	}
	nodes := []layout.Node{
		draw.Data([]byte(key), 2*draw.InNode),
		expires,
		{Name: " type", Text: v.Type().String(), Role: layout.RoleKind, Arrow: layout.Forward},
		{Name: " encoding", Text: v.Encoding().String(), Role: layout.RoleKind},
		{Name: " length", Text: fmt.Sprint(v.Len()), Role: layout.RoleSize},
	}
	identity := "key " + nodes[0].ID.Key
	for i, n := range nodes {
		nodes[i].Name, nodes[i].ID, nodes[i].At = draw.Nth("key", at.From)+n.Name, layout.ID{Key: identity, Piece: n.Name}, at
	}
	return layout.Row{Nodes: nodes}
}
