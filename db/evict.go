package db

import (
	"cmp"
	"math"

	"github.com/redisds/redisds/db/internal/store"
	"github.com/redisds/redisds/internal/mem/prefetch"
)

// There are two ways to evict, and both are Redis's: sample some keys, add them to a pool,
// and evict the best of the pool.
//
// Keys are divided among the shards by chance, so the oldest keys of one large shard are as
// old as those of any other. A writer therefore evicts from the shard that it has locked
// already, with that shard's pool. But that is not fair if the shard has few keys, if the
// write is large, or if the shards differ in size. Then the writer releases its locks, and
// evicts from the whole keyspace with a pool that all shards share. This also moves memory
// from one shard to another.

const (
	// minOwnKeys is the fewest keys among which a shard chooses by itself.
	minOwnKeys = 64
	// maxVictims is the most keys that a shard evicts at once. Their cache misses overlap.
	maxVictims = 8

	// A caller that adds more than bulkBytes, or that changes the limit, evicts in bulk.
	// Meanwhile other callers evict only as much as they add, so that none of them is
	// delayed for long.
	bulkBytes = 64 << 10
	// bulkKeys is how many keys are evicted between pauses, in which OnRemove is
	// called and other goroutines may run.
	bulkKeys = 1024
)

// An evictor is the part of an operation that keeps the keyspace within its limit.
type evictor struct {
	op       *operation
	added    int64    // the bytes that the operation added, minus those that it removed
	oversize shardSet // those that may have a key that is larger than the whole limit
	newLimit bool     // the keys were written under another limit or policy, or were loaded
	inBulk   bool     // it is counted in keyspace.bulkEvictors
}

func (e *evictor) reset() {
	e.stopBulk()
	e.added, e.oversize, e.newLimit = 0, 0, false
}

// evictOwnShare evicts keys of a locked shard until it is within its share, unless it can
// get a larger share, or that would not be fair.
func (e *evictor) evictOwnShare(s *shard) {
	d, settings := e.op.db, e.op.settings
	used, keys := s.MemoryUsage(), s.Total(settings.Policy.volatile())
	if settings.MaxMemory == 0 || d.reserved.Load()+used-s.reserved <= settings.MaxMemory || settings.Policy == NoEviction {
		return
	}
	s.peer = (s.peer + 1) % len(d.shards)
	apart := d.shards[s.peer].memory.Load() - used
	if keys < minOwnKeys || used-s.reserved > used/32 || max(apart, -apart) > used/8 || e.newLimit {
		return
	}
	victims := min(keys/256+1, maxVictims)
	for tries := 0; s.MemoryUsage() > s.reserved && tries < bulkKeys/maxVictims; tries++ {
		e.evictFrom(s, victims)
	}
}

// evictFrom evicts up to n keys of a locked shard.
func (e *evictor) evictFrom(s *shard, n int) {
	prefetch.Whole(&s.pool)
	op, uc := e.op, e.op.usageClock()
	draw := store.Draw{Runs: n * uc.settings.draws(), Length: 1, Volatile: uc.settings.Policy.volatile()}
	if n >= maxVictims/2 { // with fewer, neighbours that were written together would be a poor sample
		draw.Runs, draw.Length = n, uc.settings.draws()
	}
	samples := s.Sample(op.samples, draw)
	s.pool.offer(uc, 0, samples)
	op.doneSampling(samples)

	var (
		best    [maxVictims]candidate
		keys    [maxVictims]store.Key
		entries [maxVictims]store.Entry
	)
	count := 0
	for _, c := range s.pool.take(best[:n]) {
		entries[count] = e.find(s, c)
		if entries[count].Found() {
			entries[count].Prefetch()
			count++
		}
	}
	for i, entry := range entries[:count] {
		keys[i] = op.db.keyOf(entry)
		s.PrefetchBucket(keys[i])
	}
	for i := 0; i < count && s.MemoryUsage() > s.reserved-op.settings.reserveStep; i++ {
		if !entries[i].Deleted() && !s.awaits(keys[i]) { // two candidates may be one key
			op.discard(keys[i], entries[i], true)
		}
	}
}

// find returns the key that a candidate stands for, if it is still one to evict.
func (e *evictor) find(s *shard, c candidate) store.Entry {
	entry, policy := s.At(int(c.database), c.at), e.op.settings.Policy
	if entry.Found() && policy.mayEvict(entry.Record().Volatile()) && (policy.random() || e.op.usageClock().priority(entry.Record()) == c.priority) {
		return entry
	}
	return store.Entry{}
}

