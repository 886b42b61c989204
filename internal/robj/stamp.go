package robj

import (
	"math/rand/v2"
	"time"
)

// A Stamp is the 24 bits that record how a value has been used. The eviction policy
// decides what they mean.
//
// Under LRU they are the Unix time of the last access in seconds, which wraps
// after 194 days. Under LFU they are two fields:
//
//	16 bits                        8 bits
//	+------------------------------+-----------+
//	| minute of the last access    | counter   |
//	+------------------------------+-----------+
//
// The counter is logarithmic: the higher it is, the less likely an access is to
// raise it, so 8 bits can distinguish ten accesses from a million. It also decays
// over time, so that a key that was once popular can still be evicted.
type Stamp uint32

const (
	maxClock   = 1<<24 - 1
	maxMinute  = 1<<16 - 1
	maxCounter = 255

	// NewCounter is the counter of a new key. It is above 0, so that a new key is not
	// the first to be evicted.
	NewCounter = 5
)

// StampOf returns the stamp made of the low 24 bits of its argument.
func StampOf(bits int64) Stamp { return Stamp(bits & maxClock) }

// Bits returns the stamp as a number.
func (s Stamp) Bits() int64 { return int64(s) }

// elapsed returns now - then on a clock that wraps after top. Like Redis, it counts
// one tick too few if the clock has wrapped.
func elapsed(then, now, top int64) int64 {
	now &= top
	if now < then {
		return now + top - then
	}
	return now - then
}

// LRUStamp returns the stamp of a value last used at the given time.
func LRUStamp(at time.Time) Stamp { return StampOf(at.Unix()) }

// Idle returns how long ago an LRU stamp was made, in whole seconds.
func (s Stamp) Idle(now time.Time) time.Duration {
	return time.Duration(elapsed(s.Bits(), now.Unix(), maxClock)) * time.Second
}

// LFUStamp returns the stamp of a value whose counter was set at the given time.
func LFUStamp(at time.Time, counter uint8) Stamp { return StampOf(at.Unix()/60<<8 | int64(counter)) }

// LFU holds the two settings of the counter.
type LFU struct {
	LogFactor    int // lfu-log-factor: the larger, the slower the counter climbs
	DecayMinutes int // lfu-decay-time: idle minutes for each decrement; 0 means no decay
}

// Counter returns the counter of an LFU stamp, after applying its decay.
func (l LFU) Counter(s Stamp, now time.Time) uint8 {
	counter := s.Bits() & maxCounter
	if l.DecayMinutes > 0 {
		counter -= elapsed(s.Bits()>>8, now.Unix()/60, maxMinute) / int64(l.DecayMinutes)
	}
	return uint8(max(counter, 0))
}

// Touch returns an LFU stamp after one more access.
func (l LFU) Touch(s Stamp, now time.Time, r *rand.Rand) Stamp {
	counter := l.Counter(s, now)
	odds := float64(max(int(counter)-NewCounter, 0)) * float64(l.LogFactor)
	if counter < maxCounter && r.Float64()*(odds+1) < 1 {
		counter++
	}
	return LFUStamp(now, counter)
}
