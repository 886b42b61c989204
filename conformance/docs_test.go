package conformance

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"testing"
)

// TestHistoriesFromCommandDocs plays templates that are made from what the servers say of their
// own commands. Each server gets those of all of them, so it must also refuse what it lacks.
func TestHistoriesFromCommandDocs(t *testing.T) {
	texts := map[string]map[string]bool{} // by group
	for _, name := range []string{"redis-7.2", "redis-7.4", "redis-8.8", "valkey-9.1"} {
		_, server := start(t, name)
		addDocumented(texts, dial(t, server)("COMMAND", "DOCS"))
	}
	for name, profile := range liveProfiles {
		for group, seeds := range documentedGroups {
			templates := plain(seeds...)
			for _, text := range slices.Sorted(maps.Keys(texts[group])) {
				templates = append(templates, documentedTemplate(text))
			}
			t.Run(name+"/"+group, func(t *testing.T) {
				t.Parallel()
				p := newPair(t, name, profile())
				for seed := *firstSeed; seed < *firstSeed+(*histories+5)/6; seed++ {
					p.play(topic{templates: slices.Concat(templates, with(wholeOnly, plain(seeds...)))}, seed)
				}
			})
		}
	}
}

// documentedGroups has the groups of data commands, and for each some commands that fill its keys.
var documentedGroups = map[string][]string{
	"string": {"SET $key $int"}, "list": {"RPUSH $key {$name}"}, "hash": {"HSET $key $name $int"}, "set": {"SADD $key {$name}"},
	"sorted-set": {"ZADD $key {$score $name}"}, "stream": {"XADD $key $id a 1", "XGROUP CREATE $key $group 0"},
	"bitmap": {"SET $key $value"}, "hyperloglog": {"PFADD $key {$name}"}, "geo": {"GEOADD $key {$lon $lat $name}"},
	"generic": {"SET $key $value", "RPUSH $key {$digit}"},
}

// These commands are left to the written templates, or out of scope.
const notDocumented = `migrate wait waitaof restore-asking pfdebug pfselftest dump randomkey scan ttl pttl httl hpttl
	object|idletime object|help xgroup|help xinfo|help sort sort_ro hrandfield srandmember zrandmember spop hscan sscan zscan
	zrangebylex zrevrangebylex zlexcount zremrangebylex`

func addDocumented(texts map[string]map[string]bool, docs reply) {
	for name, doc := range fieldsOf(docs) {
		fields := fieldsOf(doc)
		if subcommands, ok := fields["subcommands"]; ok {
			addDocumented(texts, subcommands)
			continue
		}
		group := fields["group"].text
		if documentedGroups[group] == nil || slices.Contains(strings.Fields(notDocumented), name) {
			continue
		}
		if texts[group] == nil {
			texts[group] = map[string]bool{}
		}
		texts[group][strings.ReplaceAll(strings.ToUpper(name), "|", " ")+" "+argumentsText(fields["arguments"], " ")] = true
	}
}

func fieldsOf(r reply) map[string]reply {
	fields := map[string]reply{}
	for pair := range slices.Chunk(r.items, 2) {
		fields[pair[0].text] = pair[1]
	}
	return fields
}

// argumentsText writes documented arguments in the notation of a template.
func argumentsText(arguments reply, separator string) string {
	var texts []string
	for _, argument := range arguments.items {
		fields := fieldsOf(argument)
		has := func(flag string) bool {
			return slices.ContainsFunc(fields["flags"].items, func(r reply) bool { return r.head[1:] == flag })
		}
		var text string
		switch kind := fields["type"].text; kind {
		case "pure-token":
		case "oneof":
			text = "(" + argumentsText(fields["arguments"], "|") + ")"
		case "block":
			text = argumentsText(fields["arguments"], " ")
		default:
			text = wordFor(fields["name"].text, kind)
		}
		if has("multiple") {
			text = "(" + text + "|" + text + " " + text + ")"
		}
		if token := fields["token"].text; token == "*" {
			text = "12-*" // an ID that does not depend on the clock
		} else {
			text = token + " " + text
		}
		if has("optional") {
			text = "[" + text + "]"
		}
		texts = append(texts, text)
	}
	return strings.Join(texts, separator)
}

// wordsByName has the words for the arguments whose type does not say enough. No deadline or idle
// time is so near that a reply could depend on timing.
var wordsByName = map[string]string{
	"numkeys": "(1|2)", "numfields": "(1|2)", "numids": "(1|2)", "num-vertices": "(1|3)", "serialized-value": "$payload",
	"seconds": "$seconds", "milliseconds": "$millis", "ttl": "0", "unix-time-seconds": "$at", "unix-time-milliseconds": "$atms",
	"min-idle-time": "(0|5000000)", "ms": "(0|9000000)", "timeout": "1", "group": "$group", "consumer": "$consumer",
	"id": "($id|$id|>)", "ID": "($id|$id|>)", "last-id": "$id", "lastid": "$id", "max-deleted-id": "$id", "threshold": "($count|$id)",
	"min": "$bound", "max": "$bound", "start": "$index", "end": "$index", "stop": "$index", "offset": "$count", "encoding": "$bittype",
	"longitude": "$lon", "latitude": "$lat", "radius": "$length", "width": "$length", "height": "$length",
	"ifdeq-digest": "$digest", "ifdne-digest": "$digest",
}

func wordFor(name, kind string) string {
	wordsByKind := map[string]string{"key": "$key", "integer": "$index", "double": "$score", "pattern": "$pattern"}
	return cmp.Or(wordsByName[name], wordsByKind[kind], "$name")
}

// documentedTemplate gives a template the traits that its command needs.
func documentedTemplate(text string) template {
	t := template{text: text, traits: wholeOnly}
	switch name, _, _ := strings.Cut(text, " "); name {
	case "KEYS", "HKEYS", "HVALS", "SMEMBERS", "SUNION", "SINTER", "SDIFF":
		t.loosen = sortedBy(1)
	case "HGETALL":
		t.loosen = sortedBy(2)
	case "SUNIONSTORE", "SINTERSTORE", "SDIFFSTORE":
		t.traits |= inheritsOrder
	case "HEXPIRE", "HPEXPIRE", "HGETEX", "HSETEX":
		t.traits |= readsClock
	case "ZRANGESTORE":
		t.traits |= crashes62
	case "XPENDING":
		t.loosen = withoutIdle
	case "XINFO":
		t.loosen = withoutTimes
	case "XREAD", "XREADGROUP":
		t.loosen, t.traits = withoutIdleClaims, t.traits|blocks
	case "BLMOVE", "BLMPOP", "BLPOP", "BRPOP", "BRPOPLPUSH", "BZMPOP", "BZPOPMAX", "BZPOPMIN":
		t.traits |= blocks
	}
	// The last bits of a distance depend on the C library.
	t.text = strings.NewReplacer("STOREDIST $key", "STOREDIST distances", "[STOREDIST ]", "").Replace(text)
	return t
}
