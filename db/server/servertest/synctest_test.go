//go:build go1.25

package servertest_test

import (
	"testing"
	"testing/synctest"
	"time"
)

func TestInABubble(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := inMemory(t)
		connect(t, s).expect("SET k v EX 100", "+OK")
		time.Sleep(30 * time.Second)
		s.Advance(30 * time.Second)
		s.Restart()
		connect(t, s).expect("PTTL k", ":40000")
	})
}
