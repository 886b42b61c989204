//go:build linux

package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/redisds/redisds/rdb"
)

// sizes are the flags that shape the values.
type sizes struct {
	scale         float64
	width, spread int
}

var defaultSizes = sizes{scale: 1, width: 16, spread: 50_000}

// A form says how to make one kind of value. Its strings are scripts: see [variables].
type form struct {
	setup  string // runs once
	each   string // runs for each element of each key
	finish string // runs for each key
	// facts are commands and their replies, which no row may change.
	facts string

	inOrder  bool // whether the elements must be added in order
	integers bool // whether the members, or a string's text, are integers
	whole    bool // whether the scores are integers
}

func (f form) withIntegers() form    { f.integers = true; return f }
func (f form) withWholeScores() form { f.whole = true; return f }

// A value is what each key holds while a row runs.
type value struct {
	label string // starts with the encoding
	form
	// n counts the elements of a collection, or the bytes of a string. The encoding holds
	// from least to most, with room for a row to add a few elements.
	n, least, most int
	// tags are the words by which rows choose the value.
	tags string
}

func (v value) String() string { return fmt.Sprintf("%s of %d", v.label, v.n) }

func (v value) encoding() string { return strings.Fields(v.label)[0] }

func (v value) hasAny(tags string) bool {
	return slices.ContainsFunc(strings.Fields(v.tags), func(tag string) bool { return slices.Contains(strings.Fields(tags), tag) })
}

// values returns the values of a profile. Those with the tag "sample" stand for their
// encoding under the generic commands. A tag that ends in "-huge" is left out by the rows
// that would take too long.
func values(p rdb.Target, s sizes) []value {
	const encoded = "OBJECT ENCODING $k $encoding; "
	const lasting = encoded + "TTL $k -1; "
	var (
		text     = form{finish: "SET $k $v", facts: lasting + "STRLEN $k $n"}
		decimal  = form{finish: "SET $k 1000.5", facts: text.facts}
		volatile = form{finish: "SET $k $v EX 100000", facts: encoded + "STRLEN $k $n; EXPIRE $k 100000 XX 1"}
		counted  = form{setup: "CONFIG SET maxmemory-policy allkeys-lfu", finish: text.finish, facts: text.facts}
		bitmap   = form{finish: "SETBIT $k $lastbit 1", facts: text.facts + "; BITCOUNT $k 1"}
		list     = form{each: "RPUSH $k $m", facts: lasting + "LLEN $k $n", inOrder: true}
		hash     = form{each: "HSET $k $m $v", facts: lasting + "HLEN $k $n"}
		counters = form{each: "HSET $k $m $i", facts: hash.facts}
		timed    = form{each: "HSET $k $m $v; HEXPIRE $k $ttl FIELDS 1 $m", facts: hash.facts}
		set      = form{each: "SADD $k $m", facts: lasting + "SCARD $k $n"}
		zset     = form{each: "ZADD $k $s $m", facts: lasting + "ZCARD $k $n"}
		geo      = form{each: "GEOADD $k $lon $lat $m", facts: zset.facts}
		sparse   = form{each: "PFADD $k $m", facts: "GETRANGE $k 4 4 \x01; STRLEN $k $textlen"}
		dense    = form{each: sparse.each, facts: "GETRANGE $k 4 4 \x00; STRLEN $k 12304"}
		stream   = form{
			each:   "XADD $k $id name $m value $v",
			finish: "XGROUP CREATE $k group 0; XREADGROUP GROUP group reader STREAMS $k >",
			facts:  lasting + "XLEN $k $n", inOrder: true,
		}
	)
	const few, room, many = 6, 6, 1 << 30
	cfg := p.Config()
	fields, integers := cfg.HashMaxEntries-room, cfg.SetMaxIntsetEntries-room
	members, scored := cfg.SetMaxEntries-room, cfg.ZSetMaxEntries-room
	elements := 8192/(s.width+3) - room
	embedded := min(32, cfg.EmbstrMaxBytes-len("key:00000000")) // Redis 8.8 counts the key
	all := []value{
		{"int", text.withIntegers(), 10, 10, 10, "string int sample"},
		{"embstr", text, 16, few, embedded, "string short sample key"},
		{"raw", text, 200, 150, 1000, "string short raw"},
		{"raw", text, 50_000, 2000, many, "string raw sample"},
		{"embstr decimal", decimal, 6, 6, 6, "decimal"},
		{"embstr with a TTL", volatile, 16, few, 24, "volatile"},
		{"raw with a TTL", volatile, 50_000, 2000, many, "volatile"},
		{"embstr under LFU", counted, 16, few, embedded, "lfu"},
		{"raw bitmap", bitmap, 128, 16, 1000, "bitmap"},
		{"raw bitmap", bitmap, 128 << 10, 2000, many, "bitmap"},

		{"listpack list", list, 20, few, elements, "list sample key"},
		{"listpack list", list, elements, few, elements, "list"},
		{"quicklist", list, 2000, 1000, many, "list sample"},
		{"quicklist", list, 100_000, 1000, many, "list-huge"},

		{"listpack hash", hash, 20, few, fields, "hash sample"},
		{"listpack hash", hash, fields, few, fields, "hash"},
		{"hashtable hash", hash, 2000, 600, many, "hash sample key"},
		{"hashtable hash", hash, 200_000, 600, many, "hash-huge"},
		{"listpack counters", counters, 20, few, fields, "counters"},
		{"listpack counters", counters, fields, few, fields, "counters"},
		{"hashtable counters", counters, 20_000, 600, many, "counters"},

		{"intset", set.withIntegers(), 20, few, integers, "set"},
		{"intset", set.withIntegers(), integers, few, integers, "set sample numbers"},
		{"listpack set", set, 20, few, members, "set sample"},
		{"listpack set", set, members, few, members, "set"},
		{"hashtable set", set, 2000, 600, many, "set sample"},
		{"hashtable set", set, 100_000, 600, many, "set-huge"},

		{"listpack zset", zset, 20, few, scored, "zset sample"},
		{"listpack zset with whole scores", zset.withWholeScores(), scored, few, scored, "zset"},
		{"skiplist", zset, 2000, 200, many, "zset sample"},
		{"skiplist with whole scores", zset.withWholeScores(), 100_000, 200, many, "zset-huge"},
		{"listpack geo", geo, 20, few, scored, "geo"},
		{"skiplist geo", geo, 20_000, 200, many, "geo"},

		{"stream", stream, 20, few, many, "stream sample"},
		{"stream", stream, 20_000, 300, many, "stream sample"},

		{"sparse sketch", sparse, 20, few, 800, "sketch sparse"},
		{"sparse sketch", sparse, 800, few, 800, "sketch sparse"},
		{"dense sketch", dense, 5000, 3000, many, "sketch dense"},
	}
	// Valkey has no listpackex: a deadline turns a hash into a table.
	switch p {
	case rdb.Redis74, rdb.Redis88:
		all = append(all,
			value{"listpackex", timed, 20, few, fields, "timed sample"},
			value{"listpackex", timed, fields, few, fields, "timed"},
			value{"hashtable with deadlines", timed, 20_000, 600, many, "timed"})
	case rdb.Valkey91:
		all = append(all,
			value{"hashtable with deadlines", timed, 20, few, many, "timed sample"},
			value{"hashtable with deadlines", timed, 20_000, 600, many, "timed"})
	}
	for i := range all {
		v := &all[i]
		v.n = min(max(int(float64(v.n)*s.scale), v.least), v.most)
	}
	return all
}
