// Package report lists a source's keys, and estimates what they cost in a server's memory.
package report

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/present"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
	"github.com/redisds/redisds/rdb"
)

// Options say how a summary groups keys, and how much it keeps. A field that
// is zero has its default.
type Options struct {
	Top       int    // rows of prefixes, patterns and keys: 10
	Separator string // between the parts of a key, for prefixes: a colon
	Depth     int    // the parts in a prefix: 1
	Server    *Model // for the estimates: the server that wrote the file
}

// A breakdown is usage by some name.
type breakdown map[string]Usage

func (b breakdown) add(name string, u Usage) { b[name] = b[name].plus(u) }

// groups returns the groups, from the most memory down.
func (b breakdown) groups() []Group {
	groups := make([]Group, 0, len(b))
	for name, u := range b {
		groups = append(groups, Group{Name: present.Text(name), Usage: u})
	}
	slices.SortFunc(groups, func(x, y Group) int { return cmp.Or(cmp.Compare(y.Memory, x.Memory), cmp.Compare(x.Name, y.Name)) })
	return groups
}

// leaders returns the first n groups, and the part of total that they do not cover.
func leaders(groups []Group, n int, total Usage, lowerBounds bool) Leaders {
	l := Leaders{groups[:min(n, len(groups))], total, lowerBounds}
	for _, g := range l.Groups {
		l.Others = l.Others.minus(g.Usage)
	}
	return l
}

type databaseTally struct {
	Usage
	patterns patterns
}

type reporter struct {
	*source.Input
	Options
	sum Summary
	now time.Time // used instead of the time of saving, if the file has none

	types, encodings, prefixes, deadlines breakdown
	databases                             map[int]*databaseTally
	patternCount                          int    // in all databases
	pattern                               []byte // a buffer
	forgotPrefixes, forgotPatterns        bool
	current                               KeyUsage
	largest, hottest                      ranking[KeyUsage]
	savings                               map[remedy]saving
}

// Summarize reads a source, and measures which keys take how much space. Only
// src.File is required.
func Summarize(src source.Source, o Options) (*Summary, error) {
	in, err := src.Open()
	if err != nil {
		return nil, err
	}
	o.Top, o.Separator, o.Depth = cmp.Or(o.Top, 10), cmp.Or(o.Separator, ":"), cmp.Or(o.Depth, 1)
	r := &reporter{
		Input: in, Options: o, now: time.Now(),
		types: breakdown{}, encodings: breakdown{}, prefixes: breakdown{}, deadlines: breakdown{},
		databases: map[int]*databaseTally{}, savings: map[remedy]saving{},
		largest: ranking[KeyUsage]{limit: o.Top, weight: memoryOf},
		hottest: ranking[KeyUsage]{limit: o.Top, weight: heatOf},
	}
	if err := in.EachKey(r.key); err != nil {
		return nil, err
	}
	return r.summary(), nil
}

func heatOf(k *KeyUsage) int64 {
	if k.Frequency != nil {
		return int64(*k.Frequency)
	}
	return -*k.IdleSeconds
}

func (r *reporter) key(rec *rdb.Record) error {
	if r.Server == nil {
		r.Server = modelOfWriter(r.Input)
	}
	s, err := measure(r.Input, rec, r.Server)
	if err != nil || r.LeavesOut(rec) {
		return err
	}
	body := r.Server.bodySize(rec, s, r.Version())
	u := Usage{1, rec.Size, r.Server.keySize(rec, s) + body}
	r.sum.Total = r.sum.Total.plus(u)
	if s.isSketch {
		r.sum.HyperLogLogs = r.sum.HyperLogLogs.plus(u)
	}
	r.sum.TimedFields += s.deadlines
	r.types.add(rec.Type, u)
	r.encodings.add(rec.Type+" "+rec.Encoding, u)
	r.addPrefix(rec.Key, u)
	r.deadlines.add(r.deadlineRangeOf(rec.Deadline), u)
	r.nearThreshold(rec, s, body)

	k := &r.current
	*k = KeyUsage{
		Database: rec.Database, Key: present.Text(rec.Key), Type: rec.Type, Encoding: rec.Encoding,
		HyperLogLog: s.isSketch, Elements: rec.Len, File: u.File, Memory: u.Memory,
	}
	if rec.HasFrequency {
		frequency := rec.Frequency
		k.Frequency = &frequency
	} else if rec.HasIdle {
		seconds := int64(rec.Idle / time.Second)
		k.IdleSeconds = &seconds
	}
	if rec.HasFrequency || rec.HasIdle {
		r.hottest.add(k)
	}
	r.largest.add(k)
	r.addPattern(k, u)
	return nil
}

// These bound the memory when nearly every key has a prefix or pattern of its own.
const (
	maxGroups  = 50_000
	maxNameLen = 256
)

