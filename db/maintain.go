package db

import (
	"sync"
	"time"
	"weak"

	"github.com/redisds/redisds/db/internal/store"
)

const (
	roundKeys    = 20 // the keys that one round of a cycle samples
	stalePercent = 10 // the share of expired keys that is tolerated

	// These time limits use the real clock, even if another one is injected.
	slowCycle  = 25 * time.Millisecond
	fastCycle  = time.Millisecond
	tidyBudget = time.Millisecond
)

// maintainEvery is the background goroutine. It holds the DB only while it works, so
// that a DB that is dropped without Close can be collected.
func maintainEvery(db weak.Pointer[DB], interval time.Duration, closing <-chan struct{}, running *sync.WaitGroup) {
	defer running.Done()
	ticker := time.NewTicker(interval)
	defer ticker.Stop()
	maintainOn(db, ticker.C, closing)
}

// maintainOn runs a cycle at each tick until the DB is gone. As in Redis, a cycle that
// runs out of time is followed by short, frequent ones until the expired keys are few.
func maintainOn(db weak.Pointer[DB], ticks <-chan time.Time, closing <-chan struct{}) {
	for finished := true; ; {
		var soon <-chan time.Time
		if !finished {
			soon = time.After(fastCycle)
		}
		cycle := (*DB).maintain
		select {
		case <-ticks:
		case <-soon:
			cycle = func(d *DB) bool { return d.expireCycle(fastCycle) }
		case <-closing:
			return
		}
		d := db.Value()
		if d == nil {
			return
		}
		finished = cycle(d)
	}
}

// Maintain runs one expiry cycle and a millisecond of rehashing, as the background
// goroutine does. With an injected clock it lets a test see expiry, and the retries of
// [Tx.RetryAt], without sleeping. It locks only one shard at a time, and briefly.
func (d *DB) Maintain() { d.maintain() }

func (d *DB) maintain() (finished bool) {
	finished = d.expireCycle(slowCycle)
	if d.clock.injected != nil && d.blocked.Load() > 0 {
		d.retryDue(nil)
	}
	op, start := d.newOperation(), time.Now()
	defer op.release()
	op.tidyWhile(func() bool { return time.Since(start) < tidyBudget })
	return finished
}

// tidyWhile does unfinished rehashing and compaction in short steps, while more returns
// true. The operation must hold no lock.
func (op *operation) tidyWhile(more func() bool) {
	for i := range op.db.shards {
		for worked := true; worked && more(); {
			worked = op.lockShard(i).Tidy()
			op.unlock()
		}
	}
}

// expireCycle calls expireRound on each table until few of the sampled keys have
// expired. It reports whether it finished all the tables within its time budget.
func (d *DB) expireCycle(budget time.Duration) (finished bool) {
	type table struct{ shard, database int }
	var tables []table
	for i := range d.shards {
		for count := range d.shards[i].Counts {
			tables = append(tables, table{i, count.Database})
		}
	}
	// Each cycle starts at a later table. Otherwise a table that is never finished would
	// starve the rest.
	start := time.Now()
	for range tables {
		t := tables[d.nextExpire.Add(1)%uint64(len(tables))]
		for again := true; again; {
			again = d.expireRound(t.shard, t.database)
			if time.Since(start) >= budget {
				return false
			}
		}
	}
	return true
}

// expireRound removes the expired keys among a sample of those that have deadlines,
// and some expired fields of hashes. It reports whether another round is likely to find more.
func (d *DB) expireRound(shard, database int) (again bool) {
	op := d.newOperation()
	defer op.finish()
	s, err := op.lockForAnyKey(shard)
	if err != nil {
		return false
	}
	looks, expired := 0, make([]string, 0, roundKeys)
	s.SampleVolatile(database, roundKeys, func(r store.Record) {
		looks++
		if r.Expired(op.now) {
			expired = append(expired, r.Key())
		}
	})
	for _, key := range expired {
		op.lookup(d.key(database, key))
	}
	hadDueFields := op.expireDueHashes(s, database)
	return hadDueFields || len(expired)*100 > looks*stalePercent
}
