package db

import "time"

// A clock reads the user's clock if there is one, and otherwise the system's.
type clock struct {
	injected func() time.Time
	direct   bool // wallMilli tells the same time as time.Now
}

func newClock(injected func() time.Time) clock {
	// Under package testing/synctest, time.Now is simulated and the system's clock is not.
	apart := time.Since(time.UnixMilli(wallMilli())).Abs()
	return clock{injected, injected == nil && apart < time.Minute}
}

func (c *clock) now() time.Time {
	if c.injected != nil {
		return c.injected()
	}
	return time.Now()
}

func (c *clock) unixMilli() int64 {
	if c.direct {
		return wallMilli()
	}
	return c.now().UnixMilli()
}
