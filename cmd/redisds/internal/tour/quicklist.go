package tour

import (
	"fmt"
	"slices"
	"strings"

	"github.com/redisds/redisds/layout"
	"github.com/redisds/redisds/quicklist"
)

func tellQuicklist(p *page) {
	const fill = 4
	p.say(`A quicklist is Redis's large list: a linked list of nodes, each a listpack of many elements.
		An edit in a listpack may move all its bytes, so a node's size is limited. The default
		is 8 KiB; here it is %d elements. Each box shows a node's elements, with its size below.`, fill)
	l := quicklist.New(quicklist.Options{Fill: fill})
	for _, c := range []byte("abcdefgh") {
		l.PushBack([]byte{c})
	}
	p.draw(nodesLayout(l, contents(l)))
	// edit draws the list after a change, and returns the nodes that it made.
	edit := func(change func()) (made []string) {
		before := contents(l)
		change()
		p.draw(nodesLayout(l, before))
		for _, node := range contents(l) {
			if !slices.Contains(before, node) {
				made = append(made, "["+node+"]")
			}
		}
		return made
	}

	p.step("A push")
	p.say(`Push i. The tail is full, so a new node starts. A ^ marks a node that is new or changed.`)
	edit(func() { l.PushBack([]byte("i")) })

	p.step("A split")
	p.say(`Insert X after b, in the middle of a full node.`)
	made := edit(func() { insertAfter(l, "b", "X") })
	p.say(`The node was cut after b, and X joined the second part, leaving %s. No other node's bytes moved.`, list(made))

	p.step("A split and a merge")
	p.say(`Splits alone would leave ever smaller nodes. So after each split, neighbouring nodes are merged if
		they fit in one node. Insert Y after f.`)
	nodes := l.NodeCount()
	made = edit(func() { insertAfter(l, "f", "Y") })
	p.say(`The node was cut after f, and the second part merged with the tail, leaving %s. The split
		added a node and the merge took one away: %d before, %d after.`, list(made), nodes, l.NodeCount())

	p.step("At full size")
	showLongQuicklist(p)
}

func showLongQuicklist(p *page) {
	const jobs = 10_000
	p.say(`Push %d elements with the default limit, and with list-compress-depth 1, which compresses
		every node but the one at each end.`, jobs)
	l := quicklist.New(quicklist.Options{CompressDepth: 1})
	for i := range jobs {
		l.PushBack(fmt.Appendf(nil, "job:%d", i))
	}
	p.draw(l.LayoutWith(p.options))
	total, largest := 0, 0
	for n := range l.Nodes() {
		total, largest = total+n.Size, max(largest, n.Size)
	}
	p.say(`The lesson: a quicklist is a compromise between a linked list and one block. It has %d pairs of
		links instead of %d. An edit works in a node of at most %d bytes, instead of a block of %d bytes.`,
		l.NodeCount(), l.Len(), largest, total)
}

func insertAfter(l *quicklist.List, pivot, element string) {
	c := l.Seek(0)
	for c.Value().String() != pivot {
		c.Next()
	}
	c.InsertAfter([]byte(element))
}

// contents returns the elements of each node, such as "a b c".
func contents(l *quicklist.List) (nodes []string) {
	var all []string
	for v := range l.All() {
		all = append(all, v.String())
	}
	for n := range l.Nodes() {
		nodes, all = append(nodes, strings.Join(all[:n.Len], " ")), all[n.Len:]
	}
	return nodes
}

// nodesLayout draws a list of a few nodes with every element in its node's box,
// and marks the nodes that are not among those before.
func nodesLayout(l *quicklist.List, before []string) layout.Diagram {
	nodes := contents(l)
	d := l.LayoutWith(layout.Options{Open: []layout.Span{{Of: "nodes", To: len(nodes)}}})
	d.Rows = slices.DeleteFunc(d.Rows, func(r layout.Row) bool { return r.Label != "" && r.Label != "bytes" })
	for _, r := range d.Rows {
		for i := range r.Nodes {
			n := &r.Nodes[i]
			n.Opens = layout.Span{}
			if n.Role == layout.RoleLink {
				n.Text, n.Marked = nodes[n.At.From], !slices.Contains(before, nodes[n.At.From])
			}
		}
	}
	return d
}

func tryQuicklist(p *page, words []string) {
	const fill = 4
	p.say(`Start with an empty quicklist whose nodes hold %d elements. Each word goes into its alphabetical place, so
		some land in full nodes. A ^ marks a node that is new or changed.`, fill)
	l := quicklist.New(quicklist.Options{Fill: fill})
	var sorted []string
	for _, word := range words {
		p.step(fmt.Sprintf("Insert %.40q", word))
		before := contents(l)
		at, _ := slices.BinarySearch(sorted, word)
		sorted = slices.Insert(sorted, at, word)
		if at == 0 {
			l.PushFront([]byte(word))
		} else {
			previous := l.Seek(at - 1)
			previous.InsertAfter([]byte(word))
		}
		p.draw(nodesLayout(l, before))
	}
}
