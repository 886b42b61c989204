package store

import (
	"hash/maphash"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/object"
)

// A Key is a name in a numbered database.
type Key struct {
	Database int
	Name     string
	Hash     uint64 // maphash.String of the name, with the shard's seed
}

// A Value is what a key is to hold.
type Value struct {
	Form   robj.Form
	Text   string       // at most MaxValueLen bytes, for all forms but FormObject
	Object object.Value // for FormObject
	// Due is the time at which a part of the object expires, in Unix milliseconds,
	// or NoDeadline. See [Shard.Due].
	Due int64
}

// A Shard holds a share of the keys of every database. Call [Shard.Init] first.
type Shard struct {
	// tables is sorted by database. It is replaced and never edited, so that
	// Counts can read it without a lock.
	tables atomic.Pointer[[]numbered]
	zero   *table // the table of database 0, or nil

	seed  maphash.Seed
	rand  *rand.Rand
	tight bool

	compacting atomic.Bool

	totals totals
	// emptied is the last database that lost all its keys. It keeps its table, so that
	// adding and deleting one key repeatedly does not allocate each time.
	emptied     int
	lastSampled int // the index of the table that Sample visited last
}

type numbered struct {
	database int
	*table
}

// Init prepares an empty shard. r must be safe for concurrent use.
func (s *Shard) Init(seed maphash.Seed, r *rand.Rand) { s.seed, s.rand = seed, r }

func (s *Shard) list() []numbered {
	if tables := s.tables.Load(); tables != nil {
		return *tables
	}
	return nil
}

func search(tables []numbered, database int) (int, bool) {
	return slices.BinarySearchFunc(tables, database, func(t numbered, database int) int { return t.database - database })
}

// table returns the table of a database, or nil.
func (s *Shard) table(database int) *table {
	if database == 0 {
		return s.zero
	}
	return s.otherTable(database)
}

func (s *Shard) otherTable(database int) *table {
	tables := s.list()
	if i, found := search(tables, database); found {
		return tables[i].table
	}
	return nil
}

// setTable replaces the table of a database by t, which may be nil.
func (s *Shard) setTable(database int, t *table) {
	tables := slices.Clone(s.list())
	i, found := search(tables, database)
	if found {
		s.count(tables[i].table, totals{})
		tables = slices.Delete(tables, i, i+1)
	}
	if t != nil {
		tables = slices.Insert(tables, i, numbered{database, t})
		s.count(t, t.totals())
	}
	s.tables.Store(&tables)
	if database == 0 {
		s.zero = t
	}
}

// count updates the shard's totals, so that they include now as the totals of t.
func (s *Shard) count(t *table, now totals) {
	was := t.counted
	t.counted = now
	s.totals.bytes += now.bytes - was.bytes
	if now.keys != was.keys || now.volatile != was.volatile {
		s.totals.keys += now.keys - was.keys
		s.totals.volatile += now.volatile - was.volatile
		t.published.Store(now.counts())
	}
}

// compactSteps is the number of chunks that one write may compact. A write makes at
// most that many chunks sparse, so the work does not accumulate.
const compactSteps = 3

// written must be called after every change to a table. It compacts, and updates the
// totals.
func (s *Shard) written(t *table) {
	if t.needsCompaction() {
		s.compacting.Store(true)
		t.compact(compactSteps)
		s.compacting.Store(false)
	}
	t.indexBytes = min(t.indexBytes, t.index.MemoryUsage())
	s.count(t, t.totals())
}

// Compacting reports whether the holder of the lock is moving records, which takes
// some tens of microseconds. It needs no lock.
func (s *Shard) Compacting() bool { return s.compacting.Load() }

// Find returns the record of a key, or nil. A read lock is enough.
func (s *Shard) Find(k Key) Record {
	t := s.table(k.Database)
	if t == nil {
		return nil
	}
	_, r := t.seek(k)
	return r
}

// AnyExpired reports whether a key of k's name has expired in some database, or has
// a [Value.Due] that is before now. A read lock is enough.
func (s *Shard) AnyExpired(k Key, now int64) bool {
	for _, t := range s.list() {
		_, r := t.seek(k)
		if r == nil {
			continue
		}
		if r.Expired(now) || r.Form() == robj.FormObject && robj.Expired(t.objects.find(objectID(r)).due, now) {
			return true
		}
	}
	return false
}

// FindHash returns the record of a key that has the given hash, or nil. A read lock
// is enough.
func (s *Shard) FindHash(database int, hash uint64) Record {
	t := s.table(database)
	if t == nil {
		return nil
	}
	c := t.index.Seek(hash, func(at ref) bool { return t.hash(t.record(at)) == hash })
	if !c.Valid() {
		return nil
	}
	return t.record(c.Key())
}

// PrefetchBucket starts loading the bucket that Find will read. A read lock is enough.
func (s *Shard) PrefetchBucket(k Key) {
	if t := s.table(k.Database); t != nil {
		t.index.Prefetch(k.Hash)
	}
}

// PrefetchRecord starts loading the record that Find will read. A read lock is enough.
func (s *Shard) PrefetchRecord(k Key) {
	if t := s.table(k.Database); t != nil {
		t.index.Seek(k.Hash, func(at ref) bool {
			t.record(at).prefetch(len(k.Name))
			return true
		})
	}
}

