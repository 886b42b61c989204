package store

import (
	"math/rand/v2"
	"sync/atomic"

	"github.com/redisds/redisds/db/internal/stored"
	"github.com/redisds/redisds/internal/algo/wyhash"
	"github.com/redisds/redisds/internal/mem/prefetch"
)

// A Key is a name in a numbered database.
type Key struct {
	Database int
	Name     string
	Hash     uint64 // of the name, with the shard's seed
}

// A Shard holds a share of the keys of every database. Call [Shard.Init] first.
type Shard struct {
	zero   *table         // the table of database 0, or nil
	others map[int]*table // by database
	first  atomic.Pointer[table]
	_      [64]byte // the fields above seldom change, and have a cache line to themselves

	totals totals
	dirty  []*table // the tables that were written since the shard last settled
	// emptied is the last table that lost all its keys. It stays, so that adding and
	// deleting one key repeatedly does not allocate each time.
	emptied  *table
	replaced bool              // a table has been removed or taken over since the shard last settled
	turns    [turnCount]*table // see nextTable

	seed   *wyhash.TextSeed
	random rand.PCG
}

// Init prepares an empty shard. Its random draws follow from the seed and its number.
func (s *Shard) Init(seed *wyhash.TextSeed, number int) {
	s.seed = seed
	s.random.Seed(seed.Integer(uint64(number)), seed.Integer(^uint64(number)))
}

// Random32 returns a random number. It counts as a write to the shard.
func (s *Shard) Random32() uint32 { return uint32(s.random.Uint64()) }

// table returns the table of a database, or nil.
func (s *Shard) table(database int) *table {
	if database == 0 {
		return s.zero
	}
	return s.others[database]
}

// tables yields every table. It needs no lock, and the loop may remove the table.
func (s *Shard) tables(yield func(*table) bool) {
	for t := s.first.Load(); t != nil && yield(t); {
		t = t.next.Load()
	}
}

// assign makes t the table of a database. t may be nil.
func (s *Shard) assign(database int, t *table) {
	switch {
	case database == 0:
		s.zero = t
	case t == nil:
		delete(s.others, database)
	case s.others == nil:
		s.others = map[int]*table{database: t}
	default:
		s.others[database] = t
	}
	if t != nil {
		t.database.Store(int32(database))
	}
}

func (s *Shard) addTable(database int) *table {
	t, first := newTable(s.seed), s.first.Load()
	s.assign(database, t)
	if first != nil {
		first.previous = t
		t.next.Store(first)
	}
	s.first.Store(t)
	return t
}

func (s *Shard) removeTable(t *table) {
	next, link := t.next.Load(), &s.first
	if t.previous != nil {
		link = &t.previous.next
	}
	link.Store(next)
	if next != nil {
		next.previous = t.previous
	}
	for i, turn := range s.turns {
		if turn == t {
			s.turns[i] = next
		}
	}
	if s.emptied == t {
		s.emptied = nil
	}
	s.assign(int(t.database.Load()), nil)
	s.count(t, totals{})
	t.dirty, s.replaced = false, true
}

// count updates the shard's totals, so that they include now as the totals of t.
func (s *Shard) count(t *table, now totals) {
	s.totals.keys += now.keys - t.counted.keys
	s.totals.volatile += now.volatile - t.counted.volatile
	s.totals.due += now.due - t.counted.due
	s.totals.bytes += now.bytes - t.counted.bytes
	t.counted = now
}

// written must be called after every change to a table.
func (s *Shard) written(t *table) {
	now := t.totals()
	if now == t.counted && t.freed == 0 {
		return
	}
	s.count(t, now)
	if !t.dirty {
		t.dirty, s.dirty = true, append(s.dirty, t)
	}
}

// Settle must be called before the lock is released. It publishes the counts of keys, and
// compacts in proportion to what was freed. So it may move any record.
func (s *Shard) Settle() {
	for i, t := range s.dirty {
		s.dirty[i] = nil
		if !t.dirty {
			continue // it has been removed
		}
		t.publish()
		t.compact(2*t.freed, idleAllowance/(1+len(s.others)))
		t.dirty, t.freed = false, 0
		if t.keys == 0 && s.emptied != t {
			if s.emptied != nil && s.emptied.keys == 0 {
				s.removeTable(s.emptied)
			}
			s.emptied = t
		}
	}
	s.dirty, s.replaced = s.dirty[:0], false
}

// Settled reports whether no total has changed, and no slot was freed, since [Shard.Settle].
func (s *Shard) Settled() bool { return len(s.dirty) == 0 && !s.replaced }

// Publish makes [Shard.Counts] up to date.
func (s *Shard) Publish() {
	for _, t := range s.dirty {
		t.publish()
	}
}

func (t *table) publish() {
	if counts := uint64(t.volatile)<<32 | uint64(t.keys); counts != t.published.Load() {
		t.published.Store(counts)
	}
}

// Find looks a key up. A read lock is enough.
func (s *Shard) Find(k Key) Entry {
	if t := s.table(k.Database); t != nil {
		return t.find(k)
	}
	return Entry{}
}

// At returns the key that is now at an address, if any. The address may be out of date.
func (s *Shard) At(database int, at Ref) Entry {
	if t := s.table(database); t != nil && t.holds(at) {
		return Entry{t, at}
	}
	return Entry{}
}