func (r *reporter) addPrefix(key string, u Usage) {
	end := 0
	for range r.Depth {
		i := strings.Index(key[end:], r.Separator)
		if i < 0 {
			break
		}
		end += i + len(r.Separator)
	}
	r.prefixes.add(strings.Clone(key[:min(end, maxNameLen)]), u)
	if len(r.prefixes) > maxGroups {
		for _, g := range r.prefixes.groups()[maxGroups/2:] {
			delete(r.prefixes, string(g.Name))
		}
		r.forgotPrefixes = true
	}
}

func (r *reporter) addPattern(k *KeyUsage, u Usage) {
	d := r.databases[k.Database]
	if d == nil {
		d = &databaseTally{patterns: patterns{}}
		r.databases[k.Database] = d
	}
	d.Usage = d.plus(u)
	if len(k.Key) > maxNameLen {
		k.Key = k.Key[:maxNameLen] + "…"
	}
	r.pattern = appendPattern(r.pattern[:0], string(k.Key))
	g := d.patterns[string(r.pattern)]
	if g == nil {
		g = d.patterns.group(string(r.pattern))
		r.patternCount++
	}
	g.Usage = g.plus(u)
	g.largest.add(k)
	if r.patternCount > maxGroups {
		r.trimPatterns()
	}
}

// trimPatterns merges the patterns that it can, and then forgets the smallest until
// no more than half of maxGroups are left.
func (r *reporter) trimPatterns() {
	count := 0
	for _, d := range r.databases {
		d.patterns.generalize()
		count += len(d.patterns)
	}
	r.patternCount = count
	if count <= maxGroups/2 {
		return
	}
	r.forgotPatterns = true
	for _, d := range r.databases {
		keep := int(int64(len(d.patterns)) * (maxGroups / 2) / int64(count))
		for _, pattern := range d.patterns.sorted()[keep:] {
			delete(d.patterns, pattern)
			r.patternCount--
		}
	}
}

const noDeadline = "none"

var deadlineRanges = []struct {
	name   string
	within time.Duration
}{
	{"passed", -1},
	{"within an hour", time.Hour},
	{"within a day", 24 * time.Hour},
	{"within 30 days", 30 * 24 * time.Hour},
	{"later", math.MaxInt64},
}

// deadlineRangeOf names the range that a deadline is in, counted from when the file
// was saved, or else from now.
func (r *reporter) deadlineRangeOf(deadline time.Time) string {
	if deadline.IsZero() {
		return noDeadline
	}
	from, ok := r.Saved()
	if !ok {
		from = r.now
	}
	for _, h := range deadlineRanges {
		if deadline.Sub(from) <= h.within {
			return h.name
		}
	}
	return noDeadline
}

func (r *reporter) summary() *Summary {
	s := &r.sum
	s.Input, s.Writer, s.Server = cmp.Or(r.MadeFrom, "an RDB file"), r.Writer(), cmp.Or(r.Server, modelOfWriter(r.Input)).name
	if r.MadeFrom == "" {
		s.Version = r.Version()
	}
	if saved, ok := r.Saved(); ok {
		saved = saved.UTC()
		s.Saved = &saved
	}
	s.Types, s.Encodings = r.types.groups(), r.encodings.groups()
	s.Prefixes = leaders(r.prefixes.groups(), r.Top, s.Total, r.forgotPrefixes)
	for i, g := range s.Prefixes.Groups {
		if g.Name != "" {
			s.Prefixes.Groups[i].Name += "*"
		}
	}
	r.summarizePatterns()
	s.Deadlines = []Group{{Name: noDeadline, Usage: r.deadlines[noDeadline]}}
	for _, h := range deadlineRanges {
		s.Deadlines = append(s.Deadlines, Group{Name: present.Text(h.name), Usage: r.deadlines[h.name]})
	}
	s.Largest, s.Hottest, s.Savings = r.largest.sorted(), r.hottest.sorted(), r.sortedSavings()
	return s
}

// patternsOfDatabase is the least number of patterns that are kept for a treemap.
const patternsOfDatabase = 100

func (r *reporter) summarizePatterns() {
	s, all := &r.sum, breakdown{}
	s.Databases = []Database{}
	for _, number := range slices.Sorted(maps.Keys(r.databases)) {
		d := r.databases[number]
		d.patterns.generalize()
		groups := []Group{}
		for _, pattern := range d.patterns.sorted() {
			g := d.patterns[pattern]
			all.add(pattern, g.Usage)
			groups = append(groups, Group{present.Text(pattern), g.Usage, g.largest.sorted()})
		}
		s.Databases = append(s.Databases, Database{number, d.Usage, leaders(groups, max(r.Top, patternsOfDatabase), d.Usage, r.forgotPatterns)})
	}
	slices.SortStableFunc(s.Databases, func(a, b Database) int { return cmp.Compare(b.Memory, a.Memory) })
	s.Patterns = leaders(all.groups(), r.Top, s.Total, r.forgotPatterns)
}
