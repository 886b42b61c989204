// Package tour shows how Redis's structures work, by running them and drawing
// what happens.
//
// Each topic is one file, with two functions. The first explains the topic with a prepared
// example, and the second runs the same mechanism on the reader's own input. Both
// write steps (page.go), which a terminal (print.go) or the playground then shows.
//
// All figures come from the run. Randomness, hashes and clocks are fixed, so a
// prepared example reads the same on every machine.
package tour

import (
	"fmt"
	"slices"
	"strings"

	"github.com/redisds/redisds/layout"
)

// A Topic is one mechanism.
type Topic struct {
	Name, Summary string
	Takes         string // what the reader's own input means
	Example       string // an example of such input

	tell func(*page)
	try  func(p *page, words []string)
}

var topics = []Topic{
	{"sds", "a string grows by doubling, and keeps its capacity when it shrinks",
		"words to append", "a simple dynamic string", tellSDS, trySDS},
	{"adlist", "a linked list changes only the neighbours of a node",
		"words to push" + repeatRemoves, "red green blue green", tellAdlist, tryAdlist},
	{"intset", "one large member widens a whole set of integers",
		"integers to add" + repeatRemoves, "7 -3 40000 5000000000 40000", tellIntset, tryIntset},
	{"cascade", "one insert rewrites a ziplist's entries, but no entry of a listpack",
		"the lengths of strings to push onto the front", "10 250 250 251", tellCascade, tryCascade},
	{"rehash", "a hash table moves to a larger one, a bucket at a time",
		"keys to add; a repeated key is looked up", "1 2 3 4 5 1 1 1 1", tellRehash, tryRehash},
	{"scan", "a cursor misses no key, even if the table is resized during the scan",
		"integer keys; half of them arrive during the scan", "0 1 2 3 4 5 6 7", tellScan, tryScan},
	{"hashtable", "buckets of seven tagged entries, beside a dict's chains",
		"keys to add; a repeated key is looked up", "a b c d e f g h i", tellHashtable, tryHashtable},
	{"skiplist", "a search finds a rank by adding up spans",
		"integer scores to add; a repeated score, and the last, is searched for", "30 10 50 20 70 40 80 60", tellSkiplist, trySkiplist},
	{"btree", "a B+ tree keeps many elements in a node, where a skiplist keeps one",
		"integer scores to add, or ranges such as 1..60", "5 3 9 10..67 4 100..5000", tellBTree, tryBTree},
	{"quicklist", "a full node splits, and small nodes merge",
		"words to insert in alphabetical order", "a c e g i k b d f", tellQuicklist, tryQuicklist},
	{"rax", "a radix tree splits a compressed node, and joins it again",
		"keys to add" + repeatRemoves, "team test toast te test", tellRax, tryRax},
	{"stream", "a group delivers a stream's entries, and remembers who received each",
		"messages to add", "wash dry fold", tellStream, tryStream},
	{"encodings", "when each type changes its encoding, in Redis 3.0, 6.2 and 7.2",
		"members to add to a set", "1 2 70000 three", tellEncodings, tryEncodings},
	{"geohash", "a place becomes one number: bisection, Z-order and Base32",
		"a longitude and a latitude", "139.6917 35.6895", tellGeohash, tryGeohash},
	{"hll", "a HyperLogLog counts any number of distinct elements in 12 KiB",
		"elements to add, or ranges of numbers such as 1..500", "ada bob ada 1..500 1..50000", tellHLL, tryHLL},
	{"expiry", "an expired key stays in memory until a lookup or a sweep finds it",
		"a time to live for each key, in seconds", "5 10 10 60", tellExpiry, tryExpiry},
	{"eviction", "LRU and LFU evict different keys",
		"keys to use, one each second, in a cache that holds three", "a a a b b c d a", tellEviction, tryEviction},
}

const repeatRemoves = "; repeat one to remove it"

// aliases are other names for topics, such as the names of the structures that they show.
var aliases = map[string]string{
	"dict": "rehash", "ziplist": "cascade", "listpack": "cascade", "hyperloglog": "hll",
	"object": "encodings", "geo": "geohash", "lru": "eviction", "lfu": "eviction", "ttl": "expiry",
}

// All returns the topics, in reading order.
func All() []Topic { return slices.Clone(topics) }

// Topics returns the names of the topics, in reading order.
func Topics() (names []string) {
	for _, t := range topics {
		names = append(names, t.Name)
	}
	return names
}

// Contents returns a line about each topic.
func Contents() string {
	var b strings.Builder
	for _, t := range topics {
		fmt.Fprintf(&b, "  %-10s %s\n", t.Name, t.Summary)
	}
	return b.String()
}

// Find returns the topic with the given name or alias. Its error lists the topics.
func Find(name string) (Topic, error) {
	i := slices.IndexFunc(topics, func(t Topic) bool {
		return strings.EqualFold(t.Name, name) || t.Name == aliases[strings.ToLower(name)]
	})
	if i < 0 {
		return Topic{}, fmt.Errorf("unknown topic %q; the topics are:\n%s", name, strings.TrimSuffix(Contents(), "\n"))
	}
	return topics[i], nil
}

// Steps runs a topic on the reader's input, or on its prepared example if the input
// is blank. The first step has the topic's own title.
// Each picture also shows what the given spans open.
func Steps(topic, input string, open ...layout.Span) ([]Step, error) {
	t, err := Find(topic)
	if err != nil {
		return nil, err
	}
	p := &page{options: layout.Options{Open: open}, steps: []Step{{Title: t.Name + ": " + t.Summary}}}
	words := splitInput(input)
	if len(words) == 0 {
		t.tell(p)
	} else if p.atMost(maxWords, words) {
		t.try(p, words)
	}
	if p.err != nil {
		return nil, fmt.Errorf("%w; %s takes %s, as in %q", p.err, t.Name, t.Takes, t.Example)
	}
	return p.steps, nil
}
