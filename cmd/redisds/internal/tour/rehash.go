package tour

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/redisds/redisds/dict"
	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/layout"
)

func tellRehash(p *page) {
	p.say(`A dict is Redis's hash table. A key's hash, modulo the number of buckets, picks its bucket,
		and the keys of a bucket form a chain. Here each key is a number, and is its own hash.`)
	d := newNumbers(4, 9, 2, 6)
	p.drawDict(d)
	// edit draws the dict after a change, and returns the keys that came to table 1.
	edit := func(change func()) (arrived []int) {
		before := d.places()
		change()
		after := d.places()
		for _, key := range slices.Sorted(maps.Keys(after)) {
			if before[key] != after[key] {
				arrived = append(arrived, key)
			}
		}
		p.drawDict(d, arrived...)
		return arrived
	}

	p.step("A second table")
	p.say(`There are as many keys as buckets, so the next insert makes the dict grow. Add 13.
		A ^ marks a key in a new place.`)
	edit(func() { d.add(13) })
	old, fresh := d.Stats().Tables[0], d.Stats().Tables[1]
	p.say(`The new key went into a new table of %d buckets, but all %d old keys are where they were.
		Moving millions at once would stall every client. The rehash index says which bucket is next.`,
		fresh.Buckets, old.Entries)

	p.step("Every operation moves one bucket")
	p.say(`Look up 6. Even a read moves one bucket.`)
	moved := edit(func() { d.GetAndRehash(6) })
	p.say(`The lookup moved %s, although it was looking for another key. A key may now be in either table, so a
		lookup tries both. Add 7.`, list(moved))
	moved = edit(func() { d.add(7) })
	p.say(`%s arrived: one moved and one new. New keys go only to table 1, so table 0 can only lose keys.`, list(moved))

	p.step("The swap")
	p.say(`Look up 6 again. That moves the last chain, and the new table replaces the old table.`)
	rest := slices.DeleteFunc(d.keys(), func(key int) bool { return d.places()[key].table == 1 })
	d.GetAndRehash(6)
	p.drawDict(d, rest...)
	p.say(`%s shared a bucket, and now do not: the larger table uses one more bit of the hash.`, list(rest))
	p.say(`The lesson: the dict went from %d buckets to %d, and no operation moved more than one chain.
		The price is that both tables take memory during the move. Shrinking works in the same way.`, old.Buckets, d.buckets()[0])
}

// numbers is a dict of keys that are their own hashes, so that a reader can work
// out each bucket.
type numbers struct{ *dict.Dict[int, struct{}] }

// newNumbers returns a dict that is not rehashing.
func newNumbers(keys ...int) numbers {
	d := numbers{dict.NewFunc(dict.Type[int, struct{}]{
		Hash:  func(n int) uint64 { return uint64(n) },
		Equal: func(a, b int) bool { return a == b },
	})}
	for _, key := range keys {
		d.add(key)
		d.finishRehash()
	}
	return d
}

func (d numbers) add(key int) { d.Set(key, struct{}{}) }

func (d numbers) finishRehash() {
	for d.Rehash(1) {
	}
}

func (d numbers) keys() []int { return slices.Sorted(maps.Keys(d.places())) }

// buckets returns the size of each table.
func (d numbers) buckets() (sizes []int) {
	for _, t := range d.Stats().Tables {
		sizes = append(sizes, t.Buckets)
	}
	return sizes
}

// tables draws each table. Row i is bucket i, because the dict is small enough to draw whole.
func (d numbers) tables() []layout.Diagram {
	return d.Layout(func(key int, _ struct{}) string { return strconv.Itoa(key) }).Parts
}

type place struct{ table, bucket, link int }

func (pl place) name() string {
	return draw.Nth(draw.Nth(draw.Nth("table", pl.table)+" bucket", pl.bucket)+" entry", pl.link)
}

// places returns where each key is. Unlike a lookup, it takes no rehash step.
func (d numbers) places() map[int]place {
	places := map[int]place{}
	for i, t := range d.tables() {
		for bucket, r := range t.Rows {
			for link, n := range r.Nodes[1:] {
				key, _ := strconv.Atoi(n.Text)
				places[key] = place{i, bucket, link}
			}
		}
	}
	return places
}

// drawDict draws the tables side by side, with the given keys marked.
func (p *page) drawDict(d numbers, marked ...int) {
	tables, places := d.tables(), d.places()
	for _, key := range marked {
		tables[places[key].table].Mark(places[key].name())
	}
	if len(tables) == 1 {
		p.draw(tables[0])
	} else {
		p.drawPair(tables[0], tables[1])
	}
}

// fixedHash is a good hash that is the same on every run.
var fixedHash = dict.SipHash[string]([16]byte{})

func equal(a, b string) bool { return a == b }

func tryRehash(p *page, words []string) {
	p.say(`Start with an empty dict. A number is its own hash here, and any other key is hashed with SipHash.
		A ^ marks a key in a new place.`)
	d := dict.NewFunc(dict.Type[string, struct{}]{Equal: equal, Hash: plainHash})
	picture := func(o layout.Options) layout.Diagram { return d.LayoutWith(o, keyNode) }
	story := rehashStory{p, map[string]int{}}
	for _, word := range words {
		before := d.Stats()
		if _, found := story.homes[word]; found {
			p.step(fmt.Sprintf("Look up %.40q", word))
			p.drawChange(picture, func() { d.GetAndRehash(word) })
		} else {
			p.step(fmt.Sprintf("Add %.40q", word))
			p.drawChange(picture, func() { d.Set(word, struct{}{}) })
		}
		story.tell(word, before, d.Stats())
	}
	if d.Rehashing() {
		p.say(`The input ends during the rehash. Repeat a key a few more times to see it finish.`)
	}
}

// plainHash makes a number its own hash.
func plainHash(key string) uint64 {
	if n, err := strconv.ParseUint(key, 10, 64); err == nil {
		return n
	}
	return fixedHash(key)
}

func bucketOf(key string, buckets int) int { return int(plainHash(key) % uint64(buckets)) }
