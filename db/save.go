package db

import (
	"cmp"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/redisds/redisds/db/internal/store"
	"github.com/redisds/redisds/db/internal/stored"
	"github.com/redisds/redisds/internal/atomicfile"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
)

// Save writes a snapshot of every database at one instant, in O(n), like BGSAVE. The
// file is the one that the profile's server would write. It has deadlines, and idle
// times under an LRU policy or frequencies under an LFU one. Redis 3.0 has no streams,
// so under its profile a stream gives an [*rdb.Loss]. The other errors are w's and
// [ErrClosed].
//
// Reads and writes go on meanwhile, and no lock is held while w is called. The first
// write to a key during the snapshot may copy its old value, in O(its size). Those copies are
// the memory that a snapshot costs, and they do not count towards the limit. Saves
// run one at a time, so w must not start another.
func (d *DB) Save(w io.Writer) error { return d.SaveWith(w, SaveOptions{}) }

// SaveOptions say how to save. The zero SaveOptions write for the profile's server,
// and allow no loss.
type SaveOptions struct {
	// Target is the server that will load the file. Zero means that of the profile.
	Target rdb.Target
	// OnLoss, if not nil, allows the save to leave out what the target cannot hold, such
	// as the deadlines of a hash's fields for Redis 7.2. It is called for each loss after
	// the save has succeeded, and may use the DB.
	OnLoss func(*rdb.Loss)
}

// SaveWith writes a snapshot as [DB.Save] does, for a chosen server. The error is an
// [*rdb.Loss] if that server cannot hold something and the options do not allow the
// loss.
func (d *DB) SaveWith(w io.Writer, o SaveOptions) error {
	return o.reportLosses(func(o SaveOptions) error { return d.save(w, o) })
}

// reportLosses calls save, and delays the calls of OnLoss until save has succeeded and
// released its locks.
func (o SaveOptions) reportLosses(save func(SaveOptions) error) error {
	if _, err := rdb.ParseTarget(cmp.Or(o.Target, rdb.Redis72).String()); err != nil {
		return err
	}
	var losses []*rdb.Loss
	collecting := o
	if o.OnLoss != nil {
		collecting.OnLoss = func(loss *rdb.Loss) {
			loss.Key = strings.Clone(loss.Key) // the saver reuses its buffer
			losses = append(losses, loss)
		}
	}
	if err := save(collecting); err != nil {
		return err
	}
	for _, loss := range losses {
		o.OnLoss(loss)
	}
	return nil
}

func (d *DB) save(w io.Writer, o SaveOptions) error {
	d.saving.lock()
	defer d.saving.unlock()
	s, err := d.startSave(w, o)
	if err != nil {
		return err
	}
	defer s.close()
	ctime := strconv.FormatInt(time.UnixMilli(s.now).Unix(), 10)
	if err := s.file.Write(&rdb.Record{Kind: rdb.KindAux, Name: "ctime", Text: ctime}); err != nil {
		return err
	}
	for len(s.parts) > 0 {
		if err := s.saveDatabase(); err != nil {
			return err
		}
	}
	return s.file.Close()
}

// SaveFile writes a snapshot, as [DB.Save] does, to a temporary file. It syncs that
// file and renames it to path. So even if it fails or the process is killed, path holds
// either the old file or the new one.
func (d *DB) SaveFile(path string) error { return d.SaveFileWith(path, SaveOptions{}) }

// SaveFileWith writes a snapshot to path as [DB.SaveFile] does, with the given options.
func (d *DB) SaveFileWith(path string, o SaveOptions) error {
	return o.reportLosses(func(o SaveOptions) error {
		d.savingFile.lock()
		defer d.savingFile.unlock()
		return atomicfile.Write(path, func(w io.Writer) error { return d.save(w, o) })
	})
}

