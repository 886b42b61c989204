package db

import "slices"

// Stats are the figures of INFO.
//
// Each key that is passed to [DB.Get], [DB.GetMany], [DB.GetOrLoad] and their like counts as a hit
// or a miss. So does each time that a function of [DB.View] asks for a key's value,
// deadline or usage, or whether it exists.
type Stats struct {
	Memory       int64 // as MaxMemory counts it
	PeakMemory   int64 // the most Memory so far; it can miss a rise of up to 512 KiB between calls of Stats
	Hits, Misses int64
	Expired      int64
	Evicted      int64
	Refused      int64           // writes that failed with ErrOutOfMemory
	Loads        int64           // calls of the function of GetOrLoad or GetOrRefresh
	FailedLoads  int64           // those that returned an error or panicked
	Blocked      int             // calls of Wait that are waiting
	Databases    []DatabaseStats // the databases that have keys, sorted by number
}

// DatabaseStats count the keys of one database.
type DatabaseStats struct {
	Index    int
	Keys     int
	Volatile int // keys with a deadline
}

// Stats returns the current figures without taking any lock, in O(databases). While
// other goroutines write, the figures may come from slightly different instants.
func (d *DB) Stats() Stats {
	stats := Stats{
		Memory: d.memoryUsage(), Refused: d.refused.Load(),
		Loads: d.loads.Load(), FailedLoads: d.failedLoads.Load(), Blocked: int(d.blocked.Load()),
	}
	stats.PeakMemory = d.notePeak(stats.Memory)
	places := map[int]int{} // in stats.Databases
	for i := range d.shards {
		s := &d.shards[i]
		stats.Hits += s.hits.Load()
		stats.Misses += s.misses.Load()
		stats.Expired += s.expired.Load()
		stats.Evicted += s.evicted.Load()
		for count := range s.Counts {
			at, found := places[count.Database]
			if !found {
				at, places[count.Database] = len(places), len(places)
				stats.Databases = append(stats.Databases, DatabaseStats{Index: count.Database})
			}
			stats.Databases[at].Keys += count.Keys
			stats.Databases[at].Volatile += count.Volatile
		}
	}
	slices.SortFunc(stats.Databases, func(a, b DatabaseStats) int { return a.Index - b.Index })
	return stats
}

// Stats returns the figures as the Tx sees them, in O(databases).
func (tx *Tx) Stats() Stats {
	d, memory := tx.active().lockAll().db, int64(0)
	for i := range d.shards {
		d.shards[i].Publish()
		memory += d.shards[i].MemoryUsage()
	}
	stats := d.Stats()
	stats.Memory, stats.PeakMemory = memory, d.notePeak(memory)
	return stats
}

// ResetStats sets the counts of events in [Stats] to zero, like CONFIG RESETSTAT. It leaves
// PeakMemory, as Redis does.
func (tx *Tx) ResetStats() {
	d := tx.active().lockAll().db
	for i := range d.shards {
		s := &d.shards[i]
		s.hits.Store(0)
		s.misses.Store(0)
		s.expired.Store(0)
		s.evicted.Store(0)
	}
	d.refused.Store(0)
	d.loads.Store(0)
	d.failedLoads.Store(0)
}

// Changes returns how often a key has been written or deleted since the DB was made, other
// than by expiry or eviction. Compare two results to learn whether there is anything to save.
func (tx *Tx) Changes() (n int64) {
	d := tx.active().lockAll().db
	for i := range d.shards {
		n += d.shards[i].changes
	}
	return n
}

func (s *shard) countLookup(found bool) {
	if found {
		s.hits.Add(1)
	} else {
		s.misses.Add(1)
	}
}