// MayHaveExpired reports whether a key of k's name may have expired in some database, or
// have a field that has. A read lock is enough.
func (s *Shard) MayHaveExpired(k Key, now int64) bool {
	if s.totals.volatile+s.totals.due == 0 {
		return false
	}
	if len(s.others) >= fewTables {
		return true
	}
	for t := range s.tables {
		if e := t.find(k); e.Found() && (e.Record().Expired(now) || e.HasExpiredFields(now)) {
			return true
		}
	}
	return false
}

// Prefetch starts loading the totals that a write reads and changes. If another core has
// written last, each of their cache lines is a miss. It needs no lock.
func (s *Shard) Prefetch() {
	prefetch.One(prefetch.Of(&s.totals))
	if t := s.first.Load(); t != nil {
		prefetch.Whole(t)
	}
}

// PrefetchBucket starts loading the bucket that Find will read. A read lock is enough.
func (s *Shard) PrefetchBucket(k Key) {
	if t := s.table(k.Database); t != nil {
		indexOf(t).Prefetch(k.Hash)
		prefetch.One(prefetch.Of(t.recent))
	}
}

// PrefetchRecord starts loading the record that Find will read, and returns its entry. That may
// be the entry of another key. A read lock is enough.
func (s *Shard) PrefetchRecord(k Key) (e Entry) {
	if t := s.table(k.Database); t != nil {
		indexOf(t).Seek(k.Hash, func(at Ref) bool {
			t.record(at).prefetch(len(k.Name))
			e.table, e.At = t, at
			return true
		})
	}
	return e
}

// Put gives a key a value, a deadline and a usage. old is the key's entry. The error is
// [ErrFull], and then nothing has changed.
func (s *Shard) Put(k Key, old Entry, v *stored.Value, deadline int64, usage uint32) error {
	t := s.table(k.Database)
	if t == nil {
		t = s.addTable(k.Database)
	}
	err := t.put(k, old, v, deadline, usage)
	s.written(t)
	return err
}

// Delete removes a key that exists.
func (s *Shard) Delete(k Key, e Entry) {
	e.table.delete(k.Hash, e.At)
	s.written(e.table)
}

// Flush removes every key of a database.
func (s *Shard) Flush(database int) {
	if t := s.table(database); t != nil {
		s.removeTable(t)
	}
}

// Swap exchanges the keys of two databases.
func (s *Shard) Swap(i, j int) {
	a, b := s.table(i), s.table(j)
	s.assign(i, b)
	s.assign(j, a)
}

// TakeOver replaces all keys by those of from, which must have the same seed and
// must not be used again. Nil stands for an empty shard.
func (s *Shard) TakeOver(from *Shard) {
	if from == nil {
		from = new(Shard)
	}
	from.Settle()
	s.first.Store(from.first.Load())
	s.zero, s.others, s.totals, s.emptied = from.zero, from.others, from.totals, from.emptied
	s.dirty, s.replaced, s.turns = nil, true, from.turns
}

// Len returns the number of keys in a database. A read lock is enough.
func (s *Shard) Len(database int) int {
	if t := s.table(database); t != nil {
		return t.keys
	}
	return 0
}

// Total returns the number of keys in all databases, or only of those that have a
// deadline. A read lock is enough.
func (s *Shard) Total(onlyVolatile bool) int {
	if onlyVolatile {
		return s.totals.volatile
	}
	return s.totals.keys
}

// A Count is the size of one database.
type Count struct{ Database, Keys, Volatile int }

// Counts yields the size of each database that had keys when the shard last settled, in no
// order. It needs no lock.
func (s *Shard) Counts(yield func(Count) bool) {
	for t := range s.tables {
		counts := t.published.Load()
		if counts != 0 && !yield(Count{int(t.database.Load()), int(uint32(counts)), int(counts >> 32)}) {
			return
		}
	}
}

// MemoryUsage estimates the heap bytes of the keys. It leaves out the fixed cost of
// one table, which would otherwise fill a small limit. A read lock is enough.
func (s *Shard) MemoryUsage() int64 { return max(s.totals.bytes-tableBytes(), 0) }

// Tidy does a little of the compaction and rehashing that writes have left unfinished in
// the next few tables, and reports whether it found any to do.
func (s *Shard) Tidy() (worked bool) {
	const tidySteps = 100
	for t := range s.nextTables(tidyTurn) {
		worked = worked || indexOf(t).Rehashing() || t.sparse(0)
		indexOf(t).Rehash(tidySteps)
		t.compact(tidySteps, 0)
	}
	return worked
}

// With many databases, the jobs that visit tables take a few at a time. Each job has its
// own turn, which is the table that it will visit next.
const (
	evictTurn = iota
	expireTurn
	tidyTurn
	turnCount

	fewTables = 16
)

// nextTables yields each table once, or the next fewTables of them.
func (s *Shard) nextTables(job int) func(yield func(*table) bool) {
	return func(yield func(*table) bool) {
		count := len(s.others)
		if s.zero != nil {
			count++
		}
		for range min(count, fewTables) {
			t := s.turns[job]
			if t == nil {
				t = s.first.Load()
			}
			s.turns[job] = t.next.Load()
			if !yield(t) {
				return
			}
		}
	}
}
