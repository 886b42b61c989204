package db

import (
	"math"
	"slices"

	"github.com/redisds/redisds/db/internal/store"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/object"
)

// Exists reports whether there is such a key. It does not count as a use of the key for
// eviction.
func (tx *Tx) Exists(key string) bool {
	_, r := tx.read(key)
	return r != nil
}

// Delete removes a key and reports whether it was there.
func (tx *Tx) Delete(key string) bool {
	k, r := tx.lookup(key)
	tx.op.tx.detach(k)
	return tx.op.deleteIfAny(k, r)
}

// deleteIfAny deletes a key. r is the key's record, or nil if the key is missing.
func (op *operation) deleteIfAny(k store.Key, r store.Record) (found bool) {
	if r == nil {
		op.shard(k).discardLoad(k)
		return false
	}
	op.delete(k)
	return true
}

// Move gives the value and deadline of key to newKey in the given database, like RENAME
// and MOVE. It replaces whatever newKey held. The error is [ErrNotFound] or
// [ErrDatabase].
func (tx *Tx) Move(key string, database int, newKey string) error {
	op := tx.active()
	if err := op.db.checkIndex(database); err != nil {
		return err
	}
	to := op.keyIn(database, newKey)
	from, r := tx.lookup(key)
	if r == nil {
		return ErrNotFound
	}
	op.use(from, r)
	if from == to {
		return nil
	}
	source := op.handOut(from, r)
	v, deadline, usage := source.value, r.Deadline(), r.Usage()
	source.detach()
	op.delete(from)

	old := op.current(to)
	op.tx.detach(to)
	op.put(to, old, pack(op.settings.config, v), deadline, usage)
	op.changed(to)
	op.openStored(to, v) // the caller may still hold the value
	return nil
}

// use records an access to a key, unless the Tx did so when it handed out the key's
// value.
func (op *operation) use(k store.Key, r store.Record) {
	if v := op.tx.find(k); v == nil || !v.used {
		op.usageClock().touch(r)
	}
}

// Len returns the number of keys in the selected database, like DBSIZE. As in Redis,
// that includes keys that have expired but are not yet removed.
func (tx *Tx) Len() int { return tx.lockAll().len() }

// len needs every shard locked.
func (op *operation) len() (n int) {
	for i := range op.db.shards {
		n += op.db.shards[i].Len(op.tx.database)
	}
	return n
}

// Scan returns some keys and the cursor for the next call, in O(Count), like SCAN. It
// removes the expired keys that it meets. With cursor 0 and a Count of math.MaxInt it
// acts like KEYS: it returns every key once, in O(n), and removes none. The keys share
// memory as the result of [DB.Get] does.
func (tx *Tx) Scan(cursor uint64, o object.ScanOptions) (keys []string, next uint64) {
	op := tx.unlimited()
	if cursor == 0 && o.Count == math.MaxInt {
		return robj.Scan(0, o.Match, o.Count, op.visitAll)
	}
	return robj.Scan(cursor, o.Match, o.Count, op.scanStep)
}

func (op *operation) visitAll(_ uint64, visit func(name, element string)) uint64 {
	for i := range op.db.shards {
		op.lockShard(i).Each(op.tx.database, func(r store.Record) {
			if !r.Expired(op.now) {
				visit(r.Key(), r.Key())
			}
		})
	}
	return 0
}

// scanStep visits one bucket. As in Valkey, the low bits of a cursor are the number
// of a shard, and the others are the cursor in that shard's table.
func (op *operation) scanStep(cursor uint64, visit func(name, element string)) (next uint64) {
	i, database := int(cursor%maxShards), op.tx.database
	if i >= len(op.db.shards) {
		return 0
	}
	var expired []string
	next = op.lockShard(i).Scan(database, cursor/maxShards, func(r store.Record) {
		key := r.Key()
		if r.Expired(op.now) {
			expired = append(expired, key)
		} else {
			visit(key, key)
		}
	})
	for _, key := range expired {
		op.lookup(op.db.key(database, key))
	}
	if next != 0 {
		return next*maxShards + uint64(i)
	}
	for i++; i < len(op.db.shards); i++ {
		if op.lockShard(i).Len(database) > 0 {
			return uint64(i)
		}
	}
	return 0
}

// maxRandomDraws limits the expired keys that one call of RandomKey removes.
const maxRandomDraws = 256

// RandomKey returns a random key, or false if there is none. If it picks an expired
// key, it removes that key and picks again. If nearly all keys have expired, the others
// are not equally likely.
func (tx *Tx) RandomKey() (string, bool) {
	op := tx.lockAll()
	d, database := op.db, op.tx.database
	for range maxRandomDraws {
		count := op.len()
		if count == 0 {
			return "", false
		}
		i := 0
		for n := d.rand.IntN(count); n >= d.shards[i].Len(database); i++ {
			n -= d.shards[i].Len(database)
		}
		key := d.shards[i].Random(database).Key()
		if op.lookup(d.key(database, key)) != nil {
			return key, true
		}
	}
	for _, i := range d.rand.Perm(len(d.shards)) {
		if r := d.shards[i].Unexpired(database, op.now); r != nil {
			return r.Key(), true
		}
	}
	return "", false
}

// Flush removes every key of the selected database, like FLUSHDB. The garbage collector
// frees them.
func (tx *Tx) Flush() {
	op := tx.lockAll()
	database := op.tx.database
	op.flush(oneOf(database), func(_ int, s *shard) { s.Flush(database) })
}

// FlushAll removes every key of every database, like FLUSHALL.
func (tx *Tx) FlushAll() {
	tx.lockAll().flush(everyDatabase, func(_ int, s *shard) { s.TakeOver(nil) })
}

func (op *operation) flush(affected func(database int) bool, empty func(i int, s *shard)) {
	for v := range op.tx.all {
		if affected(v.key.Database) {
			v.detach()
		}
	}
	op.replaceAll(affected, empty)
}

func everyDatabase(int) bool { return true }

func oneOf(databases ...int) func(int) bool {
	return func(database int) bool { return slices.Contains(databases, database) }
}

// Swap exchanges the keys of two databases, like SWAPDB. Watches and waiters stay with
// their database numbers. The error is [ErrDatabase].
func (tx *Tx) Swap(i, j int) error {
	op := tx.lockAll()
	for _, index := range []int{i, j} {
		if err := op.db.checkIndex(index); err != nil {
			return err
		}
	}
	if i == j {
		return nil
	}
	// Remove expired keys first. Swapping a missing key for an expired one must not count
	// as a change.
	for n := range op.db.shards {
		for _, k := range op.observedKeys(&op.db.shards[n], oneOf(i, j)) {
			k.Database = i + j - k.Database
			op.lookup(k)
		}
	}
	op.tx.swap(i, j)
	op.replaceAll(oneOf(i, j), func(_ int, s *shard) { s.Swap(i, j) })
	return nil
}