// makeRoom is called before a write. It evicts what is over the limit, and returns
// ErrOutOfMemory if that is not possible. The operation must hold no lock.
func (e *evictor) makeRoom() error {
	if e.full() && !e.evictAnywhere() {
		return e.op.db.refuse(ErrOutOfMemory)
	}
	e.added = 0
	return nil
}

// enforceLimit is called after a write. It evicts what is still over the limit, starting
// with oversize keys. The operation must hold no lock.
func (e *evictor) enforceLimit() {
	if e.newLimit {
		e.oversize = 1<<len(e.op.db.shards) - 1
	}
	for i := range e.oversize.all {
		e.evictOversize(i)
	}
	if e.full() {
		e.evictAnywhere()
	}
	if e.newLimit {
		e.op.db.tidyWhile(func() bool { return true })
	}
}

// evictAnywhere removes keys until the keyspace is within its limit. While another caller
// evicts in bulk, it stops once it has freed as much as this operation added. It reports
// false if it runs out of keys.
func (e *evictor) evictAnywhere() bool {
	e.op.readClock()
	var y yielder
	for count := 1; e.full(); count++ {
		if !e.canEvict() {
			return !e.full()
		}
		if e.added <= 0 && !e.newLimit && e.anotherInBulk() {
			return true
		}
		e.evictOne()
		if count%bulkKeys == 0 {
			e.startBulk()
			e.op.reportRemovals()
			y.yield()
		}
	}
	return true
}

func (e *evictor) canEvict() bool {
	policy := e.op.settings.Policy
	for i := 0; policy != NoEviction && i < len(e.op.db.shards); i++ {
		for count := range e.op.db.shards[i].Counts {
			if policy.mayEvict(count.Volatile > 0) {
				return true
			}
		}
	}
	return false
}

// evictOne evicts a key of any shard, unless the one that it picks has just been used or
// removed.
func (e *evictor) evictOne() {
	op := e.op
	for _, victim := range e.pickAnywhere(make([]candidate, 1)) {
		defer op.unlock()
		s, _ := op.lockForAnyKey(int(victim.shard)) // a closed DB has no keys to find
		if entry := e.find(s, victim); entry.Found() && e.full() {
			op.discard(op.db.keyOf(entry), entry, true)
		}
	}
}

// pickAnywhere adds samples to the shared pool, and takes its best. It samples a random
// shard, and goes on to the next shards if that one has too few keys.
func (e *evictor) pickAnywhere(best []candidate) []candidate {
	op, d := e.op, e.op.db
	op.settings = d.settings.Load()
	wanted, first := op.settings.Samples, d.rand.IntN(len(d.shards))
	for n := 0; ; n++ {
		i := (first + n) % len(d.shards)
		d.shards[i].lock()
		samples := d.shards[i].Sample(op.samples, store.Draw{Runs: op.settings.Samples, Length: 1, Volatile: op.settings.Policy.volatile()})
		d.poolLock.Lock()
		d.pool.offer(op.usageClock(), i, samples)
		d.shards[i].mu.Unlock()
		wanted -= len(samples)
		op.doneSampling(samples)
		if wanted <= 0 || n == len(d.shards)-1 {
			defer d.poolLock.Unlock()
			return d.pool.take(best)
		}
		d.poolLock.Unlock()
	}
}

func (e *evictor) startBulk() {
	if !e.inBulk && e.op.settings.MaxMemory > 0 {
		e.inBulk = true
		e.op.db.bulkEvictors.Add(1)
	}
}

func (e *evictor) stopBulk() {
	if e.inBulk {
		e.inBulk = false
		e.op.db.bulkEvictors.Add(-1)
	}
}

func (e *evictor) anotherInBulk() bool {
	count := e.op.db.bulkEvictors.Load()
	return count > 1 || count == 1 && !e.inBulk
}

// evictOversize evicts the keys of a shard that are larger than the whole limit. Otherwise
// every other key would be evicted to make room for one, and it would still not fit.
func (e *evictor) evictOversize(i int) {
	op := e.op
	defer op.unlock()
	s, _ := op.lockForAnyKey(i) // a closed DB has no keys to find
	for _, entry := range s.Oversize(cmp.Or(op.settings.MaxMemory, math.MaxInt64)) {
		if op.settings.Policy.mayEvict(entry.Record().Volatile()) && !entry.Deleted() {
			op.discard(op.db.keyOf(entry), entry, true)
		}
	}
}
