// Package db is Redis's keyspace, inside your process: named values with
// deadlines, a memory limit, blocking reads, optimistic transactions and RDB
// snapshots. Package command puts Redis's commands on top of it.
//
// [DB.Get], [DB.Set] and [DB.GetOrLoad] are all that most caches need. For the other
// types, [DB.View] and [DB.Update] call your function with a [Tx]. Through the Tx it
// can read and edit the values of package object.
//
// # Shards and locks
//
// Redis runs one command at a time, so its transactions need no locks. Here the keys
// are divided by their hashes among 32 shards, and each shard has a lock. Get and Set
// lock one shard. [DB.UpdateKeys] locks the shards of the keys that it names, and so
// does nearly every command. Such calls run in parallel.
//
// Update and View name no keys, and their functions run one at a time. They lock each
// shard when they first use it, and keep the lock until they end. So every Tx sees the
// keyspace at one instant, and nobody sees its work half done. Nothing is rolled back.
// A Tx reads the clock once, when it starts. A key that has expired since then still
// exists for the Tx, so another caller that finds such a key may have to wait for the
// Tx to end.
//
// A function edits values directly, and each value reports its edits to the Tx. When
// the function ends, even by a panic, the Tx stores the edited values, counts their
// memory, and removes emptied collections. It also notifies each [Watch] of those keys,
// and each waiter, which is a blocked call of [DB.Wait].
//
// # Memory
//
// The keyspace owns its bytes. A key and a value of up to 512 bytes are one record, which a
// later write overwrites or reuses, so a steady load makes no garbage. What a call returns
// is a copy, or a string that never changes and has an allocation of its own. So a result
// keeps only itself in memory. [Tx.Borrow] and [DB.AppendGet] avoid the copy's allocation.
//
// # Many cores
//
// Cores slow each other down when they write the same cache line. A Get writes the line
// of its shard's lock, which also holds the counts of hits and misses. It writes the
// key's record only if the key's usage, its LRU or LFU bits, has changed. That is about
// once a second for a popular key, or more often while many new keys enter a small
// cache.
//
// A Set writes the lock's line, a few lines of its shard's totals and the record, and a
// bucket if the key is new. It seldom writes a line that all shards share: once when its
// shard's memory has changed by up to 8 KiB, and 64 times while all the keys are replaced
// by new ones.
//
// We have measured two cores. On 32, expect calls on scattered keys to scale, though
// each will fetch its lock's line from another core. Reads of one hot key all write
// one line, and will not scale. Neither will Update and View, nor eviction from a cache
// that has fewer than 64 keys in a shard.
//
// # Expiry
//
// A key whose deadline has passed is removed when it is next looked up, so nobody ever
// sees an expired key. But a key that is never looked up again would stay in memory. So
// ten times a second, an expiry cycle samples 20 keys with deadlines in each shard. It
// repeats that while more than a tenth of a sample has expired, for up to 25 ms. If
// that was not enough, cycles of 1 ms follow every 2 ms, like Redis's fast cycle. Writers
// also run a round for every 32 deadlines that they set, so that expiry keeps up with any
// number of them.
//
// Under the profiles Redis74, Redis88 and Valkey91, the fields of a hash can have deadlines
// too. Each shard orders its hashes by their earliest deadline, so the cycle visits
// only those with an expired field. An expired field counts as a change for WATCH,
// and the key is removed with its last field.
//
// # Eviction
//
// Exact LRU needs a linked list, which costs 16 bytes a key and a write to three nodes
// on every read. Redis instead keeps 24 bits with each value, samples five keys, and
// evicts the best candidate. It keeps a pool of the 16 best candidates from one
// eviction to the next, which brings the result close to exact LRU.
//
// Under an LRU policy the bits are the time of the last access, in seconds. Under LFU
// they are a logarithmic counter of accesses, which drops by one for each idle minute.
//
// # C names
//
//	kvstore.c  internal/store, shard.go    evict.c    evict.go, pool.go, usage.go
//	db.c       tx.go, keys.go, write.go    blocked.c  wait.go, queue.go
//	expire.c   expire.go, maintain.go      rdb.c      save.go, load.go
//	multi.c    watch.go                    zmalloc.c  memory.go
//
// # Departures from Redis
//
//   - A short string or a small compact collection is not stored as an object. Its
//     bytes are in one record with its key, its deadline and its usage.
//   - Keys with deadlines are stored apart from the others, and are not in a second table.
//   - LRU has 8 more bits, which order the keys that were used in the same second.
//   - Each shard has an eviction pool of its own, and a writer usually evicts from the
//     shard that it has locked. The five samples are neighbours in memory, and up to
//     eight keys are evicted at once.
//   - A key in the eviction pool is not evicted if it has been used since it was
//     sampled.
//   - Eviction runs after each write, while Redis runs it before the next command.
//     Until a write returns, other callers may see the keyspace over its limit.
//   - Go cannot fork, so during a snapshot a write copies the key that it changes.
//   - A value larger than the whole limit is refused, so that the other keys stay.
//   - HLEN does not count a field that has expired but is not yet deleted.
//   - RANDOMKEY removes at most 256 expired keys in one call.
//   - WATCH ignores an edit that changes nothing in a collection, such as a trim that
//     removes no element.
package db
