// Package diff compares the data of two sources.
package diff

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/present"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
	"github.com/redisds/redisds/rdb"
)

// A Difference counts what [Diff] found. Function libraries are counted together
// with keys.
type Difference struct{ Added, Removed, Changed, Same int }

// Any reports whether the two sources differ.
func (d Difference) Any() bool { return d.Added+d.Removed+d.Changed > 0 }

// Diff prints a row for each key that b adds to a, removes or changes. It prints
// nothing if they hold the same data. It reads both at once, and keeps the name
// and a digest of each key.
func Diff(a, b source.Source, out io.Writer) (Difference, error) {
	var before, after catalog
	var errBefore error
	var wg sync.WaitGroup
	wg.Add(1)
	go func() {
		defer wg.Done()
		errBefore = before.read(a)
	}()
	errAfter := after.read(b)
	wg.Wait()
	if err := cmp.Or(errBefore, errAfter); err != nil {
		return Difference{}, err
	}
	d := differ{before: &before, after: &after}
	for i := range before.shards {
		if err := d.compare(&before.shards[i], &after.shards[i]); err != nil {
			return Difference{}, err
		}
	}
	d.compareFunctions()
	return d.Difference, d.print(out)
}

// A catalog is what diff keeps of one source. The keys are spread over shards by
// their hash, so that two shards can be compared inside the processor's cache.
type catalog struct {
	name      string
	shards    [256]shard
	functions map[string]string // the source of each library
}

type shard struct {
	entries []entry
	names   []byte // the keys, one after another
}

// An entry has no pointers, so the garbage collector does not have to scan it.
type entry struct {
	hash uint64 // of the database and the key
	digest
	deadline int64 // in Unix milliseconds, or -1
	nameEnd  int   // in shard.names
	db       int32
	kind     uint8 // an index into typeNames
}

func (s *shard) name(i int) []byte {
	start := 0
	if i > 0 {
		start = s.entries[i-1].nameEnd
	}
	return s.names[start:s.entries[i].nameEnd]
}

func (c *catalog) read(src source.Source) error {
	c.name, c.functions = src.Name, map[string]string{}
	in, err := src.Open()
	if err == nil {
		d := newDigester(in)
		err = in.Each(func(rec *rdb.Record) error { return c.add(d, rec) })
	}
	return source.Located(src.Name, err)
}

func (c *catalog) add(d *digester, rec *rdb.Record) error {
	switch rec.Kind {
	case rdb.KindKey:
	case rdb.KindFunction:
		if comparesFunctions(d.Filter) {
			c.functions[rec.Name] = rec.Text
		}
		return nil
	case rdb.KindAux, rdb.KindSlotSizes:
		return nil
	default:
		d.noteOnce("not compared: " + source.Describe(rec))
		return nil
	}
	sum, err := d.digest(rec)
	if err != nil || d.LeavesOut(rec) || d.expired == rec.Len && d.expired > 0 {
		return err
	}
	e := entry{hash: source.HashOfKey(rec.Database, rec.Key), digest: sum, deadline: -1, db: int32(rec.Database), kind: uint8(slices.Index(source.TypeNames, rec.Type))}
	if !rec.Deadline.IsZero() {
		e.deadline = rec.Deadline.UnixMilli()
	}
	s := &c.shards[e.hash>>56]
	s.names = append(s.names, rec.Key...)
	e.nameEnd = len(s.names)
	s.entries = append(s.entries, e)
	return nil
}

// comparesFunctions reports whether function libraries are compared under a filter,
// which may be nil. They are, unless the filter has a condition other than
// ExpiresAfter.
func comparesFunctions(f *source.Filter) bool {
	if f == nil {
		return true
	}
	others := *f
	others.ExpiresAfter = time.Time{}
	return others.PicksAll()
}

type change struct {
	what     string // added, removed or changed
	db       int    // -1 for a function library
	key, how string
}

type differ struct {
	Difference
	before, after *catalog
	changes       []change
	table         []pair // with linear probing; it is reused for each shard
}

