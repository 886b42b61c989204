package server

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/internal/clients"
	"github.com/redisds/redisds/internal/atomicfile"
	"github.com/redisds/redisds/rdb"
)

// This file locks, loads and saves Options.File.

func (s *Server) newSnapshots() *clients.Snapshots {
	if s.options.File == "" {
		return clients.NewSnapshots(nil, 0, nil)
	}
	return clients.NewSnapshots(s.saveFile, s.options.SaveInterval, s.reportSave)
}

// changes returns the DB's count of changes, or 0 if it is closed.
func (s *Server) changes() (n int64) {
	_ = s.db.View(func(tx *db.Tx) error {
		n = tx.Changes()
		return nil
	})
	return n
}

// openFile locks the file and loads it. If the DB has keys, that is an error, unless they
// may be from the file.
func (s *Server) openFile(mayBeLoaded bool) error {
	file := s.options.File
	// Any other error, such as a missing directory, will be that of the first save.
	if err := s.fileLock.Hold(file); errors.Is(err, atomicfile.ErrLocked) {
		return err
	}
	info, err := os.Stat(file)
	switch {
	case errors.Is(err, os.ErrNotExist):
		return nil
	case err != nil:
		return err
	case !info.Mode().IsRegular():
		return errors.New("not a regular file")
	case info.Size() == 0:
		return nil
	case len(s.db.Stats().Databases) == 0:
		err := s.load()
		s.shared.Snapshots.SavedChanges.Store(s.changes())
		return err
	case !mayBeLoaded:
		return errors.New("the DB has keys already, and saving them would destroy those of the file: add keys after Open")
	}
	return nil
}

func (s *Server) load() error {
	f, err := os.Open(s.options.File)
	if err != nil {
		return err
	}
	defer f.Close()
	var file io.Reader = f
	if s.options.Decompress != nil {
		file, err = s.options.Decompress(f)
	}
	if err != nil {
		return err
	}
	return loadWhole(s.db, file)
}

// loadWhole loads a file into an empty DB. If the keys do not fit in the memory limit,
// it leaves the DB empty. The policy would evict them, and the next save would then
// remove them from the file.
func loadWhole(d *db.DB, file io.Reader) error {
	var o db.Options
	err := d.ForceUpdate(func(tx *db.Tx) error {
		o = tx.Options()
		return setLimit(tx, 0)
	})
	if err != nil {
		return err
	}
	err = d.Load(file, db.LoadOptions{})
	needed, limit := d.Stats().Memory, o.MaxMemory
	if err == nil && limit > 0 && needed-limit > marginOf(o) {
		err = &tooLarge{needed, limit}
	}
	errLimit := d.ForceUpdate(func(tx *db.Tx) error {
		if errors.Is(err, db.ErrOutOfMemory) {
			tx.FlushAll()
		}
		return setLimit(tx, limit)
	})
	return cmp.Or(err, errLimit)
}

// marginOf returns how far over the limit a file's keys may be, so that a full keyspace
// can start from its own file. Keys can take a little more memory after a load than before
// the save. Without eviction, the last write stays too, and may be as large as the limit.
func marginOf(o db.Options) int64 {
	if o.Policy == db.NoEviction {
		return o.MaxMemory
	}
	return o.MaxMemory / 20
}

func setLimit(tx *db.Tx, limit int64) error {
	o := tx.Options()
	o.MaxMemory = limit
	return tx.Configure(o)
}

type tooLarge struct{ needed, limit int64 }

func (e *tooLarge) Error() string {
	return fmt.Sprintf("its keys need %d bytes of memory, but the limit is %d", e.needed, e.limit)
}

func (e *tooLarge) Unwrap() error { return db.ErrOutOfMemory }

// saveFile is called only by Snapshots, and so never twice at once.
func (s *Server) saveFile() error {
	file := s.options.File
	if err := s.fileLock.Hold(file); err != nil {
		return fmt.Errorf("lock %s: %w", file, err)
	}
	changes := s.changes() // first, since the file may lack any later ones
	err := s.db.SaveFile(file)
	// Every profile loads streams, but the format of Redis 3.0 cannot hold one.
	var loss *rdb.Loss
	if errors.As(err, &loss) && loss.Target == rdb.Redis30 {
		err = s.db.SaveFileWith(file, db.SaveOptions{Target: rdb.Redis72})
	}
	if err == nil {
		s.shared.Snapshots.SavedChanges.Store(changes)
	}
	return err
}

// retryDelay is the longest time from a failed save to the next attempt, as in Redis.
const retryDelay = 5 * time.Second

func (s *Server) reportSave(err error) {
	s.options.ErrorLog.Printf("server: a background save failed, and will be tried again: %v", err)
	s.retrySoon()
}

// retrySoon makes saveAtIntervals start a save within retryDelay.
func (s *Server) retrySoon() {
	select {
	case s.saveFailed <- struct{}{}:
	default:
	}
}

func (s *Server) saveAtIntervals() {
	defer s.running.Done()
	interval := s.options.SaveInterval
	for delay := interval; ; {
		var due <-chan time.Time
		if delay > 0 {
			due = time.After(delay)
		}
		select {
		case <-due:
			if s.startSave() {
				delay = interval
			}
		case <-s.saveFailed:
			delay = min(cmp.Or(interval, retryDelay), retryDelay)
		case <-s.ctx.Done():
			return
		}
	}
}

// startSave begins a background save, unless the server is closed or is saving already.
func (s *Server) startSave() bool {
	s.working.RLock()
	defer s.working.RUnlock()
	return s.ctx.Err() == nil && s.shared.Snapshots.Start() == nil
}
