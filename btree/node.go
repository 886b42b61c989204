package btree

const (
	// fanout is the most entries that a node holds.
	fanout = 61
	// minEntries is the fewest entries that a node other than the root holds.
	minEntries = fanout / 2
)

// A node holds n entries in sorted order. In a leaf, an entry is an element. In
// an inner node, it is a child together with the child's anchor, which is a copy
// of the greatest element below that child.
//
// An anchor is always an element that is in the tree. So a deleted member is
// never passed to a comparison again, and the collector can free it.
type node[S, M any] struct {
	*branches[S, M] // nil in a leaf
	owner           *owner
	n               int
	scores          [fanout]S
	members         [fanout]M
}

// branches is the part that only an inner node has.
type branches[S, M any] struct {
	children [fanout]*node[S, M]
	counts   [fanout]uint32 // the number of elements below each child
}

func (x *node[S, M]) isLeaf() bool { return x.branches == nil }

func (x *node[S, M]) entry(i int) (S, M) { return x.scores[i], x.members[i] }

// countBefore returns the number of elements in or below the first i entries.
func (x *node[S, M]) countBefore(i int) int {
	if x.isLeaf() {
		return i
	}
	var sum uint32
	for _, count := range x.counts[:i] {
		sum += count
	}
	return int(sum)
}

// copyAnchor brings the anchor of child i up to date.
func (x *node[S, M]) copyAnchor(i int) {
	child := x.children[i]
	x.scores[i], x.members[i] = child.entry(child.n - 1)
}

// setChild makes child the i-th child of x, with its anchor and its count.
func (x *node[S, M]) setChild(i int, child *node[S, M]) {
	x.children[i], x.counts[i] = child, uint32(child.countBefore(child.n))
	x.copyAnchor(i)
}

// copyEntries copies count entries from index i of src to index at of x.
func (x *node[S, M]) copyEntries(at int, src *node[S, M], i, count int) {
	copy(x.scores[at:], src.scores[i:i+count])
	copy(x.members[at:], src.members[i:i+count])
	if !x.isLeaf() {
		copy(x.children[at:], src.children[i:i+count])
		copy(x.counts[at:], src.counts[i:i+count])
	}
}

// openGap makes room for count entries at index i. The caller fills them in.
func (x *node[S, M]) openGap(i, count int) {
	x.copyEntries(i+count, x, i, x.n-i)
	x.n += count
}

// cut removes count entries from index i on. It clears the slots that become
// unused, so that the garbage collector can free what they pointed to.
func (x *node[S, M]) cut(i, count int) {
	n := x.n - count
	x.copyEntries(i, x, i+count, n-i)
	clear(x.scores[n:x.n])
	clear(x.members[n:x.n])
	if !x.isLeaf() {
		clear(x.children[n:x.n])
	}
	x.n = n
}

// cutElement is a faster cut for one element of a leaf.
func (x *node[S, M]) cutElement(i int) {
	x.n--
	if i < x.n {
		copy(x.scores[i:], x.scores[i+1:x.n+1])
		copy(x.members[i:], x.members[i+1:x.n+1])
	}
	var score S
	var member M
	x.scores[x.n], x.members[x.n] = score, member
}

// take moves count entries from index i of src to index at of x.
func (x *node[S, M]) take(at int, src *node[S, M], i, count int) {
	x.openGap(at, count)
	x.copyEntries(at, src, i, count)
	src.cut(i, count)
}