// A pair holds the position of one key in each of two shards. A position is an
// index plus 1, or 0 for absent.
type pair [2]int32

// compare finds the changes between two shards that have the same range of hashes.
func (d *differ) compare(before, after *shard) error {
	size := 1
	for size < 2*(len(before.entries)+len(after.entries)) {
		size *= 2
	}
	d.table = append(d.table[:0], make([]pair, size)...)
	shards := [2]*shard{before, after}
	for side, s := range shards {
		for i := range s.entries {
			p := d.find(shards, s, i)
			if p[side] != 0 {
				name := []string{d.before.name, d.after.name}[side]
				return source.Located(name, source.Mark(fmt.Errorf("key %.200q: duplicate key in database %d", s.name(i), s.entries[i].db)))
			}
			p[side] = int32(i + 1)
		}
	}
	for _, p := range d.table {
		i, j := int(p[0])-1, int(p[1])-1
		switch {
		case i < 0 && j < 0:
		case j < 0:
			d.Removed++
			d.record("removed", before, i, source.TypeNames[before.entries[i].kind])
		case i < 0:
			d.Added++
			d.record("added", after, j, source.TypeNames[after.entries[j].kind])
		default:
			how := describeChange(&before.entries[i], &after.entries[j])
			if how != "" {
				d.Changed++
				d.record("changed", after, j, how)
			} else {
				d.Same++
			}
		}
	}
	return nil
}

// find returns the pair for the key of s.entries[i], which is empty if the key is new.
func (d *differ) find(shards [2]*shard, s *shard, i int) *pair {
	e := &s.entries[i]
	for at := e.hash; ; at++ {
		p := &d.table[at&uint64(len(d.table)-1)]
		side := 0
		if p[0] == 0 {
			side = 1
		}
		other, j := shards[side], int(p[side])-1
		if j < 0 || other.entries[j].hash == e.hash && other.entries[j].db == e.db && string(other.name(j)) == string(s.name(i)) {
			return p
		}
	}
}

func (d *differ) record(what string, s *shard, i int, how string) {
	d.changes = append(d.changes, change{what, int(s.entries[i].db), string(s.name(i)), how})
}

// describeChange returns "" if two entries hold the same data.
func describeChange(a, b *entry) string {
	var parts []string
	switch {
	case a.kind != b.kind:
		parts = append(parts, "type "+source.TypeNames[a.kind]+" to "+source.TypeNames[b.kind])
	case a.contents != b.contents:
		parts = append(parts, "value")
	}
	if a.kind == b.kind && a.extras != b.extras {
		parts = append(parts, extrasOf(source.TypeNames[a.kind]))
	}
	if a.deadline != b.deadline {
		parts = append(parts, "deadline "+formatDeadline(a.deadline)+" to "+formatDeadline(b.deadline))
	}
	return strings.Join(parts, ", ")
}

func (d *differ) compareFunctions() {
	all := maps.Clone(d.before.functions)
	maps.Copy(all, d.after.functions)
	for name := range all {
		what := "changed"
		before, after := d.before.functions[name], d.after.functions[name]
		switch {
		case before == after:
			continue
		case before == "":
			what = "added"
			d.Added++
		case after == "":
			what = "removed"
			d.Removed++
		default:
			d.Changed++
		}
		d.changes = append(d.changes, change{what, -1, name, "function library"})
	}
}

func (d *differ) print(out io.Writer) error {
	if len(d.changes) == 0 {
		return nil
	}
	slices.SortFunc(d.changes, func(a, b change) int { return cmp.Or(cmp.Compare(a.db, b.db), cmp.Compare(a.key, b.key)) })
	w := bufio.NewWriter(out) // which keeps the first error
	t := present.NewTable(w, "lrll", "change", "database", "key", "what")
	for _, c := range d.changes {
		db := "-"
		if c.db >= 0 {
			db = present.Itoa(c.db)
		}
		t.Row(c.what, db, present.Display(c.key), c.how)
	}
	t.Flush()
	return w.Flush()
}
