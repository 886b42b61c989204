package rdbtool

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

	"github.com/redisds/redisds/internal/algo/fingerprint"
	"github.com/redisds/redisds/internal/algo/num"
	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/rdb"
)

// A checker reads the whole file, but checks only its share of the keys. It skips
// the rest, which is much cheaper. A key's name decides its share, so both copies
// of a duplicate key reach the same checker.
type checker struct {
	*input
	share, shares int

	seen  fingerprint.LargeSet
	batch keyBatch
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
func Check(src Source, out io.Writer) error {
	src.checking = true
	file, err := src.snapshot()
	if err != nil {
		return err
	}
	checkers := make([]checker, cores())
	broadcast(file, len(checkers), func(i int, bytes io.Reader) bool {
		return checkers[i].run(src, snapshot{bytes, file.madeFrom}, i, len(checkers))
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
		src.note("%s", note)
	}
	return all.print(out)
}

func (c *checker) run(src Source, file snapshot, share, shares int) (ok bool) {
	c.share, c.shares = share, shares
	c.databases, c.others = map[int]*database{}, map[string]int{}
	c.input, c.err = newInput(src, file, func(note string) { c.notes = append(c.notes, note) })
	if c.err == nil {
		c.secondary = share > 0
		err := c.each(c.record)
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
	if !errors.As(err, &e) || errors.Is(err, errOtherReaderFailed) {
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
			c.others[describe(rec)]++
		}
	}
	return nil
}

func (c *checker) key(rec *rdb.Record, shard uint8) error {
	if err := c.Check(); err != nil {
		return err
	}
	if isEmpty(rec) {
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
		c.noteOn(rec, "%s; convert repairs that", warning)
	}
	if !c.batch.add(rec, shard) {
		return nil
	}
	return c.findDuplicate()
}

func (c *checker) findDuplicate() error {
	_, err := c.batch.moveTo(&c.seen)
	return err
}

func (c *checker) print(to io.Writer) error {
	out := bufio.NewWriter(to) // which keeps the first error
	checksum := "none is stored, so a changed byte inside a value could go unseen"
	if c.Verified() {
		checksum = "right"
	}
	if c.madeFrom == "" {
		fmt.Fprintf(out, "version   %d\n", c.Version())
	} else {
		fmt.Fprintf(out, "input     %s\n", c.madeFrom)
		checksum = "this kind of input has none, so a changed byte inside a value could go unseen"
	}
	fmt.Fprintf(out, "writer    %s\n", c.writer())
	if saved, ok := c.saved(); ok {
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
		t := newTable(out, "rrr", "database", "keys", "with deadline")
		for _, n := range slices.Sorted(maps.Keys(c.databases)) {
			db := c.databases[n]
			keys += db.keys
			t.row(itoa(n), itoa(db.keys), itoa(db.deadlines))
		}
		t.flush()
	}
	fmt.Fprintf(out, "\nOK: %s\n", draw.Count(keys, "key"))
	return out.Flush()
}

// saved returns when the file was written, if it says.
func (in *input) saved() (time.Time, bool) {
	seconds, ok := num.ParseInt(in.aux["ctime"])
	return time.Unix(seconds, 0), ok
}
