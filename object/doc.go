// Package object implements Redis's values: strings, lists, hashes, sets, sorted
// sets and streams that choose their own encoding, and change it where Redis would.
//
// A value has a type, which says what can be done with it, and an encoding, which
// says how it is stored. Most values are small, and for them pointers would cost
// more than the data. So a value starts in a compact encoding, one block of bytes
// searched from end to end, and converts to a large encoding when that search would
// become slow.
//
// # Encodings
//
// Each arrow is a field of [Config]. The limits shown are the defaults, and are
// inclusive: a hash of 512 fields of 64 bytes is still compact.
//
//	type    compact    limit                          large
//	string  int        a canonical int64
//	        embstr     44 bytes, never edited     ->  raw (sds)
//	list    listpack   8 KiB                     <->  quicklist
//	hash    listpack   512 fields of 64 bytes     ->  hashtable
//	set     intset     512 integers               ->  hashtable
//	        listpack   128 members of 64 bytes    ->  hashtable
//	zset    listpack   128 members of 64 bytes    ->  skiplist (and a hashtable)
//
// A canonical integer is one written in the usual way: "7", but not "07" or "+7".
//
// Only a list converts back when it shrinks. It does so at half its limit, so that
// a list near the limit does not convert at every push and pop. Redis deletes a
// collection that becomes empty, so here an empty collection returns to its initial
// encoding. A set is also rebuilt when a single [Set.Pop] removes at least five
// sixths of it.
//
// # Profiles
//
// The table above is Redis 7.2, which is the default. A profile is a [Config] that
// follows another release. It decides the structures, the encodings and the DUMP
// bytes, and the few results in which servers differ, such as a consumer group's lag.
//
//	Redis30, Redis62  ziplists, as in older courses and books
//	Redis72           listpacks; a "hashtable" is a dict
//	Redis74           as 7.2, with deadlines on a hash's fields
//	Redis88           as 7.4, with the key inside an embstr
//	Valkey91          those deadlines too; a "hashtable" is package hashtable's
//
// Under any profile, [Config.ZSetBTree] replaces the skiplist by a B+ tree. For the
// most speed and the least memory, set it in a Valkey91 Config.
//
// # Deadlines on fields
//
// [Hash.Expire] gives one field a deadline. Redis 7.4 keeps a small hash compact, as
// a listpackex: each field gets a third entry, and the fields are sorted by it.
// Valkey converts the hash to a hashtable at once. In a hashtable, a heap beside
// the fields orders their deadlines. The servers use radix trees for that, but a
// heap needs no pointers. Either way, deleting the expired fields takes time for
// those fields only, and a hash without deadlines pays nothing.
//
// # The header
//
// Redis gives every value a 16-byte header:
//
//	type:4  encoding:4  lru:24  refcount:32  pointer:64
//
// Here [Value] tells the type and encoding, and the same 24 bits hold the LRU clock
// or LFU counter that a keyspace uses for eviction.
//
// There is no reference count. Redis uses it for two things. One is to free a
// value, which Go's collector does here. The other is to share the integers 0 to
// 9999 among keys, which saves an allocation for each key. Values here can be
// edited, so sharing them would be unsafe. Instead a [String] stores an integer
// without a separate allocation, and only the immutable text of 0 to 9999 is
// shared.
//
// # What holds for every type
//
//   - The zero value is empty and has the default [Config]. Copy a value with
//     Clone, not by assignment.
//   - An index may be negative, to count from the end. A range of indexes includes
//     both ends and is clamped to the length, as in Redis.
//   - Strings passed in are copied. Returned strings stay valid for ever, and keep
//     only themselves in memory.
//   - A method whose name starts with Borrow returns no copies, and so need not
//     allocate. Its results, such as an [sds.Value], point into the value, and are
//     valid until the next call of a method that may change it. A function that it
//     calls must not change the value.
//   - A method that returns an error has not changed the contents.
//   - Changing a value inside one of its own iterators panics, unless the loop ends
//     there. Collect the elements first, or use Scan.
//   - A method that reads never writes, so any number of goroutines may read a value
//     that none is changing. If [Config.Rand] is set, random picks count as writes.
//   - A value can be written as JSON and read back, and prints readably with %v.
//     Functions such as [CollectSet] build one from an iterator.
//   - The cost that a method states is for the large encoding. In a compact
//     encoding nearly everything is O(n), for a small n. Iterating takes O(1) for
//     each element.
//   - A returned slice belongs to the caller.
//
// Each method names the commands that it stands for. In Redis they are in
// t_string.c, t_list.c, t_hash.c, t_set.c, t_zset.c, t_stream.c, bitops.c,
// hyperloglog.c and geo.c, and the header is in object.c.
package object
