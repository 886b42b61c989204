package db

import (
	"cmp"
	"fmt"
	"math"

	"github.com/redisds/redisds/db/internal/store"
	"github.com/redisds/redisds/db/internal/stored"
)

// If every write changed one total, all cores would compete for its cache line. So each
// shard reserves a share of the limit that is a little more than it uses, and changes the
// total only when it outgrows its share or falls far below it. While the shares are within
// the limit, so are the keys. Once the limit is all shared out, a shard that outgrows its
// share evicts its own keys, and the total does not change at all.

// reserveStep returns how much more a shard reserves than it uses. All the steps together
// are a small part of the limit.
func reserveStep(limit int64, shards int) int64 {
	const most = 8 << 10
	return min(cmp.Or(limit, math.MaxInt64)/int64(shards)/256, most)
}

// publishMemory makes the memory of the operation's shards known to callers without a lock.
func (e *evictor) publishMemory() {
	d, shards := e.op.db, e.op.locks.shards
	for i := range shards.all {
		e.added += d.shards[i].MemoryUsage() - d.shards[i].memory.Load()
	}
	// This comes first. Otherwise another caller could see the new figures and start the
	// long eviction itself.
	if e.newLimit || e.oversize != 0 || e.added > bulkBytes {
		e.startBulk()
	}
	for i := range shards.all {
		s := &d.shards[i]
		if used := s.MemoryUsage(); used != s.memory.Load() || e.newLimit {
			s.memory.Store(used)
			e.reserve(s, used)
		}
	}
}

// reserve changes the share of a shard that uses the given bytes, if it does not suit them.
func (e *evictor) reserve(s *shard, used int64) {
	d, step := e.op.db, e.op.settings.reserveStep
	unreserved := cmp.Or(e.op.settings.MaxMemory, math.MaxInt64) - d.reserved.Load()
	if used > s.reserved || used < s.reserved-2*step || unreserved < 0 {
		share := used + min(max(unreserved-max(used-s.reserved, 0), 0), step)
		reserved := d.reserved.Add(share - s.reserved)
		if share > s.reserved && reserved > d.peak.Load() {
			d.notePeak(d.memoryUsage())
		}
		s.reserved = share
	}
}

// MemoryUsage returns the Memory of [DB.Stats] alone. It takes no lock and allocates nothing.
func (d *DB) MemoryUsage() int64 { return d.memoryUsage() }

func (ks *keyspace) memoryUsage() (bytes int64) {
	for i := range ks.shards {
		bytes += ks.shards[i].memory.Load()
	}
	return bytes
}

// notePeak records the memory in use, and returns the most so far.
func (ks *keyspace) notePeak(used int64) int64 {
	for {
		peak := ks.peak.Load()
		if used <= peak || ks.peak.CompareAndSwap(peak, used) {
			return max(used, peak)
		}
	}
}

// full reports whether the keyspace is over its limit.
func (e *evictor) full() bool {
	limit := e.op.settings.MaxMemory
	return limit > 0 && e.op.db.reserved.Load() > limit && e.op.db.memoryUsage() > limit
}

// oversize reports whether a key and its value are larger than the whole limit.
func (s *settings) oversize(key string, v *stored.Value) bool {
	return s.MaxMemory > 0 && store.SizeOf(key, v) > s.MaxMemory
}

// checkSize refuses a key and a value that are larger than the whole limit.
func (op *operation) checkSize(key string, v *stored.Value) error {
	if !op.settings.oversize(key, v) {
		return nil
	}
	return op.db.refuse(fmt.Errorf("%w: key %.64q would take %d bytes, and the whole limit is %d",
		ErrOutOfMemory, key, store.SizeOf(key, v), op.settings.MaxMemory))
}

// refuse counts a write that fails for lack of memory, and returns its error.
func (ks *keyspace) refuse(err error) error {
	ks.refused.Add(1)
	return err
}

// MemoryUsage returns the bytes that a key and its value take, like MEMORY USAGE, and
// whether there is such a key.
func (tx *Tx) MemoryUsage(key string) (int, bool) {
	if _, e := tx.active().lookup(key); e.Found() {
		return int(e.Size()), true
	}
	return 0, false
}
