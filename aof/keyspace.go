package aof

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/command"
	"github.com/redisds/redisds/internal/generate"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
)

// A keyspace holds the data during a replay. Its clock stands still at the start of 1970,
// so that nothing expires. It has no goroutine, so it need not be closed.
type keyspace struct {
	db       *db.DB
	config   *object.Config // the DB's own, which has its clock
	clock    time.Time
	session  *command.Session
	selected int
	canceled context.Context // so that a blocking command does not wait
	flushed  map[int]bool    // see slots.go
	isLFU    bool
}

var epoch = time.UnixMilli(0)

func newKeyspace(profile *object.Config) (k *keyspace, err error) {
	k = &keyspace{clock: epoch, flushed: map[int]bool{}}
	var cancel func()
	k.canceled, cancel = context.WithCancel(context.Background())
	cancel()
	cfg := *profile
	cfg.Now = func() time.Time { return k.clock }
	k.config = &cfg
	k.db, err = db.New(db.Options{Encoding: k.config, Databases: 1 << 16, Interval: -1, Now: cfg.Now})
	if err != nil {
		return nil, err
	}
	k.session = command.NewSession(k.db)
	return k, nil
}

func (k *keyspace) target() rdb.Target { return rdb.TargetOf(k.config) }

func (k *keyspace) do(words ...string) error { return k.session.Do(k.canceled, words...).Err() }

func (k *keyspace) run(c Command) error {
	if c.Database != k.selected {
		if err := k.do("SELECT", strconv.Itoa(c.Database)); err != nil {
			return err
		}
		k.selected = c.Database
	}
	return k.dispatch(c.Words)
}

func (k *keyspace) update(database int, edit func(*db.Tx)) error {
	return k.db.Update(func(tx *db.Tx) error {
		err := tx.Select(database)
		if err == nil {
			edit(tx)
		}
		return err
	})
}

// keepFrequencies makes the keys hold LFU counters. Without a limit, nothing is evicted.
func (k *keyspace) keepFrequencies() error {
	k.isLFU = true
	return k.db.Update(func(tx *db.Tx) error {
		o := tx.Options()
		o.Policy = db.AllKeysLFU
		return tx.Configure(o)
	})
}

// put adds a key of the base.
func (k *keyspace) put(rec *rdb.Record) error {
	if rec.HasFrequency && !k.isLFU {
		if err := k.keepFrequencies(); err != nil {
			return err
		}
	}
	var exists bool
	err := k.update(rec.Database, func(tx *db.Tx) {
		exists = tx.Exists(rec.Key)
		tx.Put(rec.Key, rec.Value)
		if rec.HasFrequency {
			tx.SetUsage(rec.Key, db.Usage{Frequency: rec.Frequency})
		}
		if !rec.Deadline.IsZero() {
			tx.Expire(rec.Key, rec.Deadline)
		}
	})
	if exists {
		return fmt.Errorf("duplicate key in database %d", rec.Database)
	}
	return err
}

// movedTo moves the data to a keyspace of another profile.
func (k *keyspace) movedTo(profile rdb.Target) (*keyspace, error) {
	moved, err := newKeyspace(profile.Config())
	if err == nil && k.isLFU {
		err = moved.keepFrequencies()
	}
	if err != nil {
		return nil, err
	}
	file, err := k.drain(profile, nil)
	if err == nil {
		err = moved.db.Load(file, db.LoadOptions{})
	}
	if err != nil {
		return nil, err
	}
	return moved, nil
}

func keysOf(tx *db.Tx) []string {
	keys, _ := tx.Scan(0, object.ScanOptions{Count: math.MaxInt})
	return keys
}

// drain returns an RDB file of some other records and then the keys. Reading it deletes them.
func (k *keyspace) drain(target rdb.Target, others []rdb.Record) (io.Reader, error) {
	errFlush := k.flushSlots()
	databases := k.db.Stats().Databases // that are still to be written
	var keys []string                   // of databases[0], that are still to be written
	return generate.File(target, func(w *rdb.Writer) error {
		if len(others) > 0 {
			rec := &others[0]
			others = others[1:]
			return w.Write(rec)
		}
		if len(databases) == 0 {
			return io.EOF
		}
		return k.db.Update(func(tx *db.Tx) error {
			rec := rdb.Record{Database: databases[0].Index, HasFrequency: k.isLFU}
			if err := tx.Select(rec.Database); err != nil {
				return err
			}
			if len(keys) == 0 {
				keys = keysOf(tx)
				slices.Sort(keys) // so that each run gives the same
			}
			const batchSize = 16
			batch := keys[:min(len(keys), batchSize)]
			keys = keys[len(batch):]
			if len(keys) == 0 {
				databases = databases[1:]
			}
			return moveKeys(w, tx, rec, batch)
		})
	}), errFlush
}

func moveKeys(w *rdb.Writer, tx *db.Tx, rec rdb.Record, keys []string) error {
	for _, key := range keys {
		usage, _ := tx.Usage(key)
		rec.Key, rec.Frequency = key, usage.Frequency
		rec.Value, _ = tx.Peek(key)
		rec.Deadline, _ = tx.Deadline(key)
		if err := w.Write(&rec); err != nil {
			return err
		}
		tx.Delete(key)
	}
	return nil
}
