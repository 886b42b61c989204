package draw

import (
	"github.com/redisds/redisds/layout"
)

// A Table is one array of buckets in a hash table.
type Table struct {
	Kind         string // tells it from the tables of other structures in the same picture
	Number, Size int
}

// identity leaves out the table's number, which changes when a rehash ends.
func (t Table) identity(bucket int) string { return Nth(Nth(t.Kind, t.Size), bucket) }

// Rows draws the table, with one call of row for each bucket that is shown. row gets the
// bucket's own node. Of a large table it shows the buckets at each end and those around
// the rehash index, and counts the others.
func (t Table) Rows(o layout.Options, rehashIndex int, row func(bucket int, head layout.Node) layout.Row) (rows []layout.Row) {
	const whole, around = 32, 3
	name := Nth("table", t.Number)
	w := NewWindow(o, name, t.Size, Ends{First: 8, Last: 2})
	w.Show(rehashIndex-around, rehashIndex+around+1)
	if t.Size <= whole {
		w.Show(0, whole)
	}
	w.Each(func(i int) {
		text := Nth("bucket", i)
		head := layout.Node{Name: name + " " + text, Text: text, Role: layout.RoleBucket, ID: layout.ID{Key: t.identity(i)}, At: w.At(i)}
		rows = append(rows, row(i, head))
	}, func(gap layout.Span) {
		more := More(gap, 0)
		more.Text = "... " + Count(gap.Len(), "bucket")
		rows = append(rows, layout.Row{Nodes: []layout.Node{more}})
	})
	return rows
}

// Entry makes n entry i of a bucket. An entry has changed if it is in another bucket or table.
func (t Table) Entry(n, head layout.Node, i int) layout.Node {
	n.Name, n.At = Nth(head.Name+" entry", i), layout.Span{Of: head.Name, From: i, To: i + 1}
	n.ID, n.State = layout.ID{Key: t.Kind + " entry " + n.ID.Key}, head.ID.Key+" "+State(n)
	return n
}
