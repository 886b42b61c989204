// Package aof reads the append-only log of a Redis or Valkey server, and replays it.
//
// A server with "appendonly yes" adds each write to its log, and runs the log again when
// it starts. A [Reader] streams those commands. [Replay] runs them and fills a keyspace,
// and [Compact] runs them and gives an RDB file. This package writes no log.
//
// # Layout
//
// Up to Redis 6.2 a log is one file. Each command is an array of strings in RESP:
//
//	*3\r\n $3\r\nSET\r\n $1\r\nk\r\n $1\r\nv\r\n      SET k v, shown with spaces
//	#TS:1700000000\r\n                                an annotation, which is skipped
//
// To keep the log short, the server rewrites it from its data now and then. It usually
// writes that data as an RDB file, the preamble, and further commands follow its checksum.
//
// Since Redis 7.0 a log is a folder. Its manifest names a base, in RDB or RESP, and the
// files of the commands that came later. Each file starts in database 0.
//
//	file appendonly.aof.1.base.rdb seq 1 type b
//	file appendonly.aof.1.incr.aof seq 1 type i
//
// A log has what a command did, not what the client sent: EXPIRE becomes PEXPIREAT, SPOP
// becomes SREM, and a key that expires becomes DEL. So nothing may expire during a replay,
// since a later command can extend a deadline that has passed by now.
//
// # Profiles
//
// Releases differ in their commands, and in what some of them do. So a log is replayed
// under the profile of the server that wrote its base. Without an RDB base that server is
// unknown, and the replay starts as Redis 6.2 for a file and as Redis 7.2 for a folder.
// At a command that only a later profile takes, it continues under that profile. That also
// suits the log of a server that was upgraded. [Options.Profile] overrides all this.
//
// # C names and costs
//
//	aofLoadManifestFromFile     ParseManifest    O(its size)
//	loadSingleAppendOnlyFile    Reader.Next      O(the command's size)
//	loadAppendOnlyFiles         Replay           that of the commands, and O(n) for the data
//
// # Departures from Redis
//
// A server drops whatever it cannot read at the end of its log, as the trace of a crash. But
// one changed digit in a length makes all the rest of a file look like that. So here an end
// whose bytes hold further commands is damage, not [ErrUnfinished].
//
// A server goes on after any command that fails. A replay does so only if the failure
// depends on the data, as WRONGTYPE does. Any other may mean that the server has a command
// or an option that is missing here, and going on would lose data. That includes modules'
// commands, and EVAL, which servers before Redis 5 wrote to the log.
//
// The package links no decompressor, so a compressed file needs a reader around it.
package aof
