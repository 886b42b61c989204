// Package rdb exchanges data with a real Redis or Valkey: either one value at a
// time, in the payloads of DUMP and RESTORE, or whole databases, in RDB files.
//
// It reads what any release up to Redis 8.12 and Valkey 9.2 has written, and what
// KeyDB, Dragonfly and Redis Enterprise add to that format. It writes for a chosen
// [Target]. The formats after Redis 8.8 and Valkey 9.1 were not tried on a server.
// The package links no decompressor, so a compressed file needs a reader around it.
//
// # Payloads
//
// A payload is one value, without its key or deadline. This is the set {1, 2}
// as Redis 7.2 dumps it:
//
//	0b                                    type 11: an intset
//	0c                                    a string of 12 bytes,
//	02 00 00 00 02 00 00 00 01 00 02 00     the intset as it is in memory
//	0b 00                                 format version 11
//	06 a6 85 c2 c9 74 c9 a7               CRC-64 of all before it
//
// A compact value is stored as exactly the bytes that it has in memory, so saving
// and loading it are little more than a copy. A large one is stored as a count and
// then its elements. The type byte says which:
//
//	type    compact                      large
//	string  0
//	list    10 ziplist                   1; 14 and 18, quicklist nodes
//	set     11 intset, 20 listpack       2
//	        with deadlines: 34           35
//	zset    12 ziplist, 17 listpack      3 with text scores, 5 with binary
//	hash    13 ziplist, 16 listpack      4
//	        9 zipmap
//	        with deadlines: 23, 25       22, 24
//	        with a template: 29, 30      31, 32
//	stream                               15, 19, 21, 26, 27
//
// # Lengths and strings
//
// The top two bits of a length say how many bytes the length takes. If both are
// set, what follows is not a length but a string in a special form:
//
//	00xxxxxx             up to 63
//	01xxxxxx + 1 byte    up to 16383, big-endian
//	80, 81               4 or 8 bytes follow, big-endian
//	c0, c1, c2           the text of an integer of 1, 2 or 4 bytes, little-endian
//	c3                   LZF: compressed length, full length, data
//
// # Files
//
// A file is a header, records and a checksum. This one, from Redis 3.0, holds
// the key "k" with the value "v" and a deadline:
//
//	52 45 44 49 53 30 30 30 36    "REDIS0006": format version 6
//	fe 00                         the keys that follow are in database 0
//	fc 00 40 94 52 a3 03 00 00    the next key's deadline, in Unix milliseconds
//	00 01 6b 01 76                type 0, the key, the value
//	ff                            the end
//	58 9f 81 41 2e bc 10 e2       CRC-64 of all before it
//
// Value types count up from 0 and other records down from ff, so one byte tells
// them apart. Later versions add:
//
//	fb    how many keys the database has, so that its tables need not grow
//	fa    an aux field, such as the server's version
//	f9    the next key's LFU counter    f8    its idle time
//	f7    a module's own data           f5    a library of functions
//	f4    the size of a cluster slot    f3    key metadata; in Valkey, a slot import
//	f2    a template: the field names that several hashes share
//	f1    the next key is never evicted
//
// No record stores its own size. So a reader cannot seek, it has to parse even a
// value that it skips, and one unknown type makes the rest of a file unreadable.
// That is why a server refuses any version newer than its own, and why moving data
// to an older server, or between Redis and Valkey, needs a conversion.
//
// # What a target gets
//
// Servers still read the older forms, so a value keeps its form wherever the target
// can read it. Otherwise it is converted:
//
//	value                    target        written as
//	listpack                 before 7.0    a ziplist
//	listpack of a set        before 7.2    its members
//	quicklist                3.0           its elements
//	binary scores            before 4.0    text
//	stream                   before 7.0    without entries added, greatest deleted
//	                                       ID, entries read and active times
//	stream of Redis 8        all others    without its idempotency settings
//	empty stream node        Redis 8.8     nothing
//	hash with a template     all           a plain hash
//	deadlines on fields      7.4 on        type 24 for Redis, 22 for Valkey 9
//	expired fields           all others    nothing
//
// Anything else that the target cannot hold is reported as a [Loss].
//
// # C names and costs
//
// Each is O(n) in the size of the value.
//
//	createDumpPayload    Dump              rdbSaveKeyValuePair    Writer.Write
//	restoreCommand       Restore           rdbLoadObject          Reader.Load
//	rdbLoadRio           Reader.Next       redis_check_rdb        Reader.Check
//
// # Which bytes match a server's
//
// After the same edits under the same settings, [Dump] gives a server's exact
// bytes, with two exceptions. First, the order of a hashtable is random, here and
// in a server, and so is the order of any value that was built from a hashtable.
// Second, with list-compress-depth on and rdbcompression off, Redis may have left a
// node uncompressed that is compressed here.
//
// # Departures from Redis
//
// Reading is stricter than in Redis. It always checks the inside of each value, as
// sanitize-dump-payload does. It also refuses some things that Redis accepts but no
// server writes: a compact sorted set that is out of order or has a score that is
// not a number, and extra bytes after a payload's value, other than KeyDB's aux fields.
// For the bytes after a file, see [Reader.Padding].
//
// Repeated members are detected by a 63-bit hash with a random seed, so that a
// check need not keep the members. A valid set of a million members has a chance of
// one in 18 million of being refused because of a collision. The next run has
// another seed.
//
// A string may have up to 2 GiB, and a value two billion elements: see
// docs/limits.md. Memory is allocated as the bytes arrive, so a false length cannot
// cause a large allocation.
//
// A [Reader] also returns keys and fields whose deadlines have passed. A server
// drops them, but here only the caller knows which clock to use.
package rdb
