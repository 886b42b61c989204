package conformance

import (
	"maps"
	"slices"
	"strings"
	"testing"
)

func init() {
	maps.Copy(vocabulary, map[string]func(*dice) string{
		"id": streamID,
		"end": func(d *dice) string {
			return d.pick(streamID(d), "("+streamID(d), d.pick("", "(")+d.pick("-", "+", "11", "12", "0-0", maxStreamID))
		},
		"group":    func(d *dice) string { return d.pick("g1", "g1", "g1", "g2") },
		"consumer": func(d *dice) string { return d.pick("ann", "bob", "") },
		// An idle time is either zero or less, or longer than any test.
		"idle": func(d *dice) string { return d.pick("0", "0", "-1", "5000000", "9223372036854775807") },
	})
	topics["stream"] = topic{slices.Concat(entryTemplates, groupTemplates), streamSettings}
	topics["stream-8"] = topic{slices.Concat(entryTemplates[:7], groupTemplates, referenceTemplates, referenceTemplates), streamSettings}
}

const maxStreamID = "18446744073709551615-18446744073709551615"

// streamID draws from only a few IDs, so that commands often use the same ID. No junk
// word is among them.
func streamID(d *dice) string { return d.pick("11", "12", "12", "12") + "-" + d.between(0, 12) }

var streamSettings = []string{"rdbcompression (yes|no)", "stream-node-max-entries (0|2|5|100)", "stream-node-max-bytes (0|100|4096)"}

const trimOptions = "(MAXLEN [=] ($count|9)|MINID [=] $id|(MAXLEN ~ $count|MINID ~ $id) [LIMIT $count])"

var entryTemplates = plain(
	"XADD $key 12-* a $name", "XADD $key (12-*|$id) a $name", "XADD $key (11-*|12-*) a $name b $value", "XADD $key $id {$name $value}",
	"XADD $key [NOMKSTREAM] ["+trimOptions+"] (12-*|$id|0-*|0-0) a 1", "XTRIM $key "+trimOptions,
	"XDEL $key {$id}", "XLEN $key", "(XRANGE|XREVRANGE) $key $end $end [COUNT $count]", "(XRANGE $key - +|XREVRANGE $key + -) [COUNT $count]",
	"XREAD [COUNT $count] STREAMS ($key ($id|0|$|+)|$key $key $id (0|$|>))",
	"XSETID $key (12-12|12-30|$id) [ENTRIESADDED ($count|40)] [MAXDELETEDID $id]", "XINFO stream $key",
)

var groupTemplates = append(plain(
	"XGROUP create $key $group (0|0|$|$id) [MKSTREAM] [ENTRIESREAD ($count|-1)]", "XGROUP create $key $group 0 MKSTREAM",
	"XGROUP setid $key $group (0|-|$|$id) [ENTRIESREAD ($count|-1)]", "XGROUP destroy $key (g2|g2|$group)",
	"XGROUP (createconsumer|delconsumer) $key $group $consumer", "XACK $key $group {$id}", "XINFO groups $key",
	"XREADGROUP GROUP $group $consumer [COUNT $count] STREAMS $key >",
	"XREADGROUP GROUP $group $consumer [COUNT $count] [NOACK] STREAMS ($key (>|0|$id|"+maxStreamID+")|$key $key (>|0) (>|$))",
),
	template{text: "XREAD [COUNT $count] BLOCK (0|100) STREAMS $key ($id|$)", traits: blocks},
	template{text: "XREADGROUP GROUP $group $consumer BLOCK (0|100) STREAMS $key (>|>|0)", traits: blocks},
	template{text: "XPENDING $key $group [(- +|$end $end) $count [$consumer]]", loosen: withoutIdle},
	template{text: "XINFO consumers $key $group", loosen: withoutTimes},
	template{text: "XINFO stream $key FULL [COUNT $count]", loosen: withoutTimes},
	// A random mistake could ask for an idle time of one millisecond, which depends on
	// timing. So these commands get mistakes only where they find nothing.
	template{text: "XPENDING $key $group IDLE $idle (- +|$end $end) $count [$consumer]", loosen: withoutIdle, traits: wholeOnly},
	template{text: "XPENDING $key $group IDLE 0 13 14 5 [$consumer]", loosen: shape},
	template{text: "XCLAIM $key $group $consumer $idle {$id}" + claimOptions, traits: wholeOnly},
	template{text: "XCLAIM $key $group $consumer 0 13-1" + claimOptions},
	template{text: "XAUTOCLAIM $key $group $consumer $idle (0|$end) [COUNT $count] [JUSTID]", traits: wholeOnly},
	template{text: "XAUTOCLAIM $key nosuch $consumer 0 $end [COUNT $count] [JUSTID]"},
)

