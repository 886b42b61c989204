package db

import (
	"cmp"
	"errors"
	"math"
	"strings"
	"time"

	"github.com/redisds/redisds/db/internal/store"
	"github.com/redisds/redisds/db/internal/stored"
	"github.com/redisds/redisds/object"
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
	var v stored.Value
	v.SetText(value)
	op, k := d.newOperation(), d.key(0, key)
	defer op.finish()
	if err := op.lockToWrite(k, &v); err != nil {
		return err
	}
	return op.overwrite(k, op.lookup(k), &v, deadlineAfter(op.now, ttl))
}

// lockToWrite is like lockKey, but first evicts what is over the memory limit. It fails
// if there is no room for v.
func (op *operation) lockToWrite(k store.Key, v *stored.Value) error {
	if err := op.checkSize(k.Name, v); err != nil {
		return err
	}
	if err := op.evictor.makeRoom(); err != nil {
		return err
	}
	return op.lockKey(k)
}

// SetKeepTTL stores a string in database 0, in O(1), like SET with KEEPTTL. A key that
// exists keeps its deadline. A key that is missing or has expired is created with no
// deadline. The error is [ErrOutOfMemory].
func (d *DB) SetKeepTTL(key, value string) error {
	var v stored.Value
	v.SetText(value)
	op, k := d.newOperation(), d.key(0, key)
	defer op.finish()
	if err := op.lockToWrite(k, &v); err != nil {
		return err
	}
	old := op.lookup(k)
	return op.overwrite(k, old, &v, old.Deadline())
}

// SetIfAbsent stores a string as [DB.Set] does, but only if the key is missing, like SET
// with NX. It reports whether it did so.
func (d *DB) SetIfAbsent(key, value string, ttl time.Duration) (added bool, err error) {
	if ttl < 0 {
		return false, errNegativeTTL
	}
	var v stored.Value
	v.SetText(value)
	op, k := d.newOperation(), d.key(0, key)
	defer op.finish()
	if err := op.lockToWrite(k, &v); err != nil || op.lookup(k).Found() {
		return false, err
	}
	err = op.overwrite(k, store.Entry{}, &v, deadlineAfter(op.now, ttl))
	return err == nil, err
}

// IncrBy adds delta to the counter at key in database 0 and returns the sum, in O(1). A
// missing key counts as 0. If the key has no deadline, it gets one after ttl, unless ttl is
// 0. So the counter starts again once in each ttl, as a rate limit needs. The error is
// [object.ErrNotInteger], [object.ErrOverflow], [ErrWrongType] or [ErrOutOfMemory].
func (d *DB) IncrBy(key string, delta int64, ttl time.Duration) (sum int64, err error) {
	if ttl < 0 {
		return 0, errNegativeTTL
	}
	err = d.UpdateKeys([]string{key}, func(tx *Tx) error {
		tx.Borrow()
		counter, err := tx.String(key)
		if err == nil {
			sum, err = counter.IncrBy(delta)
		}
		if deadline, _ := tx.Deadline(key); err == nil && ttl > 0 && deadline.IsZero() {
			tx.Expire(key, timeOf(deadlineAfter(tx.t.op.now, ttl)))
		}
		return err
	})
	return sum, err
}

// TTL returns the time that a key of database 0 has left, in O(1). That is at least a
// millisecond, or 0 if the key never expires. The error is [ErrNotFound].
func (d *DB) TTL(key string) (ttl time.Duration, err error) {
	op, k := d.newOperation(), d.key(0, key)
	defer op.finish()
	if err := op.lockKey(k); err != nil {
		return 0, err
	}
	switch e := op.lookup(k); {
	case !e.Found():
		return 0, ErrNotFound
	case e.Record().Volatile():
		return max(timeOf(e.Deadline()).Sub(time.UnixMilli(op.now)), time.Millisecond), nil
	}
	return 0, nil
}

