// Package convert writes the data of some sources for a server, as a file or as commands.
package convert

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
	"github.com/redisds/redisds/internal/algo/fingerprint"
	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/internal/lossless"
	"github.com/redisds/redisds/rdb"
)

// A Conversion holds the options of [Convert].
type Conversion struct {
	Target      rdb.Target // zero means commands, for redis-cli --pipe
	AllowLoss   bool
	DropModules bool
	// Databases is how many the server has. Zero means any number for a file, which a
	// server refuses whole if it has too few, but only database 0 for commands.
	Databases int

	Renumber    map[int]int // the new number of a database; the filters see the old one
	OnDuplicate Winner
}

// ParseTarget parses a release as [rdb.ParseTarget] does. For "resp" it returns the
// zero Target.
func ParseTarget(name string) (rdb.Target, error) {
	if strings.EqualFold(name, "resp") {
		return 0, nil
	}
	target, err := rdb.ParseTarget(name)
	if err != nil {
		return 0, fmt.Errorf("%w and resp", err)
	}
	return target, nil
}

type converter struct {
	*source.Input
	Conversion
	*shared
	w *rdb.Writer
	// await waits until all that comes before the current record has been written,
	// and returns an error if that has failed.
	await func() error

	keys      int
	highestDB int             // of the keys so far, or -1
	facts     map[string]bool // for notes that are given once, at the end
}

// shared is what the converters of one file share.
type shared struct {
	now    time.Time
	losses losses // used only after await

	mu   sync.Mutex
	seen fingerprint.LargeSet // the keys so far, when writing commands
}

// Convert writes the data of one or more sources for a server, and returns how many
// keys it wrote. Notes on the whole conversion go to note.
//
// If it fails while writing commands, the output still ends after a whole command,
// and has every key before the failure.
func Convert(sources []source.Source, out io.Writer, how Conversion, note func(string)) (keys int, err error) {
	all := how.converter(nil, &shared{now: time.Now(), losses: losses{}})
	m := newMerger(sources, how)
	if how.Target == 0 {
		err = m.each(func(src source.Source) error { return all.allCommands(src, out) })
	} else {
		err = all.file(m, out)
	}
	if m.dropped > 0 {
		all.facts["left out: "+draw.Count(m.dropped, "duplicate key")] = true
	}
	// Commands take effect even if the conversion fails later.
	if err == nil || how.Target == 0 {
		all.summarize(source.Source{Note: note})
	}
	return all.keys, err
}

func (how Conversion) converter(in *source.Input, s *shared) *converter {
	return &converter{
		Input: in, Conversion: how, shared: s,
		await: func() error { return nil }, highestDB: -1, facts: map[string]bool{},
	}
}

func (c *converter) summarize(src source.Source) {
	for _, line := range append(c.losses.totals(), slices.Sorted(maps.Keys(c.facts))...) {
		src.Notef("%s", line)
	}
	if c.highestDB >= 0 {
		src.Notef("the highest database is %d: the server needs at least %s", c.highestDB, draw.Count(int64(c.highestDB)+1, "database"))
	}
}

func (c *converter) file(m *merger, out io.Writer) error {
	var current *rdb.Record
	seen := new(source.KeySet)
	o := rdb.Options{Target: c.Target, Now: func() time.Time { return c.now }}
	if c.AllowLoss {
		o.OnLoss = func(l *rdb.Loss) { c.noteLoss(current, l.What, ", which "+c.Target.String()+" cannot hold") }
	}
	c.w = rdb.NewWriter(out, o)
	c.w.Write(&rdb.Record{Kind: rdb.KindAux, Name: source.ConvertedBy, Text: "redisds"}) // an error is kept
	err := m.each(func(src source.Source) (err error) {
		c.Input, err = src.Open()
		if err != nil {
			return err
		}
		err = c.Each(func(rec *rdb.Record) error {
			current = rec
			return c.copy(rec, seen)
		})
		return cmp.Or(seen.Flush(), err) // whichever came first
	})
	if err != nil {
		return err
	}
	return c.w.Close()
}

