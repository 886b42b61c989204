// Package store holds the keys of a keyspace. It knows nothing of locks, clocks,
// watches or waiters. Those belong to package db.
//
// A [Shard] has one table for each database that has keys in it. A table is a
// [hashtable.Table] of 4-byte references to records:
//
//	bucket                       page of a size class
//	+------+---+---+---+         +--------+--------+--------+----
//	| tags |   | o |   |         | record | record |  hole  | ...
//	+------+---+-|-+---+         +--------+--------+--------+----
//	             +-------------------------^
//
// A record holds everything about one key, so a lookup reads two places in memory: a
// bucket and a record. Neither has a pointer for the garbage collector to follow. Only a
// large value is kept elsewhere, in the table's list of objects.
//
// The store owns these bytes. A new value overwrites the old one, and a new key takes the
// slot of a deleted one, so a steady load allocates nothing. Whatever a caller keeps must
// therefore be a copy.
//
// The methods of a Shard need its lock, held for writing unless their comments say that a
// read lock is enough.
package store
