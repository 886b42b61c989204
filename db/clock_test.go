package db

import (
	"testing"
	"time"
)

func TestQuickClockKeepsTime(t *testing.T) {
	var c quickClock
	for range 100 {
		before := time.Now()
		if got, after := c.now(), time.Now(); got.Before(before) || got.After(after) {
			t.Fatalf("%v is not between %v and %v", got, before, after)
		}
	}
	stale := time.Now().Add(-clockRefresh)
	c.recent.Store(&stale)
	c.now()
	equal(t, "a stale reading is kept", c.recent.Load() == &stale, false)
}
