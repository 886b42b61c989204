// Package btree has two sorted collections that find the rank of any element in
// O(log n), and that are cloned in O(1):
//
//   - A [Map] maps keys to values, and keeps the keys in order.
//   - A [Tree] is a set of (score, member) pairs, in which scores may repeat. It has
//     all the methods of a skiplist.List, and is faster and smaller, so choose it
//     unless you want Redis's own structure.
//
// Both are the B+ tree that replaces the skiplist in the sorted sets of Valkey 9.2.
// Chapter 6 of the book, docs/book/btree.md, explains it with pictures.
//
// # Why it replaced the skiplist
//
// Both structures make O(log n) comparisons. The difference is in how they use
// memory. A skiplist has one node for each element, and a search learns the
// address of the next node only from the node before it. Among a million elements
// it visits about 35 nodes, one after another. Each node that is not in the
// processor's cache costs as much time as a hundred comparisons.
//
// A B+ tree puts up to 61 elements side by side in one node. A million elements
// need only four levels, so a search visits four nodes. The upper three levels
// are about 2% of the tree, and tend to stay in the cache. The elements of a leaf
// also need no links, where each skiplist node has its own.
//
// The price is that an insert shifts part of a leaf, and that nodes must be split
// and merged. A skiplist needs no such code, which is why Redis chose it.
//
// # Layout
//
// All elements are in the leaves. For each child, an inner node keeps a count of
// the elements below that child, and a copy of the greatest of them, called the
// anchor. With at most four entries in a node, the letters a to i could be stored
// like this:
//
//	              +-----+-----+-----+
//	      anchor  |  c  |  g  |  i  |
//	      count   |  3  |  4  |  2  |
//	              +--|--+--|--+--|--+
//	    +------------+     |     +-----------+
//	    v                  v                 v
//	[a  b  c]        [d  e  f  g]         [h  i]
//
// A search enters the first child whose anchor is not less than its target. The
// counts of the children that it skips add up to the rank. On the way to f it
// skips a child of 3, and f is at index 2 of its leaf, so 5 elements come before
// f. Subtracting counts in the same way finds the element of a given rank. A walk
// searches once and keeps its path, which leads it from each leaf to the next.
//
// An anchor is a whole pair, not only a score. So a search among a million equal
// scores still enters just one child on each level.
//
// # Growing and shrinking
//
// A full node first passes entries to a sibling that has room. If no sibling has,
// the node splits in half, and its parent gains a child. When the root splits, the
// tree gains a level, so all leaves stay at the same depth. Sorted input,
// ascending or descending, fills the nodes completely.
//
// A node that falls below half full takes entries from a sibling, or merges with
// the sibling if both fit in one node. Memory is therefore freed as the tree
// shrinks. A node always has room for 61 entries, so even a map of one entry takes
// that much. Inserts move values and inner nodes copy some, so store a pointer to a
// value of more than a few hundred bytes.
//
// # Clones
//
// A clone shares all its nodes with the original. Before either of them changes a
// shared node, it copies that node and those above it. So the first write after a
// clone copies one node on each level, and a later write to the same leaf copies none.
//
// # Order and ranges
//
// Elements are ordered by score, and then by member. A pair occurs once, but a
// member may occur with several scores. In a sorted set, the hash table beside the
// tree makes members unique. A Map stores its keys as scores and its values as
// members, and never compares the members.
//
// A [Range] is an interval of ranks. Bounds on keys, scores or members are first
// turned into a Range, which can then be counted, walked in either direction, or
// deleted. A Range that reaches past either end is cut to fit.
//
// # Commands and costs
//
// Valkey's module is fbtree.c. These are the commands that each method serves.
// The costs hold in the worst case.
//
//	ZADD              Tree.Insert                  O(log n)
//	ZREM              Tree.Delete                  O(log n)
//	ZINCRBY           Tree.Update                  O(log n)
//	ZRANK             Tree.Rank                    O(log n)
//	ZRANGE            Tree.At, Tree.Range          O(log n), and O(1) an element
//	ZCOUNT            Tree.ScoreRange              O(log n)
//	ZLEXCOUNT         Tree.MemberRange             O(log n)
//	ZREMRANGEBYRANK   Tree.DeleteRange             O(log n) a leaf
//	ZPOPMIN, ZPOPMAX  Tree.PopFirst, Tree.PopLast  O(log n)
//
// # Departures from Valkey
//
//   - Valkey does not merge nodes on a delete, so its leaves can stay nearly
//     empty. Here every node but the root is about half full or more.
//   - Valkey links each leaf to both its neighbours. Here there are no such links,
//     because a copy of one leaf would then need copies of all the others.
//   - Valkey joins a score and a member into one string, and a leaf points to
//     such strings. Here both are generic and are stored in the node, so a search
//     follows no pointer unless two scores are equal.
//   - Valkey speeds up an inner node by comparing four bytes of every anchor with
//     vector instructions. Here a node keeps its scores in an array of their own,
//     and numbers are searched without branches. Strings are searched as numbers,
//     by the eight bytes after the prefix that they share. In a large tree, the rest
//     of the node is prefetched meanwhile.
//   - Valkey always splits a full leaf. Passing entries to a sibling first keeps
//     leaves about 85% full under random inserts, where splitting alone gives 69%.
//   - Counts have 32 bits, which limits a tree to about four billion elements.
//
// # Concurrency
//
// Any number of goroutines may read or clone a Map or a Tree that none is changing.
// A clone is independent: it needs no lock against changes to the original.
package btree
