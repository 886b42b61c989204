package conformance

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/command"
	"github.com/redisds/redisds/object"
)

var (
	firstSeed = flag.Uint64("seed", uint64(time.Now().UnixNano()), "seed of the first random history")
	histories = flag.Uint64("histories", 12, "random histories for each server and topic")
)

const historySteps = 250

// liveProfiles has the profile of each server that a package offers.
var liveProfiles = map[string]func() *object.Config{
	"redis-6.2": object.Redis62, "redis-7.2": object.Redis72, "redis-7.4": object.Redis74, "redis-8.8": object.Redis88,
	"valkey-9.1": object.Valkey91,
}

// TestRandomHistories runs the same commands, some with deliberate mistakes, on a live server
// and on our keyspace. The replies must be the same. After each edit, the keys that it named
// must have the same encoding and deadline, and the same DUMP bytes where those are reproducible.
func TestRandomHistories(t *testing.T) {
	for name, profile := range liveProfiles {
		for _, topicName := range topicsOf(name) {
			t.Run(name+"/"+topicName, func(t *testing.T) {
				t.Parallel()
				p := newPair(t, name, profile())
				for seed := *firstSeed; seed < *firstSeed+*histories; seed++ {
					p.play(topics[topicName], seed)
				}
			})
		}
	}
}

// topicsOf returns the names of the topics that are for a server.
func topicsOf(server string) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(topics)), func(name string) bool {
		return slices.ContainsFunc(topics[name].templates, func(t template) bool { return !serverHas(server, t.traits) })
	})
}

// A pair is a live server and one of our keyspaces. Both are kept in the same state.
type pair struct {
	t            *testing.T
	name         string
	theirs, ours side
	dice         dice
	log          []string
	another      func() (theirs, ours side)
}

func newPair(t *testing.T, name string, cfg *object.Config) *pair {
	_, server := start(t, name, "--hz", "500")
	d, err := db.New(db.Options{Encoding: cfg})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { d.Close() })
	p := &pair{t: t, name: name}
	p.another = func() (side, side) { return dial(t, server), embedded(t, command.NewSession(d)) }
	p.theirs, p.ours = p.another()
	t.Cleanup(func() {
		if t.Failed() && len(p.log) > 0 {
			t.Logf("%s, ending in:\n%s", p.log[0], strings.Join(p.log[max(1, len(p.log)-8):], "\n"))
		}
	})
	return p
}

func (p *pair) begin(seed uint64) {
	p.dice, p.log = dice{Rand: rand.New(rand.NewPCG(seed, 0))}, []string{fmt.Sprint("-histories 1 -seed ", seed)}
	p.both("FLUSHALL")
	p.both("SELECT", "0")
}

func (p *pair) play(topic topic, seed uint64) {
	p.begin(seed)
	for _, setting := range topic.settings {
		t := template{text: "CONFIG SET " + setting, traits: wholeOnly}
		if strings.Contains(setting, "compress-depth") {
			t.traits |= crashes62 // it can leave the head compressed, and then push onto it
		}
		p.step(t)
	}
	for range historySteps {
		templates := topic.templates
		if p.dice.oneIn(12) {
			templates = generic
		}
		p.step(templates[p.dice.IntN(len(templates))])
	}
}

