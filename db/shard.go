package db

import (
	"maps"
	"math/bits"
	"sync"
	"sync/atomic"

	"github.com/redisds/redisds/db/internal/store"
	"github.com/redisds/redisds/internal/mem/prefetch"
)

const (
	minShards = 4
	maxShards = 32 // one for each bit of a shardSet

	// A small keyspace has fewer shards. Each has a fixed cost, and needs enough keys to
	// choose among when it evicts.
	bytesPerShard = 128 << 10
)

// shardCount returns the number of shards for a memory limit. It is a power of two.
func shardCount(limit int64) int {
	if limit == 0 {
		return maxShards
	}
	return 1 << (bits.Len64(uint64(min(max(limit/bytesPerShard, minShards), maxShards))) - 1)
}

// A shard is the keys whose hashes select it, in every database, under one lock.
type shard struct {
	// A Get writes these, so they have a cache line to themselves.
	mu           sync.RWMutex
	hits, misses atomic.Int64
	_            cacheLinePad

	queues  sideTable[address, *queue]
	awaited sideTable[uint64, int] // for each hash, the number of queues of such keys
	watches sideTable[address, *watched]
	loads   sideTable[string, *load] // the running loads of GetOrLoad, in database 0

	store.Shard

	expired, evicted atomic.Int64
	memory           atomic.Int64 // MemoryUsage when the lock was last released
	changes          int64        // see Tx.Changes
	reserved         int64        // this shard's part of keyspace.reserved
	newDeadlines     int          // how many were set since a writer last looked for expired keys
	lastDeadlineIn   int          // the database of the last of those
	peer             int          // the shard that it last compared its size with
	pool             pool
	_                cacheLinePad
}

// prefetch lets the cache misses of a write overlap, including that of the lock.
func (s *shard) prefetch() {
	prefetch.Two(prefetch.Of(&s.mu), prefetch.Of(&s.memory))
	s.Prefetch()
}

// A cacheLinePad keeps the fields before it and after it in different cache lines.
type cacheLinePad [64]byte

// An address is a key in a database.
type address struct {
	database int
	key      string
}

func addressOf(k store.Key) address { return address{k.Database, k.Name} }

// shardIndex uses the middle of the hash, because a hashtable uses both ends.
func (ks *keyspace) shardIndex(hash uint64) int { return int(hash>>32) & (len(ks.shards) - 1) }

func (ks *keyspace) shardOf(k store.Key) *shard { return &ks.shards[ks.shardIndex(k.Hash)] }

func (ks *keyspace) key(database int, name string) store.Key {
	return store.Key{Database: database, Name: name, Hash: ks.seed.Text(name)}
}

// keyOf returns the key of an entry. Its name is borrowed from the store.
func (ks *keyspace) keyOf(e store.Entry) store.Key { return ks.key(e.Database(), e.Record().Name()) }

// awaits reports whether a key of k's name may have waiters, in any database.
func (s *shard) awaits(k store.Key) bool { return s.awaited.len() > 0 && s.awaited.get(k.Hash) > 0 }

// observedKeys returns the keys that are watched or waited for, in the databases for
// which wanted is true.
func (s *shard) observedKeys(wanted func(database int) bool) (keys []store.Key) {
	for _, w := range s.watches.entries {
		if wanted(w.key.Database) {
			keys = append(keys, w.key)
		}
	}
	for _, q := range s.queues.entries {
		if wanted(q.key.Database) {
			keys = append(keys, q.key)
		}
	}
	return keys
}

// A shardSet has bit i set if it includes shard i.
type shardSet uint32

func (set shardSet) all(yield func(int) bool) {
	for ; set != 0 && yield(bits.TrailingZeros32(uint32(set))); set &= set - 1 {
	}
}

// A sideTable is a map that gives its memory back as it shrinks. The zero value is empty.
type sideTable[K comparable, V any] struct {
	entries map[K]V
	most    int // entries that the map has held
}

func (t *sideTable[K, V]) len() int { return len(t.entries) }

func (t *sideTable[K, V]) get(key K) V { return t.entries[key] }

func (t *sideTable[K, V]) set(key K, value V) {
	if t.entries == nil {
		t.entries = map[K]V{}
	}
	t.entries[key] = value
	t.most = max(t.most, len(t.entries))
}

func (t *sideTable[K, V]) delete(key K) {
	const small = 8
	delete(t.entries, key)
	if t.most > small && len(t.entries) < t.most/4 {
		old := t.entries
		t.entries, t.most = make(map[K]V, len(old)), len(old)
		maps.Copy(t.entries, old)
	}
}
