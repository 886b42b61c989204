package db

import (
	"math"
	"slices"
	"strings"

	"github.com/redisds/redisds/db/internal/store"
	"github.com/redisds/redisds/db/internal/stored"
	"github.com/redisds/redisds/internal/algo/glob"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/object"
)

// Exists reports whether there is such a key. It does not count as a use of the key for
// eviction.
func (tx *Tx) Exists(key string) bool {
	_, e := tx.active().read(key)
	return e.Found()
}

// Type returns the type of a key's value, or 0 if there is no such key. It does not count as a
// use of the key for eviction.
func (tx *Tx) Type(key string) object.Type {
	if _, e := tx.active().read(key); e.Found() {
		return e.Record().Type()
	}
	return 0
}

// Delete removes a key and reports whether it was there.
func (tx *Tx) Delete(key string) bool {
	k, e := tx.active().lookup(key)
	tx.t.detach(k)
	return tx.t.op.delete(k, e)
}

// Move gives the value and deadline of key to newKey in the given database, like RENAME
// and MOVE. It replaces whatever newKey held. The error is [ErrNotFound],
// [ErrDatabase] or [ErrOutOfMemory].
func (tx *Tx) Move(key string, database int, newKey string) error {
	t := tx.active()
	op := t.op
	if err := op.db.checkIndex(database); err != nil {
		return err
	}
	to := t.keyIn(database, newKey)
	from, e := t.lookup(key)
	if !e.Found() {
		return ErrNotFound
	}
	t.use(from, e)
	if from == to {
		return nil
	}
	h, deadline, usage := t.handOut(from, e), e.Deadline(), e.Record().Usage()
	h.takeOut()

	old := t.current(to)
	t.detach(to)
	var v stored.Value
	t.store(&v, to, h.value)
	if err := op.put(to, old, &v, deadline, usage); err != nil {
		return err
	}
	op.delete(from, e)
	op.changed(to)
	t.follow(h, to) // the caller may still hold the value
	h.deadline = deadline
	return nil
}

// Len returns the number of keys in the selected database, like DBSIZE. As in Redis,
// that includes keys that have expired but are not yet removed.
func (tx *Tx) Len() (n int) {
	op := tx.active().lockAll()
	for i := range op.db.shards {
		n += op.db.shards[i].Len(tx.t.database)
	}
	return n
}

// Scan returns some keys and the cursor for the next call, in O(Count), like SCAN. It
// removes the expired keys that it meets. With cursor 0 and a Count of math.MaxInt it
// acts like KEYS: it returns every key once, in O(n), and removes none.
func (tx *Tx) Scan(cursor uint64, o object.ScanOptions) (keys []string, next uint64) {
	t := tx.active()
	t.unlimited()
	step := t.scanStep
	if cursor == 0 && o.Count == math.MaxInt {
		step = t.visitAll
	}
	seen := 0
	visit := func(name string) {
		seen++
		if robj.MatchesAll(o.Match) || glob.Match(o.Match, name) {
			keys = append(keys, keep(name, !t.borrows))
		}
	}
	next = robj.Scan(cursor, o.Count, func(cursor uint64) (uint64, int) {
		seen = 0
		next := step(cursor, visit)
		return next, seen
	})
	return keys, next
}

func (t *transaction) visitAll(_ uint64, visit func(name string)) uint64 {
	for i := range t.op.db.shards {
		t.op.locks.take(i).Each(t.database, func(e store.Entry) {
			if !e.Record().Expired(t.op.now) {
				visit(e.Record().Name())
			}
		})
	}
	return 0
}

// scanStep visits one bucket. As in Valkey, the low bits of a cursor are the number
// of a shard, and the others are the cursor in that shard's table.
func (t *transaction) scanStep(cursor uint64, visit func(name string)) (next uint64) {
	op, i := t.op, int(cursor%maxShards)
	if i >= len(op.db.shards) {
		return 0
	}
	var expired []store.Entry
	next = op.locks.take(i).Scan(t.database, cursor/maxShards, func(e store.Entry) {
		if e.Record().Expired(op.now) {
			expired = append(expired, e)
		} else {
			visit(e.Record().Name())
		}
	})
	for _, e := range expired {
		op.discard(op.db.keyOf(e), e, false)
	}
	if next != 0 {
		return next*maxShards + uint64(i)
	}
	for i++; i < len(op.db.shards); i++ {
		if op.locks.take(i).Len(t.database) > 0 {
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
	op := tx.active().unlimited()
	d, database := op.db, tx.t.database
	for range maxRandomDraws {
		s := op.randomShard(database)
		if s == nil || s.Len(database) == 0 {
			break
		}
		if key := strings.Clone(s.Random(database, d.rand).Record().Name()); op.lookup(d.key(database, key)).Found() {
			return key, true
		}
	}
	op.locks.takeAll()
	for _, i := range d.rand.Perm(len(d.shards)) {
		if e := d.shards[i].Unexpired(database, op.now); e.Found() {
			return strings.Clone(e.Record().Name()), true
		}
	}
	return "", false
}

// randomShard locks a shard, which it picks by its share of a database's keys. It counts them
// without locks, so the shard may be empty by then. It returns nil if it counts none.
func (op *operation) randomShard(database int) *shard {
	var sums [maxShards + 1]int // of the shards before each
	for i := range op.locks.shards.all {
		op.db.shards[i].Publish()
	}
	for i := range op.db.shards {
		sums[i+1] = sums[i]
		for count := range op.db.shards[i].Counts {
			if count.Database == database {
				sums[i+1] += count.Keys
				break
			}
		}
	}
	total, i := sums[len(op.db.shards)], 0
	if total == 0 {
		return nil
	}
	for n := op.db.rand.IntN(total); n >= sums[i+1]; {
		i++
	}
	return op.locks.take(i)
}

// Flush removes every key of the selected database, like FLUSHDB. The garbage collector
// frees them.
func (tx *Tx) Flush() {
	database := tx.active().database
	tx.t.flush(oneOf(database), func(_ int, s *shard) { s.Flush(database) })
}

// FlushAll removes every key of every database, like FLUSHALL.
func (tx *Tx) FlushAll() {
	tx.active().flush(everyDatabase, func(_ int, s *shard) { s.TakeOver(nil) })
}

func (t *transaction) flush(affected func(database int) bool, empty func(i int, s *shard)) {
	op := t.lockAll()
	for h := range t.all {
		if affected(h.key.Database) {
			h.detach()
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
	op := tx.active().lockAll()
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
		for _, k := range op.db.shards[n].observedKeys(oneOf(i, j)) {
			k.Database = i + j - k.Database
			op.lookup(k)
		}
	}
	op.tx.swap(i, j)
	op.replaceAll(oneOf(i, j), func(_ int, s *shard) { s.Swap(i, j) })
	op.db.shards[0].changes++
	return nil
}
