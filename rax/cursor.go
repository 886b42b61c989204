package rax

// An Op says which key [Tree.Seek] looks for. The comment on each constant gives
// the operator that Redis's raxSeek uses.
type Op uint8

// The ways to seek.
const (
	First          Op = iota // "^": the least key
	Last                     // "$": the greatest key
	Equal                    // "=": the given key
	Greater                  // ">": the least key above it
	GreaterOrEqual           // ">=": the least key not below it
	Less                     // "<": the greatest key below it
	LessOrEqual              // "<=": the greatest key not above it
)

// A Cursor is positioned on one key of a tree, or is invalid. An invalid cursor
// never becomes valid again. The zero Cursor is invalid. A Cursor must not be
// copied, or used by two goroutines at once.
//
// The tree may change while a cursor is in use. The cursor keeps its key, even if
// that key is deleted, and Next and Prev go to that key's neighbours in the
// changed tree. The first move after a change costs as much as a [Tree.Seek].
type Cursor[V any] struct {
	tree   *Tree[V]
	cursor cursor
}

// A cursor is a Cursor without the values, and so without a type parameter.
type cursor struct {
	tree    *nodes // nil once the cursor is invalid
	version uint64 // of the tree, when at and path were found
	at      ref
	path    []pathStep // from the root to at
	key     []byte     // the bytes along path

	// Room for a usual path and key, so that a cursor is one allocation.
	shortPath [12]pathStep
	shortKey  [32]byte
}

// A pathStep is a node on a path, and the index of the child that the path goes
// to.
type pathStep struct {
	from  ref
	child uint8
}

// Seek returns a cursor on the key that op picks. The cursor is invalid if there
// is no such key. First and Last ignore key. Seek does not keep key, and panics
// if op is unknown. It takes time proportional to the lengths of key and of the
// key found.
func (t *Tree[V]) Seek(op Op, key []byte) *Cursor[V] {
	if op < First || op > LessOrEqual {
		panic("rax: unknown Op")
	}
	c := &Cursor[V]{tree: t}
	c.cursor.init(&t.nodes)
	c.cursor.seek(op, key)
	return c
}

// Valid reports whether c is on a key, in O(1).
func (c *Cursor[V]) Valid() bool { return c.cursor.valid() }

// Key returns the key that c is on, or nil if c is invalid, in O(1). The bytes
// are valid until c moves, and must not be changed.
func (c *Cursor[V]) Key() []byte { return c.cursor.key[:len(c.cursor.key):len(c.cursor.key)] }

// Value returns the value that c's key has now. That is the zero V if the key
// has been deleted or c is invalid. It takes O(1), or a Get if keys have been
// added or deleted since c moved.
func (c *Cursor[V]) Value() (v V) {
	switch {
	case !c.Valid():
	case c.cursor.isStale():
		v, _ = c.tree.Get(c.cursor.key)
	default:
		v, _ = c.tree.value(c.cursor.key, c.tree.nodes.slot(c.cursor.at))
	}
	return v
}

// Next moves to the next greater key, or makes c invalid if there is none. It
// takes time proportional to the bytes in which the two keys differ.
func (c *Cursor[V]) Next() { c.cursor.next() }

// Prev moves to the next smaller key, or makes c invalid if there is none. It
// takes time proportional to the bytes in which the two keys differ.
func (c *Cursor[V]) Prev() { c.cursor.prev() }

func (c *cursor) init(t *nodes) { c.tree, c.path, c.key = t, c.shortPath[:0], c.shortKey[:0] }

func (c *cursor) next() {
	switch {
	case !c.valid():
	case c.isStale():
		c.seek(Greater, c.key)
	default:
		c.forward(0)
	}
}

func (c *cursor) prev() {
	switch {
	case !c.valid():
	case c.isStale():
		c.seek(Less, c.key)
	default:
		c.backward(c.up())
	}
}

func (c *cursor) valid() bool   { return c.tree != nil }
func (c *cursor) isStale() bool { return c.version != c.tree.version }
func (c *cursor) isKey() bool   { return c.tree.slot(c.at) != noSlot }
func (c *cursor) degree() int   { return c.tree.node(c.at).header().degree() }
func (c *cursor) invalidate()   { *c = cursor{} }

// seek moves c to the key that op picks. key may be c.key itself, because descend
// overwrites that only with the same bytes.
func (c *cursor) seek(op Op, key []byte) {
	if op == First || op == Last {
		key = nil
	}
	rest := c.descend(key)
	ascending := op == First || op == Greater || op == GreaterOrEqual
	exact := len(rest) == 0
	switch {
	case op == Last:
		c.backward(c.degree())
	case exact && c.isKey() && op != Greater && op != Less:
		// Found.
	case op == Equal:
		c.invalidate()
	case exact && ascending:
		c.forward(0)
	case exact:
		c.backward(c.up())
	case ascending:
		c.forward(c.tree.node(c.at).before(rest))
	default:
		c.backward(c.tree.node(c.at).before(rest))
	}
}

// descend goes down from the root while the edges match key, and returns the rest
// of key.
func (c *cursor) descend(key []byte) (rest []byte) {
	c.version, c.at = c.tree.version, c.tree.root.get()
	c.path, c.key = c.path[:0], c.key[:0]
	for {
		rest = key[len(c.key):]
		i := c.tree.node(c.at).match(rest)
		if i < 0 {
			return rest
		}
		c.down(i)
	}
}

// forward goes to the first key under child i or after it. A key comes before the
// longer keys that begin with it, so forward looks for keys on the way down.
func (c *cursor) forward(i int) {
	for n := c.tree.node(c.at); ; {
		if i == n.header().degree() {
			if len(c.path) == 0 {
				c.invalidate()
				return
			}
			n, i = c.leave()
			i++
			continue
		}
		c.enter(n, i)
		n, i = c.tree.node(c.at), 0
		if n.header().isKey() || c.at.isLeaf() { // every leaf but an empty root is a key
			return
		}
	}
}

// backward goes to the last key before child i. That key is under an earlier
// child if there is one, so backward looks for keys on the way up.
func (c *cursor) backward(i int) {
	for c.valid() {
		switch {
		case i > 0:
			c.down(i - 1)
			i = c.degree()
		case c.isKey():
			return
		default:
			i = c.up()
		}
	}
}

// down goes to child i.
func (c *cursor) down(i int) { c.enter(c.tree.node(c.at), i) }

// enter goes to child i of n, the node that c is on.
func (c *cursor) enter(n node, i int) {
	c.path = append(c.path, pathStep{c.at, uint8(i)})
	if n.header().isRun() {
		c.key = append(c.key, n.text()...)
	} else {
		c.key = append(c.key, n[wordSize+i])
	}
	c.at = n.link(i).get()
}

// up goes to the parent and returns the child that it came from. Above the
// root, c becomes invalid.
func (c *cursor) up() (child int) {
	if len(c.path) == 0 {
		c.invalidate()
		return 0
	}
	_, child = c.leave()
	return child
}

// leave goes to the parent, which must exist. It returns that node, and the child that it
// came from.
func (c *cursor) leave() (parent node, child int) {
	last := c.path[len(c.path)-1]
	c.at, c.path = last.from, c.path[:len(c.path)-1]
	parent = c.tree.node(c.at)
	c.key = c.key[:len(c.key)-parent.stride()]
	return parent, int(last.child)
}
