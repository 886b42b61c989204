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

// An instant is a reading of a clock. Few callers need it as a Time, which is slow to make.
type instant struct {
	micro    int64 // in Unix microseconds, if the clock is direct
	indirect time.Time
}

// read sets an instant to the current time, and returns that in Unix milliseconds.
func (c *clock) read(i *instant) int64 {
	if c.direct {
		i.micro = wallMicro()
		return i.micro / 1000
	}
	i.indirect = c.now()
	return i.indirect.UnixMilli()
}

func (i *instant) time() time.Time {
	if i.micro != 0 {
		return time.UnixMicro(i.micro)
	}
	return i.indirect
}