// SetTTL makes a key of database 0 expire after ttl, or never if ttl is 0, in O(1). The
// error is [ErrNotFound]. A negative ttl is an error too.
func (d *DB) SetTTL(key string, ttl time.Duration) error {
	if ttl < 0 {
		return errNegativeTTL
	}
	return d.ForceUpdateKeys([]string{key}, func(tx *Tx) error {
		if !tx.Expire(key, timeOf(deadlineAfter(tx.t.op.now, ttl))) {
			return ErrNotFound
		}
		return nil
	})
}

// Get returns a string from database 0, in O(1). The error is [ErrNotFound] or
// [ErrWrongType]. A result of up to 512 bytes is a copy. A longer one is not copied, unless
// it has been edited in place. Either way it never changes, and keeps only itself in memory.
func (d *DB) Get(key string) (value string, err error) {
	err = d.read(key, func(text string, lent bool, _ int64) { value = keep(text, lent) })
	return value, err
}

// AppendGet appends a string from database 0 to dst, and allocates nothing if dst has room.
// The errors are those of [DB.Get], and leave dst as it was.
func (d *DB) AppendGet(dst []byte, key string) ([]byte, error) {
	var long string
	err := d.read(key, func(text string, lent bool, _ int64) {
		if lent {
			dst = append(dst, text...)
		} else {
			long = text // which can be copied without the lock
		}
	})
	return append(dst, long...), err
}

// A reader is given a string under a read lock, with the milliseconds that its key has
// left. If lent is set, the text is valid only during the call.
type reader func(text string, lent bool, left int64)

func keep(text string, lent bool) string {
	if lent {
		return strings.Clone(text)
	}
	return text
}

// read passes the string at key in database 0 to use.
func (d *DB) read(key string, use reader) error {
	k := d.key(0, key)
	for {
		expired, err := d.readShared(k, use)
		if !expired || d.removeExpired(k) {
			return err
		}
	}
}

// readShared is the part of read that needs only a read lock.
func (d *DB) readShared(k store.Key, use reader) (expired bool, err error) {
	s := d.shardOf(k)
	s.rLock()
	defer s.mu.RUnlock()
	if d.closed.Load() {
		return false, ErrClosed
	}
	s.PrefetchBucket(k) // the bucket loads while the clock is read
	uc := d.usageClock()
	e := s.Find(k)
	if !e.Found() || e.Record().Expired(uc.now) {
		s.misses.Add(1)
		return e.Found(), ErrNotFound
	}
	s.hits.Add(1)
	uc.touch(e.Record())
	text, lent, err := textOf(k.Name, e, false)
	if err == nil {
		use(text, lent, cmp.Or(e.Deadline(), math.MaxInt64)-max(uc.now, 0))
	}
	return false, err
}

// textOf returns the string of a key that exists. If lent is set, the text is valid only
// until the key is written or its shard is unlocked.
func textOf(key string, e store.Entry, borrows bool) (text string, lent bool, err error) {
	if e.Record().Type() != object.TypeString {
		return "", false, wrongType(key, e.Record().Type())
	}
	text, lent = e.Text(borrows)
	return text, lent, nil
}

// removeExpired removes a key that a reader found expired. It reports false if the key
// is no longer expired, and the reader must then look again. That happens if a Tx that
// started earlier has extended the deadline.
func (d *DB) removeExpired(k store.Key) (gone bool) {
	op := d.newOperation()
	defer op.finish()
	return op.lockKey(k) != nil || !op.lookup(k).Found()
}

// Delete removes a key of any type from database 0, in O(1), and reports whether
// it was there. It works at the memory limit too.
func (d *DB) Delete(key string) (found bool, err error) {
	op, k := d.newOperation(), d.key(0, key)
	defer op.finish()
	if err := op.lockKey(k); err != nil {
		return false, err
	}
	return op.delete(k, op.lookup(k)), nil
}