func (p *pair) step(t template) {
	if t.traits&crashes62 != 0 && p.name == "redis-6.2" {
		return
	}
	args := p.dice.expand(t.text)
	damaged := t.traits&wholeOnly == 0 && p.dice.oneIn(5)
	if damaged {
		args = p.dice.damage(args, t)
	}
	if len(args) > 1 && strings.EqualFold(args[1], "FIELDS") {
		return // Valkey takes a key of this name for the keyword
	}
	if p.name == "redis-6.2" && damaged && slices.ContainsFunc(args, func(word string) bool { return strings.Contains(word, "922337203685477580") }) {
		return // it lets many numbers overflow, and can then crash
	}
	p.record(args)
	run := func(s side) reply {
		if t.traits&blocks == 0 {
			return s(args...)
		}
		s("MULTI")
		if r := s(args...); r.isError() {
			s("DISCARD")
			return r
		}
		return s("EXEC").items[0]
	}
	// A result has a hashtable's order only if an input is a hashtable. That order can
	// also decide the encoding: the intset overflows if many integers come first.
	if t.traits&inheritsOrder != 0 && !slices.ContainsFunc(args, p.isHashtable) {
		t.traits &^= inheritsOrder
	}
	if strings.HasPrefix(t.text, "SORT") {
		p.clearErrno()
	}
	want, got := run(p.theirs), run(p.ours)
	if t.loosen != nil && !want.isError() && !got.isError() {
		want, got = t.loosen(want), t.loosen(got)
	}
	// Redis 6.2 looks for the key and the group before it counts a subcommand's words.
	if p.name == "redis-6.2" && damaged && (args[0] == "XGROUP" || args[0] == "XINFO") && want.isError() && got.isError() {
		return
	}
	p.sameReply(got, want)
	if p.name == "redis-6.2" && args[0] == "HINCRBYFLOAT" && len(args) > 1 && p.theirs("HLEN", args[1]).head == ":0" {
		p.theirs("DEL", args[1]) // it leaves an empty hash behind if the increment is infinite
	}
	if t.traits&readsClock != 0 && serverHas(p.name, since74) {
		p.alignFieldDeadlines(args[1])
	}
	for _, word := range slices.Compact(slices.Sorted(slices.Values(args[1:]))) {
		// A mistake can move any word into the place of a key. If that key were left with a
		// short deadline, the two sides would delete it at different moments.
		if damaged || slices.Contains(keyNames, word) {
			p.compareKey(word, t.traits)
		}
	}
}

func (p *pair) isHashtable(key string) bool {
	return p.theirs("OBJECT", "ENCODING", key).text == "hashtable"
}

func (p *pair) compareKey(key string, tr traits) {
	if !p.alignDeadline(key) {
		return
	}
	if tr&popsAtRandom != 0 {
		p.ask("SCARD", key)
		p.reload(key)
		return
	}
	want, got := p.theirs("DUMP", key), p.ours("DUMP", key)
	if tr&inheritsOrder != 0 {
		p.same("contents of "+key, p.contents(got.text), p.contents(want.text))
		p.reload(key)
		return
	}
	encoding := p.ask("OBJECT", "ENCODING", key).text
	p.dice.payload = want.text
	if got.text == want.text {
		return
	}
	if encoding == "stream" && p.refuses(want.text) {
		p.both("DEL", key) // Redis 8.8 refuses some of its own streams, which we repair as we write them
		return
	}
	// The server must accept our payload, and restore the same value from it as from its
	// own payload.
	p.same("contents of "+key, p.contents(got.text), p.contents(want.text))
	switch {
	case encoding == "hashtable":
	case encoding == "stream" && p.hasLooseBytes(key):
		p.reload(key)
	default:
		p.same("DUMP "+key, got, want)
	}
}

// alignDeadline compares a key's deadlines and then makes them equal. It deletes
// a key that is about to expire, and reports whether there is still a key.
func (p *pair) alignDeadline(key string) (exists bool) {
	const soon, slack = 3600_000, 10_000
	want, got := p.theirs("PTTL", key), p.ours("PTTL", key)
	doomed := func(r reply) bool { return r.int() == -2 || r.int() >= 0 && r.int() < soon }
	if doomed(want) && doomed(got) && (want.int() != -2 || got.int() != -2) {
		p.theirs("DEL", key)
		p.ours("DEL", key)
		return false
	}
	if gap := want.int() - got.int(); want.int() < 0 || got.int() < 0 || max(gap, -gap) > slack {
		p.same("PTTL "+key, got, want)
	} else if p.name != "redis-6.2" {
		deadline := p.ours("PEXPIRETIME", key).head[1:]
		p.ask("PEXPIREAT", key, deadline)
	}
	return want.int() != -2
}

func (p *pair) refuses(payload string) bool {
	defer p.theirs("DEL", "scratch")
	return p.theirs("RESTORE", "scratch", "0", payload).isError()
}

