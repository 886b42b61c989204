// Package dict is Redis's hash table: chained buckets, in two tables, so that
// it can change size a little at a time.
//
// Start with [its chapter of the book], which has pictures and a textbook version. This
// package is written to be read. For speed, use package hashtable.
//
// Redis serves every client from one thread. Moving ten million keys to a
// larger table in one go would stop them all for a second. A dict instead
// keeps the old table beside the new one, and every write moves one
// bucket across. It holds the keyspace, large hashes and sets, and the scores
// of large sorted sets.
//
// # Two tables
//
// The number of buckets in a table is a power of two. The low bits of a key's
// hash pick its bucket, and the entries in a bucket form a chain, newest first. A
// rehash moves the entries from an old table to a new one. In this picture the
// hash of a number is the number itself. Adding 13 started a rehash, which has
// taken two steps since:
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
// New keys go to the new table, so the old one only gets emptier. A lookup tries
// both. A rehash step moves the next chain. It gives up after ten empty buckets,
// because otherwise one step in a sparse table could take a long time. When the
// old table is empty, the new one takes its place.
//
// The first table has 4 buckets. An insert that finds as many entries as buckets
// starts a rehash to twice the size. A delete that leaves the table under a tenth
// full starts a rehash to the smallest size that fits. A [Policy] can delay or
// forbid both.
//
// # Walks
//
// A walk is a loop over the entries. There are three kinds, as in Redis:
//
//   - [Dict.All] lets the loop change the dict.
//   - [Dict.AllReadOnly] panics if the dict changes.
//   - [Dict.Scan] keeps its whole state in one number, which a client can hold
//     while the table grows and shrinks. Its comment explains how.
//
// # C names and costs
//
//	dictType, dictCreate       Type, New, NewFunc        O(1)
//	dictSize                   Dict.Len                  O(1)
//	dictReplace                Dict.Set                  O(1)
//	dictFetchValue             Dict.GetAndRehash         O(1)
//	dictDelete                 Dict.Delete               O(1)
//	dictFind                   Dict.Seek                 O(1)
//	dictGetKey, dictGetVal     Cursor.Key, Cursor.Value  O(1)
//	dictSetKey, dictSetVal     Cursor.Set                O(1)
//	dictEmpty, dictRelease     Dict.Clear                O(1); O(n) with release hooks
//	dictExpand, dictTryExpand  Dict.Grow                 O(1)
//	dictResize                 Dict.Shrink               O(1)
//	dictIsRehashing            Dict.Rehashing            O(1)
//	dictRehash                 Dict.Rehash               O(steps)
//	dictRehashMilliseconds     Dict.RehashFor            the time given
//	dictSetResizeEnabled       Dict.SetPolicy            O(1)
//	dictGetSafeIterator        Dict.All                  O(n)
//	dictGetIterator            Dict.AllReadOnly          O(n)
//	dictScan                   Dict.Scan                 O(1) a call
//	dictGetRandomKey           Dict.Random               O(1)
//	dictGetFairRandomKey       Dict.FairRandom           O(1)
//	dictGetSomeKeys            Dict.Sample               O(count)
//	dictGetStats, dictSlots    Dict.Stats                O(n)
//	dictMemUsage               Dict.MemoryUsage          O(1)
//	dictGenHashFunction        SipHash                   O(len(key))
//
// The rest of Redis 7.2's dict.h is done in other ways in Go:
//
//   - dictAdd, dictAddRaw, dictAddOrFind, dictFindPositionForInsert and
//     dictInsertAtPosition: Seek, and then Cursor.Set if the cursor is not
//     valid. For a dict made by New, call Get and then Set.
//   - dictUnlink, dictFreeUnlinkedEntry, dictTwoPhaseUnlinkFind and
//     dictTwoPhaseUnlinkFree: Seek, use the entry, and then Cursor.Delete.
//   - dictGetSignedIntegerVal, dictSetSignedIntegerVal,
//     dictIncrSignedIntegerVal, dictGetUnsignedIntegerVal,
//     dictSetUnsignedIntegerVal, dictIncrUnsignedIntegerVal, dictGetDoubleVal,
//     dictSetDoubleVal, dictIncrDoubleVal and dictGetDoubleValPtr: choose a
//     numeric V, and change it through [Cursor.Pointer].
//   - dictInitIterator, dictInitSafeIterator, dictNext, dictResetIterator and
//     dictReleaseIterator: a for loop over All or AllReadOnly.
//   - dictPauseRehashing and dictResumeRehashing: SetPolicy with ResizeForbid,
//     and then with ResizeEnable.
//   - dictHashKey, dictGetHash, dictCompareKeys, dictFreeKey and dictFreeVal:
//     the functions of the [Type]. For dictGenCaseHashFunction, change the key
//     to lower case in Type.Hash.
//   - dictSetHashFunctionSeed and dictGetHashFunctionSeed: the secret given to
//     SipHash.
//   - dictMetadata, dictMetadataSize, dictEntryMetadata and
//     dictEntryMetadataSize: keep the extra data beside the dict, or in V.
//   - dictScanDefrag, dictFindEntryByPtrAndHash and dictEntryMemUsage: an entry
//     is not a heap object here, so there is nothing to move or measure.
//
// # Departures from Redis
//
// The rules are those of Redis 7.2. Most differences are in how the dict is laid
// out in memory:
//
//   - A method that reads never writes. In Redis a lookup or a random pick takes a
//     rehash step, and a walk pauses the rehash. Here only [Dict.GetAndRehash] does
//     both a read and a step.
//   - An entry is not a heap object. The entries lie side by side in chunks, and
//     are linked by 32-bit numbers, which limits a dict to two billion entries. A
//     delete moves the last entry into the gap, so memory is freed as the dict
//     shrinks.
//   - Buckets are allocated in pages of 32,768, when first used. Go would clear
//     a whole table at once, whereas C's calloc leaves that to the kernel. Only
//     the list of pages, 24 bytes for each, is allocated in one step.
//   - An entry keeps 32 bits of its hash, so a rehash reads no key. The price
//     is a limit of 2^30 buckets, past which chains grow longer.
//   - FairRandom is exactly uniform.
//   - The default hash is Go's own, with a random seed for each dict. Redis's is
//     [SipHash].
//   - Delete shrinks the table itself, as it does from Redis 7.4, and the
//     policy belongs to a dict, not to the process.
//   - If inserts overfill the new table of a shrink, they take more rehash steps.
//   - A delete can change the bucket at which a walk starts.
//   - In a very sparse table, Scan and Random limit how many buckets one call
//     visits. Redis has no such limit.
//
// # Concurrency
//
// A Dict has no lock. Any number of goroutines may call Get, Seek, All, Scan, the
// random methods, Clone and the other methods that only read, as long as none of them
// changes the dict.
//
// [its chapter of the book]: https://github.com/redisds/redisds/blob/main/docs/book/dict.md
package dict
