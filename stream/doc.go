// Package stream is Redis's stream: a log of entries in order of time, with
// groups of consumers that share out the work of reading it.
//
// An entry is an [ID] and some fields, each a name and a value. A list could hold
// entries, but could not find those of a given minute. A sorted set could, at
// about a hundred bytes each. A log can be stored more cheaply than either, for
// two reasons: it grows only at the end, and each entry looks much like the one
// before. So a stream packs consecutive entries into listpacks, called nodes. It
// stores what they have in common once, and indexes only the nodes.
//
//	rax:    key 5-3             key 9-0            key 14-2
//	           |                   |                  |
//	nodes:  [5-3 6-0 6-1 ...]   [9-0 9-1 ...]      [14-2 15-0 <- Add
//
// A node's key is its master ID, the ID of the first entry that was added to it.
// To find an entry, take the last key that is not greater than the entry's ID,
// and scan that node. A node is full at 100 entries or 4 KiB, which limits the
// scan.
//
// # Layout
//
// A node begins with its master entry, a header that holds what the entries
// share: the numbers of live and deleted entries, and the field names of the
// first entry. Here is the listpack after adding 5-3 {a 1 b x}, 6-0 {a 2 b y} and
// 6-1 {c 3}, and deleting 6-0. Each element ends with its own length:
//
//	40 00 00 00 19 00                     listpack header
//
//	live   deleted  names  "a"       "b"       end
//	02 01  01 01    02 01  81 61 02  81 62 02  00 01
//
//	flags  ms     seq       fields                        elements
//	02 01  00 01  00 01     01 01  81 78 02               05 01     5-3
//	03 01  01 01  df fd 02  02 01  81 79 02               05 01     6-0
//	00 01  01 01  df fe 02  01 01  81 63 02  03 01        06 01     6-1
//
//	ff                                    listpack end
//
// An ID is stored as its difference from the master ID, which usually fits in a
// byte or two and can be negative: 6-0 is (1, -3). Flag 2 says that the entry has
// the same names as the master entry, so only its values follow. Without that
// flag, the number of fields follows, and then each name and its value. The last
// element of an entry counts the elements before it, so that a backward walk can
// find the flags. The 0 that ends the master entry stops that walk.
//
// Flag 1 says that the entry is deleted. Nothing moves and nothing is freed until
// the node's last live entry is deleted. That is why an approximate trim, which
// drops only whole nodes, frees as much as an exact trim and costs less.
//
// # Groups
//
// Reading a range changes nothing, so each reader sees every entry. A [Group]
// instead hands each entry to one of its consumers. It keeps the last ID that it
// delivered, and a tree of pending entries: those delivered and not yet
// acknowledged, each with an owner, a time and a count of deliveries.
//
//	            Read                      Ack
//	new entry --------> pending for A  --------> done
//	                       | Claim, once idle
//	                       v              Ack
//	                    pending for B  --------> done
//
// A consumer that restarts finds its unfinished work with [Group.ReadPending]. If
// it never restarts, another consumer takes over that work with
// [Group.AutoClaim]. So an entry is handled at least once, and perhaps more
// often.
//
// A group's lag is the number of entries that it has not yet delivered. IDs are
// not consecutive, so subtracting them does not give it. Instead the stream
// counts the entries ever added, the group counts those it has passed, and the
// lag is the difference. Deleting an entry ahead of the group makes that
// difference wrong. The lag is then unknown until the group has passed the gap
// and reached an entry whose position is known. The rules are those of Redis
// 7.2.11.
//
// # C names and costs
//
// A seek is a search of a tree whose keys are 16 bytes, and a scan of one node.
//
//	streamNew                        New                          O(1)
//	streamLength                     Stream.Len                   O(1)
//	streamAppendItem                 Stream.Add, AddAt, AddID     amortised O(1)
//	streamIteratorStart              Stream.Range, RangeBackward  a seek, then O(1) each
//	streamIteratorGetID              Entry.ID                     O(1)
//	streamIteratorGetField           Entry.Fields                 O(1) each
//	streamDeleteItem                 Stream.Delete                a seek
//	streamTrimByLength               Stream.TrimLen               a seek, and O(1) a node
//	streamTrimByID                   Stream.TrimBefore            a seek, and O(1) a node
//	streamDup                        Stream.Clone                 O(n)
//	streamCreateCG                   Stream.CreateGroup           O(1)
//	streamLookupCG                   Stream.Group                 O(1)
//	streamCreateConsumer             Group.CreateConsumer         O(1)
//	streamReplyWithRange             Group.Read                   a seek, then O(1) each
//	xackCommand                      Group.Ack                    amortised O(1)
//	xclaimCommand                    Group.Claim                  a seek each
//	streamParseID                    ParseID                      O(1)
//	streamCompareID                  ID.Compare                   O(1)
//	streamIncrID, streamDecrID       ID.Next, ID.Prev             O(1)
//	streamValidateListpackIntegrity  Assemble                     O(n)
//
// The rest of Redis 7.2's stream.h is done in other ways in Go:
//
//   - streamIteratorRemoveEntry and streamIteratorStop: call Delete in the loop,
//     or break.
//   - streamGetEdgeID: the first entry of All or Backward, or [Info].
//   - streamLookupConsumer: the methods of a [Group] take the name of the
//     consumer, and Group.Consumers lists them all.
//   - streamCreateNACK and streamFreeNACK: Group.Claim with Force, and
//     Group.Ack.
//   - streamEstimateDistanceFromFirstEverEntry: the Lag in [GroupInfo].
//   - streamDecodeID: read ID.Ms and ID.Seq with binary.BigEndian.
//   - freeStream: Go's collector frees the memory.
//
// # Later releases
//
// These follow Redis 8.8: [Group.Release] is XNACK, [Group.Reclaim] is XREADGROUP's CLAIM,
// [Stream.DeleteWith] is XDELEX, and [Idempotency] is behind XADD's IDMP. A [Model] selects the
// few ways in which the groups of Redis 6.2 and of Valkey behave differently.
//
// # Departures from Redis
//
//   - Redis gives a new node 4 KiB at once. Here the last node doubles as it
//     fills, so a short stream is small. Both free a node's spare room when the
//     next node starts.
//   - A consumer's tree holds only IDs, where Redis's holds pointers to the
//     group's records of pending entries. Those records are stored in the group's
//     tree, so they need no allocations of their own.
//   - [Assemble] checks the order of IDs, and that each pending entry has one
//     owner or is released. It refuses an entry with no fields, which no command can make.
//   - If the last ID is set back to before some deleted entries, new entries can
//     follow deleted entries with greater IDs. Redis's trim by ID then stops too
//     early, and a node with no live entry can put its tree out of order. Here
//     the trim continues, and [Stream.SetLastID] drops such a node.
//   - [ParseID] refuses a minus sign in a number. Redis accepts it in a few
//     cases, such as "1--01", and the number then wraps around.
package stream
