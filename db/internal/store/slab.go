package store

import (
	"encoding/binary"
	"iter"
	"math"
	"math/bits"
	"slices"
)

// A Ref is the address of a record in a table.
//
//	page:21  offset/4:11
type Ref uint32

const (
	offsetBits = 11
	pageBytes  = alignment << offsetBits // 8 KiB; a larger slot has a page to itself
)

// maxPages is the most pages that a table can have. Tests lower it.
var maxPages = 1 << (32 - offsetBits)

func (r Ref) page() int { return int(r >> offsetBits) }

func (r Ref) offset() int { return int(r&(1<<offsetBits-1)) * alignment }

// A slab is the memory of a table's records. As in jemalloc and memcached, a record gets
// a slot of the next larger size class, and each page has the slots of one class. So a
// freed slot, a hole, fits the next record of that class exactly.
//
// Redis has a second hash table for the keys that have a deadline. Here those keys have
// classes of their own, which serves the same purpose: they can be sampled.
type slab struct {
	pages   [][]byte   // by number
	info    []pageInfo // of the same pages
	classes []*class   // sorted by id
	ids     []classID  // of the same classes, so that a search reads no class
	recent  *class     // the one that add last used

	keys, volatile int
	inUse          int // the classes that have records
	live, idle     int // the bytes of the slots that have records, and of the holes
}

type pageInfo struct {
	class  *class
	first  uint32 // the number of the page's first slot
	latest int64  // no record in the page has a later deadline
}

// A class is an array of slots of one size, cut into pages. Only its last page may be
// short. Compaction moves the last records into the holes, so that the array can shrink.
type class struct {
	id       classID
	size     int
	perPage  uint32
	pages    []uint32
	len, cap uint32 // in slots
	count    int    // of records
	hole     uint32 // the first slot in the list of holes, or noSlot
}

// The holes of a class are a doubly linked list. A hole has the number of the next where a
// record has its usage, and that of the previous after the header. The first hole's link
// back is not kept up to date.
const (
	nextAt, previousAt = 0, headerEnd
	minSlot            = previousAt + 4
	noSlot             = math.MaxUint32
)

// A classID is a slot size, doubled, plus 1 for keys that have a deadline.
type classID int

// classFor rounds a size up to a multiple of 4 bytes, or from 128 bytes on to one of 16
// sizes between two powers of two. That wastes 3% on average.
func classFor(size int, volatile bool) classID {
	step := max(alignment, 1<<bits.Len(uint(size-1))>>5)
	id := classID(max((size+step-1)&^(step-1), minSlot)) << 1
	if volatile {
		id++
	}
	return id
}

func (id classID) size() int { return int(id >> 1) }

func (id classID) volatile() bool { return id&1 != 0 }

// suits reports whether a record of class id may stay in a slot of c. A slot that is a
// little too large is kept, so that a value whose size goes up and down does not move
// each time.
func (c *class) suits(id classID) bool {
	return c.id == id || c.id.volatile() == id.volatile() && id.size() < c.size && c.size <= id.size()+id.size()/8
}

func (c *class) ref(slot uint32) Ref {
	page := slot / c.perPage
	return Ref(c.pages[page]<<offsetBits + (slot-page*c.perPage)*uint32(c.size/alignment))
}

func (c *class) idle() int { return (int(c.len) - c.count) * c.size }

func (s *slab) record(at Ref) Record { return s.pages[at.page()][at.offset():] }

func (s *slab) classOf(at Ref) *class { return s.info[at.page()].class }

// search returns the index of the first class whose id is not less than id.
func (s *slab) search(id classID) int {
	low := 0
	for n := len(s.ids); n > 0; n /= 2 {
		if s.ids[low+n/2] < id { // which compiles to no branch
			low += n - n/2
		}
	}
	return low
}

// holds reports whether at is still the address of a record. at may be out of date.
func (s *slab) holds(at Ref) bool {
	if at.page() >= len(s.pages) {
		return false
	}
	page := &s.info[at.page()]
	size, offset := uint32(page.class.size), uint32(at.offset())
	return offset%size == 0 && offset/size < page.class.perPage && page.first+offset/size < page.class.len && !s.record(at).isHole()
}

