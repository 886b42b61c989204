package tour

import (
	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/layout"
	"github.com/redisds/redisds/rax"
)

func tellRax(p *page) {
	p.say(`A rax is Redis's radix tree, the index of a stream. It spells each key along a path from the
		root. Where the path does not branch, its bytes share one compressed node, which the pictures call a run. Add "stream".`)
	var t rax.Tree[struct{}]
	picture := func(o layout.Options) layout.Diagram {
		d := t.LayoutWith(o, raxKeyNode)
		d.Notes = nil
		return d
	}
	add := func(key string) { t.Set([]byte(key), struct{}{}) }
	remove := func(key string) { t.Delete([]byte(key)) }
	// edit draws the tree after a change, and returns how many nodes it had before.
	edit := func(change func(string), key string) (nodes int) {
		nodes = t.NodeCount()
		p.drawChange(picture, func() { change(key) })
		return nodes
	}
	add("stream")
	p.draw(picture(p.options))
	p.say(`A key is the bytes on the way to a node, so one key takes %d nodes: a run, and a leaf where the key ends.`, t.NodeCount())

	p.step("A split")
	p.say(`Add "strong", which differs from the run at its fourth byte. A ^ marks a node that is new or changed.`)
	nodes := edit(add, "strong")
	p.say(`The run was cut into three parts: the bytes that both keys share, a branch with a child for each of the
		bytes that differ, and the rest of each key. %d nodes became %d, and the shared bytes are stored once.`, nodes, t.NodeCount())

	p.step("A join")
	p.say(`Delete "stream". The nodes that only this key used are removed, which leaves the branch with one child.`)
	nodes = edit(remove, "stream")
	p.say(`A branch with one child is not needed, so it and the runs above and below it were joined into one run.
		%d nodes became %d.`, nodes, t.NodeCount())

	p.step("A key that ends inside a run")
	p.say(`Add "str". A key must end at a node, so the run splits again. This time there is no branch.`)
	edit(add, "str")
	p.say(`The lesson: a radix tree needs nodes only where keys end or differ. A lookup reads each byte of
		its key once, however many keys there are. That suits a stream's IDs, which are times and so
		share their first bytes.`)
}

func raxKeyNode(key []byte, _ struct{}) layout.Node { return draw.Element(key) }

func tryRax(p *page, words []string) {
	p.say(`Start with an empty radix tree. A ^ marks a node that is new or changed.`)
	var t rax.Tree[struct{}]
	picture := func(o layout.Options) layout.Diagram {
		d := t.LayoutWith(o, raxKeyNode)
		d.Notes[0] = draw.RaxNote
		return d
	}
	toggle(p, words, picture,
		func(key string) { t.Set([]byte(key), struct{}{}) }, func(key string) { t.Delete([]byte(key)) })
}
