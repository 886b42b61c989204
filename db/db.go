package db

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
	"weak"

	"github.com/redisds/redisds/db/internal/events"
	"github.com/redisds/redisds/internal/algo/wyhash"
)

// The errors of a keyspace. Test for them with [errors.Is].
var (
	ErrNotFound    = errors.New("db: no such key")
	ErrWrongType   = errors.New("db: key holds another type of value")
	ErrOutOfMemory = errors.New("db: no room within the memory limit")
	ErrDatabase    = errors.New("db: no such database")
	ErrClosed      = errors.New("db: closed")
)

// A DB is a set of numbered databases. It is safe for concurrent use. Make one
// with [New]. [DB.Close] frees it at once. Otherwise the garbage collector frees it, and
// ends its goroutine, once the program can no longer reach it.
type DB struct {
	release // the profile, which package command reads without a lock

	*keyspace
	observable
	onRemove func(Removal)
}

// A keyspace is the state of a DB. It must not refer to the DB, as Options.OnRemove may,
// because the background goroutine keeps it alive.
type keyspace struct {
	// Every call reads these fields, and they seldom or never change.
	shards     []shard
	seed       wyhash.TextSeed
	settings   atomic.Pointer[settings]
	clock      clock
	random     sharedSource
	rand       *rand.Rand // draws from random
	operations sync.Pool
	closed     atomic.Bool
	dropped    atomic.Bool // the program can no longer reach the DB
	closing    chan struct{}
	observers  events.Hub
	tick       atomic.Uint32 // see usage.go
	_          cacheLinePad

	reserved     atomic.Int64 // the sum of the shards' shares; see memory.go
	peak         atomic.Int64 // see Stats.PeakMemory
	bulkEvictors atomic.Int32 // the number of callers that are evicting in bulk
	_            cacheLinePad

	// txLock is the transaction lock. See locks.go.
	txLock   sync.Mutex
	txTime   atomic.Int64                 // the time of the running Tx that may use any key, or noTx
	blocked  atomic.Int64                 // the number of waiters
	arrivals uint64                       // the number of waiters so far; guarded by txLock
	timed    sideTable[*waiter, struct{}] // the waiters that have a time to retry at; guarded by txLock
	_        cacheLinePad

	poolLock sync.Mutex // never held while waiting for another lock
	pool     pool

	refused, loads, failedLoads atomic.Int64

	nextExpire atomic.Uint32 // where the next expiry cycle starts
	saving     chanMutex     // held while a snapshot is written
	savingFile chanMutex     // held until the rename, so that an older snapshot cannot replace a newer one
	background sync.WaitGroup
}

// New returns an empty keyspace, or an error that names a bad option.
func New(o Options) (*DB, error) {
	o, err := o.resolved()
	if err != nil {
		return nil, err
	}
	d := &DB{onRemove: o.OnRemove, keyspace: &keyspace{
		shards: make([]shard, shardCount(o.MaxMemory)), seed: wyhash.NewTextSeed(), clock: newClock(o.Now),
		closing: make(chan struct{}), saving: make(chanMutex, 1), savingFile: make(chanMutex, 1),
	}}
	d.observable, d.observers.SetWriter = events.NewLink(&d.observers), setWriter
	d.txTime.Store(noTx)
	if o.Encoding.HashSeed != 0 {
		d.seed = wyhash.FixedTextSeed(o.Encoding.HashSeed)
	}
	if o.Now == nil {
		o.Now = time.Now
	}
	d.rand = rand.New(&d.random)
	d.release = d.apply(o, nil).profile.Release()
	for i := range d.shards {
		d.shards[i].Init(&d.seed, i)
	}
	if o.Interval > 0 {
		d.background.Add(1)
		go d.forBackground().maintainEvery(o.Interval)
	}
	return d, nil
}

