// Package listpack keeps a list of strings and integers in one byte slice, the
// form Redis 7 gives a small list, hash, set or sorted set.
//
// A linked list spends two pointers and an allocation on every element; a
// listpack spends two bytes on a short one. In return a search reads every
// entry and an insert shifts its neighbours, which is why Redis keeps each
// listpack to a few hundred entries or a few kilobytes.
//
// # Layout
//
// The list 2, 5, "hello", 1024, with a little-endian header:
//
//	0             4       6       8       10                     17         20
//	+-------------+-------+-------+-------+----------------------+----------+----+
//	| 15 00 00 00 | 04 00 | 02 01 | 05 01 | 85 68 65 6c 6c 6f 06 | c4 00 02 | ff |
//	+-------------+-------+-------+-------+----------------------+----------+----+
//	  size = 21     count   2       5       "hello"                1024       end
//
// An entry is an encoding, the text if it is a string, and a back-length. The
// encoding's first byte tells how far it is to the next entry:
//
//	0xxxxxxx            an integer from 0 to 127
//	10xxxxxx            a string of up to 63 bytes
//	110xxxxx xxxxxxxx   an integer from -4096 to 4095
//	1110xxxx xxxxxxxx   a string of up to 4095 bytes
//	f0, then a u32      a longer string
//	f1, f2, f3, f4      an integer in the next 2, 3, 4 or 8 bytes
//
// Text is stored as an integer only if printing that integer gives the same text.
// So "7" is stored as an integer, and "007" as a string.
//
// The count field stops at 65535. That value means that the entries must be
// counted.
//
// # The back-length
//
// To step backward we need the size of the previous entry. So each entry ends
// with its back-length, the size of its own encoding and text. The back-length
// has seven bits in each byte and is read from right to left. If the top bit of a
// byte is set, another byte lies to its left. So 6 is 06, and 128 is 01 80.
//
// A ziplist keeps that number at the start of the next entry, so one edit can
// force a chain of others. In a listpack no entry depends on another, which is
// why it replaced the ziplist.
//
// The sizes 16383, 2097151 and 268435455 can be written in two ways. Redis 7.2
// writes 16383 as 00 ff ff, and Redis 8.8 and Valkey 9.1 as 7f ff. This package
// reads both forms and writes the first.
//
// # C names and costs
//
//	lpNew, lpDup                 New, List.Clone                   O(1), O(n)
//	lpAppend, lpPrepend          List.PushBack, PushFront          amortised O(1)
//	lpLength, lpBytes            List.Len, Size                    O(1)
//	lpSeek                       List.Seek                         O(n)
//	lpFirst, lpLast              List.Seek(0), Seek(-1)            O(1)
//	lpNext, lpPrev               Cursor.Next, Prev                 O(1)
//	lpGet, lpGetValue            Cursor.Value                      O(1)
//	lpCompare                    sds.Value.Compare                 O(1)
//	lpFind                       Cursor.Find                       O(n)
//	lpInsertString               Cursor.InsertBefore, InsertAfter  O(n)
//	lpReplace, lpDelete          Cursor.Replace, Delete            O(n)
//	lpDeleteRange                List.DeleteRange                  O(n)
//	lpBatchDelete                List.DeleteFunc                   O(n)
//	lpMerge                      List.Merge                        O(n)
//	lpShrinkToFit                List.Shrink                       O(n)
//	lpRandomPair, lpRandomPairs  List.RandomPairs                  O(n + count)
//	lpRandomPairsUnique          List.SamplePairs                  O(n)
//	lpValidateIntegrity          Parse                             O(n)
//	lpRepr                       List.Layout                       O(n)
//
// The rest of Redis 7.2's listpack.h is done in other ways in Go:
//
//   - lpAppendInteger, lpPrependInteger, lpInsertInteger and lpReplaceInteger:
//     pass the text from strconv.AppendInt. It is stored as an integer.
//   - lpDeleteRangeWithEntry: DeleteRange with the index of the entry.
//   - lpRandomEntries and lpNextRandom: Seek to an index from rand.IntN or
//     rand.Perm.
//   - lpValidateFirst and lpValidateNext: Parse checks every entry at once.
//   - lpSafeToAdd and lpEstimateBytesRepeatedInteger: compare Size with your own
//     limit, and set memory aside with Grow.
//   - lpFree: Go's collector frees the memory.
//
// # Departures from Redis
//
//   - Redis reallocates for every edit and shifts all that follows it. Go has no
//     realloc, so a List keeps a little spare room on both sides of its bytes
//     and shifts the shorter part. That makes the front as cheap as the back.
//     It gives memory back once it is two thirds empty.
//   - A List keeps its true count beside the bytes, so Len never walks. The
//     count field is corrected at once when it falls below 65535, where Redis
//     waits for the next lpLength.
package listpack
