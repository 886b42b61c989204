// Package hashtable is Valkey's hash table. Each bucket holds seven entries, and the
// table changes size a little at a time. It replaced dict in Valkey 8.1.
//
// Choose it over Go's map for faster walks, for [Table.GetMany],
// for memory that comes back after deletes, for a random entry, or for a scan that
// can stop and resume. Any number of goroutines may read it under a read lock.
//
// # Why it replaced dict
//
// A large table does not fit in the processor's cache. Reading memory that is not
// in the cache, a cache miss, takes as long as hundreds of instructions. So the
// cost of a lookup is mostly the number of places that it reads.
//
// In a dict, a bucket points to an entry, which points to the next entry, and so
// on. Each link is a cache miss, and the next cannot start until it ends. Here a
// bucket holds the entries themselves, side by side, and a lookup nearly always
// reads one bucket. There is also no link to store with each entry.
//
// # A bucket
//
// The low bits of a key's hash choose its bucket. The top byte of the hash is the
// key's tag. A bucket begins with the tags of its seven slots, in one 64-bit word:
//
//	tags                            slots
//	+----+----+----+----+----+----+----+---+---+-----+-----+--+-----+--+--+--+
//	| 9c | 41 | 00 | e7 | 00 | 00 | 00 | f | n | ann | bob |  | eve |  |  |  |
//	+----+----+----+----+----+----+----+---+---+-----+-----+--+-----+--+--+--+
//	  00 is a free slot      f is a filter, and n links to an overflow bucket
//
// A lookup compares its tag with all seven at once, by arithmetic on that word.
// It then compares keys only where the tags match. Two different keys have the
// same tag about once in 256 times, so a hit usually compares one key, and a miss
// none.
//
// When a bucket is full, further entries go into an overflow bucket that is linked
// behind it. A bucket and its overflow buckets are called a chain. A delete moves an
// entry from the end of the chain into the freed slot. So an entry never leaves the
// chain that its hash chose. In Go's map, by contrast, an entry may go into any other
// bucket, and a delete must sometimes leave a marker, called a tombstone.
//
// Because entries stay in their chains, [Table.Scan] misses none of them while the
// table changes size, just as in dict.
//
// # Two tables
//
// A table grows when it has as many entries as slots: at the 8th entry, the 15th,
// the 29th and so on. It shrinks when it is 13% full. Moving every entry at once
// would be a long pause, so the old and the new table exist side by side, and each
// insert or delete moves a few chains across. This is called a rehash. The rehash
// index is the first bucket that has not moved yet.
//
// # C names and costs
//
//	hashtableType, hashtableCreate     Type, New, NewFunc
//	hashtableFind                      Table.Get           O(1)
//	hashtableAdd                       Table.Set           O(1)
//	hashtableAddOrFind                 Table.GetOrSet      O(1)
//	hashtableDelete, hashtablePop      Table.Delete        O(1)
//	hashtableFindRef                   Cursor.Pointer      O(1)
//	hashtableFindPositionForInsert,    Table.Find, Table.Seek
//	  hashtableInsertAtPosition        Cursor.Set          O(1)
//	hashtableTwoPhasePop...            Cursor.Delete       O(1)
//	hashtableReplaceReallocatedEntry   Cursor.Set          O(1)
//	hashtableIncrementalFind...        Table.GetMany, Table.Prefetch
//	hashtableSize, hashtableMemUsage   Table.Len, Table.MemoryUsage
//	hashtableEmpty                     Table.Clear         O(1)
//	hashtableExpand                    Table.Grow          O(n)
//	hashtableIsRehashing               Table.Rehashing     O(1)
//	hashtableRehashMicroseconds        Table.Rehash        O(steps)
//	hashtableNext                      Table.All           O(n)
//	hashtableScan                      Table.Scan          O(1) a call
//	hashtableRandomEntry               Table.Random        O(1)
//	hashtableFairRandomEntry           Table.FairRandom    O(1)
//	hashtableSampleEntries             Table.Sample        O(count)
//	hashtableGetStats                  Table.Layout
//
// Valkey's calls that pause a rehash or set a resize policy have no counterpart, since
// iteration needs no pause and a Go program does not fork. The garbage collector
// replaces hashtableRelease. The random methods are slower while Grow has left a table
// mostly empty.
//
// # Departures from Valkey
//
//   - A read never writes. In Valkey a lookup takes a rehash step, and iteration pauses
//     the rehash. Here only inserts and deletes take steps, eight each.
//   - During a rehash, a new key goes into the old table if its bucket has not
//     moved yet. So a lookup reads one chain, where Valkey's may read two.
//   - A slot holds a key and a value, not a pointer to them, which saves a cache
//     miss. A bucket is therefore not 64 bytes, and entries move. For large
//     values, store pointers.
//   - The link to an overflow bucket is a 32-bit number in a field of its own.
//     Valkey gives up the seventh slot for it.
//   - A tag of 0 marks a free slot, so Valkey's byte of presence bits is not needed.
//     That byte is instead a filter of the tags in the overflow buckets. Most lookups
//     of a missing key can therefore skip those buckets.
//   - Buckets are allocated and freed in pages of 1,024 as the rehash passes them. Only
//     the list of those pages, 24 bytes for each, is allocated all at once.
//   - FairRandom is exactly uniform. Valkey draws from a sample of 70.
//   - Each table has a random seed of its own. The hash is not Valkey's SipHash
//     but a faster one, of the kind that Go's map uses. [NewFunc] takes any other.
//
// # Concurrency
//
// A Table has no lock. Any number of goroutines may call Get, Contains, GetMany, Find,
// Seek, the iterators, Scan, the random methods, Clone and the other methods that only
// read, as long as none of them changes the table. After [Table.SetRand], the random
// methods count as writes.
//
// A key that is not equal to itself, such as a NaN, can be added but never found, as in
// Go's map. A loop over the table may skip such a key if it changes the table.
package hashtable
