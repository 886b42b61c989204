package servertest

import (
	"sync"
	"time"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/object"
)

// A clock is another clock plus an offset.
type clock struct {
	mu     sync.RWMutex
	base   func() time.Time
	offset time.Duration
}

func (c *clock) init(o db.Options) {
	switch {
	case o.Now != nil:
		c.base = o.Now
	case o.Encoding != nil && o.Encoding.Now != nil:
		c.base = o.Encoding.Now
	default:
		c.base = time.Now
	}
}

func (c *clock) now() time.Time {
	c.mu.RLock()
	defer c.mu.RUnlock()
	return c.base().Add(c.offset)
}

func (c *clock) add(d time.Duration) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.offset += d
}

func (c *clock) stopAt(t time.Time) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.base, c.offset = func() time.Time { return t }, 0
}

// Now returns the server's time, which deadlines, TIME and the IDs of streams follow. It runs
// with the real time until [Server.SetTime] is called. The timeouts of blocking commands always
// follow package time.
func (s *Server) Now() time.Time { return s.clock.now() }

// Advance moves the clock by d. Every key whose time to live was d or less has expired when it
// returns. It takes O(n) for n keys.
func (s *Server) Advance(d time.Duration) {
	s.clock.add(d)
	s.expire()
}

// SetTime stops the clock at t, and expires keys as [Server.Advance] does. From then on only
// those two methods move the clock, so a test can compare times to live exactly.
func (s *Server) SetTime(t time.Time) {
	s.clock.stopAt(t)
	s.expire()
}

// expire removes the keys whose deadlines have come. Redis keeps a key during the millisecond of
// its deadline, so a test that advances by exactly the time to live would pass only by chance.
// Therefore the clock is a millisecond ahead meanwhile.
func (s *Server) expire() {
	s.clock.add(time.Millisecond)
	defer s.clock.add(-time.Millisecond)
	_ = s.db.ForceUpdate(func(tx *db.Tx) error { // a closed DB has no keys
		for _, database := range tx.Stats().Databases {
			_ = tx.Select(database.Index) // it exists
			for cursor, done := uint64(0), false; !done; done = cursor == 0 {
				_, cursor = tx.Scan(cursor, object.ScanOptions{Count: 1000}) // it removes what has expired
			}
		}
		return nil
	})
	s.db.Maintain() // for the fields of hashes, and for waiters
}
