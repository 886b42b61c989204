package stream

import (
	"slices"

	"github.com/redisds/redisds/internal/algo/num"
	"github.com/redisds/redisds/listpack"
)

// A node is a listpack and its key. The package comment shows the layout.
type node struct {
	master ID
	list   *listpack.List
}

// newNode returns a node that holds only a master entry, the header with the
// counts and the names of these fields.
func newNode(master ID, fields [][]byte) node {
	n := node{master, listpack.New()}
	n.pushInts(0, 0, int64(len(fields)/2))
	for i := 0; i < len(fields); i += 2 {
		n.list.PushBack(fields[i])
	}
	n.pushInts(0)
	return n
}

// counts returns how many records are live and how many deleted.
func (n node) counts() (live, deleted int) {
	c := n.list.Seek(0)
	return int(takeInt(&c)), int(takeInt(&c))
}

// setCounts writes both counts. That may change their width, and so move every
// record.
func (n node) setCounts(live, deleted int) {
	c := n.list.Seek(0)
	replaceInt(&c, live)
	c.Next()
	replaceInt(&c, deleted)
}

// masterNames returns a cursor on the first field name in the master entry, and
// the number of names.
func (n node) masterNames() (first listpack.Cursor, count int) {
	first = n.list.Seek(2)
	count = int(takeInt(&first))
	return first, count
}

func (n node) hasNamesOf(fields [][]byte) bool {
	c, count := n.masterNames()
	if 2*count != len(fields) {
		return false
	}
	for i := 0; i < len(fields); i += 2 {
		if c.Value().Compare(fields[i]) != 0 {
			return false
		}
		c.Next()
	}
	return true
}

// push appends a record whose names and values add up to size bytes.
func (n node) push(id ID, fields [][]byte, size int) {
	// Copy the fields first, because they may point into the node, whose bytes each
	// push can move. For an entry of the usual size, the copy stays on the stack.
	text := slices.Grow(make([]byte, 0, 512), size)
	for _, p := range fields {
		text = append(text, p...)
	}
	ms, seq := int64(id.Ms-n.master.Ms), int64(id.Seq-n.master.Seq) // these may wrap
	before, valuesOnly := n.list.Len(), n.hasNamesOf(fields)
	if valuesOnly {
		n.pushInts(flagMasterNames, ms, seq)
	} else {
		n.pushInts(0, ms, seq, int64(len(fields)/2))
	}
	for i, p := range fields {
		if i%2 == 1 || !valuesOnly {
			n.list.PushBack(text[:len(p)])
		}
		text = text[len(p):]
	}
	n.pushInts(int64(n.list.Len() - before))
	live, deleted := n.counts()
	n.setCounts(live+1, deleted)
}

// last returns the ID of the last record, deleted or not.
func (n node) last() ID {
	s := n.scanner(true)
	s.scan()
	return s.id
}

// takeInt returns the integer under c, and moves past it.
func takeInt(c *listpack.Cursor) int64 {
	n, _ := c.Value().Int()
	c.Next()
	return n
}

func (n node) pushInts(ints ...int64) {
	var digits [num.MaxIntLen]byte
	for _, i := range ints {
		n.list.PushBack(num.AppendInt(digits[:0], i))
	}
}

func replaceInt(c *listpack.Cursor, n int) {
	old, _ := c.Value().Int()
	if old != int64(n) {
		var digits [num.MaxIntLen]byte
		c.Replace(num.AppendInt(digits[:0], int64(n)))
	}
}
