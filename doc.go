// Package redisds is the root of a library of Redis's data structures. It holds no
// code itself: import the package that you need.
//
// Each structure stands alone:
//
//   - [github.com/redisds/redisds/sds]: a string that grows
//   - [github.com/redisds/redisds/adlist]: a doubly linked list
//   - [github.com/redisds/redisds/dict]: Redis's classic hash table
//   - [github.com/redisds/redisds/hashtable]: the faster hash table that replaced dict in Valkey
//   - [github.com/redisds/redisds/skiplist]: an ordered set with ranks
//   - [github.com/redisds/redisds/btree]: an ordered map, and a faster and smaller tree with skiplist's methods
//   - [github.com/redisds/redisds/intset]: sorted integers in one slice
//   - [github.com/redisds/redisds/ziplist] and
//     [github.com/redisds/redisds/listpack]: a list in one slice
//   - [github.com/redisds/redisds/quicklist]: a deque made of listpacks or ziplists
//   - [github.com/redisds/redisds/rax]: a radix tree
//   - [github.com/redisds/redisds/hyperloglog]: a count of distinct elements in 12 KB
//   - [github.com/redisds/redisds/stream]: a log with consumer groups
//
// These packages are built on the structures:
//
//   - [github.com/redisds/redisds/object]: Redis's typed values
//   - [github.com/redisds/redisds/rdb]: DUMP payloads and RDB files
//   - [github.com/redisds/redisds/aof]: append-only logs
//   - [github.com/redisds/redisds/db]: an embedded keyspace
//   - [github.com/redisds/redisds/db/command]: Redis's commands on it
//   - [github.com/redisds/redisds/db/server]: a server for it, which Redis clients can use
//   - [github.com/redisds/redisds/db/script]: Lua scripts for those commands
//
// # Concurrency
//
// A method that reads never writes, so any number of goroutines may read a structure or
// a value under a read lock. Only package db and those built on it have locks of their own.
//
// # What a later release may change
//
// A program that follows the documentation keeps working with later releases, if it
// allows for the changes below. CHANGELOG.md names any exception, with the step to upgrade.
//
//   - A struct may gain fields, whose zero values do not change its meaning. Name
//     the fields in a literal.
//   - A set of constants may gain members. What a function does with a value
//     outside the set is not promised, unless it says so.
//   - The interfaces may gain methods. No other package can implement them.
//   - The wording of errors and diagrams may change, so test an error with
//     [errors.Is]. The replies of package command are Redis's, and stay.
//   - MemoryUsage follows the layout in memory, which may change.
package redisds
