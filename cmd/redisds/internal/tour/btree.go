package tour

import (
	"math/rand/v2"

	"github.com/redisds/redisds/btree"
	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/layout"
	"github.com/redisds/redisds/skiplist"
)

// orderedPair is the same scores in a B+ tree and in a skiplist.
type orderedPair struct {
	tree *btree.Tree[int, string]
	list *skiplist.List[int, string]
}

func newOrderedPair() orderedPair {
	o := orderedPair{btree.New[int, string](), skiplist.New[int, string]()}
	o.list.SetRand(rand.New(rand.NewPCG(263, 0)))
	return o
}

// add inserts the scores from first to last in both, and draws both.
func (o orderedPair) add(p *page, first, last int) {
	scoreOnly := func(score int, _ string) (layout.Node, layout.Node) { return draw.Element(score), layout.Node{} }
	picture := func() layout.Diagram {
		tree, list := o.tree.LayoutWith(p.options, scoreOnly), lanes(o.list, p.options)
		tree.Notes, list.Rows = nil, append(list.Rows[:o.list.Height()], rowsLabelled(list, "score")...)
		return layout.Diagram{Parts: []layout.Diagram{tree, list}}
	}
	for score := first; score <= last; score++ {
		if o.tree.Insert(score, "") {
			o.list.Insert(score, "")
		}
	}
	p.draw(picture())
}

func rowsLabelled(d layout.Diagram, label string) (rows []layout.Row) {
	for _, r := range d.Rows {
		if r.Label == label {
			rows = append(rows, r)
		}
	}
	return rows
}

func tellBTree(p *page) {
	const fanout, many = 61, 10_000
	p.say(`Valkey replaced the skiplist of its sorted sets with a B+ tree. Both keep elements in order, and both
		find a rank in O(log n) steps. They differ in how many places in memory those steps visit. Add the
		scores 1 to 6 to each.`)
	o := newOrderedPair()
	o.add(p, 1, 6)
	p.say(`The skiplist has a node for each element. The tree has all six in one node, a leaf, which has room for %d elements.`, fanout)

	p.step("A split")
	p.say(`Add the scores up to %d, which is one more than a leaf holds.`, fanout+1)
	o.add(p, 7, fanout+1)
	p.say(`The tree grew a second leaf, and a root above both. For each child the root keeps two things. The anchor is
		the child's greatest score, and tells a search which child to enter. The number on the link is the child's
		count of elements. These counts add up to a rank, as a skiplist's spans do.`)

	p.step("At full size")
	p.say(`Add the scores up to %d.`, many)
	o.add(p, fanout+2, many)
	p.say(`The lesson: a search of the tree visits %s, and in each it reads scores that lie side by side. A search
		of the skiplist comes down %s and visits a few nodes on each, which may be anywhere in memory.
		A processor waits longer for such a node than it takes to compare dozens of scores, so the tree is faster.`,
		draw.Count(o.tree.Height(), "node"), draw.Count(o.list.Height(), "level"))
}

func tryBTree(p *page, words []string) {
	p.say(`Start with an empty B+ tree and an empty skiplist, and add the same scores to both.`)
	o := newOrderedPair()
	for _, word := range words {
		p.step("Add " + word)
		first, last := numberRange(p, word)
		o.add(p, first, last)
	}
}
