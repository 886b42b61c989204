package db

import (
	"time"

	"github.com/redisds/redisds/db/internal/store"
	"github.com/redisds/redisds/internal/robj"
)

// Each key has 32 bits, called its usage, that record how it has been accessed:
//
//	stamp:24  tick:8
//
// The stamp is Redis's: the second of the last use, or an LFU counter. A program
// can replace a whole cache many times in one second, so the stamp alone often
// cannot tell which of two keys was used last.
//
// Under LRU the tick breaks such ties. It comes from a clock that counts new keys
// instead of time. A turnover is the period in which as many keys are added as the
// keyspace holds. The clock advances ticksPerTurnover times in each. Eight bits last
// for four turnovers, and by then an unused key has been evicted.
const ticksPerTurnover = 64

// countNewKey advances the tick with a small probability, so that shards need no shared
// count of new keys.
func (uc usageClock) countNewKey(s *shard, volatile bool) {
	policy := uc.settings.Policy
	if policy.LFU() || policy.volatile() && !volatile {
		return
	}
	keys := uint64(s.Total(policy.volatile())) * uint64(len(uc.db.shards))
	if uint64(s.Random32())*keys>>32 < ticksPerTurnover {
		uc.db.tick.Add(1)
	}
}

// Usage is what eviction knows of a key. Under an LFU policy only Frequency
// means anything, and under the others only Idle.
type Usage struct {
	Idle      time.Duration // in whole seconds: OBJECT IDLETIME
	Frequency uint8         // the logarithmic counter: OBJECT FREQ
}

// A usageClock reads and writes the usage of keys at one instant.
type usageClock struct {
	db       *keyspace
	settings *settings
	now      int64 // in Unix milliseconds
	noTouch  bool  // a use leaves the usage as it is
}

func (op *operation) usageClock() usageClock {
	return usageClock{op.db.keyspace, op.settings, op.now, op.tx.noTouch}
}

func (ks *keyspace) usageClock() usageClock {
	return usageClock{db: ks, settings: ks.settings.Load(), now: ks.clock.unixMilli()}
}

func stampOf(usage uint32) robj.Stamp { return robj.StampOf(int64(usage >> 8)) }

func usageOf(s robj.Stamp) uint32 { return uint32(s.Bits()) << 8 }

func (uc usageClock) tick() uint32 { return uc.db.tick.Load() & 0xff }

// second returns the Unix time in seconds, rounded down.
func (uc usageClock) second() int64 {
	if uc.now < 0 {
		return (uc.now - 999) / 1000
	}
	return uc.now / 1000
}

// lruNow returns the usage of a key that is used right now. It is a faster form of
// encode.
func (uc usageClock) lruNow() uint32 { return uint32(uc.second())<<8 | uc.tick() }

// maxAhead is the most seconds by which a stamp can be later than a clock.
const maxAhead = 60

// timeFor returns the time to compare a stamp with. Another goroutine may have made the
// stamp after this one read the clock. Such a stamp must count as new, and not as so
// old that its bits have wrapped around.
func (uc usageClock) timeFor(s robj.Stamp) time.Time {
	now := time.UnixMilli(uc.now)
	if uc.settings.Policy.LFU() {
		if next := now.Add(time.Minute); robj.LFUStamp(next, uint8(s)) == s {
			return next
		}
	} else if ahead := (s.Bits() - now.Unix()) & (1<<24 - 1); ahead <= maxAhead {
		return time.Unix(now.Unix()+ahead, 0)
	}
	return now
}

// first returns the usage of a new key.
func (uc usageClock) first() uint32 {
	if uc.settings.Policy.LFU() {
		return uc.encode(Usage{Frequency: robj.NewCounter})
	}
	return uc.lruNow()
}

// afterUse returns the usage of a key after one more use.
func (uc usageClock) afterUse(r store.Record) uint32 {
	if uc.noTouch {
		return r.Usage()
	}
	if !uc.settings.Policy.LFU() {
		return uc.lruNow()
	}
	s := stampOf(r.Usage())
	return usageOf(uc.settings.lfu().Touch(s, uc.timeFor(s), uc.db.rand))
}

// afterWrite is like afterUse, but the key may be new.
func (uc usageClock) afterWrite(old store.Entry) uint32 {
	if old.Found() {
		return uc.afterUse(old.Record())
	}
	return uc.first()
}

func (uc usageClock) touch(r store.Record) { r.SetUsage(uc.afterUse(r)) }

func (uc usageClock) decode(usage uint32) Usage {
	s := stampOf(usage)
	if uc.settings.Policy.LFU() {
		return Usage{Frequency: uc.settings.lfu().Counter(s, uc.timeFor(s))}
	}
	return Usage{Idle: s.Idle(uc.timeFor(s))}
}

func (uc usageClock) encode(u Usage) uint32 {
	now := time.UnixMilli(uc.now)
	if uc.settings.Policy.LFU() {
		return usageOf(robj.LFUStamp(now, u.Frequency))
	}
	return usageOf(robj.LRUStamp(now.Add(-u.Idle))) | uc.tick()
}

// priority is lower for a key that the policy should evict sooner. It does not depend
// on when it is computed, so keys that were sampled at different times compare fairly.
func (uc usageClock) priority(r store.Record) int64 {
	switch policy := uc.settings.Policy; {
	case policy == VolatileTTL:
		return r.Deadline()
	case policy.LFU():
		return int64(uc.decode(r.Usage()).Frequency)
	case policy.random():
		return int64(uc.db.rand.Uint32())
	}
	usage, latest, tick := r.Usage(), uc.second()+maxAhead, uc.db.tick.Load()
	lastSecond := latest - (latest-int64(usage>>8))&(1<<24-1)
	lastTick := int64(tick - uint32(uint8(tick)-uint8(usage)))
	return lastSecond<<24 | lastTick&(1<<24-1)
}

// Usage returns a key's usage, and whether there is such a key. It does not count as a
// use of the key.
func (tx *Tx) Usage(key string) (Usage, bool) {
	if _, e := tx.active().read(key); e.Found() {
		return tx.t.op.usageClock().decode(e.Record().Usage()), true
	}
	return Usage{}, false
}

// CountUses sets whether the Tx's later reads and writes count as uses of their keys for
// eviction. By default they do. Turn it off, like CLIENT NO-TOUCH, for a job that visits
// every key.
func (tx *Tx) CountUses(on bool) { tx.active().noTouch = !on }

// SetUsage sets a key's usage, as RESTORE can, and reports whether there is such
// a key.
func (tx *Tx) SetUsage(key string, u Usage) bool {
	_, e := tx.active().lookup(key)
	if e.Found() {
		e.Record().SetUsage(tx.t.op.usageClock().encode(u))
	}
	return e.Found()
}
