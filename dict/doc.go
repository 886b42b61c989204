// Package dict is Redis's hash table: chained buckets, in two tables, so that
// it can change size a little at a time.
//
// Redis serves every client from one thread. Moving ten million keys to a
// larger table in one go would stop them all for a second. A dict instead
// keeps the old table beside the new one, and every operation moves one
// bucket across. It holds the keyspace, large hashes and sets, and the scores
// of large sorted sets.
//
// # Two tables
//
// A table has a power of two of buckets. The low bits of a key's hash pick
// its bucket, and the entries in a bucket form a chain, newest first. Here
// the hash of a number is that number, and 13 has just started a rehash that
// has since made two steps:
//
//	old table                 new table
//	  0  (moved)                0
//	  1  (moved)                1  9
//	> 2  6 -> 2                 2
//	  3                         3
//	                            4  4
//	> is the rehash index       5  13
//	                            6
//	                            7
//
// New keys go to the new table, so the old one only drains. A lookup tries
// both. A step moves the next chain, but gives up after ten empty buckets, or
// a sparse table would bring the pause back. When the old table is empty the
// new one takes its place.
//
// The first table has 4 buckets. An insert that finds as many entries as
// buckets starts a rehash to twice the size. A delete that leaves the table
// under a tenth full starts one to the least size that fits. [Policy] can
// hold both back.
//
// # Walks
//
// There are three, as in Redis:
//
//   - [Dict.All] allows any change on the way. It pauses the rehash, since an
//     entry that moved under it would be seen twice.
//   - [Dict.AllReadOnly] writes nothing, and panics if the dict changes.
//   - [Dict.Scan] keeps its whole state in one number, which a client can hold
//     while the table grows and shrinks. Its comment explains how.
//
// # C names and costs
//
//	dictType, dictCreate      Type, New, NewFunc
//	dictReplace               Dict.Set           O(1)
//	dictFetchValue            Dict.Get           O(1)
//	dictDelete                Dict.Delete        O(1)
//	dictFind, dictAddRaw      Dict.Seek, Cursor  O(1)
//	dictEmpty                 Dict.Clear         O(1); O(n) with release hooks
//	dictExpand                Dict.Grow          O(1)
//	dictRehash                Dict.Rehash        O(steps)
//	dictRehashMilliseconds    Dict.RehashFor
//	dictSetResizeEnabled      Dict.SetPolicy
//	dictGetSafeIterator       Dict.All           O(n)
//	dictGetIterator           Dict.AllReadOnly   O(n)
//	dictScan                  Dict.Scan          O(1) a call
//	dictGetRandomKey          Dict.Random        O(1)
//	dictGetFairRandomKey      Dict.FairRandom    O(1)
//	dictGetSomeKeys           Dict.Sample        O(count)
//	dictGetStats              Dict.Stats         O(n)
//
// # Departures from Redis
//
// The rules are those of Redis 7.2. What differs is how they sit in memory:
//
//   - An entry is not a heap object. The entries lie side by side in chunks, and
//     a link is a 32-bit number, which limits a dict to two billion. A delete
//     moves the last entry into the gap, so memory goes back as the dict shrinks.
//   - Buckets are allocated 32,768 at a time, on first use. Go would clear a
//     whole table at once, where C's calloc leaves that to the kernel. Only
//     the list of those pages, 24 bytes for each, is made in one go.
//   - An entry keeps 32 bits of its hash, so a rehash reads no key. A bucket
//     keeps up to 8 filter bits, so most misses read no entry. The price is a
//     limit of 2^30 buckets, past which chains grow longer.
//   - FairRandom is exactly uniform.
//   - The default hash is Go's own, with a random seed for each dict. Redis's
//     is [SipHash].
//   - Delete shrinks the table itself, as it does from Redis 7.4, and the
//     policy belongs to a dict, not to the process.
//   - Inserts that crowd the new table of a shrink take more rehash steps.
//   - In a very sparse table, Scan and Random bound their work where Redis
//     would go on.
//
// # Concurrency
//
// A lookup may take a rehash step, which is a write. Goroutines may share a
// dict without a lock only to call Len, MemoryUsage, Stats, Clone and
// AllReadOnly, and also Get once [Dict.Rehashing] is false.
package dict
