package db

import (
	"errors"
	"fmt"
	"time"

	"github.com/redisds/redisds/db/internal/store"
)

var errNegativeTTL = errors.New("db: negative time to live")

// Set stores a string in database 0, in place of whatever the key held, in O(1). The
// key expires after ttl, rounded up to a millisecond, or never if ttl is 0. Set returns
// [ErrOutOfMemory], and changes nothing, if the keyspace is over its limit and nothing can
// be evicted, or if the value is larger than the whole limit. A negative ttl is an error too.
func (d *DB) Set(key, value string, ttl time.Duration) error {
	if ttl < 0 {
		return errNegativeTTL
	}
	op, k := d.newOperation(), d.key(0, key)
	defer op.finish()
	v := packText(op.settings.config, value)
	if err := op.lockToWrite(k, v); err != nil {
		return err
	}
	op.overwrite(k, op.lookup(k), v, deadlineAfter(op.now, ttl))
	return nil
}

// SetKeepTTL stores a string in database 0, in O(1), like SET with KEEPTTL. A key that
// exists keeps its deadline. A key that is missing or has expired is created with no
// deadline. The error is [ErrOutOfMemory].
func (d *DB) SetKeepTTL(key, value string) error {
	op, k := d.newOperation(), d.key(0, key)
	defer op.finish()
	v := packText(op.settings.config, value)
	if err := op.lockToWrite(k, v); err != nil {
		return err
	}
	old := op.lookup(k)
	op.overwrite(k, old, v, deadlineIfAny(old))
	return nil
}

// lockToWrite is like lockKey, but first evicts what is over the memory limit. It fails
// if there is no room for v.
func (op *operation) lockToWrite(k store.Key, v store.Value) error {
	if err := op.refuse(k, op.makeRoom(), v); err != nil {
		return err
	}
	return op.lockKey(k)
}

// refuse counts and returns the error of a write of v that cannot be made, or returns nil.
// full is the result of makeRoom.
func (op *operation) refuse(k store.Key, full error, v store.Value) error {
	err, size := full, store.SizeOf(k, v)
	if limit := op.settings.MaxMemory; limit > 0 && size > limit {
		err = tooLargeError{k.Name, size, limit}
	}
	if err != nil {
		op.db.refused.Add(1)
	}
	return err
}

type tooLargeError struct {
	key         string
	size, limit int64
}

func (e tooLargeError) Error() string {
	return fmt.Sprintf("db: key %.64q would take %d bytes, and the whole memory limit is %d", e.key, e.size, e.limit)
}

func (tooLargeError) Unwrap() error { return ErrOutOfMemory }

// Get returns a string from database 0, in O(1). The error is [ErrNotFound] or
// [ErrWrongType].
//
// A result of up to 4 KiB is not a copy. It never changes, but it keeps a block of up
// to 16 KiB in memory. To keep it for a long time, copy it with [strings.Clone].
func (d *DB) Get(key string) (value string, err error) {
	k := d.key(0, key)
	for {
		value, expired, err := d.getShared(k)
		if !expired || d.removeExpired(k) {
			return value, err
		}
	}
}

// getShared is the part of Get that needs only a read lock.
func (d *DB) getShared(k store.Key) (value string, expired bool, err error) {
	s := d.shardOf(k)
	s.rLock()
	defer s.mu.RUnlock()
	if d.closed.Load() {
		return "", false, ErrClosed
	}
	s.PrefetchBucket(k) // the bucket loads while the clock is read
	uc := usageClock{d, d.settings.Load(), d.clock.unixMilli()}
	r := s.Find(k)
	if r == nil || r.Expired(uc.now) {
		s.misses.Add(1)
		return "", r != nil, ErrNotFound
	}
	s.hits.Add(1)
	value, err = s.use(uc, k, r)
	return value, false, err
}

// use records an access to a key that exists, and returns its string. A read lock is
// enough.
func (s *shard) use(uc usageClock, k store.Key, r store.Record) (string, error) {
	uc.touch(r)
	value, ok := s.text(k, r)
	if !ok {
		return "", wrongType(k.Name, s.typeOf(k, r))
	}
	return value, nil
}

// removeExpired removes a key that a reader found expired. It reports false if the key
// is no longer expired, and the reader must then look again. That happens if a Tx that
// started earlier has extended the deadline.
func (d *DB) removeExpired(k store.Key) (gone bool) {
	op := d.newOperation()
	defer op.finish()
	return op.lockKey(k) != nil || op.lookup(k) == nil
}

// Get returns the string at key without making an object of it. The error is
// [ErrNotFound] or [ErrWrongType]. The result shares memory as that of [DB.Get] does.
func (tx *Tx) Get(key string) (string, error) {
	k, r := tx.read(key)
	if r == nil {
		return "", ErrNotFound
	}
	return tx.op.shard(k).use(tx.op.usageClock(), k, r)
}

// PutString stores a string at key without making an object of it, in place of whatever
// the key held. The zero deadline means none, as in the result of [Tx.Deadline]. Any
// other deadline that is not in the future deletes the key. A value that is larger than the
// whole memory limit is refused, as in [Tx.Put].
func (tx *Tx) PutString(key, value string, deadline time.Time) {
	k, old := tx.lookup(key)
	op, at := tx.op, int64(store.NoDeadline)
	v := packText(op.settings.config, value)
	if !op.fits(k, v) {
		return
	}
	op.tx.detach(k)
	if !deadline.IsZero() {
		at = deadlineOf(deadline)
	}
	op.overwrite(k, old, v, at)
	if !deadline.IsZero() && unixMilli(deadline) <= op.now {
		op.delete(k)
	}
}

// Delete removes a key of any type from database 0, in O(1), and reports whether
// it was there. It works at the memory limit too.
func (d *DB) Delete(key string) (found bool, err error) {
	op, k := d.newOperation(), d.key(0, key)
	defer op.finish()
	if err := op.lockKey(k); err != nil {
		return false, err
	}
	return op.deleteIfAny(k, op.lookup(k)), nil
}
