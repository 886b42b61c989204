// Package command runs Redis's commands on a [db.DB]. It takes the words of a command
// and returns a reply. Each profile has the commands, options and replies of its own server.
// Only the wording of errors, and of floats before 7.2, is that of Redis 7.2.
//
// # Scope
//
// It has every command of the groups string, list, hash, set, sorted set, stream,
// bitmap, hyperloglog, geo, generic and transactions, except MIGRATE and WAITAOF.
// It also has PING, ECHO, SELECT, DBSIZE, FLUSHDB, FLUSHALL, SWAPDB, TIME, MEMORY USAGE,
// INFO, COMMAND, and CONFIG GET, SET and RESETSTAT. HELP lists them all.
// [Session.UseScripts] adds EVAL and SCRIPT. The commands that need a server, such as
// HELLO, PUBLISH, CLUSTER, WAIT and BGSAVE, exist only in the sessions of package server.
// Any other command of Redis gets "ERR unknown command", with an error that wraps
// [errors.ErrUnsupported].
//
// A command or an option that a profile's server lacks is unknown under that profile. These
// came after Redis 7.2:
//
//   - Redis74 has HEXPIRE and its eight relatives, HSCAN's NOVALUES, and XREAD's "+".
//   - Redis88 and Valkey91 have those too, and HGETEX, HSETEX, HGETDEL, MSETEX and SET's IFEQ.
//   - Only Redis88 has DELEX, DIGEST, INCREX, SET's other comparisons, four more BITOPs,
//     AGGREGATE COUNT, XDELEX, XACKDEL, XNACK, XCFGSET, XIDMPRECORD, and the options KEEPREF,
//     DELREF, ACKED, IDMP, IDMPAUTO and CLAIM. The commands on its arrays and vector sets get an
//     error that names the type.
//   - Only Valkey91 has DELIFEQ, ZSCAN's NOSCORES and GEOSEARCH's BYPOLYGON.
//
// Redis30 has the commands and options that later servers document as that old. Where those
// servers differ in a reply, it answers as Redis 6.2.
//
// # How a command runs
//
// [Session.Do] finds the command in the table, checks the number of arguments, and
// calls the command's function inside one [db.Tx]. If the table says where the
// command's keys are, the Tx locks only their shards. The function parses the
// arguments, calls a method of package object, and writes the reply piece by piece: into a
// connection's buffer for package server, and into a [Reply] for Do.
//
// After MULTI, commands are only queued, and EXEC runs the queue in one Tx. A blocking
// command that finds nothing then calls [db.DB.Wait].
//
// # Departures from Redis
//
//   - A reply is built in memory, so one that would be larger than 1 GiB is an error.
//     SRANDMEMBER, HRANDFIELD and ZRANDMEMBER refuse a negative count from 256 MiB on.
//   - A write whose arguments are larger than the whole memory limit is refused.
//   - MEMORY USAGE and INFO give the bytes of Go's heap, and INFO has only the fields
//     that apply here.
//   - Hits and misses count as in Redis, except in XREAD, XREADGROUP and BITFIELD.
//   - RESTORE always checks the whole payload, as package rdb describes. After 7.2
//     it accepts the payloads of both Redis and Valkey, although those
//     servers refuse each other's.
//   - A PFADD that finds a damaged HyperLogLog adds none of its elements.
//   - SORT with ALPHA compares bytes, as Redis does in the C locale.
//   - The HELP subcommands have their own wording.
//   - Some numbers overflow or are truncated in Redis, but keep their true value here:
//     a huge index in LSET, a huge #offset in BITFIELD, a negative part of a stream ID, and
//     in Redis 6.2 many more at the ends of an int64.
//   - An HINCRBYFLOAT that fails leaves no empty hash, as it can in Redis 6.2.
//   - BYPOLYGON also finds members if the polygon's centre is beyond latitude 85.
//   - IDMPAUTO has its own hash of an entry, so a retry is not recognised if the stream has
//     moved to or from a real server since the first try.
//   - Redis88 lacks the settings stream-idmp-duration and stream-idmp-maxsize, for which there
//     is XCFGSET, and the policies allkeys-lrm and volatile-lrm.
//   - Redis 6.2 checks the words of a subcommand only as it runs. Here that comes first under
//     every profile, so such a mistake inside MULTI makes EXEC fail.
//   - Redis 8.8 counts the options after HSETEX's fields when it chooses the hash's encoding.
//   - The seen time of a blocked consumer is not updated when another consumer takes
//     the new entry.
package command
