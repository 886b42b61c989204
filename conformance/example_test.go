package conformance

import (
	"context"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/redisds/redisds/db/server/servertest"
)

// allow is the code under test. It allows each user two requests a minute.
func allow(ctx context.Context, client *redis.Client, user string) (bool, error) {
	pipe := client.TxPipeline()
	count := pipe.Incr(ctx, user)
	pipe.ExpireNX(ctx, user, time.Minute)
	_, err := pipe.Exec(ctx)
	return err == nil && count.Val() <= 2, err
}

// A rate limiter that uses go-redis is tested with no Redis, no port and no sleep.
func TestARateLimiter(t *testing.T) {
	s := servertest.Start(t, servertest.Options{InMemory: true})
	client := redis.NewClient(&redis.Options{Dialer: s.Dial})
	defer client.Close()

	for i, want := range []bool{true, true, false} {
		if got, err := allow(t.Context(), client, "ada"); got != want || err != nil {
			t.Errorf("request %d gave %t, %v", i, got, err)
		}
	}

	s.Advance(time.Minute)
	if got, err := allow(t.Context(), client, "ada"); !got {
		t.Errorf("a minute later, the request was refused: %v", err)
	}

	s.SetError("ERR out of order")
	if _, err := allow(t.Context(), client, "bob"); err == nil {
		t.Error("the server's error was lost")
	}
}
