//go:build linux

package main

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/command"
	"github.com/redisds/redisds/internal/testkit/oracle"
	"github.com/redisds/redisds/rdb"
)

// tiny gives each value two keys, and the least size of its encoding.
func tiny(p rdb.Target) options {
	return options{profile: p, sizes: sizes{scale: 1e-9, width: 16, spread: 1}, only: regexp.MustCompile(""), rounds: 1, depth: 100, time: 1}
}

func TestEveryCommandHasARow(t *testing.T) {
	exempt := strings.Fields("COMMAND CONFIG DBSIZE ECHO FLUSHALL FLUSHDB HELP INFO SWAPDB TIME")
	covered := map[string]bool{}
	for _, p := range profiles {
		for _, s := range tiny(p).plan() {
			for _, r := range s.rows {
				for _, words := range r.script {
					covered[words[0]] = true
					covered[strings.Join(words[:min(2, len(words))], " ")] = true
				}
			}
		}
	}
	for _, name := range command.Names() {
		parent, subcommand, _ := strings.Cut(name, " ")
		if !covered[name] && !slices.Contains(exempt, parent) && subcommand != "HELP" {
			t.Errorf("%s has no row", name)
		}
	}
}

func TestEveryTagNamesAValue(t *testing.T) {
	all := values(profiles[len(profiles)-1], defaultSizes)
	for _, g := range table {
		for tag := range strings.FieldsSeq(g.tags) {
			if !slices.ContainsFunc(all, func(v value) bool { return v.hasAny(tag) }) {
				t.Errorf("no value has the tag %q", tag)
			}
		}
	}
}

// mayGiveZero matches the commands that reply with 0 even though they did their work.
var mayGiveZero = regexp.MustCompile(`^(HSET \$k \$m|SADD \$k \$m$|PFADD \$k \$m|ZADD \$k \$s \$m|SETBIT .* 1|OBJECT IDLETIME|XGROUP DELCONSUMER)`)

func TestRowsDoWorkAndKeepTheirValues(t *testing.T) {
	for _, p := range profiles {
		checkRows(t, tiny(p), math.MaxInt)
		atThresholds := tiny(p)
		atThresholds.scale, atThresholds.width = 1e4, 64
		checkRows(t, atThresholds, 1000)
	}
}

func checkRows(t *testing.T, o options, largest int) {
	for _, s := range o.plan() {
		if s.n > largest {
			continue
		}
		k := newKeyspace(s.value, o.sizes)
		err := withKeyspace(o.profile, k, func(_ *db.DB, c *client) error {
			for _, r := range s.rows {
				checkRow(t, o.profile, c, k, r)
			}
			return nil
		})
		if err != nil {
			t.Errorf("%s, %v: %v", o.profile, s.value, err)
		}
	}
}

func checkRow(t *testing.T, p rdb.Target, c *client, k *keyspace, r row) {
	worked := make([]bool, len(r.script))
	for i, words := range slices.Collect(k.steps(r.script, 12)) {
		reply, err := c.do(words...)
		if err != nil {
			t.Fatalf("%s, %s: %v", p, r.name, err)
		}
		if !slices.Contains([]string{"", "0", "-1", "-2"}, reply) {
			worked[i%len(worked)] = true
		}
	}
	for i, words := range r.script {
		if text := strings.Join(words, " "); !worked[i] && !mayGiveZero.MatchString(text) {
			t.Errorf("%s, %s: %s finds or changes nothing", p, r.name, text)
		}
	}
	if err := k.tidy(c); err != nil {
		t.Fatalf("%s, %s: %v", p, r.name, err)
	}
}

func TestAnErrorInsideAReplyIsFound(t *testing.T) {
	o := tiny(profiles[0])
	k := newKeyspace(values(o.profile, o.sizes)[0], o.sizes)
	err := withKeyspace(o.profile, k, func(_ *db.DB, c *client) error {
		return feed(k.steps(parse("MULTI; GET $k; LLEN $k; EXEC"), 1), c)
	})
	if err == nil || !strings.Contains(err.Error(), "WRONGTYPE") {
		t.Errorf("got %v, want WRONGTYPE", err)
	}
}

func TestTypedCallsFindTheirElements(t *testing.T) {
	b := bench{options: tiny(profiles[0])}
	if err := b.calls(); err != nil {
		t.Error(err)
	}
}

func TestARowRunsOnBothServers(t *testing.T) {
	b := bench{options: tiny(profiles[0]), dir: t.TempDir()}
	oracle.Start(t, b.profile.String()) // skips the test if there is none
	if err := b.build(); err != nil {
		t.Fatal(err)
	}
	s := b.plan()[0]
	err := b.withServers(nil, func(p pair) error {
		k := newKeyspace(s.value, b.sizes)
		if err := k.load(p.clients()...); err != nil {
			return err
		}
		r, err := b.measure(p, k, s.rows[0])
		if r.ours <= 0 || r.theirs <= 0 {
			t.Errorf("the clocks gave %v and %v ns", r.ours, r.theirs)
		}
		return err
	})
	if err != nil {
		t.Error(err)
	}
}

func TestGeometricMean(t *testing.T) {
	if got := geometricMean([]float64{0.5, 2, 8}); math.Abs(got-2) > 1e-9 {
		t.Errorf("got %v, want 2", got)
	}
}
