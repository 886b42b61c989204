// Package skiplist keeps (score, member) pairs in order and finds the rank of
// any of them in O(log n). It is the ordered half of a large Redis sorted set.
// Start with [its chapter of the book], which has a picture and a short version with
// plain pointers. This package is for reading: package btree does the same job faster.
//
// A sorted linked list is easy to edit and slow to search. A skiplist adds higher
// levels of links that skip over nodes: one node in four is also on level 2, one
// in four of those is on level 3, and so on up to 32. The height of a node is
// random, so nothing is ever rebalanced.
//
// # Spans
//
// Each link records its span, the number of nodes that it advances by:
//
//	level 3   head ------------------4------------------> d
//	level 2   head -------2-------> b ---------2--------> d
//	level 1   head --1--> a --1---> b --1---> c ----1---> d --1--> e
//
// A search starts at the top of the head, goes right while the next node is
// less than its target, and otherwise goes down. The spans that it crosses
// add up to the rank: on the way to c it crosses only head-b, so 2 nodes come
// before c. The same sum, run until it reaches a given number, finds the
// element of a rank. Every node also links back to its predecessor, for
// walks from the high end.
//
// # Order and ranges
//
// Elements are ordered by score, and then by member. A pair occurs once, but
// a member may occur with several scores. It is the dict beside the skiplist
// that makes members unique in a sorted set.
//
// A [Range] is an interval of ranks. Bounds on scores or on members are first
// turned into a Range, which can then be counted, walked in either direction, or
// deleted. A Range that reaches past the end is cut to fit.
//
// # C names and costs
//
// The costs are expected and amortised, and no order of inserts makes them worse.
//
//	zslCreate                              New, NewFunc           O(1)
//	zslInsert                              List.Insert            O(log n)
//	zslDelete                              List.Delete            O(log n)
//	zslUpdateScore                         List.Update            O(log n)
//	zslGetRank                             List.Rank              O(log n)
//	zslGetElementByRank                    List.At                O(log n)
//	zslFirstInRange, zslLastInRange        List.ScoreRange        O(log n)
//	zslFirstInLexRange, zslLastInLexRange  List.MemberRange       O(log n)
//	zslDeleteRangeByRank                   List.DeleteRange       O(log n) an element
//	header, tail                           List.First, List.Last  O(1)
//	length, level                          List.Len, List.Height  O(1)
//
// The rest of the skiplist's functions in Redis 7.2's server.h and t_zset.c are
// done in other ways in Go:
//
//   - zslDeleteRangeByScore and zslDeleteRangeByLex: DeleteRange of a ScoreRange
//     or a MemberRange.
//   - zslIsInRange and zslIsInLexRange: test whether that Range has a Len above
//     0.
//   - zslParseRange, zslParseLexRange, zslValueGteMin, zslValueLteMax,
//     zslLexValueGteMin and zslLexValueLteMax: make a [Bound] with Inclusive or
//     Exclusive. Parsing text such as "(1.5" is the job of package db/command.
//   - zslFree and zslFreeLexRange: Go's collector frees the memory.
//
// # Departures from Redis
//
//   - Ranks start at 0, where zslGetRank's start at 1.
//   - Nodes are not heap objects. Those of one height share chunks and are
//     linked by 32-bit numbers, which limits a list to about four billion
//     elements. The collector has little to scan, and the few tall nodes,
//     which every search visits, sit together in the processor's cache.
//   - The nodes are compacted by a sweep, which copies them in order to new
//     chunks, a few nodes with each edit. The nodes that a search visits on one
//     level are then next to each other in memory, which nearly halves the time
//     of a search in a long list. The sweep also frees memory as the list
//     shrinks.
//
// # Concurrency
//
// Any number of goroutines may read a list that none is changing.
//
// [its chapter of the book]: https://github.com/redisds/redisds/blob/main/docs/book/skiplist.md
package skiplist