// Object returns the value of a record of FormObject, and its bytes as they were last
// counted. The record must be the key's current one. A read lock is enough.
func (s *Shard) Object(database int, r Record) (v object.Value, bytes int) {
	found := s.table(database).objects.find(objectID(r))
	return found.value, found.bytes
}

// Size returns what a key adds to [Shard.MemoryUsage], roughly. The record must be
// the key's current one. A read lock is enough.
func (s *Shard) Size(database int, r Record) int64 {
	size := withWaste(int64(r.size())) + indexShare
	if r.Form() == robj.FormObject {
		_, bytes := s.Object(database, r)
		size += withRounding(int64(bytes))
	}
	return size
}

// indexShare is about what a key takes of the index.
const indexShare = 10

// SizeOf returns at least what [Shard.Size] would return once a key held v.
func SizeOf(k Key, v Value) int64 {
	const anyDeadline, idLen = 1, 8
	if v.Form != robj.FormObject {
		return withWaste(int64(recordSize(len(k.Name), len(v.Text), anyDeadline))) + indexShare
	}
	return withWaste(int64(recordSize(len(k.Name), idLen, anyDeadline))) + indexShare + withRounding(int64(v.Object.MemoryUsage()))
}

// Put gives a key a value, a deadline and a usage, whether or not it exists.
func (s *Shard) Put(k Key, v Value, deadline int64, usage uint32) {
	t := s.table(k.Database)
	if t == nil {
		t = newTable(s.seed, s.rand)
		t.setTight(s.tight)
		s.setTable(k.Database, t)
	}
	t.put(k, v, deadline, usage)
	s.written(t)
}

// SetDeadline changes the deadline of a key that exists.
func (s *Shard) SetDeadline(k Key, deadline int64) {
	t := s.table(k.Database)
	c, r := t.seek(k)
	t.write(&c, r, k.Name, r.Form(), r.Text(), deadline, r.Usage())
	s.written(t)
}

// Recount must follow a change to the object of a key. It measures the object again,
// and sets its [Value.Due]. The record must be the key's current one.
func (s *Shard) Recount(database int, r Record, due int64) {
	t, id := s.table(database), objectID(r)
	found := t.objects.find(id)
	t.objects.update(id, found, found.value, due)
	s.written(t)
}

// Delete removes a key, if it exists.
func (s *Shard) Delete(k Key) {
	t := s.table(k.Database)
	if t == nil {
		return
	}
	t.delete(k)
	s.written(t)
	if t.index.Len() == 0 && s.emptied != k.Database {
		if s.Len(s.emptied) == 0 {
			s.Flush(s.emptied)
		}
		s.emptied = k.Database
	}
}

// Flush removes every key of a database.
func (s *Shard) Flush(database int) {
	if s.table(database) != nil {
		s.setTable(database, nil)
	}
}

// Swap exchanges the keys of two databases.
func (s *Shard) Swap(i, j int) {
	a, b := s.table(i), s.table(j)
	s.Flush(i)
	s.Flush(j)
	if a != nil && a.index.Len() > 0 {
		s.setTable(j, a)
	}
	if b != nil && b.index.Len() > 0 {
		s.setTable(i, b)
	}
}

// TakeOver replaces all keys by those of from, which must have the same seed and
// must not be used again. Nil stands for an empty shard.
func (s *Shard) TakeOver(from *Shard) {
	if from == nil {
		from = new(Shard)
	}
	s.tables.Store(from.tables.Load())
	s.zero, s.totals, s.tight, s.emptied = from.zero, from.totals, from.tight, from.emptied
}

// Len returns the number of keys in a database. A read lock is enough.
func (s *Shard) Len(database int) int {
	if t := s.table(database); t != nil {
		return t.index.Len()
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

// Counts yields the size of each database that has keys, in order. It needs no lock.
func (s *Shard) Counts(yield func(Count) bool) {
	for _, t := range s.list() {
		counts := t.published.Load()
		if counts != 0 && !yield(Count{t.database, int(uint32(counts)), int(counts >> 32)}) {
			return
		}
	}
}

// MemoryUsage estimates the heap bytes of the keys. It leaves out the fixed cost of
// one table, which would otherwise fill a small limit. A read lock is enough.
func (s *Shard) MemoryUsage() int64 { return max(s.totals.bytes-emptyTableBytes, 0) }

// SetTight sets whether memory is scarce. If it is not, compaction runs less often, and
// the heap can be up to two thirds more than MemoryUsage says.
func (s *Shard) SetTight(tight bool) {
	if tight == s.tight {
		return
	}
	s.tight = tight
	for _, t := range s.list() {
		t.setTight(tight)
	}
}

func (t *table) setTight(tight bool) {
	t.logs[persistentLog].setTight(tight)
	t.logs[volatileLog].setTight(tight)
}

// Tidy does a little of the compaction and rehashing that writes have left
// unfinished, and reports whether it found any to do.
func (s *Shard) Tidy() (worked bool) {
	const tidySteps = 100
	for _, t := range s.list() {
		byID := t.objects.byID
		switch {
		case t.index.Rehashing():
			t.index.Rehash(tidySteps)
		case byID != nil && byID.Rehashing():
			byID.Rehash(tidySteps)
		case !t.needsCompaction():
			continue
		}
		s.written(t.table)
		return true
	}
	return false
}
