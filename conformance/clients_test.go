package conformance

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"
	"github.com/redis/rueidis"

	"github.com/redisds/redisds/db/server"
	"github.com/redisds/redisds/internal/testkit/oracle"
)

// shop is a program that uses only go-redis. It returns a line for each result.
func shop(ctx context.Context, c redis.UniversalClient) (lines []string) {
	note := func(cmds ...redis.Cmder) {
		for _, cmd := range cmds {
			lines = append(lines, cmd.String())
		}
	}
	note(c.Set(ctx, "session:ada", "token", time.Hour), c.Get(ctx, "session:ada"), c.Get(ctx, "session:bob"),
		c.HSet(ctx, "item:1", "name", "pen", "price", 3), c.HGetAll(ctx, "item:1"), c.Incr(ctx, "item:1"),
		c.SAdd(ctx, "tags", 3, 1, 2), c.SMembers(ctx, "tags"), c.Sort(ctx, "tags", &redis.Sort{Order: "DESC"}),
		c.ZIncrBy(ctx, "sales", 1.5, "pen"), c.ZIncrBy(ctx, "sales", 4, "ink"), c.ZRevRangeWithScores(ctx, "sales", 0, -1),
		c.XGroupCreateMkStream(ctx, "orders", "packers", "0"),
		c.XAdd(ctx, &redis.XAddArgs{Stream: "orders", ID: "1-1", Values: []string{"item", "1"}}),
		c.XReadGroup(ctx, &redis.XReadGroupArgs{Group: "packers", Consumer: "ada", Streams: []string{"orders", ">"}}),
		c.XInfoGroups(ctx, "orders"), c.XAck(ctx, "orders", "packers", "1-1"))

	cmds, _ := c.Pipelined(ctx, func(p redis.Pipeliner) error {
		for i := range 50 {
			p.IncrBy(ctx, fmt.Sprint("visits:", i), int64(i))
		}
		for i := range 60 {
			p.Get(ctx, fmt.Sprint("visits:", i))
		}
		return nil
	})
	note(cmds...)

	// The first attempt fails, because another client writes first.
	for attempt := range 2 {
		err := c.Watch(ctx, func(tx *redis.Tx) error {
			stock, _ := tx.Get(ctx, "stock").Int()
			if attempt == 0 {
				c.Set(ctx, "stock", 10, 0)
			}
			_, err := tx.TxPipelined(ctx, func(p redis.Pipeliner) error { return p.Set(ctx, "stock", stock-1, 0).Err() })
			return err
		}, "stock")
		lines = append(lines, fmt.Sprint(err, c.Get(ctx, "stock")))
	}

	job := make(chan redis.Cmder)
	go func() { job <- c.BLPop(ctx, time.Minute, "jobs") }()
	note(c.RPush(ctx, "jobs", "ship"), <-job)
	return lines
}

func TestOneProgramRunsHereAndOnACluster(t *testing.T) {
	cluster, _ := startCluster(t)
	want := shop(t.Context(), cluster)
	for _, protocol := range []int{2, 3} {
		s, _ := serve(t, nil, server.Options{Password: "secret"})
		client := redis.NewClient(&redis.Options{Dialer: s.Dial, Protocol: protocol, Password: "secret", ReadTimeout: time.Minute})
		defer client.Close()
		for i, got := range shop(t.Context(), client) {
			if got != want[i] {
				t.Errorf("RESP%d:\n got %s\nwant %s", protocol, got, want[i])
			}
		}
	}
}

func TestGoRedisReadsWhatTheServerSaysOfItself(t *testing.T) {
	ctx := t.Context()
	_, socket := serve(t, nil, server.Options{})
	for _, protocol := range []int{2, 3} {
		c := redis.NewClient(&redis.Options{Network: "unix", Addr: socket, Protocol: protocol, DB: 3, ClientName: "shop", ReadTimeout: time.Minute})
		defer c.Close()
		if me, err := c.ClientInfo(ctx).Result(); err != nil || me.Name != "shop" || me.DB != 3 || me.Resp != protocol || !strings.HasPrefix(me.LibName, "go-redis") {
			t.Errorf("CLIENT INFO gave %+v, %v", me, err)
		}
		if all, err := c.Command(ctx).Result(); err != nil || !all["get"].ReadOnly || all["mset"].StepCount != 2 {
			t.Errorf("COMMAND gave %d commands, %v", len(all), err)
		}
		if info, err := c.InfoMap(ctx).Result(); err != nil || info["Replication"]["role"] != "master" {
			t.Errorf("INFO gave %v, %v", info, err)
		}
		if err := c.FCall(ctx, "one", nil).Err(); !redis.HasErrorPrefix(err, "unknown command") {
			t.Errorf("FCALL gave %v", err)
		}
	}
}

