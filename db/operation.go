package db

import (
	"slices"

	"github.com/redisds/redisds/db/internal/store"
)

// An operation is one call of a DB's method. It takes locks, reads the clock, and writes
// keys by the methods in write.go. Its parts do the work that follows from those writes:
// waking the waiters, and keeping within the memory limit.
type operation struct {
	db       *DB
	locks    locks
	settings *settings
	now      int64 // in Unix milliseconds, read after the first lock was taken
	writer   int64 // for the observers; see setWriter

	tx       transaction
	waker    waker
	evictor  evictor
	removals []Removal     // for OnRemove
	samples  []store.Entry // a buffer
}

// newOperation returns an operation that holds no lock yet. The caller must end it with
// finish or release.
func (d *DB) newOperation() *operation {
	op, _ := d.operations.Get().(*operation)
	if op == nil {
		op = &operation{locks: locks{of: d.keyspace}}
		op.tx.op, op.waker.op, op.evictor.op = op, op, op
	}
	op.db, op.settings = d, d.settings.Load()
	return op
}

// begin must be called after the first lock is taken. It checks that the DB is open,
// and reads the settings.
func (op *operation) begin() error {
	if op.db.closed.Load() {
		return ErrClosed
	}
	op.settings = op.db.settings.Load()
	return nil
}

// shard returns the shard of a key, locked.
func (op *operation) shard(k store.Key) *shard { return op.locks.take(op.db.shardIndex(k.Hash)) }

// lockTx releases all locks, and then takes the transaction lock and the shards of keys.
func (op *operation) lockTx(keys ...store.Key) error {
	op.unlock()
	op.locks.takeTx()
	for _, k := range keys {
		op.shard(k)
	}
	return op.begin()
}

// lockKeys takes the locks that are needed to change some keys, and calls readClock, which
// must set op.now. The operation must hold no lock yet.
func (op *operation) lockKeys(keys []store.Key, readClock func()) error {
	op.db.shardOf(keys[0]).prefetch()
	first := op.shard(keys[0])
	first.PrefetchBucket(keys[0]) // the bucket loads while the clock is read
	enough := !first.awaits(keys[0])
	for _, k := range keys[1:] {
		enough = enough && op.locks.try(op.db.shardIndex(k.Hash)) && !op.shard(k).awaits(k)
	}
	if enough {
		readClock()
		if !op.expiresDuringTx(keys) {
			return op.begin()
		}
	}
	err := op.lockTx(keys...)
	readClock()
	return err
}

// lockKey is like lockKeys, for one key.
func (op *operation) lockKey(k store.Key) error { return op.lockKeys([]store.Key{k}, op.readClock) }

func (op *operation) readClock() { op.now = op.db.clock.unixMilli() }

// expiresDuringTx reports whether one of the keys, in any database, may have expired for
// this operation but still exist for a running Tx. The keys' shards must be locked.
func (op *operation) expiresDuringTx(keys []store.Key) bool {
	return op.locks.horizon(op.now) < op.now &&
		slices.ContainsFunc(keys, func(k store.Key) bool { return op.shard(k).MayHaveExpired(k, op.now) })
}

// lockForAnyKey takes the locks that are needed to remove any key of shard i. The
// operation must hold no lock yet.
func (op *operation) lockForAnyKey(i int) (*shard, error) {
	s := op.locks.take(i)
	if s.queues.len() > 0 {
		op.locks.release()
		op.locks.takeTx()
		op.locks.take(i)
	}
	op.readClock()
	return s, op.begin()
}

// unlock serves the waiters of the keys that the operation changed, and releases its
// locks. The operation may take locks again afterwards.
func (op *operation) unlock() {
	if op.locks.none() {
		return
	}
	if op.nothingOwed() {
		op.locks.release()
		return
	}
	defer op.unlockNow() // even if a waiter's function ends this goroutine
	if len(op.waker.ready) > 0 {
		op.waker.serveAll()
	}
	for i := range op.locks.shards.all {
		s := &op.db.shards[i]
		if s.newDeadlines >= deadlinesPerRound {
			op.expireOwnShare(s)
		}
		if s.MemoryUsage() > s.reserved {
			op.evictor.evictOwnShare(s)
		}
	}
}

// nothingOwed reports whether there is no work to do before the locks are released, as
// after a read, or after an overwrite of the same size.
func (op *operation) nothingOwed() bool {
	for i := range op.locks.shards.all {
		if s := &op.db.shards[i]; !s.Settled() || s.newDeadlines >= deadlinesPerRound {
			return false
		}
	}
	return len(op.waker.ready) == 0 && !op.evictor.newLimit
}

func (op *operation) unlockNow() {
	op.waker.forget() // there are none, unless a panic or runtime.Goexit interrupted serveAll
	op.evictor.publishMemory()
	for i := range op.locks.shards.all {
		op.db.shards[i].Settle()
	}
	op.locks.release()
}

// finish ends an operation. It releases the locks, evicts what is over the memory
// limit, and reports the keys that were removed. Callers defer it, so that it runs even
// if the user's function panics.
func (op *operation) finish() {
	defer op.release()
	op.unlock()
	if e := &op.evictor; e.added > 0 || e.newLimit || e.oversize != 0 {
		e.enforceLimit()
	}
	op.evictor.stopBulk()
	if op.removals != nil {
		op.reportRemovals()
	}
}

// release ends an operation without serving waiters or evicting. That is enough if it
// has changed no key. It is also the last step of finish, even after a panic.
func (op *operation) release() {
	if !op.locks.none() {
		op.unlockNow()
	}
	op.evictor.reset()
	d := op.db
	op.db, op.removals = nil, nil
	if op.tx.count == 0 { // otherwise storing a value has panicked
		d.operations.Put(op)
	}
}

// reportRemovals calls OnRemove for the keys that have been removed. No lock may be held.
func (op *operation) reportRemovals() {
	removals := op.removals
	op.removals = nil
	for _, r := range removals {
		op.db.onRemove(r)
	}
}

// doneSampling takes back the buffer of samples, which must not keep their tables alive.
func (op *operation) doneSampling(samples []store.Entry) {
	clear(samples)
	op.samples = samples[:0]
}
