package conformance

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/bsm/redislock"
	"github.com/go-redis/redis_rate/v10"
	"github.com/go-redsync/redsync/v4"
	"github.com/go-redsync/redsync/v4/redis/goredis/v9"
	"github.com/hibiken/asynq"
	"github.com/redis/go-redis/v9"

	"github.com/redisds/redisds/db/server/servertest"
)

// These tests run public libraries that are built on scripts, as their users would.

func startForLibrary(t *testing.T, o servertest.Options) (*servertest.Server, *redis.Client) {
	s := servertest.Start(t, o)
	client := redis.NewClient(&redis.Options{Addr: s.Addr()})
	t.Cleanup(func() { client.Close() })
	return s, client
}

func TestRedsync(t *testing.T) {
	s, client := startForLibrary(t, servertest.Options{})
	locks := redsync.New(goredis.NewPool(client))
	first, second := locks.NewMutex("m", redsync.WithExpiry(time.Minute)), locks.NewMutex("m")
	if err := first.Lock(); err != nil {
		t.Fatal(err)
	}
	if err := second.TryLock(); err == nil {
		t.Error("the lock was taken twice")
	}
	if ok, err := first.Extend(); !ok {
		t.Errorf("Extend: %v", err)
	}
	s.Advance(2 * time.Minute)
	if err := second.TryLock(); err != nil {
		t.Errorf("the lock did not expire: %v", err)
	}
	if ok, _ := first.Unlock(); ok {
		t.Error("a former holder released the lock")
	}
	if ok, err := second.Unlock(); !ok {
		t.Errorf("Unlock: %v", err)
	}
}

func TestRedislock(t *testing.T) {
	_, client := startForLibrary(t, servertest.Options{})
	ctx := t.Context()
	options := &redislock.Options{RetryStrategy: redislock.LinearBackoff(time.Millisecond)}
	var group sync.WaitGroup
	for range 8 {
		group.Add(1)
		go func() {
			defer group.Done()
			lock, err := redislock.Obtain(ctx, client, "m", time.Minute, options)
			if err != nil {
				t.Error(err)
				return
			}
			count, _ := client.Get(ctx, "count").Int()
			refreshed := lock.Refresh(ctx, time.Hour, nil)
			left, err := lock.TTL(ctx)
			client.Set(ctx, "count", count+1, 0)
			if err := errors.Join(refreshed, err, lock.Release(ctx)); err != nil || left <= time.Minute {
				t.Errorf("%v, with %v left", err, left)
			}
			if err := lock.Release(ctx); !errors.Is(err, redislock.ErrLockNotHeld) {
				t.Errorf("a second Release gave %v", err)
			}
		}()
	}
	group.Wait()
	if got := client.Get(ctx, "count").Val(); got != "8" {
		t.Errorf("8 holders counted to %s", got)
	}
}

func TestRedisRate(t *testing.T) {
	s, client := startForLibrary(t, servertest.Options{})
	limiter, limit := redis_rate.NewLimiter(client), redis_rate.PerHour(4)
	check := func(r *redis_rate.Result, err error) string {
		if err != nil {
			t.Fatal(err)
		}
		return fmt.Sprint(r.Allowed, r.RetryAfter.Round(time.Minute), r.ResetAfter.Round(time.Minute))
	}
	got := []string{check(limiter.AllowN(t.Context(), "ada", limit, 3)), check(limiter.AllowN(t.Context(), "ada", limit, 2))}
	s.Advance(2 * time.Hour)
	got = append(got, check(limiter.AllowAtMost(t.Context(), "ada", limit, 9)))
	if want := []string{"3 0s 45m0s", "0 15m0s 45m0s", "4 0s 1h0m0s"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAsynq(t *testing.T) {
	t.Parallel() // it waits for asynq, which counts in whole seconds
	_, client := startForLibrary(t, servertest.Options{})
	queue, inspector := asynq.NewClientFromRedisClient(client), asynq.NewInspectorFromRedisClient(client)
	enqueue := func(kind string, options ...asynq.Option) {
		if _, err := queue.Enqueue(asynq.NewTask(kind, nil), append(options, asynq.TaskID(kind), asynq.Retention(time.Hour))...); err != nil {
			t.Fatal(err)
		}
	}
	enqueue("plain", asynq.Unique(time.Hour))
	enqueue("flaky", asynq.MaxRetry(5))
	enqueue("hopeless", asynq.MaxRetry(1))
	enqueue("soon", asynq.ProcessIn(time.Second))
	enqueue("later", asynq.ProcessIn(time.Hour))
	enqueue("endless", asynq.MaxRetry(0))
	if _, err := queue.Enqueue(asynq.NewTask("plain", nil), asynq.Unique(time.Hour)); !errors.Is(err, asynq.ErrDuplicateTask) {
		t.Errorf("a duplicate gave %v", err)
	}

	workers := asynq.NewServerFromRedisClient(client, asynq.Config{
		Concurrency: 4, LogLevel: asynq.ErrorLevel, TaskCheckInterval: 10 * time.Millisecond, DelayedTaskCheckInterval: 10 * time.Millisecond,
		RetryDelayFunc: func(int, error, *asynq.Task) time.Duration { return 0 },
	})
	err := workers.Start(asynq.HandlerFunc(func(ctx context.Context, task *asynq.Task) error {
		retries, _ := asynq.GetRetryCount(ctx)
		switch kind := task.Type(); {
		case kind == "endless":
			<-ctx.Done()
			return ctx.Err()
		case kind == "hopeless", kind == "flaky" && retries < 2:
			return errors.New("failed")
		}
		return nil
	}))
	if err != nil {
		t.Fatal(err)
	}
	defer workers.Shutdown()

	for kind, want := range map[string]string{
		"plain": "completed 0", "flaky": "completed 2", "hopeless": "archived 1", "soon": "completed 0", "later": "scheduled 0", "endless": "archived 0",
	} {
		pollUntil(t, func() bool {
			cancelled := inspector.CancelProcessing("endless") // by pub/sub
			info, err := inspector.GetTaskInfo("default", kind)
			if err := errors.Join(cancelled, err); err != nil {
				t.Fatal(err)
			}
			return fmt.Sprint(info.State, " ", info.Retried) == want
		})
	}
	if share := client.InfoMap(t.Context(), "memory").Item("Memory", "used_memory_peak_perc"); !strings.HasSuffix(share, "%") {
		t.Errorf("the share of the peak, which asynq's tool shows, is %q", share)
	}
	info, err := inspector.GetQueueInfo("default")
	if err != nil || info.Completed != 3 || info.Archived != 2 || info.Scheduled != 1 || info.MemoryUsage == 0 {
		t.Errorf("the queue is %+v, %v", info, err)
	}
}
