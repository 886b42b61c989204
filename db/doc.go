// Package db is Redis's keyspace, inside your process: named values with
// deadlines, a memory limit, blocking reads, optimistic transactions and RDB
// snapshots. Package command puts Redis's commands on top of it.
//
// [DB.Get] and [DB.Set] are all that a cache needs. For the other types,
// [DB.View] and [DB.Update] hand a function a [Tx], through which it reaches
// any value of package object.
//
// # One lock
//
// Redis runs one command at a time, and that is all there is to its
// transactions. Here one lock does the same, and only Get shares it. So a DB is
// safe for any number of goroutines, and a function that is given a Tx sees one
// instant and is never seen half done. Nothing is rolled back.
//
// Such a function edits values directly. When it ends, even by a panic, the Tx
// looks at each value that it handed out. For one that has changed, it counts
// the memory again, trips watches, wakes waiters, and removes the key if the
// collection is now empty.
//
// # Expiry
//
// A key whose deadline has passed is removed when it is next looked up, so
// nobody ever sees one. That alone would keep forgotten keys for ever. Ten times
// a second, therefore, a cycle looks at 20 keys with deadlines, and goes on to
// another 20 for as long as more than a tenth were dead, up to 25 ms.
//
// # Eviction
//
// Exact LRU needs a linked list, which is 16 bytes a key and a write to three
// nodes on every read. Redis instead keeps 24 bits with each value, samples five
// keys, and evicts the worst. A pool of the 16 worst seen so far carries over
// from one eviction to the next, which brings the result close to exact.
//
// Under an LRU policy the bits are the second of the last access. Under LFU they
// are a counter that climbs ever more slowly and drops by one each idle minute.
//
// # C names
//
//	db.c       table.go, tx.go, keys.go    evict.c    evict.go
//	expire.c   expire.go                   blocked.c  wait.go
//	multi.c    watch.go                    rdb.c      save.go, load.go
//	zmalloc.c  memory.go
//
// # Departures from Redis
//
//   - A short string or a small compact collection has no object between uses. It
//     lies beside its key in a shared chunk, and its 24 bits are in the key's entry.
//   - Deadlines are in a list that entries point into, not in a second dict.
//   - Eviction follows each write, where Redis runs it before the next command.
//   - A snapshot holds the lock while it is written, since Go cannot fork.
//   - A value larger than the whole limit is evicted first, not with all the rest.
//   - An edit that leaves a collection alone, such as a trim that removes nothing,
//     does not trip WATCH.
package db
