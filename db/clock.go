package db

import (
	"sync/atomic"
	"time"
)

// A quickClock is time.Now at half the price, which saves a sixth of a Get.
//
// time.Now reads two clocks, the wall's and a monotonic one. This reads only the
// second, and adds what has passed to a recent reading of both. It is late by at
// most clockRefresh to notice that the wall clock was set.
type quickClock struct{ recent atomic.Pointer[time.Time] }

const clockRefresh = 10 * time.Millisecond

func (c *quickClock) now() time.Time {
	if recent := c.recent.Load(); recent != nil {
		if passed := time.Since(*recent); passed < clockRefresh {
			return recent.Add(passed)
		}
	}
	now := time.Now()
	c.recent.Store(&now)
	return now
}