func TestRueidis(t *testing.T) {
	ctx := t.Context()
	for _, resp2 := range []bool{false, true} {
		s, _ := serve(t, nil, server.Options{Password: "secret"})
		c, err := rueidis.NewClient(rueidis.ClientOption{
			InitAddress: []string{"memory:0"}, Password: "secret", DisableCache: resp2, AlwaysRESP2: resp2,
			DialCtxFn: func(ctx context.Context, address string, _ *net.Dialer, _ *tls.Config) (net.Conn, error) {
				return s.Dial(ctx, "", address)
			},
		})
		if err != nil {
			t.Fatal(err)
		}
		defer c.Close()
		results := c.DoMulti(ctx,
			c.B().Hset().Key("h").FieldValue().FieldValue("f", "v").Build(), c.B().Hgetall().Key("h").Build(),
			c.B().Zadd().Key("z").ScoreMember().ScoreMember(1.5, "m").Build(), c.B().Zrange().Key("z").Min("0").Max("-1").Withscores().Build(),
			c.B().Get().Key("none").Build())
		fields, err1 := results[1].AsStrMap()
		scores, err2 := results[3].AsZScores()
		go c.Do(ctx, c.B().Rpush().Key("jobs").Element("ship").Build())
		job, err3 := c.Do(ctx, c.B().Blpop().Key("jobs").Timeout(60).Build()).AsStrSlice()
		got := fmt.Sprint(fields, scores, rueidis.IsRedisNil(results[4].Error()), job, errors.Join(err1, err2, err3))
		if want := "map[f:v] [{m 1.5}] true [jobs ship] <nil>"; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

// runTool runs a program that comes with Redis 7.2, and returns all its output.
func runTool(t *testing.T, name, socket, input string, args ...string) string {
	t.Helper()
	oracle.Start(t, "redis-7.2").Stop() // skips the test if Redis is missing
	binary, _ := oracle.Binary("redis-7.2")
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, filepath.Join(filepath.Dir(binary), name), append([]string{"-s", socket}, args...)...)
	cmd.Stdin = strings.NewReader(input)
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s %s: %v\n%s", name, args, err, out)
	}
	return string(out)
}

func TestRedisCLI(t *testing.T) {
	_, socket := serve(t, nil, server.Options{})
	var load strings.Builder
	for i := range 50_000 {
		fmt.Fprintf(&load, "SET key:%d v\r\n", i%500)
	}
	load.WriteString("RPUSH long a b c\r\nHSET h f v\r\n")
	for _, step := range []struct{ args, input, want string }{
		{"--pipe", load.String(), "errors: 0, replies: 50002"},
		{"--scan --pattern key:499", "", "key:499\n"},
		{"--bigkeys", "", `found '"long"' has 3 items`},
		{"--memkeys", "", "Sampled 502 keys"},
		{"-3 --no-raw HGETALL h", "", `1# "f" => "v"`},
	} {
		if got := runTool(t, "redis-cli", socket, step.input, strings.Fields(step.args)...); !strings.Contains(got, step.want) {
			t.Errorf("redis-cli %s lacks %q:\n%s", step.args, step.want, got)
		}
	}
}

// redis-cli builds its hints from COMMAND DOCS. It must show the same hints with our
// server as with Redis.
func TestRedisCLIHints(t *testing.T) {
	_, socket := serve(t, nil, server.Options{})
	live := oracle.Start(t, "redis-7.2")
	for _, typed := range []string{
		"get ", "set ", "set k v nx ", "set k v ex ", "hset k ", "hset k f v ", "zadd k ", "zadd k gt 1 ", "lmove a b ", "zunion 1 a ",
		"xadd k ", "xreadgroup ", "sort k ", "lcs a b ", "bitfield k ", "geosearch k ", "object encoding ", "client unblock 1 ",
	} {
		got, want := runTool(t, "redis-cli", socket, "", "--test_hint", typed), runTool(t, "redis-cli", live.Socket, "", "--test_hint", typed)
		if got != want {
			t.Errorf("after %q:\n got %swant %s", typed, got, want)
		}
	}
}

func TestRedisBenchmark(t *testing.T) {
	_, socket := serve(t, nil, server.Options{})
	for _, pipeline := range []string{"1", "16"} {
		out := runTool(t, "redis-benchmark", socket, "", "-n", "320", "-c", "5", "-P", pipeline, "--csv")
		if !strings.Contains(out, `"XADD"`) || strings.Contains(out, "WARNING") || strings.Contains(out, "rror") {
			t.Errorf("redis-benchmark -P %s:\n%s", pipeline, out)
		}
	}
}
