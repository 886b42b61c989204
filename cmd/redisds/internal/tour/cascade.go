package tour

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/layout"
	"github.com/redisds/redisds/listpack"
	"github.com/redisds/redisds/ziplist"
)

func tellCascade(p *page) {
	p.say(`A ziplist (Redis 6.2 and before) and a listpack (7.0 and after) each pack entries of any
		size into one block. To walk backwards, a reader must know the size of each entry. A ziplist entry
		starts with its prevlen, the size of the entry before it. A listpack entry ends with its
		back-length, its own size.`)
	const long, short, added = 250, 10, 251
	p.say(`Put the same five strings in both. Each string repeats one letter: "a", "b" and "c" have %d
		bytes, and "d" and "e" have %d.`, long, short)
	zl, lp := ziplist.New(), listpack.New()
	for i, n := range []int{long, long, long, short, short} {
		text := bytes.Repeat([]byte{'a' + byte(i)}, n)
		zl.PushBack(text)
		lp.PushBack(text)
	}
	draws := func() (z, l entries) { return entriesOf(zl.Layout(), "prevlen"), entriesOf(lp.Layout(), "back-length") }
	z0, l0 := draws()
	zSize, lSize := zl.Size(), lp.Size()
	p.drawPair(z0.table(z0), l0.table(l0))
	p.say(`The long ziplist entries are just at a limit. %d (hex %[1]x) is the largest prevlen that fits in one
		byte. A larger size takes five bytes: fe, and then the number.`, z0.all[0].size)

	p.step("One insert")
	p.say(`Push "X", a string of %d bytes, onto the front of each. A ^ marks an old entry that changed size.`, added)
	text := bytes.Repeat([]byte{'X'}, added)
	zl.PushFront(text)
	lp.PushFront(text)
	z1, l1 := draws()
	p.drawPair(z1.table(z0), l1.table(l0))

	for _, event := range z1.chainOfEvents(z0) {
		p.say("%s", event)
	}
	p.say(`The lesson: the ziplist resized %s and grew by %d bytes. The listpack resized %d, and grew
		by just the %d bytes of "X". No listpack entry stores anything about another entry, so a change
		cannot spread. That is why the listpack replaced the ziplist.`,
		draw.Count(z1.resized(z0), "old entry"), zl.Size()-zSize, l1.resized(l0), lp.Size()-lSize)
}

// entries is the part of a packed list's diagram that matters to a cascade.
type entries struct {
	title, field string
	all          []entry
}

type entry struct {
	name string // the first letter of its text
	step []byte // the field that a backward walk reads
	size int
}

func entriesOf(d layout.Diagram, field string) entries {
	es := entries{title: d.Title, field: field}
	for i := 0; ; i++ {
		var e entry
		for _, f := range d.Fields {
			part, ok := strings.CutPrefix(f.Name, draw.Nth("entry", i)+" ")
			if !ok {
				continue
			}
			e.size += f.Size
			if part == field {
				e.step = f.Bytes
			} else if part == "data" {
				e.name = string(f.Bytes[:1])
			}
		}
		if e.size == 0 {
			return es
		}
		es.all = append(es.all, e)
	}
}

// resizedSince reports whether e had a different size in es.
func (e entry) resizedSince(es entries) bool {
	return slices.ContainsFunc(es.all, func(old entry) bool { return old.name == e.name && old.size != e.size })
}

func (es entries) resized(before entries) (n int) {
	for _, e := range es.all {
		if e.resizedSince(before) {
			n++
		}
	}
	return n
}

func (es entries) table(before entries) layout.Diagram {
	d := table(es.title, "entry", es.field+" (hex)", "bytes in all")
	for _, e := range es.all {
		r := row(e.name, fmt.Sprintf("% x", e.step), strconv.Itoa(e.size))
		r.Nodes[1].Marked, r.Nodes[2].Marked = e.resizedSince(before), e.resizedSince(before)
		d.Rows = append(d.Rows, r)
	}
	return d
}

// chainOfEvents tells how a new first entry changed those that were there before.
func (es entries) chainOfEvents(before entries) (events []string) {
	for i, e := range es.all[1:] {
		prev, was := es.all[i], before.all[i]
		if e.size == was.size && len(was.step) > 1 {
			return append(events, fmt.Sprintf("%q is %d bytes, and the prevlen of %q has five bytes already. So %[3]q keeps its size, and the cascade stops.", prev.name, prev.size, e.name))
		}
		if e.size == was.size {
			return append(events, fmt.Sprintf("%q is %d bytes, and that number fits in one byte. So %q keeps its size, and the cascade stops.", prev.name, prev.size, e.name))
		}
		events = append(events, fmt.Sprintf("%q is %d bytes, so the prevlen of %q widens, and %[3]q grows from %d bytes to %d.", prev.name, prev.size, e.name, was.size, e.size))
	}
	return events
}

func tryCascade(p *page, words []string) {
	const mostEntries, longest = 20, 100_000
	if !p.atMost(mostEntries, words) {
		return
	}
	p.say(`Start with an empty ziplist and an empty listpack. A ^ marks an old entry that changed size. In the
		ziplist, an entry of 254 bytes or more makes the prevlen of the next entry grow from one byte to five.`)
	zl, lp := ziplist.New(), listpack.New()
	for i, n := range integers(p, words, 1, longest) {
		p.step(fmt.Sprintf("Push %q, of %s", string(rune('a'+i)), draw.Count(n, "byte")))
		z0, l0 := entriesOf(zl.Layout(), "prevlen"), entriesOf(lp.Layout(), "back-length")
		text := bytes.Repeat([]byte{'a' + byte(i)}, n)
		zl.PushFront(text)
		lp.PushFront(text)
		z1, l1 := entriesOf(zl.Layout(), "prevlen"), entriesOf(lp.Layout(), "back-length")
		p.drawPair(z1.table(z0), l1.table(l0))
		if i == 0 {
			p.say(`No entry comes before it, so its prevlen is 0. With its headers, it takes %d bytes in the ziplist and %d in the listpack.`,
				z1.all[0].size, l1.all[0].size)
			continue
		}
		for _, event := range z1.chainOfEvents(z0) {
			p.say("%s", event)
		}
		p.say(`The ziplist resized %s, and the listpack %d.`, draw.Count(z1.resized(z0), "old entry"), l1.resized(l0))
	}
}
