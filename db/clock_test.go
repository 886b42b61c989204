package db

import (
	"reflect"
	"testing"
	"time"
)

// A clock that remembered an earlier reading would be behind after the machine has slept.
func TestClockReadsTheWallClockEachTime(t *testing.T) {
	c := newClock(nil)
	fresh := c
	for range 1000 {
		before := time.Now().UnixMilli()
		if got := c.unixMilli(); got < before || got > time.Now().UnixMilli() {
			t.Fatalf("%d ms is not just after %d", got, before)
		}
	}
	equal(t, "the clock has no memory", reflect.DeepEqual(c, fresh), true)
}