const (
	references = " [KEEPREF|DELREF|ACKED] "
	someIDs    = " IDS (1 $id|3 $id $id $id) "
)

var referenceTemplates = with(since88, append(plain(
	"XADD $key"+references+"["+trimOptions+"] 12-* a 1", "XTRIM $key "+trimOptions+references,
	"XDELEX $key"+references+someIDs, "XACKDEL $key $group"+references+someIDs, "XACKDEL $key $group"+someIDs+references,
	"XNACK $key $group (SILENT|FAIL|FATAL)"+someIDs+"[RETRYCOUNT $count] [FORCE]",
),
	template{text: "XREADGROUP GROUP $group $consumer [COUNT $count] CLAIM (0|5000000) [NOACK] STREAMS $key (>|>|0)", loosen: withoutIdleClaims, traits: wholeOnly},
))

// withoutIdleClaims applies roughTime to the idle times in the reply of XREADGROUP with CLAIM.
func withoutIdleClaims(r reply) reply {
	for _, item := range r.items {
		withoutIdleClaims(item)
	}
	return withoutIdle(r)
}

const claimOptions = " [IDLE (-5|0|9000000)|TIME (-1|5|99999999999999)] [RETRYCOUNT (-1|0|7)] [FORCE] [JUSTID] [LASTID $id]"

// withoutIdle applies roughTime to the idle times in the extended reply of XPENDING.
func withoutIdle(r reply) reply {
	for _, row := range r.items {
		if len(row.items) == 4 && row.items[2].head[0] == ':' {
			row.items[2] = roughTime(row.items[2])
		}
	}
	return r
}

// withoutTimes applies roughTime to the times in a reply of XINFO.
func withoutTimes(r reply) reply {
	for i, item := range r.items {
		isIdle := i > 0 && slices.Contains([]string{"idle", "inactive"}, r.items[i-1].text)
		if item.head[0] == ':' && (isIdle || item.int() > 1e12) {
			r.items[i] = roughTime(item)
		}
		withoutTimes(item)
	}
	return r
}

func roughTime(r reply) reply {
	switch {
	case r.int() < 0:
		return r
	case r.int() < 5_000_000:
		return reply{head: "+short"}
	}
	return reply{head: "+long"}
}

// TestStreamGroups compares the whole state of the groups after each command, and
// whether WATCH counted the command as a change. DUMP payloads cannot be compared
// instead, because they hold times.
func TestStreamGroups(t *testing.T) {
	for name, profile := range liveProfiles {
		t.Run(name, func(t *testing.T) { newPair(t, name, profile()).playGroups() })
	}
}

func (p *pair) playGroups() {
	theirWatcher, ourWatcher := p.another()
	watchers := func(args ...string) { p.same("watcher", ourWatcher(args...), theirWatcher(args...)) }
	templates := slices.DeleteFunc(slices.Concat(entryTemplates, groupTemplates, referenceTemplates), func(t template) bool {
		return !serverHas(p.name, t.traits) || t.loosen != nil || t.traits&blocks != 0
	})
	for seed := *firstSeed; seed < *firstSeed+*histories; seed++ {
		p.begin(seed)
		for range historySteps {
			watchers("WATCH", "k1")
			p.both(p.dice.expand(strings.ReplaceAll(templates[p.dice.IntN(len(templates))].text, "$key", "k1"))...)
			watchers("MULTI")
			watchers("EXEC")
			full := func(s side) reply { return withoutTimes(s("XINFO", "STREAM", "k1", "FULL", "COUNT", "0")) }
			p.same("XINFO STREAM FULL", full(p.ours), full(p.theirs))
		}
	}
}

