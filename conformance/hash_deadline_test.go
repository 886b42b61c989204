package conformance

import (
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"
)

// The commands of the profiles Redis74, Redis88 and Valkey91.

func init() {
	maps.Copy(vocabulary, map[string]func(*dice) string{
		"field": func(d *dice) string { return d.pick("m"+d.between(0, 5), "m"+d.between(0, 5), name(d)) },
		// The limit for an embstr counts the key, and in Valkey its deadline too.
		"longkey": func(d *dice) string {
			return d.pick("k1", strings.Repeat("k", 31), strings.Repeat("k", 32), strings.Repeat("k", 106+d.IntN(5)))
		},
		"text": func(d *dice) string {
			return strings.Repeat("x", []int{0, 7, 37, 70, 78, 102, 110}[d.IntN(7)]+d.IntN(6))
		},
		// The deadlines are often equal, or less than four seconds apart. Redis does not
		// update the earliest deadline in a payload for so small a change.
		"fieldat": func(d *dice) string { return d.pick("4000000000"+d.between(0, 9), "50000000000", "5", "70368744178") },
		"fieldatms": func(d *dice) string {
			return d.pick("4000000000"+d.between(0, 9)+d.pick("000", "499", "500"), "40000000000000", "5", d.pick("0", "70368744177663", "70368744177664"))
		},
	})
	settings := []string{"hash-max-ziplist-entries (0|4|16|512|512)", "hash-max-ziplist-value (3|64|400|20000)"}
	topics["hash-deadline"] = topic{slices.Concat(hashTemplates, deadlineTemplates, deadlineTemplates), settings}
	topics["hash-fields"] = topic{slices.Concat(hashTemplates[:5], deadlineTemplates, fieldTemplates, fieldTemplates), []string{
		settings[0], "hash-max-ziplist-value (20|64|400|20000)", // Redis 8.8 also measures the options after the fields
	}}
	topics["embstr"] = topic{with(since88|sinceValkey|wholeOnly, plain(
		"SET $longkey $text [PXAT $atms|KEEPTTL]", "PEXPIREAT $longkey $atms", "(PERSIST|DEL) $longkey", "GETEX $longkey PERSIST",
		"(RENAME $longkey $longkey|COPY $longkey $longkey REPLACE)", "(GETSET|SETNX|MSET|APPEND) $longkey $text", "INCRBYFLOAT $longkey 1.5",
		"RESTORE $longkey (0|100000000) $payload REPLACE", "OBJECT ENCODING $longkey", "OBJECT ENCODING $longkey", "OBJECT ENCODING $longkey",
	)), nil}
	topics["string-later"] = topic{slices.Concat(stringTemplates[:3], laterStringTemplates), nil}
}

const (
	someFields = " FIELDS (1 $field|2 $field $field|4 $field $field $field $field)"
	somePairs  = " FIELDS (1 $field $value|2 $field $name $field $name)"
)

var deadlineTemplates = with(since74, append(plain(
	"HSET $key {$field $name}", "HINCRBY $key $field 1", "HDEL $key $field",
	"HEXPIREAT $key $fieldat [NX|XX|GT|LT]"+someFields, "HPEXPIREAT $key $fieldatms [NX|XX|GT|LT]"+someFields,
	"HPEXPIREAT $key $fieldatms"+someFields, "(HEXPIRETIME|HPEXPIRETIME) $key"+someFields, "HPERSIST $key"+someFields,
),
	template{text: "(HEXPIRE $key $seconds|HPEXPIRE $key $millis) [NX|XX]" + someFields, traits: readsClock | wholeOnly},
	template{text: "(HTTL|HPTTL) $key" + someFields, loosen: shapes},
	template{text: "HSCAN $key 0 COUNT 1000 NOVALUES [MATCH $pattern]", loosen: wholeScan(1), traits: wholeOnly},
))

var fieldTemplates = with(since88|sinceValkey, append(plain(
	"HGETDEL $key"+someFields, "HGETEX $key [EXAT $fieldat|PXAT $fieldatms|PERSIST]"+someFields,
	"HSETEX $key [NX|XX] [FNX|FXX] [EXAT $fieldat|PXAT $fieldatms|KEEPTTL]"+somePairs,
	"HSETEX $key [EXAT $fieldat|PXAT $fieldatms|KEEPTTL]"+somePairs,
	"HSETEX $key"+somePairs+" [FNX|FXX] [PXAT $fieldatms]", "HGETEX $key"+someFields+" PERSIST", "HPEXPIREAT $key $fieldatms"+someFields+" (NX|GT)",
),
	template{text: "HGETEX $key (EX $seconds|PX $millis)" + someFields, traits: readsClock | wholeOnly},
	template{text: "HSETEX $key (EX $seconds|PX $millis)" + somePairs, traits: readsClock | wholeOnly},
))

var laterStringTemplates = with(since88|sinceValkey, append(plain(
	"SET $key $field", "SET $key $field [NX] IFEQ $field [GET] [EX $seconds|PXAT $atms|KEEPTTL]", "DELIFEQ $key $field",
	"MSETEX (1 $key $value|2 $key $field $key $value) [NX|XX] [EX $seconds|PX $millis|EXAT $at|PXAT $atms|KEEPTTL]",
	"ZADD k3 {1 $name}",
),
	template{text: "ZSCAN k3 0 COUNT 1000 NOSCORES [MATCH $pattern]", loosen: wholeScan(1), traits: wholeOnly},
))

func with(tr traits, templates []template) []template {
	for i := range templates {
		templates[i].traits |= tr
	}
	return templates
}

// serverHas reports whether a server has the commands with these traits.
func serverHas(name string, tr traits) bool {
	switch {
	case tr&(since88|sinceValkey) != 0:
		return tr&sinceValkey != 0 && name == "valkey-9.1" || tr&since88 != 0 && name == "redis-8.8"
	case tr&since74 != 0:
		return name != "redis-6.2" && name != "redis-7.2"
	}
	return true
}

// shapes applies shape to each item of an array.
func shapes(r reply) reply {
	r.items = slices.Clone(r.items)
	for i := range r.items {
		r.items[i] = shape(r.items[i])
	}
	return r
}

// fieldDeadlines returns the deadlines of a hash's fields, in order of name.
func fieldDeadlines(s side, key string) []reply {
	var fields []string
	for _, field := range sortedBy(1)(s("HKEYS", key)).items {
		fields = append(fields, field.text)
	}
	return s(slices.Concat([]string{"HPEXPIRETIME", key, "FIELDS", strconv.Itoa(len(fields))}, fields)...).items
}

// alignFieldDeadlines compares the deadlines of a hash's fields, and then makes them
// equal, because each side computed them from its own clock. It deletes a hash that has
// a field about to expire.
func (p *pair) alignFieldDeadlines(key string) {
	const soon, slack = 3600_000, 10_000
	want, got := fieldDeadlines(p.theirs, key), fieldDeadlines(p.ours, key)
	doomed := func(r reply) bool {
		return r.int() == -2 || r.int() >= 0 && int64(r.int()) < time.Now().UnixMilli()+soon
	}
	if slices.ContainsFunc(slices.Concat(want, got), doomed) {
		p.theirs("DEL", key)
		p.ours("DEL", key)
		return
	}
	near := func(a, b reply) bool { return max(a.int()-b.int(), b.int()-a.int()) <= slack }
	if !slices.EqualFunc(want, got, near) {
		p.same("deadlines of "+key, reply{head: "*", items: got}, reply{head: "*", items: want})
	}
	if len(want) > 0 {
		p.ask("OBJECT", "ENCODING", key)
		p.reload(key)
	}
}
