package store

import (
	"math/rand/v2"

	"github.com/redisds/redisds/internal/mem/prefetch"
)

// The functions that this file calls back must not change the shard.

// Scan visits the keys of one bucket, and returns the cursor of the next bucket or
// 0. See [hashtable.Table.Scan].
func (s *Shard) Scan(database int, cursor uint64, visit func(Entry)) (next uint64) {
	t := s.table(database)
	if t == nil {
		return 0
	}
	return indexOf(t).Scan(cursor, func(at Ref, _ struct{}) { visit(Entry{t, at}) })
}

// Each visits every key of a database once.
func (s *Shard) Each(database int, visit func(Entry)) {
	if t := s.table(database); t != nil {
		t.each(func(*class) bool { return true }, visit)
	}
}

func (t *table) each(wanted func(*class) bool, visit func(Entry)) {
	for _, c := range t.classes {
		if wanted(c) {
			for at := range t.records(c, 0, c.len) {
				visit(Entry{t, at})
			}
		}
	}
}

// Random returns a key of a database that has some. Each has the same chance.
func (s *Shard) Random(database int, r *rand.Rand) Entry {
	t := s.table(database)
	indexOf(t).SetRand(r)
	at, _, _ := indexOf(t).FairRandom()
	return Entry{t, at}
}

// Unexpired returns some key whose deadline is not before now, if there is one. It is
// quick even among millions of expired keys, because it skips pages.
func (s *Shard) Unexpired(database int, now int64) Entry {
	t := s.table(database)
	for i := 0; t != nil && i < len(t.info); i++ {
		page := &t.info[i]
		if page.class.id.volatile() && page.latest < now {
			continue
		}
		for at := range t.records(page.class, page.first, page.first+page.class.perPage) {
			if !t.record(at).Expired(now) {
				return Entry{t, at}
			}
		}
		page.latest = now - 1
	}
	return Entry{}
}

// A Draw says how to sample a table: Runs times, take Length keys that are neighbours in
// memory. Slots are reused in no particular order, so neighbours are of unrelated ages,
// and reading them costs a single cache miss.
type Draw struct {
	Runs, Length int
	Volatile     bool // take only keys that have a deadline
}

// Sample appends random keys of each database to samples. If a database has no more keys
// than the draw asks for, it appends them all. Otherwise a key may come up twice. If there
// are very many databases, each call takes the next few.
func (s *Shard) Sample(samples []Entry, d Draw) []Entry {
	for before := len(samples); len(samples) == before && s.Total(d.Volatile) > 0; {
		for t := range s.nextTables(evictTurn) {
			samples = t.sample(samples, d, &s.random)
		}
	}
	return samples
}

func (t *table) sample(samples []Entry, d Draw, random *rand.PCG) []Entry {
	total := t.keys
	if d.Volatile {
		total = t.volatile
	}
	if total <= d.Runs*d.Length {
		t.each(func(c *class) bool { return c.id.volatile() || !d.Volatile }, func(e Entry) { samples = append(samples, e) })
		return samples
	}
	// All the runs are prefetched before any is read, so that their cache misses overlap.
	type run struct {
		class *class
		slot  uint32
		at    Ref
	}
	runs := make([]run, 0, 40)
	addresses := make([]prefetch.Address, 0, 40)
	for range d.Runs {
		n := random.Uint64()
		c := t.classOfKey(int(n>>32*uint64(total)>>32), d.Volatile)
		slot := uint32(uint64(uint32(n)) * uint64(c.len) >> 32)
		at := c.ref(slot)
		runs = append(runs, run{c, slot, at})
		for i, first := 0, prefetch.Of(&t.record(at)[0]); i < d.Length; i++ {
			addresses = append(addresses, first+prefetch.Address(i*c.size))
		}
	}
	prefetch.All(addresses)
	for _, r := range runs {
		c, slot, at := r.class, r.slot, r.at
		for left := min(d.Length, c.count); left > 0; {
			record := t.record(at)
			if !record.isHole() {
				samples = append(samples, Entry{t, at})
				left--
			}
			slot, at = slot+1, at+Ref(c.size/alignment)
			if slot == c.len || len(record) == c.size { // the end of the class, or of a page
				slot %= c.len
				at = c.ref(slot)
			}
		}
	}
	return samples
}

// classOfKey returns the class of key n, if the keys are numbered class by class.
func (t *table) classOfKey(n int, onlyVolatile bool) *class {
	for i := 0; ; i++ {
		if c := t.classes[i]; c.id.volatile() || !onlyVolatile {
			n -= c.count
			if n < 0 {
				return c
			}
		}
	}
}

// Expiring appends to databases the next few that have a key or a field with a deadline.
func (s *Shard) Expiring(databases []int) []int {
	if s.totals.volatile+s.totals.due == 0 {
		return databases
	}
	for t := range s.nextTables(expireTurn) {
		if t.volatile+t.objects.dueCount > 0 {
			databases = append(databases, int(t.database.Load()))
		}
	}
	return databases
}

// SampleVolatile appends count keys of a database that have a deadline, or all if
// there are no more than that. A key may come up twice.
func (s *Shard) SampleVolatile(samples []Entry, database, count int) []Entry {
	if t := s.table(database); t != nil {
		return t.sample(samples, Draw{Runs: count, Length: 1, Volatile: true}, &s.random)
	}
	return samples
}

// Due appends up to count keys of a database that have a field whose deadline is before now, earliest
// first.
func (s *Shard) Due(keys []Entry, database int, now int64, count int) []Entry {
	t := s.table(database)
	for i := 0; t != nil && i < min(count, t.objects.dueCount); i++ {
		due, id := dueTree(t.objects.byDue).At(i)
		if due >= now {
			break
		}
		keys = append(keys, Entry{t, t.objects.at(id).record})
	}
	return keys
}

// Oversize returns the keys whose [Entry.Size] is over a limit. A key may come up twice.
func (s *Shard) Oversize(limit int64) (keys []Entry) {
	visit := func(e Entry) { keys = append(keys, e) }
	for t := range s.tables {
		if t.counted.bytes <= limit {
			continue
		}
		t.each(func(c *class) bool { return slotBytes(c.size, 1) > limit }, visit)
		for id := range uint32(t.objects.len()) {
			if o := t.objects.at(id); int64(o.bytes) > limit/2 && (Entry{t, o.record}).Size() > limit {
				visit(Entry{t, o.record})
			}
		}
	}
	return keys
}
