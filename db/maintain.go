package db

import (
	"math"
	"slices"
	"time"

	"github.com/redisds/redisds/db/internal/store"
	"github.com/redisds/redisds/db/internal/stored"
)

const (
	roundKeys    = 20 // the keys that one round of a cycle samples
	stalePercent = 10 // the share of expired keys that is tolerated

	// These time limits use the real clock, even if another one is injected.
	slowCycle  = 25 * time.Millisecond
	fastCycle  = time.Millisecond
	tidyBudget = time.Millisecond

	// One goroutine cannot keep up with any number of writers. So a writer runs a round
	// itself for every deadlinesPerRound deadlines that a shard gains, and a few more rounds
	// while they find many expired keys.
	deadlinesPerRound = 32
	writerRounds      = 16

	// The fields of a hash can have deadlines too. There are two levels of index, as in
	// Redis: each hash orders its fields by deadline, and each table of the store orders its
	// hashes by their earliest deadline. So expiry visits only what has expired.
	roundHashes   = 4   // the hashes that a round visits
	fieldsPerStep = 256 // the fields that one visit or lookup deletes
)

// maintainEvery is the background goroutine.
func (d *DB) maintainEvery(interval time.Duration) {
	defer d.background.Done()
	ticker := time.NewTicker(interval)
	defer ticker.Stop()
	d.maintainOn(ticker.C)
}

// maintainOn runs a cycle at each tick until the DB is closed or dropped. As in Redis, a
// cycle that runs out of time is followed by short, frequent ones until the expired keys
// are few.
func (d *DB) maintainOn(ticks <-chan time.Time) {
	for finished := true; !d.dropped.Load(); {
		var soon <-chan time.Time
		if !finished {
			soon = time.After(fastCycle)
		}
		select {
		case <-ticks:
			finished = d.maintain(slowCycle, tidyBudget)
		case <-soon:
			finished = d.expireCycle(fastCycle)
		case <-d.closing:
			return
		}
	}
}

// Maintain runs one expiry cycle and a millisecond of rehashing, as the background
// goroutine does. With an injected clock it lets a test see expiry, and the retries of
// [Tx.RetryAt], without sleeping. It locks only one shard at a time, and briefly.
//
// If Encoding has a HashSeed, Maintain has no time limit, so that what it does is the
// same on a slow machine as on a fast one.
func (d *DB) Maintain() {
	if d.settings.Load().Encoding.HashSeed != 0 {
		d.maintain(math.MaxInt64, math.MaxInt64)
	} else {
		d.maintain(slowCycle, tidyBudget)
	}
}

func (d *DB) maintain(toExpire, toTidy time.Duration) (finished bool) {
	finished = d.expireCycle(toExpire)
	if d.clock.injected != nil && d.blocked.Load() > 0 {
		d.retryDue(nil)
	}
	start := time.Now()
	d.tidyWhile(func() bool { return time.Since(start) < toTidy })
	return finished
}

// tidyWhile does unfinished rehashing and compaction in short steps, while more returns
// true. The caller must hold no lock.
func (ks *keyspace) tidyWhile(more func() bool) {
	for i := range ks.shards {
		s := &ks.shards[i]
		for worked := true; worked && more(); {
			s.lock()
			worked = s.Tidy()
			s.mu.Unlock()
		}
	}
}

// expireCycle calls expireRound on the tables of each shard until few of the sampled keys
// have expired. It reports whether it finished within its time budget. Like Redis, it
// takes only 16 databases in one cycle, unless it finds expired keys in them.
func (d *DB) expireCycle(budget time.Duration) (finished bool) {
	start, databases := time.Now(), make([]int, 0, 16)
	for range d.shards {
		// Each cycle starts at a later shard and database. Otherwise one that is never
		// finished would starve the rest.
		turn := int(d.nextExpire.Add(1) % (1 << 30))
		i := turn % len(d.shards)
		for busy := true; busy; {
			busy = false
			d.shards[i].lock()
			databases = d.shards[i].Expiring(databases[:0])
			d.shards[i].mu.Unlock()
			for n := range databases {
				for d.expireIn(i, databases[(n+turn/len(d.shards))%len(databases)]) {
					busy = true
					if time.Since(start) >= budget {
						return false
					}
				}
			}
		}
	}
	return true
}

// expireIn locks a shard and calls expireRound.
func (d *DB) expireIn(shard, database int) (again bool) {
	op := d.newOperation()
	defer op.finish()
	s, err := op.lockForAnyKey(shard)
	return err == nil && op.expireRound(s, database, true)
}

// expireOwnShare is a writer's part of expiry, in a shard that it has locked.
func (op *operation) expireOwnShare(s *shard) {
	rounds := writerRounds * (s.newDeadlines / deadlinesPerRound)
	s.newDeadlines = 0
	databases := s.Expiring(make([]int, 0, 17))
	if !slices.Contains(databases, s.lastDeadlineIn) { // among hundreds, a busy one cannot wait its turn
		databases = append(databases, s.lastDeadlineIn)
	}
	for _, database := range databases {
		for rounds > 0 && op.expireRound(s, database, false) {
			rounds--
		}
	}
}

// expireRound removes the expired keys among a sample of those that have deadlines, and
// some expired fields of hashes. It reports whether another round is likely to find more.
// Unless mayWake is set, it skips keys that have waiters.
func (op *operation) expireRound(s *shard, database int, mayWake bool) (again bool) {
	now := op.locks.horizon(op.now)
	samples := s.SampleVolatile(op.samples, database, roundKeys)
	looks, expired := len(samples), 0
	samples = s.Due(samples, database, now, roundHashes)
	for i, e := range samples {
		// A key may have come up twice, and so be gone already.
		if e.Deleted() || i < looks && !e.Record().Expired(now) {
			continue
		}
		switch k := op.db.keyOf(e); {
		case !mayWake && s.awaits(k):
		case i < looks:
			op.discard(k, e, false)
			expired++
		default:
			op.expireFields(k, e, now)
			again = true
		}
	}
	op.doneSampling(samples)
	return again || expired*100 > looks*stalePercent
}

// expireFields deletes some of the expired fields of a hash. It returns the key's entry,
// which is missing if the last field and the key are gone.
func (op *operation) expireFields(k store.Key, e store.Entry, now int64) store.Entry {
	if op.tx.find(k) != nil {
		return e // a hash that has been handed out skips its expired fields
	}
	var v stored.Value
	e.Load(&v)
	if !v.DeleteExpired(now, fieldsPerStep, e.Shared()) {
		op.discard(k, e, false)
		return store.Entry{}
	}
	_ = op.put(k, e, &v, e.Deadline(), e.Record().Usage()) // the record needs no more room
	op.asNobody(func() { op.changed(k) })
	return op.shard(k).Find(k)
}
