// Package quicklist is Redis's large list: a doubly linked list whose nodes are
// listpacks, or in Redis 6.2 ziplists.
//
// A linked list is quick to edit but spends more on links than on a short
// element. A listpack has no links, but an edit may move all of it. A quicklist
// cuts the listpack into pieces of bounded size, so an edit moves a few
// kilobytes at most and hundreds of elements share one pair of links. A 16-byte
// element costs a little over 18 bytes.
//
// # Layout
//
// With a fill of 4 and a compress depth of 1:
//
//	   head                                                   tail
//	+---------+     +---------+     +--------------+     +-----------+
//	| a b c d | <-> | e f g h | <-> | one huge one | <-> | i j       |
//	+---------+     +---------+     +--------------+     +-----------+
//	 listpack        LZF of a        plain, and LZF       listpack
//	                 listpack        of the element
//
// The fill is a limit on a node's bytes or on its number of elements. A push goes
// into the end node if it fits, and otherwise starts a new node. A very large
// element gets a plain node, which holds just its bytes and no listpack. Each
// node knows its count, so a seek steps over whole nodes.
//
// # Splitting and merging
//
// An insert goes into the cursor's node if it fits. At the edge of a full node it
// goes into the neighbouring node, or into a new node between the two. Otherwise
// the node splits at the cursor, and the element joins the part that is cut off:
//
//	X after b   [a b c d] [e]
//	split       [a b] [X c d] [e]
//	merge       [a b] [X c d e]
//
// Splitting alone would make the nodes smaller and smaller. So after a split, the
// two nodes on each side are merged wherever the fill allows. A delete never
// merges nodes. It only unlinks a node that has become empty.
//
// # Compression
//
// Most lists are used at their ends. With a compress depth of d, the d nodes at
// each end stay uncompressed. The others, the interior nodes, are compressed with
// LZF unless that would save almost nothing.
//
// # C names and costs
//
// Work inside one node counts as O(1).
//
//	quicklistCreate, quicklistNew     New                     O(1)
//	quicklistSetFill                  List.SetFill            O(1)
//	quicklistSetCompressDepth         List.SetCompressDepth   O(n)
//	quicklistCount                    List.Len                O(1)
//	quicklistPush, quicklistPushTail  List.PushBack           O(1)
//	quicklistPushHead                 List.PushFront          O(1)
//	quicklistPop, quicklistPopCustom  List.PopBack, PopFront  O(1)
//	quicklistGetIterator              List.All, Backward      O(1) a step
//	quicklistGetIteratorAtIdx         List.Seek               O(nodes)
//	quicklistNext                     Cursor.Next, Prev       O(1)
//	quicklistCompare                  sds.Value.Compare       O(1)
//	quicklistInsertBefore             Cursor.InsertBefore     O(1)
//	quicklistInsertAfter              Cursor.InsertAfter      O(1)
//	quicklistReplaceEntry             Cursor.Replace          O(1)
//	quicklistDelEntry                 Cursor.Delete           O(1)
//	quicklistDelRange                 List.DeleteRange        O(nodes)
//	quicklistRotate                   List.Rotate             O(k)
//	quicklistDup                      List.Clone              O(n)
//	quicklistAppendListpack           List.PushBackNode       O(1)
//	quicklistAppendPlainNode          List.PushBackPlain      O(1)
//	quicklistGetLzf                   List.Nodes              O(1) a node
//	quicklistRepr                     List.Layout             O(nodes)
//
// The rest of Redis 7.2's quicklist.h is done in other ways in Go:
//
//   - quicklistSetOptions: SetFill and SetCompressDepth.
//   - quicklistisSetPackedThreshold: [Options.PlainThreshold]. For
//     quicklistNodeLimit and quicklistNodeExceedsLimit, see [Options.Fill].
//   - quicklistGetIteratorEntryAtIdx and quicklistReplaceAtIndex: Seek, and then
//     Cursor.Value or Cursor.Replace.
//   - quicklistSetDirection: a cursor moves both ways.
//   - quicklistBookmarkCreate, quicklistBookmarkDelete, quicklistBookmarkFind
//     and quicklistBookmarksClear: there are no bookmarks, which only serve
//     Redis's defragmenter.
//   - quicklistRelease and quicklistReleaseIterator: Go's collector frees the
//     memory.
//
// # Departures from Redis
//
// After the same edits, the nodes hold the same bytes as Redis's. But:
//
//   - Redis reads a compressed node by decompressing it in place and compressing
//     it again. Here a reader makes its own copy, so reads change nothing.
//   - After an edit, Redis leaves some interior nodes uncompressed until a read
//     happens to pass them. [List.Nodes] shows the nodes as Redis has them after
//     such a read. A DUMP shows the difference only with rdbcompression off.
//   - An end node takes its memory in a few large steps, since Go has no realloc.
//     What is left over is given back when the next node starts.
//   - A node of long elements that a pop empties is used again, by any list.
//   - Redis's iterator is invalid after an insert. A [Cursor] stays usable.
//   - SetCompressDepth applies to every node at once. Redis applies the new depth
//     to each node when it next touches it.
package quicklist
