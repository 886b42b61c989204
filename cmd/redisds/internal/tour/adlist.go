package tour

import (
	"github.com/redisds/redisds/adlist"
	"github.com/redisds/redisds/layout"
)

func tellAdlist(p *page) {
	p.say(`An adlist is Redis's doubly linked list. Each node points at the node before it and at the node
		after it, and the list points at its head and its tail. Push "a", "b" and "c".`)
	l := adlist.New[string]()
	picture := func(o layout.Options) layout.Diagram { return l.LayoutWith(o, nil) }
	first := l.PushBack("a")
	middle := l.PushBack("b")
	l.PushBack("c")
	p.draw(picture(p.options))

	p.step("An insert")
	p.say(`Insert "X" after "a". A ^ marks the new node.`)
	p.drawChange(picture, func() { l.InsertAfter(first, "X") })
	p.say(`One link changed in each of its two neighbours. No element moved, and the cost would be the same in a
		list of millions.`)

	p.step("A removal")
	p.say(`Remove "b". Its node knows both neighbours, so they can be joined without a search.`)
	p.drawChange(picture, func() { l.Remove(middle) })
	p.say(`The lesson: a linked list makes an edit cheap at any node that you have a pointer to. The price is two links and
		one allocation for each of these %d elements. That takes more memory than a short element itself.
		That is why Redis 3.2 replaced it with the quicklist for its lists.`, l.Len())
}

func tryAdlist(p *page, words []string) {
	p.say(`Start with an empty linked list. A ^ marks each new node.`)
	l := adlist.New[string]()
	toggle(p, words, func(o layout.Options) layout.Diagram { return l.LayoutWith(o, nil) },
		func(word string) { l.PushBack(word) },
		func(word string) { l.Remove(l.FindFunc(func(s string) bool { return s == word })) })
}
