// Package lossless names a form of RDB file that holds every value, and stays inside the
// process, since no server reads it. It is Valkey's format, which has the widest range of
// deadlines on fields, with the streams of Redis 8.8.
package lossless

// Target is the rdb.Target that writes such a file.
const Target = 255

// StreamAux names the aux field that must come before a stream of Redis 8.8. Without it, a
// reader refuses that type in Valkey's format, as Valkey does.
const StreamAux = "redisds-stream"
