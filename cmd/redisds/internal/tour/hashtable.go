package tour

import (
	"fmt"
	"slices"
	"strings"

	"github.com/redisds/redisds/dict"
	"github.com/redisds/redisds/hashtable"
	"github.com/redisds/redisds/layout"
)

// tablePair is the same keys, with the same hashes, in a hashtable and in a dict.
type tablePair struct {
	table *hashtable.Table[string, struct{}]
	dict  *dict.Dict[string, struct{}]
}

func newTablePair() *tablePair {
	return &tablePair{
		hashtable.NewFunc[string, struct{}](hashtable.Type[string]{Hash: fixedHash, Equal: equal}),
		dict.NewFunc(dict.Type[string, struct{}]{Hash: fixedHash, Equal: equal}),
	}
}

func (t *tablePair) picture(o layout.Options) layout.Diagram {
	table := t.table.LayoutWith(o, keyNode)
	table.Notes = slices.DeleteFunc(table.Notes, func(note string) bool { return strings.Contains(note, "tag") }) // the steps explain tags
	return layout.Diagram{Parts: []layout.Diagram{table, t.dict.LayoutWith(o, keyNode)}}
}

// add adds keys to both, and finishes any rehash that this starts.
func (t *tablePair) add(keys ...string) {
	for _, key := range keys {
		t.table.Set(key, struct{}{})
		t.dict.Set(key, struct{}{})
		for t.table.Rehash(1) || t.dict.Rehash(1) {
		}
	}
}

func tellHashtable(p *page) {
	p.say(`Valkey 8.1 replaced the dict with a table whose bucket holds seven entries. A dict's bucket holds one link,
		to a chain of entries that may each be anywhere in memory. Add the same five keys to both.`)
	t := newTablePair()
	t.add(strings.Fields("a b c d e")...)
	p.draw(t.picture(p.options))
	p.say(`The two hex digits before each key are its tag, the top byte of its hash. The low bits of the hash choose the bucket.`)

	p.step("A lookup reads the tags first")
	p.say(`Look up "d", whose tag is %02x. The bucket keeps its seven tags in one word, so they are all compared at
		once. Only a key whose tag matches is read. A ^ marks it.`, fixedHash("d")>>56)
	d := t.picture(p.options).Parts[0]
	for i, n := range d.Parts[0].Rows[0].Nodes {
		d.Parts[0].Rows[0].Nodes[i].Marked = strings.HasSuffix(n.Text, `"d"`)
	}
	p.draw(d)

	p.step("Growing")
	p.say(`Add five more. The table doubles when it has more keys than slots. As in a dict, the keys move a bucket at a
		time. The picture shows both tables after the move. A ^ marks a key in a new place.`)
	p.drawChange(t.picture, func() { t.add(strings.Fields("f g h i j")...) })
	p.say(`The lesson: a lookup in a dict follows a link to each entry of a chain, and each link can miss the processor's
		cache. A lookup in a hashtable reads one bucket, and the tags rule out 255 of every 256 wrong keys without
		reading them. It also stores no link for each entry, so it is smaller.`)
}

func tryHashtable(p *page, words []string) {
	p.say(`Start with an empty hashtable and an empty dict, which use the same hash. The hex digits before a key are its
		tag, the top byte of its hash. Each rehash is finished at once. A ^ marks a key in a new place.`)
	t := newTablePair()
	for i, word := range words {
		if slices.Contains(words[:i], word) {
			p.step(fmt.Sprintf("Look up %.40q", word))
			p.draw(t.picture(p.options))
			p.say(`Both have the key already, so nothing changes. The hashtable reads only keys whose tag is %02x.`, fixedHash(word)>>56)
			continue
		}
		p.step(fmt.Sprintf("Add %.40q", word))
		p.drawChange(t.picture, func() { t.add(word) })
	}
}
