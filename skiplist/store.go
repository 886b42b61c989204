package skiplist

import (
	"slices"

	"github.com/redisds/redisds/internal/mem/footprint"
)

// A node is a chunk's number and a position in that chunk.
type node uint32

const (
	// head comes before the first element and after the last, so its backward
	// link is the tail. It is alone in chunk 0, and as tall as the list.
	head node = 0

	chunkNodes = 1024
	maxChunks  = 1 << 32 / chunkNodes
)

// A link leads from a node to the next one that is on the same level.
type link struct {
	next node
	span uint32 // how many nodes it advances by
}

// A record is a node without its higher levels. The span of its first level is always 1.
type record[S, M any] struct {
	score      S
	next, prev node
	member     M
}

// A chunk holds nodes of one height.
type chunk[S, M any] struct {
	records []record[S, M]
	links   []link // height-1 for each record: its levels above the first
	height  int
	live    int // the nodes that are not holes
}

// A pool supplies the nodes of one height. A hole is the place of a deleted node.
// In these fields, chunk 0 means no chunk.
type pool struct {
	fresh uint32 // the chunk that inserts fill
	swept uint32 // the chunk that the sweep fills
	spare uint32 // a chunk that the sweep has emptied, and can fill again
	holes node   // the head of the linked list of holes, which inserts use again
}

// A store is the memory of a list's nodes.
type store[S, M any] struct {
	chunks   []chunk[S, M]
	pools    []pool   // for height h, at h-1
	vacant   []uint32 // chunk numbers that may be used again
	slots    int      // the number of nodes and holes
	bytes    int      // held by every chunk but the head's
	sweeping bool
}

func newStore[S, M any]() store[S, M] {
	return store[S, M]{chunks: []chunk[S, M]{{records: make([]record[S, M], 1), height: 1}}}
}

func (s *store[S, M]) record(n node) *record[S, M] {
	return &s.chunks[n/chunkNodes].records[n%chunkNodes]
}

func (s *store[S, M]) element(n node) (S, M) {
	r := s.record(n)
	return r.score, r.member
}

func (s *store[S, M]) height(n node) int { return s.chunks[n/chunkNodes].height }

// link returns the link of n on a level. The first level is 0.
func (s *store[S, M]) link(n node, level int) link {
	c, i := &s.chunks[n/chunkNodes], int(n%chunkNodes)
	if level == 0 {
		return link{c.records[i].next, 1}
	}
	return c.links[i*(c.height-1)+level-1]
}

func (s *store[S, M]) setLink(n node, level int, to link) {
	c, i := &s.chunks[n/chunkNodes], int(n%chunkNodes)
	if level == 0 {
		c.records[i].next = to.next
		return
	}
	c.links[i*(c.height-1)+level-1] = to
}

func (s *store[S, M]) raiseHead(top link) {
	c := &s.chunks[0]
	c.links = append(c.links, top)
	c.height++
}

// lowerHead drops the levels that no node reaches.
func (s *store[S, M]) lowerHead() {
	for c := &s.chunks[0]; c.height > 1 && c.links[c.height-2].next == head; c.height-- {
		c.links = c.links[:c.height-2]
	}
}

// add returns a new node that is not linked yet.
func (s *store[S, M]) add(height int) node {
	for len(s.pools) < height {
		s.pools = append(s.pools, pool{})
	}
	p := &s.pools[height-1]
	n := p.holes
	if n == head {
		return s.push(&p.fresh, height)
	}
	p.holes = s.record(n).next
	s.chunks[n/chunkNodes].live++
	return n
}

// push adds a node to the end of the chunk whose number is *open. If that chunk
// is full or there is none, push starts a new chunk and stores its number in
// *open.
func (s *store[S, M]) push(open *uint32, height int) node {
	c := &s.chunks[*open]
	n := len(c.records)
	if n == cap(c.records) {
		if *open == 0 || n == chunkNodes {
			*open = s.newChunk(height)
			c = &s.chunks[*open]
		}
		want := min(2*n, chunkNodes)
		if want > cap(c.records) {
			s.reallocate(c, want)
		}
	}
	c.records = c.records[:len(c.records)+1]
	c.links = c.links[:len(c.links)+height-1]
	c.live++
	s.slots++
	return node(*open)*chunkNodes + node(len(c.records)-1)
}

func (s *store[S, M]) newChunk(height int) (number uint32) {
	p := &s.pools[height-1]
	switch {
	case p.spare != 0:
		number, p.spare = p.spare, 0
	case len(s.vacant) > 0:
		last := len(s.vacant) - 1
		number, s.vacant = s.vacant[last], s.vacant[:last]
	case len(s.chunks) < maxChunks:
		number, s.chunks = uint32(len(s.chunks)), append(s.chunks, chunk[S, M]{})
	default:
		panic("skiplist: too many elements")
	}
	s.chunks[number].height = height
	return number
}

// free turns an unlinked node into a hole. During a sweep, holes are not used
// again, so that the old chunks become empty.
func (s *store[S, M]) free(n node) {
	c, r := &s.chunks[n/chunkNodes], s.record(n)
	*r = record[S, M]{} // so that the garbage collector can free what it points to
	c.live--
	if !s.sweeping {
		p := &s.pools[c.height-1]
		r.next, p.holes = p.holes, n
	} else if c.live == 0 {
		s.recycle(uint32(n / chunkNodes))
	}
}

// recycle empties a chunk that has only holes. If the chunk is not being filled,
// it becomes the pool's spare chunk, or is dropped if the pool already has one.
func (s *store[S, M]) recycle(number uint32) {
	c := &s.chunks[number]
	p := &s.pools[c.height-1]
	s.slots -= len(c.records)
	c.records, c.links = slices.Delete(c.records, 0, len(c.records)), c.links[:0]
	switch {
	case number == p.fresh || number == p.swept:
	case p.spare == 0:
		p.spare = number
	default:
		s.drop(number)
	}
}

func (s *store[S, M]) drop(number uint32) {
	c := &s.chunks[number]
	s.slots -= len(c.records)
	s.bytes -= c.memoryUsage()
	*c, s.vacant = chunk[S, M]{}, append(s.vacant, number)
}

// reallocate makes room in c for exactly n nodes.
func (s *store[S, M]) reallocate(c *chunk[S, M], n int) {
	s.bytes -= c.memoryUsage()
	c.links = append(make([]link, 0, n*(c.height-1)), c.links...)
	c.records = append(make([]record[S, M], 0, n), c.records...)
	s.bytes += c.memoryUsage()
}

func (c *chunk[S, M]) memoryUsage() int { return footprint.Slice(c.links) + footprint.Slice(c.records) }

func (s *store[S, M]) memoryUsage() int {
	return s.bytes + s.chunks[0].memoryUsage() + footprint.Slice(s.chunks) + footprint.Slice(s.pools)
}

func (s *store[S, M]) clone() store[S, M] {
	clone := *s
	clone.chunks, clone.pools, clone.vacant = slices.Clone(s.chunks), slices.Clone(s.pools), slices.Clone(s.vacant)
	for i := range clone.chunks {
		clone.reallocate(&clone.chunks[i], cap(clone.chunks[i].records))
	}
	clone.bytes = s.bytes
	return clone
}
