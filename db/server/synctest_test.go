//go:build go1.25

package server_test

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/redisds/redisds/db/server"
)

// A synctest bubble fails if a goroutine outlives it, or waits on something outside it.
func TestInABubble(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c, start := newRig(t, server.Options{}).connect(), time.Now()
		c.play(`
			SET k v EX 20 -> +OK
			BLPOP q 30 -> *-1
			GET k -> $-1`)
		if waited := time.Since(start); waited != 30*time.Second {
			t.Errorf("BLPOP took %v", waited)
		}
	})
}

func TestAFailedSaveIsTriedAgainSoon(t *testing.T) {
	file, repair := unsavable(t)
	synctest.Test(t, func(t *testing.T) {
		c := newRig(t, server.Options{File: file, SaveInterval: 30 * time.Second, ErrorLog: quiet}).connect()
		c.play("SET k 1 -> +OK")
		time.Sleep(41 * time.Second)
		c.play("SET k 2 -> -MISCONF...")
		repair()
		time.Sleep(5 * time.Second)
		c.play("SET k 2 -> +OK")
		expectInFile(t, file, "GET k -> 1")
	})
}

func TestFewRefusedClientsAreKeptWaiting(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig(t, server.Options{MaxClients: 1})
		r.connect()
		var refused []*client
		for range 200 {
			refused = append(refused, r.connect())
		}
		synctest.Wait()
		open := 0
		for _, c := range refused {
			if _, err := c.in.ReadByte(); err == nil {
				open++
			}
		}
		if open != 128 {
			t.Errorf("%d refused connections are open", open)
		}
	})
}
