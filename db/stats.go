package db

import (
	"cmp"
	"slices"
	"time"

	"github.com/redisds/redisds/internal/robj"
)

// Stats are the figures of INFO.
//
// A hit or a miss is a call of [DB.Get], or asking in [DB.View] for a key's
// value, deadline or usage, or whether it exists.
type Stats struct {
	Memory       int64 // as MaxMemory counts it
	Hits, Misses int64
	Expired      int64
	Evicted      int64
	Blocked      int             // calls of Wait that are waiting
	Databases    []DatabaseStats // those with keys, by number
}

// DatabaseStats count the keys of one database.
type DatabaseStats struct {
	Index    int
	Keys     int
	Volatile int // keys with a deadline
}

// Stats returns the present figures, as a copy, in O(databases).
func (tx *Tx) Stats() Stats {
	d := tx.settled().owner
	stats := d.stats
	stats.Memory = d.memoryUsage()
	stats.Hits, stats.Misses = d.hits.Load(), d.misses.Load()
	for _, b := range d.inUse {
		if b.keys.Len() > 0 {
			stats.Databases = append(stats.Databases, DatabaseStats{b.index, b.keys.Len(), b.expires.Len()})
		}
	}
	slices.SortFunc(stats.Databases, func(a, b DatabaseStats) int { return cmp.Compare(a.Index, b.Index) })
	return stats
}

func (d *DB) countLookup(found bool) {
	if found {
		d.hits.Add(1)
	} else {
		d.misses.Add(1)
	}
}

// Usage is what eviction knows of a key. Under an LFU policy only Frequency
// means anything, and under the others only Idle.
type Usage struct {
	Idle      time.Duration // in whole seconds: OBJECT IDLETIME
	Frequency uint8         // the logarithmic counter: OBJECT FREQ
}

// Usage returns a key's usage, if there is such a key, without adding to it.
func (tx *Tx) Usage(key string) (Usage, bool) {
	if s := tx.read(key); s.Valid() {
		return tx.db().usageOf(s.Value().used()), true
	}
	return Usage{}, false
}

// SetUsage sets a key's usage, as RESTORE can, and reports whether there is such
// a key.
func (tx *Tx) SetUsage(key string, u Usage) bool {
	s := tx.lookup(key)
	if s.Valid() {
		s.setStamp(tx.db().stampOf(u))
	}
	return s.Valid()
}

func (d *DB) usageOf(stamp robj.Stamp) Usage {
	if d.opt.Policy.LFU() {
		return Usage{Frequency: d.opt.lfu().Counter(stamp, d.now)}
	}
	return Usage{Idle: stamp.Idle(d.now)}
}

func (d *DB) stampOf(u Usage) robj.Stamp {
	if d.opt.Policy.LFU() {
		return robj.LFUStamp(d.now, u.Frequency)
	}
	return robj.LRUStamp(d.now.Add(-u.Idle))
}

// MemoryUsage returns the bytes that a key and its value take, if there is such
// a key: MEMORY USAGE.
func (tx *Tx) MemoryUsage(key string) (int, bool) {
	if s := tx.lookup(key); s.Valid() {
		return tx.current.bytesOf(&s), true
	}
	return 0, false
}
