// Package check validates a source, as redis-check-rdb does.
package check

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/present"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
	"github.com/redisds/redisds/internal/algo/fingerprint"
	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/rdb"
)

// A checker reads the whole file, but checks only its share of the keys. It skips
// the rest, which is much cheaper. A key's name decides its share, so both copies
// of a duplicate key reach the same checker.
type checker struct {
	*source.Input
	share, shares int

	seen  fingerprint.LargeSet
	batch source.KeyBatch
	findings
	db *database // that of the last key
}

type findings struct {
	databases map[int]*database
	others    map[string]int // counts by description of everything that is not an ordinary key
	notes     []string
	err       error
}

type database struct{ number, keys, deadlines int }

func (f *findings) database(number int) *database {
	if f.databases[number] == nil {
		f.databases[number] = &database{number: number}
	}
	return f.databases[number]
}

// Check validates the whole file, and prints what it holds.
func Check(src source.Source, out io.Writer) error {
	src.Checking = true
	file, err := src.Snapshot()
	if err != nil {
		return err
	}
	checkers := make([]checker, source.Cores())
	source.Broadcast(file, len(checkers), func(i int, bytes io.Reader) bool {
		return checkers[i].run(src, source.Snapshot{Reader: bytes, MadeFrom: file.MadeFrom}, i, len(checkers))
	})
	all := &checkers[0]
	for i := 1; i < len(checkers); i++ {
		all.merge(checkers[i].findings)
	}
	if all.err != nil {
		return all.err
	}
	slices.Sort(all.notes)
	for _, note := range all.notes {
		src.Notef("%s", note)
	}
	return all.print(out)
}

func (c *checker) run(src source.Source, file source.Snapshot, share, shares int) (ok bool) {
	c.share, c.shares = share, shares
	c.databases, c.others = map[int]*database{}, map[string]int{}
	c.Input, c.err = source.NewInput(src, file, func(note string) { c.notes = append(c.notes, note) })
	if c.err == nil {
		c.Secondary = share > 0
		err := c.Each(c.record)
		c.err = cmp.Or(c.findDuplicate(), err) // whichever came first
	}
	return c.err == nil
}

func (f *findings) merge(other findings) {
	for n, db := range other.databases {
		f.database(n).keys += db.keys
		f.database(n).deadlines += db.deadlines
	}
	for what, n := range other.others {
		f.others[what] += n
	}
	f.notes = append(f.notes, other.notes...)
	if offsetOf(other.err) < offsetOf(f.err) {
		f.err = other.err
	}
}

// offsetOf returns an error's offset, so that the earliest error can be chosen.
// Errors after the first damage are meaningless.
func offsetOf(err error) int64 {
	var e *rdb.Error
	if !errors.As(err, &e) || errors.Is(err, source.ErrOtherReaderFailed) {
		return math.MaxInt64
	}
	return e.Offset
}

func (c *checker) record(rec *rdb.Record) error {
	switch rec.Kind {
	case rdb.KindKey:
		if shard := fingerprint.ShardOf(rec.Key); int(shard)*c.shares/fingerprint.Shards == c.share {
			return c.key(rec, shard)
		}
	case rdb.KindAux, rdb.KindSlotSizes:
	default:
		if c.share == 0 {
			c.others[source.Describe(rec)]++
		}
	}
	return nil
}

func (c *checker) key(rec *rdb.Record, shard uint8) error {
	if err := c.Check(); err != nil {
		return err
	}
	if source.IsEmpty(rec) {
		return &rdb.Error{Offset: rec.Offset, Key: rec.Key, Err: fmt.Errorf("%w; a server leaves it out, and so does convert", rdb.ErrEmpty)}
	}
	if c.db == nil || c.db.number != rec.Database {
		c.db = c.database(rec.Database)
	}
	c.db.keys++
	if !rec.Deadline.IsZero() {
		c.db.deadlines++
	}
	if rec.Type != "stream" { // a stream's extra data has been checked in full
		for _, what := range rec.Opaque {
			c.others[what+", checked but not decoded"]++
		}
	}
	for _, warning := range rec.Warnings {
		c.NoteOn(rec, "%s; convert repairs that", warning)
	}
	if !c.batch.Add(rec, shard) {
		return nil
	}
	return c.findDuplicate()
}

func (c *checker) findDuplicate() error {
	_, err := c.batch.MoveTo(&c.seen)
	return err
}

func (c *checker) print(to io.Writer) error {
	out := bufio.NewWriter(to) // which keeps the first error
	checksum := "none is stored, so a changed byte inside a value could go unseen"
	if c.Verified() {
		checksum = "right"
	}
	if c.MadeFrom == "" {
		fmt.Fprintf(out, "version   %d\n", c.Version())
	} else {
		fmt.Fprintf(out, "input     %s\n", c.MadeFrom)
		checksum = "this kind of input has none, so a changed byte inside a value could go unseen"
	}
	fmt.Fprintf(out, "writer    %s\n", c.Writer())
	if saved, ok := c.Saved(); ok {
		fmt.Fprintf(out, "saved     %s\n", saved.UTC().Format(time.RFC3339))
	}
	fmt.Fprintf(out, "checksum  %s\n", checksum)
	for _, what := range slices.Sorted(maps.Keys(c.others)) {
		if n := c.others[what]; n > 1 {
			what += fmt.Sprintf(" (%d times)", n)
		}
		fmt.Fprintf(out, "also      %s\n", what)
	}
	keys := 0
	if len(c.databases) > 0 {
		fmt.Fprintln(out)
		t := present.NewTable(out, "rrr", "database", "keys", "with deadline")
		for _, n := range slices.Sorted(maps.Keys(c.databases)) {
			db := c.databases[n]
			keys += db.keys
			t.Row(present.Itoa(n), present.Itoa(db.keys), present.Itoa(db.deadlines))
		}
		t.Flush()
	}
	fmt.Fprintf(out, "\nOK: %s\n", draw.Count(keys, "key"))
	return out.Flush()
}
