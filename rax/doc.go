// Package rax is Redis's radix tree: an ordered map with byte strings for keys.
//
// A hash table cannot say which key comes next, and a search tree compares whole
// keys at every level. In a radix tree, a key is the bytes along a path from the
// root. So a search reads each byte of the key once, however many keys there are,
// and a prefix that several keys share is stored once. That suits stream IDs,
// which are big-endian timestamps. Redis uses a rax to index a stream's nodes,
// groups, consumers and pending entries.
//
// # Branches and runs
//
// With one node for each byte, the keys "star", "start" and "stone" would be:
//
//	[s] - [t] - [a o] -a- [r] - [t]* - []*
//	                  -o- [n] - [e] - []*
//
// Most of those nodes offer no choice, so rax merges each chain of them:
//
//	"st" - [a o] -a- [r] - [t]* - []*
//	             -o- "ne" - []*
//
// A branch, [a o], has distinct bytes in ascending order and a child for each.
// A branch with no bytes is a leaf. A run, "ne", has two or more bytes and one
// child; Redis calls it a compressed node.
//
// A node's bytes label the edges that leave it. The node itself stands for the
// path that leads to it, and a * marks the paths that are keys. So [t]* is
// "star", not "start". That is why [r] and [t]* are not merged: a run "rt" would
// have no node to carry the mark. It is also why the empty key is on the root,
// and why a tree of one key has two nodes, a run and a leaf.
//
// # Adding a key
//
// Walk down for as long as whole edges match the key. If nothing is left of the
// key, mark that node. Otherwise:
//
//  1. At a run, split it where the key ends or differs from it. If the key
//     differs, the run's next byte becomes a branch of its own.
//  2. At a branch, add the key's next byte, with a new leaf under it.
//  3. At a leaf, turn it into a run of the rest of the key, with a new leaf.
//
// Adding "stamp" to a tree that holds "stream" takes all three steps:
//
//	       "stream" - []*
//	1.     "st" - [r] - "eam" - []*
//	2.     "st" - [a r] -a- []
//	                    -r- "eam" - []*
//	3.     "st" - [a r] -a- "mp" - []*
//	                    -r- "eam" - []*
//
// Adding "str" instead would take only the first step: "str" - "eam"* - []*.
//
// # Deleting a key
//
// Call a node plain if it has one child and is not a key.
//
//  1. Unmark the key's node.
//  2. If it is a leaf, drop it, the plain nodes just above it, and the edge
//     that led to them.
//  3. If the node that lost its mark or its edge is now a plain branch, join it
//     and the plain nodes on either side into one run.
//
// Deleting "stamp" goes through the pictures above in reverse. Deleting "str"
// leaves "str" - "eam" - []*, because Redis tries no join when the unmarked node
// is a run. The shape of a tree can therefore depend on its history.
//
// # Memory
//
// The nodes, splits and joins are exactly Redis's. So are the parts of a node's
// record, the memory that stores the node: a header, the node's bytes, a link for
// each child and, for a key, the value. Here is [a r] from above, if "st" were a
// key too. The words are little-endian:
//
//	0             4       6             10            14            18
//	+-------------+-------+-------------+-------------+-------------+
//	| 09 00 00 00 | 61 72 | .. .. .. .. | .. .. .. .. | 03 00 00 00 |
//	+-------------+-------+-------------+-------------+-------------+
//	  2<<2 | key    a  r    link for a    link for r    third value
//
// The records are allocated differently, because Go's garbage collector would
// have to follow every pointer in them:
//
//   - Records are cut from chunks of plain bytes, and a link is a 4-byte
//     position in those. A tree can hold 16 GiB of records, or as little as
//     3 GiB if its runs are many kilobytes long.
//   - Values are kept apart, and a record holds a value's number.
//   - A leaf has no record. The link to it holds the number of its value.
//   - Freed records are used again. When a third of the memory is unused, the
//     tree copies itself to new chunks and drops the old ones. Each Set or Delete
//     copies the next 256 nodes, so none of them pauses for long. Only a tree of
//     over 5 GiB is copied in one step.
//
// An empty tree is one small struct, and the first chunk is 64 bytes.
//
// # C names and costs
//
// k is the length of a key. Splitting or joining a run also copies it.
//
//	raxNew             New                O(1)
//	raxInsert          Tree.Set           O(k), amortised
//	raxTryInsert       Tree.SetIfAbsent   O(k), amortised
//	raxFind            Tree.Get           O(k)
//	raxRemove          Tree.Delete        O(k), amortised
//	raxSize            Tree.Len           O(1)
//	rax.numnodes       Tree.NodeCount     O(1)
//	raxStart, raxSeek  Tree.Seek          O(k)
//	raxNext, raxPrev   Cursor.Next, Prev  O(k)
//	raxEOF             Cursor.Valid       O(1)
//	raxRandomWalk      Tree.Random        O(k)
//	raxShow            Tree.Layout        O(1)
//
// The rest of Redis 7.2's rax.h is done in other ways in Go:
//
//   - raxCompare: bytes.Compare with Cursor.Key.
//   - raxSetData: Set, with the key of the cursor.
//   - raxFree, raxFreeWithCallback and raxStop: Go's collector frees the memory.
//     To release the values, loop over All first.
//   - raxTouch and raxSetDebugMsg: these only help to debug the C code.
//
// Redis's iterator needs a first raxNext to yield what raxSeek found, and a
// new seek after any change to the tree. A [Cursor] starts on the key, and
// seeks again by itself. [Tree.WithPrefix], [Tree.CountPrefix],
// [Tree.DeletePrefix], [Tree.Prefixes] and [Tree.LongestPrefix] have no counterpart
// in rax.c. Nothing here recurses, so a tree may be of any depth.
package rax
