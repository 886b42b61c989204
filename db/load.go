package db

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"time"

	"github.com/redisds/redisds/db/internal/store"
	"github.com/redisds/redisds/db/internal/stored"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
)

// LoadOptions say how to load. The zero LoadOptions allow no loss.
type LoadOptions struct {
	// OnLoss, if not nil, allows the load to leave out what a keyspace cannot hold. It is
	// called for each loss after the load has succeeded, and may use the DB.
	OnLoss func(*Loss)
}

// A Loss is something in a file that a keyspace has no place for, such as a
// module's value, a function library, or the deadlines of a hash's fields under
// a profile before 7.4. It is an error, unless [LoadOptions.OnLoss] allows it.
// To keep the deadlines, set [Options.Encoding] to [object.Valkey91] or
// [object.Redis74].
type Loss struct {
	What     string // such as "2 field deadlines"
	Database int
	Key      string // empty if it belongs to no key
}

// Error says what is lost, and names its key if it has one.
func (l *Loss) Error() string {
	if l.Key == "" {
		return "db: a keyspace cannot hold " + l.What
	}
	return fmt.Sprintf("db: key %.200q in database %d: a keyspace cannot hold %s", l.Key, l.Database, l.What)
}

// Unwrap returns [errors.ErrUnsupported].
func (l *Loss) Unwrap() error { return errors.ErrUnsupported }

// Load replaces every database at once by those of an RDB file, in O(n). Watches and
// waiters see that as a change. If the new keys are over the memory limit, the eviction
// policy then applies. Under [NoEviction] they all stay, as in Redis, and writes are refused
// until there is room. Keys and hash fields that have expired are left out.
//
// The file is read without any lock. Until all of it has been read and checked, the old
// keys stay available, and still take memory. After an error they are unchanged. The
// error is a [*Loss] or [ErrClosed], or else an [*rdb.Error], which wraps [ErrDatabase]
// if the file has more databases than the DB.
func (d *DB) Load(r io.Reader, o LoadOptions) error {
	if d.closed.Load() {
		return ErrClosed
	}
	l := d.newLoader(o)
	err := l.read(r)
	if err == nil {
		err = d.takeOver(l)
	}
	if err != nil {
		return err
	}
	for _, loss := range l.losses {
		o.OnLoss(loss)
	}
	return nil
}

// LoadFile replaces every database by those of the RDB file at path, as [DB.Load] does.
// If there is no such file, the error wraps [os.ErrNotExist].
func (d *DB) LoadFile(path string, o LoadOptions) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	return d.Load(f, o)
}

// A loader fills shards that nobody else can see yet, and so needs no lock.
type loader struct {
	usageClock
	config  *object.Config
	shards  []store.Shard
	mayLose bool
	losses  []*Loss
	scratch robj.Digits
}

func (d *DB) newLoader(o LoadOptions) *loader {
	l := &loader{usageClock: d.usageClock(), mayLose: o.OnLoss != nil}
	l.config = l.settings.privateConfig(d)
	l.shards = make([]store.Shard, len(d.shards))
	for i := range l.shards {
		l.shards[i].Init(&d.seed, i)
	}
	return l
}

// takeOver replaces all keys by those that a loader has read.
func (d *DB) takeOver(l *loader) error {
	op := d.newOperation()
	defer op.finish()
	if err := op.lockTx(); err != nil {
		return err
	}
	op.replaceAll(everyDatabase, func(i int, s *shard) { s.TakeOver(&l.shards[i]) })
	op.evictor.newLimit = true
	return nil
}

func (l *loader) read(r io.Reader) error {
	file, err := rdb.NewReader(r)
	if err != nil {
		return err
	}
	file.Borrow = true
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
	if err := l.db.checkIndex(rec.Database); err != nil {
		return &rdb.Error{Offset: rec.Offset, Key: rec.Key, Err: err}
	}
	if l.passed(rec.Deadline) {
		return nil
	}
	err := file.Load(l.config)
	l.lose(rec, rec.Opaque...)
	switch {
	case errors.Is(err, rdb.ErrOpaque) || errors.Is(err, rdb.ErrEmpty):
		return nil
	case err != nil:
		return err
	}
	l.dropFieldDeadlines(rec)
	return l.store(rec)
}

func (l *loader) passed(deadline time.Time) bool {
	return !deadline.IsZero() && deadlineOf(deadline) < l.now
}

// dropFieldDeadlines handles the deadlines of a hash's fields that the profile cannot hold.
// It deletes the fields that have expired, and the other deadlines are a loss.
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
	var (
		o stored.Object
		v stored.Value
	)
	o.Bind(rec.Value)
	if !o.Store(&v, l.settings.placeOf(rec.Key, false), &l.scratch) {
		return nil
	}
	k := l.db.key(rec.Database, rec.Key)
	s := &l.shards[l.db.shardIndex(k.Hash)]
	if s.Find(k).Found() {
		return &rdb.Error{Offset: rec.Offset, Key: rec.Key, Err: fmt.Errorf("duplicate key in database %d", rec.Database)}
	}
	if robj.Expired(v.Due(), l.now) && !v.DeleteExpired(l.now, math.MaxInt, false) {
		return nil
	}
	usage := l.first()
	if lfu := l.settings.Policy.LFU(); lfu && rec.HasFrequency || !lfu && rec.HasIdle {
		usage = l.encode(Usage{rec.Idle, rec.Frequency})
	}
	if err := s.Put(k, store.Entry{}, &v, deadlineOf(rec.Deadline), usage); err != nil {
		return fmt.Errorf("%w: %w", ErrOutOfMemory, err)
	}
	return nil
}
