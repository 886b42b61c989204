package db

import (
	"slices"
	"sync"

	"github.com/redisds/redisds/db/internal/store"
	"github.com/redisds/redisds/internal/mem/prefetch"
	"github.com/redisds/redisds/object"
)

// GetMany calls found, in order of i, for each keys[i] that holds a string in database
// 0, like MGET. It skips keys that are missing or hold another type. All the values are
// read at one instant.
//
// On a keyspace that is too large for the processor's cache, it is much faster than
// a loop over Get. No lock is held while found runs, so it may use the DB. The error
// is [ErrClosed].
func (d *DB) GetMany(keys []string, found func(i int, value string)) error {
	b := batches.Get().(*batch)
	defer b.release()
	for _, key := range keys {
		prefetch.One(prefetch.OfString(key))
	}
	for _, key := range keys {
		b.add(d, d.key(0, key))
	}
	for again := true; again; {
		clear(b.results)
		b.results, b.expired = b.results[:0], nil
		if err := b.readShared(d); err != nil {
			return err
		}
		again = false
		for _, k := range b.expired {
			again = !d.removeExpired(k) || again
		}
	}
	b.deliver(found)
	return nil
}

// GetMany calls found, in order of i, for each keys[i] that holds a string, like MGET.
// It skips keys that are missing or hold another type. It reads all the values first,
// and overlaps their cache misses as [DB.GetMany] does.
func (tx *Tx) GetMany(keys []string, found func(i int, value string)) {
	t, b := tx.active(), batches.Get().(*batch)
	defer b.release()
	t.writeBack()
	for _, key := range keys {
		k := t.keyIn(t.database, key)
		t.op.shard(k)
		b.add(t.op.db, k)
	}
	b.borrows = t.borrows
	b.read(t.op.usageClock(), t.counting)
	for _, k := range b.expired {
		t.op.lookup(k)
	}
	b.deliver(found)
}

// A keyspace is likely to be in the cache if it has fewer keys or fewer bytes than these.
const cachedKeys, cachedBytes = 1 << 10, 1 << 20

// Prefetch starts loading keys of a database into the processor's cache. It makes the calls
// that then use those keys faster, because their cache misses overlap. It changes nothing,
// and waits for no lock. A few dozen keys at a time work best.
//
// It does nothing and returns false if the keyspace is so small that it is likely to be in
// the cache already.
func (d *DB) Prefetch(database int, keys ...string) (worthwhile bool) {
	for count := range d.shards[0].Counts {
		worthwhile = worthwhile || count.Database == database && count.Keys*len(d.shards) >= cachedKeys
	}
	if !worthwhile || d.shards[0].memory.Load()*int64(len(d.shards)) < cachedBytes {
		return false
	}
	var some [32]store.Key
	for batch := range slices.Chunk(keys, len(some)) {
		var held shardSet
		n := 0
		for _, name := range batch {
			k := d.key(database, name)
			if i := d.shardIndex(k.Hash); held&(1<<i) != 0 || d.shards[i].mu.TryRLock() {
				held |= 1 << i
				d.shards[i].PrefetchBucket(k)
				some[n] = k
				n++
			}
		}
		entries := make([]store.Entry, 0, len(some))
		for _, k := range some[:n] {
			if e := d.shardOf(k).PrefetchRecord(k); e.Found() {
				entries = append(entries, e)
			}
		}
		store.PrefetchValues(entries)
		d.rUnlockAll(held)
	}
	return true
}

// A batch holds the keys and the results of one call of GetMany.
type batch struct {
	keys    []store.Key
	shards  shardSet
	results []result
	expired []store.Key
	borrows bool
}

type result struct {
	index int
	value string
}

var batches = sync.Pool{New: func() any { return new(batch) }}

func (b *batch) add(d *DB, k store.Key) {
	b.keys = append(b.keys, k)
	b.shards |= 1 << d.shardIndex(k.Hash)
}

func (b *batch) readShared(d *DB) error {
	d.rLockAll(b.shards)
	defer d.rUnlockAll(b.shards)
	if d.closed.Load() {
		return ErrClosed
	}
	b.read(d.usageClock(), true)
	return nil
}

// lookAhead is how many keys ahead each stage of a batch works. It must cover the
// time of a cache miss.
const lookAhead = 8

// read looks up the keys. A read lock on their shards is enough.
//
// A lookup reads a bucket and then a record, and each is likely a cache miss. So read
// is a pipeline: while it finishes one key, it prefetches the record of a later key,
// and the bucket of a key after that.
func (b *batch) read(uc usageClock, counting bool) {
	d, keys, hits := uc.db, b.keys, 0
	for i := -2 * lookAhead; i < len(keys); i++ {
		if next := i + 2*lookAhead; next < len(keys) {
			d.shardOf(keys[next]).PrefetchBucket(keys[next])
		}
		if next := i + lookAhead; next >= 0 && next < len(keys) {
			d.shardOf(keys[next]).PrefetchRecord(keys[next])
		}
		if i >= 0 && b.readOne(uc, i) {
			hits++
		}
	}
	if counting && len(keys) > 0 {
		s := d.shardOf(keys[0])
		s.hits.Add(int64(hits))
		s.misses.Add(int64(len(keys) - hits))
	}
}

func (b *batch) readOne(uc usageClock, i int) (exists bool) {
	k := b.keys[i]
	s := uc.db.shardOf(k)
	e := s.Find(k)
	if !e.Found() {
		return false
	}
	if e.Record().Expired(uc.now) {
		b.expired = append(b.expired, k)
		return false
	}
	uc.touch(e.Record())
	if e.Record().Type() == object.TypeString {
		text, lent := e.Text(b.borrows)
		b.results = append(b.results, result{i, keep(text, lent && !b.borrows)})
	}
	return true
}

func (b *batch) deliver(found func(i int, value string)) {
	for _, r := range b.results {
		found(r.index, r.value)
	}
}

func (b *batch) release() {
	const maxReused = 4096
	if cap(b.keys) <= maxReused {
		clear(b.keys)
		clear(b.results)
		*b = batch{keys: b.keys[:0], results: b.results[:0]}
		batches.Put(b)
	}
}
