package db

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"time"

	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
)

// LoadOptions say how to load. The zero LoadOptions allow no loss.
type LoadOptions struct {
	// OnLoss, if not nil, allows the load to leave out what a keyspace cannot
	// hold. It is told of each such thing once the load has succeeded, and may
	// use the DB.
	OnLoss func(*Loss)
}

// A Loss is something in a file that a keyspace has no place for, such as a
// module's value, a function library or the deadlines of a hash's fields. It is
// an error, unless [LoadOptions.OnLoss] allows it.
type Loss struct {
	What     string // such as "2 field deadlines"
	Database int
	Key      string // empty if it belongs to no key
}

// Error names the thing, and its key if it has one.
func (l *Loss) Error() string {
	if l.Key == "" {
		return "db: a keyspace cannot hold " + l.What
	}
	return fmt.Sprintf("db: key %.200q in database %d: a keyspace cannot hold %s", l.Key, l.Database, l.What)
}

// Unwrap returns [errors.ErrUnsupported].
func (l *Loss) Unwrap() error { return errors.ErrUnsupported }

// Load replaces every database at once by those of an RDB file, in O(n). That
// trips watches and wakes waiters, and the policy then applies to what is over
// the memory limit. Keys and hash fields that have expired are left out.
//
// The file is read without the lock, so the old keys are served, and take their
// memory, until it has proved sound. After an error they are as they were. The
// error is a [*Loss] or [ErrClosed], or else an [*rdb.Error], which wraps
// [ErrDatabase] if the file has more databases than the DB.
func (d *DB) Load(r io.Reader, o LoadOptions) error {
	l := loader{mayLose: o.OnLoss != nil}
	err := d.locked(func() error {
		l.staged = d.emptyTwin()
		return nil
	})
	if err == nil {
		err = l.read(r)
	}
	if err == nil {
		err = d.locked(func() error {
			d.takeOver(l.staged)
			return nil
		})
	}
	if err != nil {
		return err
	}
	for _, loss := range l.losses {
		o.OnLoss(loss)
	}
	return nil
}

// LoadFile is [DB.Load] from the file at path. If there is none, the error wraps
// [os.ErrNotExist].
func (d *DB) LoadFile(path string, o LoadOptions) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	return d.Load(f, o)
}

// emptyTwin returns a keyspace with d's options that shares nothing with d, and
// so can be filled without d's lock.
func (d *DB) emptyTwin() *DB {
	twin := &DB{opt: d.opt.clone(), profile: d.profile, databases: make([]*database, len(d.databases)), now: d.now}
	if r := d.opt.Encoding.Rand; r != nil {
		twin.opt.Encoding.Rand = rand.New(rand.NewPCG(r.Uint64(), r.Uint64()))
	}
	return twin
}

// takeOver replaces all keys by those of a twin.
func (d *DB) takeOver(twin *DB) {
	// The new values point to the twin's Config, so that becomes the DB's.
	*twin.opt.Encoding = *d.opt.Encoding
	d.opt.Encoding = twin.opt.Encoding
	for index := range d.databases {
		if d.databases[index] != nil || twin.databases[index] != nil {
			d.database(index).setTable(twin.database(index).table)
		}
	}
	d.pool = d.pool[:0]
	d.meetLimit()
}

// A loader fills a keyspace that nobody else can see yet.
type loader struct {
	staged  *DB
	mayLose bool
	losses  []*Loss
}

func (l *loader) read(r io.Reader) error {
	file, err := rdb.NewReader(r)
	if err != nil {
		return err
	}
	for {
		rec, err := file.Next()
		if err == io.EOF {
			return nil
		}
		if err == nil {
			err = l.record(file, rec)
		}
		if err != nil {
			return err
		}
		if len(l.losses) > 0 && !l.mayLose {
			return l.losses[0]
		}
	}
}

func (l *loader) record(file *rdb.Reader, rec *rdb.Record) error {
	switch rec.Kind {
	case rdb.KindKey:
		return l.key(file, rec)
	case rdb.KindFunction:
		l.lose(rec, fmt.Sprintf("the function library %q", rec.Name))
	case rdb.KindSlotImport:
		l.lose(rec, "the unfinished import of slots "+rec.Text)
	default:
		l.lose(rec, rec.Opaque...)
	}
	return nil
}

func (l *loader) lose(rec *rdb.Record, things ...string) {
	for _, what := range things {
		l.losses = append(l.losses, &Loss{what, rec.Database, rec.Key})
	}
}

func (l *loader) key(file *rdb.Reader, rec *rdb.Record) error {
	if err := l.staged.checkIndex(rec.Database); err != nil {
		return &rdb.Error{Offset: rec.Offset, Key: rec.Key, Err: err}
	}
	if l.passed(rec.Deadline) {
		return nil
	}
	err := file.Load(l.staged.opt.Encoding)
	l.lose(rec, rec.Opaque...)
	switch {
	case errors.Is(err, rdb.ErrOpaque) || errors.Is(err, rdb.ErrEmpty):
		return nil
	case err != nil:
		return err
	}
	if l.dropFieldDeadlines(rec); isEmptyCollection(rec.Value) {
		return nil
	}
	return l.store(rec)
}

func (l *loader) passed(deadline time.Time) bool {
	return !deadline.IsZero() && hasPassed(deadlineOf(deadline.UnixMilli()), l.staged.now)
}

// dropFieldDeadlines deletes the fields that have expired, which would otherwise
// come back for good. The deadlines of the others are a loss.
func (l *loader) dropFieldDeadlines(rec *rdb.Record) {
	lost := 0
	for field, deadline := range rec.FieldDeadlines {
		if l.passed(deadline) {
			rec.Value.(*object.Hash).Delete(field)
		} else {
			lost++
		}
	}
	if lost == 1 {
		l.lose(rec, "1 field deadline")
	} else if lost > 1 {
		l.lose(rec, fmt.Sprintf("%d field deadlines", lost))
	}
}

func (l *loader) store(rec *rdb.Record) error {
	d := l.staged
	b := d.database(rec.Database)
	s := b.find(rec.Key)
	if s.Valid() {
		return &rdb.Error{Offset: rec.Offset, Key: rec.Key, Err: fmt.Errorf("duplicate key in database %d", rec.Database)}
	}
	deadline := int64(noDeadline)
	if !rec.Deadline.IsZero() {
		deadline = deadlineOf(rec.Deadline.UnixMilli())
	}
	b.replace(&s, b.owner.contentsOf(rec.Value), deadline)
	if lfu := d.opt.Policy.LFU(); lfu && rec.HasFrequency || !lfu && rec.HasIdle {
		s.setStamp(d.stampOf(Usage{rec.Idle, rec.Frequency}))
	}
	return nil
}
