package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
)

// A value is just past a threshold if it is at most nearFactor times the threshold.
// With a much larger value, searching the compact form would be slow.
const nearFactor = 2

// The versions of the format that introduced these encodings.
const sinceListpacks, sinceSetListpacks = 10, 11

// A setting is a threshold, with its default.
type setting struct {
	name  string
	limit int
}

// A remedy names the settings that must be raised to give some values a compact
// encoding: the limit on their count, on their longest element, both, or neither.
type remedy struct {
	kind           string
	count, longest setting
}

// A saving is what a remedy would do.
type saving struct {
	keys           int
	count, longest int // what the settings have to reach
	bytes          int64
}

// limitsFor returns the thresholds of a collection's compact encoding, and the
// collection's size in that encoding. ok is false if this version of the format has
// no such encoding.
func limitsFor(kind string, s shape, version int) (count, longest setting, size int64, ok bool) {
	c, format := defaults, "listpack"
	if version < sinceListpacks {
		format = "ziplist"
	}
	both := func(entries, value int) (setting, setting, int64, bool) {
		prefix := kind + "-max-" + format
		return setting{prefix + "-entries", entries}, setting{prefix + "-value", value}, s.asListpack(), true
	}
	switch {
	case kind == "hash":
		return both(c.HashMaxEntries, c.HashMaxValue)
	case kind == "zset":
		return both(c.ZSetMaxEntries, c.ZSetMaxValue)
	case s.intBits <= 64:
		return setting{"set-max-intset-entries", c.SetMaxIntsetEntries}, setting{limit: s.longest}, s.asIntset(), true
	case version >= sinceSetListpacks:
		return both(c.SetMaxEntries, c.SetMaxValue)
	}
	return setting{}, setting{}, 0, false
}

var defaults = object.Redis72()

// nearThreshold records a possible saving if the key is just past a threshold. size
// is the estimated size of its body.
func (r *reporter) nearThreshold(rec *rdb.Record, s shape, size int64) {
	// Valkey has no compact hash with deadlines.
	if rec.Encoding != "hashtable" && rec.Encoding != "skiplist" || s.deadlines > 0 {
		return
	}
	count, longest, compact, ok := limitsFor(rec.Type, s, r.Version())
	if !ok || s.len > nearFactor*count.limit || s.longest > nearFactor*longest.limit || compact >= size {
		return
	}
	needed := remedy{kind: rec.Type}
	if s.len > count.limit {
		needed.count = count
	}
	if s.longest > longest.limit {
		needed.longest = longest
	}
	was := r.savings[needed]
	r.savings[needed] = saving{was.keys + 1, max(was.count, s.len), max(was.longest, s.longest), was.bytes + size - compact}
}

// sortedSavings returns the savings, the largest first.
func (r *reporter) sortedSavings() []Saving {
	remedies := slices.SortedFunc(maps.Keys(r.savings), func(a, b remedy) int {
		return cmp.Or(cmp.Compare(r.savings[b].bytes, r.savings[a].bytes), cmp.Compare(fmt.Sprint(a), fmt.Sprint(b)))
	})
	savings := []Saving{}
	for _, needed := range remedies {
		s, settings := r.savings[needed], []Setting{}
		if needed.count.name != "" {
			settings = append(settings, Setting{needed.count.name, needed.count.limit, s.count})
		}
		if needed.longest.name != "" {
			settings = append(settings, Setting{needed.longest.name, needed.longest.limit, s.longest})
		}
		savings = append(savings, Saving{needed.kind, settings, s.keys, s.bytes})
	}
	return savings
}
