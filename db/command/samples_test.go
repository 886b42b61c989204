package command_test

import (
	"context"
	_ "embed"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/command"
	"github.com/redisds/redisds/object"
)

//go:embed testdata/samples.txt
var samplesText string

//go:embed testdata/samples-8.8.txt
var samples88Text string

var (
	samples88 = linesOf(samples88Text)
	samples   = append(linesOf(samplesText), samples88...)
)

var fixtureLines = linesOf(`
	SET string 10 EX 1
	RPUSH list a 1 b a
	HMSET hash a 1 b x
	SADD set a b 1
	SADD ints 1 -300
	ZADD zset 1 a 2 b 2 c
	PFADD sketch a b
	GEOADD geo 13 38 a 15 37 b
	XADD stream 1-1 a 1
	XADD stream 2-1 a 2
	XADD stream 3-1 b 3
	XGROUP CREATE stream g 0
	XREADGROUP GROUP g a COUNT 2 STREAMS stream >`)

var fixtureKeys = []string{"string", "list", "hash", "set", "ints", "zset", "sketch", "geo", "stream"}

func isFixtureKey(word string) bool { return slices.Contains(fixtureKeys, word) }

func linesOf(text string) (lines [][]string) {
	for line := range strings.Lines(text) {
		if words := strings.Fields(line); len(words) > 0 && words[0] != "#" {
			lines = append(lines, words)
		}
	}
	return lines
}

// A fixture is a session on a keyspace with a key of each type. Its clock is stopped,
// and no command waits.
type fixture struct {
	t       rapid.TB
	db      *db.DB
	session *command.Session
	ended   context.Context
	now     time.Time
}

// newFixture needs no Close, as the DB has no goroutine.
func newFixture(t rapid.TB, cfg *object.Config) *fixture {
	return newFixtureOf(t, cfg, fixtureKeys)
}

// newFixtureOf returns a fixture with only the keys that are named in words.
func newFixtureOf(t rapid.TB, cfg *object.Config, words []string) *fixture {
	f := &fixture{t: t, now: time.Unix(1_700_000_000, 0)}
	d, err := db.New(db.Options{Encoding: cfg, Databases: 2, Interval: -1, Now: func() time.Time { return f.now }})
	if err != nil {
		t.Fatal(err)
	}
	ended, cancel := context.WithCancel(context.Background())
	cancel()
	f.db, f.session, f.ended = d, command.NewSession(d), ended
	for _, line := range fixtureLines {
		key := line[slices.IndexFunc(line, isFixtureKey)]
		if slices.Contains(words, key) && f.has(line) {
			f.must(line...)
		}
	}
	return f
}

func (f *fixture) do(args ...string) command.Reply { return f.session.Do(f.ended, args...) }

// has reports whether the profile has the command of a line.
func (f *fixture) has(line []string) bool {
	info, _ := f.do("COMMAND", "INFO", line[0]).Array()
	return !info[0].IsNil()
}

// fixtureFor returns a fixture under Valkey91, or under Redis88 for a sample that needs it.
func fixtureFor(t rapid.TB, sample []string) *fixture {
	if slices.ContainsFunc(samples88, func(s []string) bool { return slices.Equal(s, sample) }) {
		return newFixture(t, object.Redis88())
	}
	return newFixture(t, object.Valkey91())
}

func (f *fixture) must(args ...string) {
	if err := f.do(args...).Err(); err != nil {
		f.t.Helper()
		f.t.Fatalf("%.50q: %v", args, err)
	}
}

func (f *fixture) view(fn func(*db.Tx)) {
	if err := f.db.View(func(tx *db.Tx) error { fn(tx); return nil }); err != nil {
		f.t.Fatal(err)
	}
}

func (f *fixture) dump(key string) string {
	payload, _ := command.NewSession(f.db).Do(f.ended, "DUMP", key).Text()
	return payload
}

// fill returns a copy of a sample, with its payload if it takes one.
func (f *fixture) fill(sample []string) []string {
	args := slices.Clone(sample)
	if i := slices.Index(args, "$payload"); i >= 0 {
		args[i] = f.dump(args[1])
	}
	return args
}

func TestEveryCommandHasASample(t *testing.T) {
	for _, name := range command.Names() {
		if !slices.ContainsFunc(samples, func(s []string) bool { return strings.HasPrefix(strings.Join(s, " ")+" ", name+" ") }) {
			t.Errorf("testdata/samples.txt has no %s", name)
		}
	}
	for _, sample := range samples {
		f := fixtureFor(t, sample)
		if sample[0] == "EXEC" || sample[0] == "DISCARD" {
			f.must("MULTI")
		}
		f.must(f.fill(sample)...)
	}
}