func TestBlockedStreamReadersAreServedAlike(t *testing.T) {
	const (
		read  = "XREAD BLOCK 0 STREAMS a b $ $"
		ann   = "XREADGROUP GROUP g ann COUNT 1 BLOCK 0 STREAMS a b > >"
		bob   = "XREADGROUP GROUP g bob BLOCK 0 NOACK STREAMS a >"
		three = "MULTI; XADD a 6 f 1; XADD a 7 f 2; XADD a 8 f 3; EXEC"
	)
	for _, c := range []struct{ blocked, others string }{
		{read + "; " + ann + "; " + bob + "; " + read, three + "; XINFO GROUPS a"},
		{ann + "; " + bob, "XADD a 6 f 1; XADD a 7 f 2; XPENDING a g"},
		{read, "DEL a; XADD a 1 f 1; XADD a 6 f 2"},
		{read, "SET a text; DEL a; XADD b 1 f 1"},
		{read, "SET a text; XADD b 1 f 1"},
		{read, "MULTI; XADD a 6 f 1; XDEL a 6; EXEC; XADD a 7 f 2"},
		{read, "XADD c 9 f 1; RENAME c a"},
		{ann + "; " + bob, "DEL a"},
		{ann + "; " + bob, "SET a text"},
		{ann + "; " + bob, "XGROUP DESTROY a g"},
		{ann + "; " + bob, "FLUSHALL"},
		{ann + "; " + bob, "SWAPDB 0 1"},
		{ann + "; " + bob, "RENAME a c"},
		{ann + "; " + bob, "PEXPIRE a 1"},
		{ann, "MULTI; XADD a 6 f 1; XGROUP DESTROY b g; EXEC; XINFO GROUPS a"},
		{bob, "XGROUP DELCONSUMER a g bob; XINFO GROUPS a; XADD a 6 f 1; XINFO GROUPS a"},
		{bob, "XGROUP SETID a g 0; XINFO GROUPS a; XADD a 6 f 1"},
		{bob, "XADD c 9 f 1; XGROUP CREATE c g 0; RENAME c a"},
		{"XREAD BLOCK 50 STREAMS a $; XREADGROUP GROUP g ann BLOCK 50 STREAMS a >", "XINFO GROUPS a"},
	} {
		t.Run(c.others, func(t *testing.T) {
			p := newPair(t, "redis-7.2", nil)
			p.begin(*firstSeed)
			run := func(lines string) {
				for line := range strings.SplitSeq(lines, "; ") {
					p.both(strings.Fields(line)...)
				}
			}
			run("XADD a 5 f 0; XGROUP CREATE a g $; XGROUP CREATE b g $ MKSTREAM")
			var replies [][2]<-chan reply
			for line := range strings.SplitSeq(c.blocked, "; ") {
				theirs, ours := p.another()
				replies = append(replies, [2]<-chan reply{block(theirs, p.theirs, line), block(ours, p.ours, line)})
			}
			run(c.others)
			for _, r := range replies {
				p.same("blocked client", <-r[1], <-r[0])
			}
		})
	}
}

// TestRareWords tries commands that would disturb a random history, or that one would
// hardly ever contain.
func TestRareWords(t *testing.T) {
	p := newPair(t, "redis-7.2", nil)
	p.begin(*firstSeed)
	for line := range strings.SplitSeq("XADD s 5-18446744073709551615 f v; XADD s 5-* f v; XADD s 6-1-* f v; XADD s -* f v; XRANGE s 5-* +; "+
		"XADD s 18446744073709551615-* f v; XADD s * f v; XADD s "+maxStreamID+" f v; XADD s * f v; XADD s 0-0 f v; XADD s 1 f v; "+
		"XREAD STREAMS s "+maxStreamID+"; XADD s LIMIT 0 NOMKSTREAM; XADD s MAXLEN ~ 1; XTRIM s MAXLEN ~; XTRIM s LIMIT 0; "+
		"XGROUP create s g 0 MKSTREAM MKSTREAM MKSTREAM MKSTREAM; XGROUP create s g 0 MKSTREAM MKSTREAM MKSTREAM; "+
		"XGROUP setid s g 0 ENTRIESREAD 1 ENTRIESREAD 1; XAUTOCLAIM s g c 0 0 COUNT 576460752303423488; "+
		"XPENDING s g - + 1 c x y; XREAD BLOCK 9223372036854775807 STREAMS s 0; XREAD BLOCK 1.5 STREAMS s 0; XGROUP; XINFO what; "+
		"BITFIELD b GET I8 0; BITFIELD b GET u8 #536870911; BITFIELD b GET u8 #536870912; BITFIELD b GET u8 #; BITFIELD b SET u8 0 1 GET; "+
		"BITCOUNT s 1; SET b text; BITCOUNT b -1 -2 what; BITPOS b 1 0 x what; EXISTS b; GEOADD g inf -inf m; GEOADD g 1e30 0 m; "+
		"GEOADD g 1 1 m; GEORADIUS g 0 0 inf km; GEOSEARCH g FROMMEMBER m BYBOX inf 1 m; GEORADIUSBYMEMBER none m x y", "; ") {
		p.both(strings.Fields(line)...)
	}
}
