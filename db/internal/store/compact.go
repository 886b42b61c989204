package store

import "slices"

// Holes are filled by later records of their class. They pile up only when keys leave for
// good, or when the sizes of the values shift. Compaction then moves the last records of a
// class into its holes, and frees the pages that this empties.

const (
	// idleShare is the least ratio of the bytes in records to the bytes in holes.
	idleShare = 32
	// idleAllowance is how many more bytes of holes writers leave in a shard, so that a small
	// table does not reallocate at every write.
	idleAllowance = 2 << 10
)

func (t *table) sparse(allowance int) bool { return t.idle > t.live/idleShare+allowance }

// compact removes up to n holes, while the table is sparse.
func (t *table) compact(n, allowance int) {
	for n > 0 && t.sparse(allowance) {
		c := slices.MaxFunc(t.classes, func(a, b *class) int { return a.idle() - b.idle() })
		for ; n > 0 && c.idle() > 0; n-- {
			t.removeLastSlot(c)
		}
		t.shrink(c)
	}
}

func (t *table) removeLastSlot(c *class) {
	if last := c.ref(c.len - 1); t.record(last).isHole() {
		t.fillHole(c, c.len-1)
	} else {
		t.preserve(last) // a snapshot may have passed the hole
		to := t.fillHole(c, c.hole)
		copy(t.record(to), t.record(last)[:c.size])
		t.relink(last, to)
	}
	c.len--
	t.idle -= c.size
}

// shrink gives back the memory that a class has to spare, and the class itself if it is empty.
func (t *table) shrink(c *class) {
	for c.cap-c.len > c.len/8+c.len%c.perPage/4 {
		last := len(c.pages) - 1
		if first := uint32(last) * c.perPage; first >= c.len {
			t.dropPage(c.pages[last])
			c.pages, c.cap = c.pages[:last], first
			continue
		}
		if c.cap-c.len > 2*c.step() {
			t.resizeLastPage(c)
		}
		break
	}
	t.dropIfUnused(c)
}

// dropPage frees an empty page. The table's last page takes its number, so that the list
// of pages can shrink.
func (t *table) dropPage(number uint32) {
	last := uint32(len(t.pages) - 1)
	t.pages[number], t.info[number] = t.pages[last], t.info[last]
	if c, first := t.info[last].class, t.info[last].first; number != last {
		for from := range t.records(c, first, first+c.perPage) {
			t.relink(from, Ref(number<<offsetBits)|from&(1<<offsetBits-1))
		}
		c.pages[first/c.perPage] = number
	}
	t.pages[last], t.info[last] = nil, pageInfo{}
	t.pages, t.info = t.pages[:last], t.info[:last]
	if len(t.pages) < cap(t.pages)/4 {
		t.pages, t.info = append([][]byte(nil), t.pages...), append([]pageInfo(nil), t.info...)
	}
}

// relink makes the index and the objects point at the new place of a record.
func (t *table) relink(from, to Ref) {
	r := t.record(to)
	c := seek(t, t.hash(r), from)
	c.Set(to, struct{}{})
	t.noteDeadline(to, r.Deadline())
	if !r.Form().Inline() {
		t.objects.at(objectID(r)).record = to
	}
}
