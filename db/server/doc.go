// Package server lets Redis clients talk to a [db.DB]. A program that uses
// go-redis or rueidis then runs with no Redis in development and in tests, and
// moves to a real server or cluster by a change of address.
//
//	d, err := db.New(db.Options{})
//	if err != nil {
//		t.Fatal(err)
//	}
//	s := server.New(d, server.Options{})
//	client := redis.NewClient(&redis.Options{Dialer: s.Dial})
//
// [Server.Dial] connects in memory and needs no port. [Server.Serve] accepts
// connections from any [net.Listener]; for TLS, give it a TLS listener. Package
// servertest does all this for a test, in one call.
//
// # Protocols and commands
//
// It speaks RESP2 and RESP3, inline commands and pipelines. It has the commands of
// package command, and HELLO, AUTH, ACL WHOAMI, QUIT, RESET, CLIENT, WAIT, SAVE, BGSAVE,
// LASTSAVE and SHUTDOWN. [Options.Scripts] adds Lua, and [Options.Cluster] makes it answer
// as a cluster of one node. It has no replication.
//
// # How a connection runs
//
// Each connection has one goroutine, which reads a request, runs it and appends the
// reply to a buffer. It sends the buffer when it has run out of requests, so a pipeline
// gets its replies in a few large writes. A request's words stay in the buffer that they
// were read into. As in Valkey, the keys of several requests are prefetched before the
// first one runs, so that their cache misses overlap.
//
// That goroutine never waits for a write. Many clients write a whole pipeline before
// they read, so waiting would be a deadlock. A second goroutine sends the bytes that
// the socket cannot take at once.
//
// The first goroutine does wait in a blocking command, and when too many replies are
// unread. Meanwhile another goroutine continues to read, so that the client can still
// write, and so that the server notices if the client hangs up.
//
// # Messages
//
// It has pub/sub, keyspace notifications of expiry and eviction, and CLIENT TRACKING. The
// keyspace reports each change while the key is locked, so a client's cache is invalidated
// even if the program writes to the DB directly. A message is only added to its receiver's
// queue, so a slow client delays nobody. It is disconnected once 32 MiB of messages are unread.
//
// # Saving
//
// With [Options.File], the server loads its keys at the start, and saves them at intervals
// and when it closes. After a background save has failed, it refuses writes and PING with
// MISCONF, and tries again every five seconds until a save succeeds.
//
// # Access control
//
// Without a password, only clients on this machine are accepted, as in Redis's
// protected mode. Before AUTH, only small requests are read. A connection that speaks
// HTTP is closed, so a web page cannot send commands. No command can choose a file.
//
// # C names
//
//	acceptCommonHandler      server.go   readQueryFromClient   buffer.go
//	processInputBuffer       conn.go     writeToClient         output.go
//	processMultibulkBuffer   request.go  processInlineBuffer   request.go
//	loadDataFromDisk         file.go     finishShutdown        shutdown.go
//
// # Departures from Redis
//
//   - Redis buffers any amount of unread replies. Here a client's commands pause when
//     64 MiB are unread, until the client reads some.
//   - A request that is too large gets an error before the connection is closed.
//   - A server with a File and no SaveInterval still saves when it closes, and refuses
//     writes after a failed save. Redis does neither without save points.
//   - Writes are also refused after [Server.Shutdown] has failed to save.
//   - There is one user, who may run every command.
//   - CLIENT REPLY fails inside a transaction.
//   - The timeouts of blocking commands follow package time, not the DB's clock.
package server