// add returns a slot of a class, or false if the slab has no page number left. It may
// move the bytes of the class's last page, but changes no Ref.
func (s *slab) add(id classID) (at Ref, ok bool) {
	c := s.recent
	if c == nil || c.id != id {
		c = s.classWith(id)
		s.recent = c
	}
	switch {
	case c.hole != noSlot:
		at = s.fillHole(c, c.hole)
		s.idle -= c.size
	case c.len < c.cap || s.grow(c):
		at = c.ref(c.len)
		c.len++
	default:
		s.dropIfUnused(c)
		return 0, false
	}
	s.count(c, 1)
	return at, true
}

// classWith returns the class that has an id, and adds it if there is none.
func (s *slab) classWith(id classID) *class {
	i := s.search(id)
	if i == len(s.ids) || s.ids[i] != id {
		c := &class{id: id, size: id.size(), perPage: uint32(max(pageBytes/id.size(), 1)), hole: noSlot}
		s.classes, s.ids = slices.Insert(s.classes, i, c), slices.Insert(s.ids, i, id)
	}
	return s.classes[i]
}

// fillHole takes a slot out of the list of holes, and returns its address.
func (s *slab) fillHole(c *class, slot uint32) Ref {
	at := c.ref(slot)
	hole := s.record(at)
	next := binary.LittleEndian.Uint32(hole[nextAt:])
	if slot == c.hole {
		c.hole = next
		return at
	}
	previous := binary.LittleEndian.Uint32(hole[previousAt:])
	s.link(c, previous, nextAt, next)
	s.link(c, next, previousAt, previous)
	return at
}

// link sets one of the two links of a hole, unless slot is noSlot.
func (s *slab) link(c *class, slot uint32, which int, to uint32) {
	if slot != noSlot {
		binary.LittleEndian.PutUint32(s.record(c.ref(slot))[which:], to)
	}
}

func (s *slab) count(c *class, delta int) {
	s.inUse += min(c.count+delta, 1) - min(c.count, 1)
	c.count += delta
	s.keys += delta
	s.live += delta * c.size
	if c.id.volatile() {
		s.volatile += delta
	}
}

// free makes a hole.
func (s *slab) free(at Ref) {
	page := &s.info[at.page()]
	c := page.class
	hole, slot := s.record(at), page.first+uint32(at.offset())/uint32(c.size)
	hole.makeHole()
	binary.LittleEndian.PutUint32(hole[nextAt:], c.hole)
	s.link(c, c.hole, previousAt, slot)
	c.hole = slot
	s.count(c, -1)
	s.idle += c.size
}

// step is the number of slots by which a class grows.
func (c *class) step() uint32 { return min(c.len/16+1, c.perPage) }

func (s *slab) grow(c *class) (ok bool) {
	if c.cap == uint32(len(c.pages))*c.perPage {
		if len(s.pages) == maxPages {
			return false
		}
		c.pages = append(c.pages, uint32(len(s.pages)))
		s.pages, s.info = append(s.pages, nil), append(s.info, pageInfo{c, c.cap, math.MinInt64})
	}
	s.resizeLastPage(c)
	return true
}

// resizeLastPage leaves a class one step of spare slots, as far as its last page allows.
func (s *slab) resizeLastPage(c *class) {
	number := c.pages[len(c.pages)-1]
	first := s.info[number].first
	page := slices.Grow([]byte(nil), int(min(c.len+c.step()-first, c.perPage))*c.size) // which rounds up
	slots := min(uint32(cap(page)/c.size), c.perPage)
	page = page[:int(slots)*c.size]
	copy(page, s.pages[number])
	s.pages[number], c.cap = page, first+slots
}

func (s *slab) dropIfUnused(c *class) {
	if len(c.pages) == 0 {
		i := s.search(c.id)
		s.classes, s.ids, s.recent = slices.Delete(s.classes, i, i+1), slices.Delete(s.ids, i, i+1), nil
	}
}

// records yields the address of each record of a class, from one slot up to another.
func (s *slab) records(c *class, from, to uint32) iter.Seq[Ref] {
	return func(yield func(Ref) bool) {
		for slot := from; slot < min(to, c.len); slot++ {
			if at := c.ref(slot); !s.record(at).isHole() && !yield(at) {
				return
			}
		}
	}
}
