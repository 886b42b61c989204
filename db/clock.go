package db

import "time"

// A clock reads the user's clock if there is one, and otherwise the system's.
type clock struct {
	injected func() time.Time
	direct   bool // wallMicro tells the same time as time.Now
}

func newClock(injected func() time.Time) clock {
	// Under package testing/synctest, time.Now is simulated and the system's clock is not.
	apart := time.Since(time.UnixMicro(wallMicro())).Abs()
	return clock{injected, injected == nil && apart < time.Minute}
}

func (c *clock) now() time.Time {
	switch {
	case c.direct:
		return time.UnixMicro(wallMicro())
	case c.injected != nil:
		return c.injected()
	}
	return time.Now()
}

func (c *clock) unixMilli() int64 {
	if c.direct {
		return wallMicro() / 1000
	}
	return c.now().UnixMilli()
}