func (c *converter) copy(rec *rdb.Record, seen *source.KeySet) error {
	c.noteHints(rec)
	if rec.Kind == rdb.KindAux && isStale(rec.Name) || c.dropsModule(rec) {
		return nil
	}
	if rec.Kind == rdb.KindKey {
		if err := cmp.Or(c.checkDatabase(rec), seen.Add(rec)); err != nil {
			return err
		}
	}
	before := c.w.Len()
	if err := c.w.Copy(c.Reader); err != nil {
		return err
	}
	c.keys = c.w.Len()
	switch {
	case rec.Kind == rdb.KindModuleAux && c.Target.Version() >= 9:
		c.needsModule(rec.Name)
	case rec.Kind != rdb.KindKey:
	case c.keys == before:
		c.LeavesOut(rec)
	case rec.Type == "module":
		c.needsModule(rec.Encoding)
	case len(rec.Warnings) > 0:
		c.facts["some streams had empty nodes or impossible counters, which were repaired for "+c.Target.String()] = true
	case len(rec.Opaque) > 0 && rec.Type != "stream" && isRedis86OrLater(c.Target.Version()):
		c.facts["passed through undecoded: "+strings.Join(rec.Opaque, " and ")] = true
	}
	return nil
}

// isStale reports whether an aux field would be wrong in the converted file. With
// those that begin "repl-", a server would resume replication as if nothing had
// changed. KeyDB's timestamp is about the next key, which may be left out.
func isStale(aux string) bool {
	return aux == source.ConvertedBy || aux == lossless.StreamAux || strings.HasPrefix(aux, "repl-") || aux == "mvcc-tstamp"
}

func isRedis86OrLater(version int) bool { return 13 <= version && version < rdb.Valkey91.Version() }

// checkDatabase returns an error for a key in a database that the server may lack.
func (c *converter) checkDatabase(rec *rdb.Record) error {
	c.highestDB = max(c.highestDB, rec.Database)
	var cause error
	switch {
	case rec.Database == 0, rec.Database < c.Databases, c.Databases == 0 && c.Target != 0:
		return nil
	case c.Databases == 0:
		cause = fmt.Errorf("it is in database %d, and a server that lacks it would write the key into another database: "+
			"give --databases the server's number (CONFIG GET databases), or for a cluster use --db 0 or --renumber", rec.Database)
	default:
		cause = fmt.Errorf("it is in database %d, but the server has only %s", rec.Database, draw.Count(c.Databases, "database"))
	}
	return &rdb.Error{Offset: rec.Offset, Key: rec.Key, Err: cause}
}

// noteLoss reports something in a record that is left out. The reason may be empty.
func (c *converter) noteLoss(rec *rdb.Record, what, reason string) {
	if c.await() == nil && c.losses.add(what) {
		c.Note(source.KeyIn(rec) + "left out: " + what + reason)
	}
}

func (c *converter) dropsModule(rec *rdb.Record) bool {
	switch {
	case !c.DropModules:
		return false
	case rec.Kind == rdb.KindModuleAux:
		c.noteLoss(rec, source.Describe(rec), "")
	case rec.Type == "module":
		c.noteLoss(rec, "a value of module "+rec.Encoding, "")
	default:
		return false
	}
	return true
}

func (c *converter) needsModule(name string) {
	c.facts["the data of module "+name+" was passed through: the server needs that module to load the file"] = true
}

// noteHints reports the hints that are left out. They are not data, so they are not
// losses.
func (c *converter) noteHints(rec *rdb.Record) {
	from, to := c.Version(), c.Target.Version() // to is 0 for commands
	switch {
	case to < 9 && (rec.HasIdle || rec.HasFrequency):
		c.facts["idle times and frequencies were left out: they only guide eviction"] = true
	case to < 7 && rec.Kind == rdb.KindAux && rec.Name == "lua":
		c.facts["cached scripts were left out: clients send them again"] = true
	case rec.Type != "stream" || to < 9:
	case to == 9 && from > 9:
		c.facts["streams keep their entries, groups and pending lists, but not the counters that came after Redis 6.2"] = true
	case to == 10 && from > 10:
		c.facts["streams keep their entries, groups and pending lists, but not the times and settings that came after Redis 7.0"] = true
	}
	hasSettings := rec.Type == "stream" && (isRedis86OrLater(from) || c.HasStreamSettings())
	if hasSettings && (to == 0 || to >= 9) && !isRedis86OrLater(to) {
		c.facts["streams keep their entries, groups and pending lists, but not the idempotency settings of Redis 8"] = true
	}
}
