package conformance

import (
	"context"
	"fmt"
	"net"
	"runtime"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"
	"github.com/redis/rueidis"

	"github.com/redisds/redisds/db/server"
	"github.com/redisds/redisds/internal/testkit/oracle"
)

// newsroom is a program that uses the pub/sub of go-redis. It returns a line for each result.
func newsroom(ctx context.Context, c *redis.Client) (lines []string) {
	note := func(results ...any) { lines = append(lines, fmt.Sprint(results...)) }
	sub := c.Subscribe(ctx, "news")
	defer sub.Close()
	receive := func(n int) {
		for range n {
			note(sub.ReceiveTimeout(ctx, time.Minute))
		}
	}
	note(sub.PSubscribe(ctx, "__key*"), sub.SSubscribe(ctx, "local"), sub.Ping(ctx, "hello"))
	receive(4)
	note(c.Publish(ctx, "news", "a"), c.SPublish(ctx, "local", "b"), c.PubSubNumSub(ctx, "news"), c.PubSubShardChannels(ctx, "*"), c.PubSubNumPat(ctx))
	note(c.ConfigSet(ctx, "notify-keyspace-events", "KEx"), c.Set(ctx, "session", "v", time.Millisecond))
	receive(4)

	// The client subscribes again by itself after it has lost its connection.
	note(sub.SUnsubscribe(ctx), sub.PUnsubscribe(ctx))
	receive(2)
	note(c.ClientKillByFilter(ctx, "TYPE", "pubsub"))
	messages := sub.ChannelWithSubscriptions()
	note(<-messages)
	note(c.Publish(ctx, "news", "c"), <-messages)
	return lines
}

func TestGoRedisPubSub(t *testing.T) {
	for _, protocol := range []int{2, 3} {
		run := func(socket string) []string {
			c := redis.NewClient(&redis.Options{Network: "unix", Addr: socket, Protocol: protocol, ReadTimeout: time.Minute})
			defer c.Close()
			return newsroom(t.Context(), c)
		}
		_, socket := serve(t, nil, server.Options{})
		want := run(oracle.Start(t, "redis-7.2").Socket)
		for i, got := range run(socket) {
			if got != want[i] {
				t.Errorf("RESP%d:\n got %s\nwant %s", protocol, got, want[i])
			}
		}
	}
}

func TestRueidisCache(t *testing.T) {
	for name, tracking := range map[string][]string{"default": nil, "broadcast": {"PREFIX", "k", "BCAST"}} {
		t.Run(name, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
			defer cancel()
			s, _ := serve(t, nil, server.Options{})
			l, err := net.Listen("tcp", "127.0.0.1:0")
			if err != nil {
				t.Fatal(err)
			}
			go s.Serve(l)
			c, err := rueidis.NewClient(rueidis.ClientOption{InitAddress: []string{l.Addr().String()}, ClientTrackingOptions: tracking})
			if err != nil {
				t.Fatal(err)
			}
			defer c.Close()
			writer := redis.NewClient(&redis.Options{Dialer: s.Dial})
			defer writer.Close()

			// await returns once the cache has the value. A stale one would stay for an hour.
			await := func(want string) {
				for {
					result := c.DoCache(ctx, c.B().Get().Key("k").Cache(), time.Hour)
					got, _ := result.ToString()
					if got == want && result.IsCacheHit() {
						return
					}
					if ctx.Err() != nil {
						t.Errorf("the cache has %q, want %q", got, want)
						return
					}
					runtime.Gosched()
				}
			}
			await("")
			for round := range 20 {
				var reader sync.WaitGroup
				last := 20*round + 20
				reader.Add(1)
				go func() { defer reader.Done(); await(strconv.Itoa(last)) }()
				for range 20 {
					writer.Incr(ctx, "k")
				}
				reader.Wait()
			}
			writer.FlushAll(ctx)
			await("")
		})
	}
}
