package skiplist

// The nodes that a search visits on one level are neighbours in the list, and
// have the same height. If they stayed where they were inserted, each would cost
// a cache miss.
//
// So a sweep goes along the list and copies the nodes, in order, to new chunks,
// where those neighbours lie side by side. Each old chunk is dropped when it
// becomes empty, which is also how the list frees memory. Like a dict's rehash, a
// sweep advances a little with each edit.
const (
	sweepPace  = 6   // the nodes that are moved for each edit
	sweepBatch = 256 // how many are moved at a time

	// A list shorter than cachedLen fits in the processor's cache. It is swept only
	// if it has more than len/2 + minHoles holes.
	cachedLen = 1 << 15
	minHoles  = 16
)

// A sweep holds the progress of the copying.
type sweep struct {
	done    int // the number of nodes that the sweep has passed
	pending int // the moves still to make for earlier edits
}

// compact must be called after edits. It advances the sweep in proportion to their
// number.
func (l *List[S, M]) compact(edits int) {
	// Cap the pending work at two full passes.
	l.sweep.pending = min(l.sweep.pending+sweepPace*min(edits, l.len+1), 2*l.len+2)
	for l.sweep.pending >= min(sweepBatch, l.len+1) {
		if !l.nodes.sweeping {
			if l.len < cachedLen && l.nodes.slots <= l.len+l.len/2+minHoles {
				l.sweep.pending = 0
				return
			}
			l.nodes.setSweeping(true)
		}
		count := min(sweepBatch, l.len-l.sweep.done)
		l.advance(count)
		l.sweep.pending -= max(count, 1)
	}
}

// advance moves the next count nodes, and ends the sweep if they are the last.
func (l *List[S, M]) advance(count int) {
	s := &l.nodes
	var p path
	n := l.seekRank(l.sweep.done, &p)
	for range count {
		height := s.height(n)
		moved := s.push(&s.pools[height-1].swept, height)
		r := s.record(moved)
		*r = *s.record(n)
		r.prev = p[0].node
		for level := range height {
			from := p[level].node
			s.setLink(moved, level, s.link(n, level))
			s.setLink(from, level, link{moved, s.link(from, level).span})
			p[level].node = moved
		}
		s.free(n)
		n = r.next
	}
	s.record(n).prev = p[0].node
	l.sweep.done += count
	if n == head {
		l.sweep.done = 0
		s.setSweeping(false)
	}
}

// setSweeping begins or ends a sweep. In both cases it stops filling the open
// chunks, and drops the chunks that have no live node. After a sweep, inserts use
// the room left in the sweep's last chunks.
func (s *store[S, M]) setSweeping(on bool) {
	s.sweeping = on
	for i, p := range s.pools {
		s.pools[i] = pool{}
		if !on && s.chunks[p.swept].live > 0 {
			s.pools[i].fresh = p.swept
		}
	}
	for number := 1; number < len(s.chunks); number++ {
		c := &s.chunks[number]
		if c.live == 0 && c.height > 0 {
			s.drop(uint32(number))
		}
	}
}