// contents returns what the server reads from a payload, in a fixed order.
func (p *pair) contents(payload string) reply {
	const scratch = "scratch"
	p.same("RESTORE", p.theirs("RESTORE", scratch, "0", payload), reply{head: "+OK"})
	defer p.theirs("DEL", scratch)
	switch p.theirs("TYPE", scratch).head {
	case "+hash":
		fields := sortedBy(2)(p.theirs("HGETALL", scratch))
		if serverHas(p.name, since74) {
			fields.items = append(fields.items, fieldDeadlines(p.theirs, scratch)...)
		}
		return fields
	case "+set":
		return sortedBy(1)(p.theirs("SMEMBERS", scratch))
	case "+stream":
		return p.theirs("XRANGE", scratch, "-", "+")
	}
	return reply{head: "+compared as bytes"}
}

// hasLooseBytes reports whether a stream's DUMP holds clock times, or a group's name that is a
// number. Redis 6.2 reads past the end of such a name as it chooses how to write it.
func (p *pair) hasLooseBytes(key string) bool {
	return slices.ContainsFunc(p.theirs("XINFO", "GROUPS", key).items, func(group reply) bool {
		_, err := strconv.ParseInt(group.items[1].text, 10, 64)
		// A script gives the fields in another order.
		consumers := slices.IndexFunc(group.items, func(r reply) bool { return r.text == "consumers" }) + 1
		return group.items[consumers].int() > 0 || err == nil && p.name == "redis-6.2"
	})
}

// reload gives both sides the server's value.
func (p *pair) reload(key string) { p.both("RESTORE", key, "0", p.theirs("DUMP", key).text, "REPLACE") }

// ask runs a command on both sides, and checks that the replies are the same.
func (p *pair) ask(args ...string) reply {
	want := p.theirs(args...)
	p.same(fmt.Sprintf("%.100q", args), p.comparable(p.ours(args...)), p.comparable(want))
	return want
}

// both is like ask, and also records the command in the log.
func (p *pair) both(args ...string) reply {
	p.record(args)
	return p.ask(args...)
}

func (p *pair) record(args []string) {
	line := ""
	for _, arg := range args {
		line += strconv.Quote(arg[:min(len(arg), 120)]) + " "
	}
	p.log = append(p.log, line)
}

func (p *pair) sameReply(got, want reply) {
	p.t.Helper()
	if p.comparable(got).String() != p.comparable(want).String() {
		p.same("reply", got, want)
	}
}

// comparable removes from a reply what every profile words as Redis 7.2 does: all of an error
// but its code, and the digits of a float before 7.2.
func (p *pair) comparable(r reply) reply {
	if r.isError() && p.name != "redis-7.2" {
		r.head, _, _ = strings.Cut(r.head, " ")
	}
	if strings.HasPrefix(r.head, ",") {
		r.head, r.text = ",", r.head[1:]
	}
	if f, err := strconv.ParseFloat(r.text, 64); err == nil && p.name == "redis-6.2" {
		r.head, r.text = r.head[:1], fmt.Sprint(f+0)
	}
	r.items = slices.Clone(r.items)
	for i, item := range r.items {
		r.items[i] = p.comparable(item)
	}
	return r
}

func (p *pair) same(what string, got, want reply) {
	p.t.Helper()
	if got.String() != want.String() {
		p.t.Fatalf("%s:\n got %.1500s\nwant %.1500s", what, got, want)
	}
}

// sortedBy sorts an array of groups of n items, whose order is not defined.
func sortedBy(n int) func(reply) reply {
	return func(r reply) reply {
		groups := slices.Collect(slices.Chunk(r.items, n))
		slices.SortFunc(groups, func(a, b []reply) int { return strings.Compare(fmt.Sprint(a), fmt.Sprint(b)) })
		r.items = slices.Concat(groups...)
		return r
	}
}

// shape reduces a random reply to its kind and its number of items.
func shape(r reply) reply {
	if r.head[0] == '$' && r.int() >= 0 || r.head[0] == ':' && r.int() >= 0 {
		return reply{head: r.head[:1]}
	}
	return reply{head: r.head}
}

// wholeScan makes the reply of a scan comparable. Its items can be compared only if the
// scan ends in one call.
func wholeScan(n int) func(reply) reply {
	return func(r reply) reply { return reply{head: r.head, items: []reply{r.items[0], sortedBy(n)(r.items[1])}} }
}
