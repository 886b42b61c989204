package db

const (
	entryBytes = 30  // an entry of keys, with its share of buckets and spare room
	indexStep  = 512 // the most that a write adds to what the dicts are charged

	boxRounding = 8        // even one byte of text may take an allocation of 16
	arenaSlack  = 32 << 10 // waste that is not worth a new table
)

// memoryUsage is what MaxMemory limits. It is near the heap that the table holds,
// but smoother. The heap grows by pages and shrinks by chunks, so evicting until
// it fell would make one unlucky write take thousands of keys.
func (t *table) memoryUsage() int64 {
	// The charge for the dicts falls with each key and climbs by small steps. It
	// is never more than the truth, and never far below.
	heap := t.indexHeap()
	t.indexBytes = min(max(t.indexBytes, heap-heap/12), heap)

	// The chunks of a tight arena hold up to a third more than their records.
	records := int64(t.records.Live())
	return t.indexBytes + records + records/5 + withRounding(t.boxBytes) + boxRounding*int64(t.boxes.Len())
}

func (t *table) indexHeap() int64 {
	return int64(t.keys.MemoryUsage() + t.expires.MemoryUsage() + t.boxes.MemoryUsage())
}

// withRounding allows for Go's size classes, which add up to a fifth to an
// allocation, and which a value's own count does not always see.
func withRounding(bytes int64) int64 { return bytes + bytes/16 }

// bytesOf returns one key's share of the table.
func (t *table) bytesOf(s *slot) int {
	c := t.read(s)
	bytes := len(s.key) + len(c.text) + entryBytes
	if c.boxed != nil {
		bytes += c.boxed.MemoryUsage()
	}
	return bytes
}

func (d *DB) memoryUsage() (bytes int64) {
	for _, b := range d.inUse {
		bytes += b.memoryUsage()
	}
	return bytes
}

func (d *DB) full() bool { return d.opt.MaxMemory > 0 && d.memoryUsage() > d.opt.MaxMemory }

// tidy compacts the tables, and tells them how scarce memory is. A tight arena
// makes overwrites slower, which far from the limit would buy nothing.
func (d *DB) tidy() {
	var used int64
	limit := d.opt.MaxMemory
	if limit > 0 {
		used = d.memoryUsage()
	}
	for _, b := range d.inUse {
		b.records.Tight, b.cramped = used > limit/4, used > limit-limit/4
		b.compact()
		// An arena's list of chunks never shrinks, and may be most of what is left.
		if b.records.MemoryUsage()/4 > b.records.Live()+arenaSlack {
			b.table = b.repacked(d.opt.Encoding.Rand)
		}
	}
}

// meetLimit prepares for a limit that the keys were not written under.
func (d *DB) meetLimit() {
	if d.opt.MaxMemory == 0 {
		return
	}
	for _, b := range d.inUse {
		// A loose arena may hold twice its records, far more than it is charged.
		if live := b.records.Live(); b.records.MemoryUsage() > live+live/3+arenaSlack {
			b.table = b.repacked(d.opt.Encoding.Rand)
		}
		for ref, box := range b.boxes.All() {
			b.offerIfOversize(ref, box.value)
		}
	}
}