// forBackground returns a second DB with the same keyspace, which does not keep d alive.
func (d *DB) forBackground() *DB {
	runtime.AddCleanup(d, func(ks *keyspace) { ks.dropped.Store(true) }, d.keyspace)
	second, first := &DB{keyspace: d.keyspace}, weak.Make(d)
	if d.onRemove != nil {
		second.onRemove = func(r Removal) {
			if d := first.Value(); d != nil {
				d.onRemove(r)
			}
		}
	}
	return second
}

// Close drops all keys, ends all waits and stops the background goroutine. Later
// calls of other methods give [ErrClosed]. A snapshot that has begun is still
// written. Close itself saves nothing, and returns nil.
func (d *DB) Close() error {
	op := d.newOperation()
	if op.lockTx() == nil {
		op.locks.takeAll()
		d.closed.Store(true)
		close(d.closing)
		for i := range d.shards {
			d.shards[i].TakeOver(nil)
			d.shards[i].discardLoads()
		}
		op.tellOfReplacement()
	}
	op.release()
	d.background.Wait()
	return nil
}

func (ks *keyspace) checkIndex(index int) error {
	if count := ks.settings.Load().Databases; index < 0 || index >= count {
		return fmt.Errorf("%w: %d is not from 0 to %d", ErrDatabase, index, count-1)
	}
	return nil
}

// Update runs fn on database 0 as one atomic step, and returns its error. If the
// keyspace is over its limit and nothing can be evicted, it returns
// [ErrOutOfMemory] instead: to delete from a full keyspace, use [DB.ForceUpdate]. The
// functions of Update, View and Wait run one at a time.
//
// Nothing is rolled back if fn fails or panics. fn must not call the DB's own methods,
// other than [DB.Stats], because that could deadlock.
func (d *DB) Update(fn func(*Tx) error) error { return d.UpdateKeys(nil, fn) }

// View runs fn on database 0 as one atomic step, as [DB.Update] does, but is meant for
// reading. It runs even if the keyspace is over its memory limit, and its lookups count
// as hits and misses. Go cannot make a value read-only, so a change inside View takes
// effect like any other.
func (d *DB) View(fn func(*Tx) error) error { return d.ViewKeys(nil, fn) }

// ForceUpdate runs fn as [DB.Update] does, but even if the keyspace is over its memory
// limit. Use it for a function that frees memory, such as one that pops or deletes.
func (d *DB) ForceUpdate(fn func(*Tx) error) error { return d.ForceUpdateKeys(nil, fn) }

// ForceUpdateKeys runs fn as [DB.ForceUpdate] does, but fn may use only the named keys.
// The rules of [DB.UpdateKeys] apply.
func (d *DB) ForceUpdateKeys(keys []string, fn func(*Tx) error) error {
	op := d.newOperation()
	defer op.finish()
	return op.tx.lockAndRun(keys, false, fn)
}

// UpdateKeys runs fn as one atomic step, as [DB.Update] does, but fn may use only the
// named keys, in any database. In return, it may run at the same time as functions that
// use other keys.
//
// The Tx panics if it is asked about another key or about a whole database, or if
// it is asked to configure the DB. With no keys, UpdateKeys is the same as Update.
func (d *DB) UpdateKeys(keys []string, fn func(*Tx) error) error {
	op := d.newOperation()
	defer op.finish()
	if err := op.evictor.makeRoom(); err != nil {
		return err
	}
	return op.tx.lockAndRun(keys, false, fn)
}

// ViewKeys runs fn as [DB.View] does, but fn may use only the named keys. The rules of
// [DB.UpdateKeys] apply.
func (d *DB) ViewKeys(keys []string, fn func(*Tx) error) error {
	op := d.newOperation()
	defer op.finish()
	return op.tx.lockAndRun(keys, true, fn)
}

// A chanMutex is a lock that may be held for a long time. Unlike waiting for a
// sync.Mutex, waiting for it lets the clock of package testing/synctest advance.
type chanMutex chan struct{}

func (m chanMutex) lock() { m <- struct{}{} }

func (m chanMutex) unlock() { <-m }