// A saver writes one snapshot.
type saver struct {
	usageClock // fixed at the instant of the snapshot
	config     *object.Config
	parts      []part // the unfinished parts, sorted by database
	file       *rdb.Writer
	batch      store.Batch // keys that have been read from a part
	readAt     int64       // when they were read
	room       stored.Room
	record     rdb.Record
	yielder    yielder
}

// A part is the keys of one database in one shard.
type part struct {
	*store.Snapshot
	shard *shard
}

// startSave chooses the instant of the snapshot. It is the only step that locks every
// shard.
func (d *DB) startSave(w io.Writer, o SaveOptions) (*saver, error) {
	op := d.newOperation()
	defer op.release()
	if err := op.lockTx(); err != nil {
		return nil, err
	}
	op.locks.takeAll()
	op.tx.freezeTime()
	s := &saver{usageClock: op.usageClock(), config: op.settings.privateConfig(d)}
	s.file = rdb.NewWriter(w, rdb.Options{
		Target:        cmp.Or(o.Target, rdb.TargetOf(s.config)),
		OnLoss:        o.OnLoss,
		NoCompression: s.settings.NoCompression,
		Now:           func() time.Time { return time.UnixMilli(s.now) },
	})
	for i := range d.shards {
		for _, snapshot := range d.shards[i].Snapshots() {
			s.parts = append(s.parts, part{snapshot, &d.shards[i]})
		}
	}
	slices.SortStableFunc(s.parts, func(a, b part) int { return a.Database - b.Database })
	return s, nil
}

// close reads the unfinished parts to their ends, as the store requires. It runs after a
// panic too, so it must call no function of the user's.
func (s *saver) close() {
	for _, p := range s.parts {
		for s.read(p) {
			s.yielder.yield()
		}
	}
}

// saveDatabase writes the first unfinished database. It takes a little from each shard
// in turn, so that the copies that writers make are soon written and freed.
func (s *saver) saveDatabase() error {
	database := s.parts[0].Database
	for i := 0; len(s.parts) > 0 && s.parts[0].Database == database; {
		if i == len(s.parts) || s.parts[i].Database != database {
			i = 0
		}
		p := s.parts[i]
		if !s.read(p) {
			s.parts[i] = s.parts[0]
			s.parts = s.parts[1:]
			continue
		}
		s.readAt = s.db.clock.unixMilli()
		for r, v := range s.batch.All {
			if err := s.saveKey(database, r, &v); err != nil {
				return err
			}
		}
		s.yielder.yield()
		i++
	}
	return nil
}

// read fills the batch with the next keys of a part, and reports false if there are none.
func (s *saver) read(p part) (more bool) {
	p.shard.lock()
	defer p.shard.mu.Unlock()
	return p.Read(&s.batch)
}

// saveKey needs no lock, because reading a value writes nothing, and a writer that wants to
// edit the value makes itself a copy.
func (s *saver) saveKey(database int, r store.Record, v *stored.Value) error {
	if r.Expired(s.now) {
		return nil
	}
	policy, rec := s.settings.Policy, &s.record
	o := s.room.Object(v.Type, s.config)
	o.Open(v, s.settings.placeOf(r.Name(), r.Volatile()), released{}, 0)
	*rec = rdb.Record{
		Database: database, Key: r.Name(), Value: o.Value, Deadline: timeOf(r.Deadline()),
		HasIdle: policy.lru(), HasFrequency: policy.LFU(),
	}
	if rec.HasIdle || rec.HasFrequency {
		// The key may have been used since the instant, so its stamp needs a later clock.
		usage := usageClock{db: s.db, settings: s.settings, now: s.readAt}.decode(r.Usage())
		sinceInstant := time.Duration(s.readAt/1000-s.now/1000) * time.Second
		rec.Idle, rec.Frequency = max(usage.Idle-sinceInstant, 0), usage.Frequency
	}
	err := s.file.Write(rec)
	if loss, ok := err.(*rdb.Loss); ok {
		loss.Key = strings.Clone(loss.Key) // the batch is about to be reused
	}
	return err
}
