package main

import (
	"context"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/alicebob/miniredis/v2"
	"github.com/redis/go-redis/v9"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/script"
	"github.com/redisds/redisds/db/server"
)

// scripts compares servers on the scripts of a lock. Each is reached by go-redis, through the same kind
// of socket as its peer: miniredis has only TCP, and the live servers listen on a Unix socket.
func scripts(o options) error {
	rows, err := playAll(o, scriptMatches())
	if err == nil {
		printRows(rows)
	}
	return err
}

func scriptMatches() []match {
	redisServer := func() (*redis.Client, func()) { return connect(redis72) }
	return []match{
		{"lock scripts:", "miniredis", useLock(ourScriptServer("tcp")), useLock(miniredisServer)},
		{"lock scripts:", redis72, useLock(ourScriptServer("unix")), useLock(redisServer)},
	}
}

func ourScriptServer(network string) func() (*redis.Client, func()) {
	return func() (*redis.Client, func()) {
		dir, address := must(os.MkdirTemp("", "bench")), "127.0.0.1:0"
		if network == "unix" {
			address = filepath.Join(dir, "socket")
		}
		d, l := must(db.New(db.Options{})), must(net.Listen(network, address))
		s := server.New(d, server.Options{Scripts: script.New(script.Options{})})
		go s.Serve(l)
		client := redis.NewClient(&redis.Options{Network: network, Addr: l.Addr().String()})
		return client, func() { client.Close(); s.Close(); d.Close(); os.RemoveAll(dir) }
	}
}

func miniredisServer() (*redis.Client, func()) {
	s := must(miniredis.Run())
	client := redis.NewClient(&redis.Options{Addr: s.Addr()})
	return client, func() { client.Close(); s.Close() }
}

// useLock takes and releases locks, with a script for each. A figure is the time of one script.
func useLock(start func() (*redis.Client, func())) func(*workload, *meter) {
	const (
		obtain  = `if redis.call("SET", KEYS[1], ARGV[1], "NX", "PX", ARGV[2]) then return 1 else return 0 end`
		release = `if redis.call("GET", KEYS[1]) == ARGV[1] then return redis.call("DEL", KEYS[1]) else return 0 end`
	)
	return func(w *workload, m *meter) {
		client, stop := start()
		defer stop()
		ctx := context.Background()
		digests := []string{must(client.ScriptLoad(ctx, obtain).Result()), must(client.ScriptLoad(ctx, release).Result())}
		send := func(c redis.Scripter, i int) *redis.Cmd {
			return c.EvalSha(ctx, digests[i%2], []string{"lock:" + strconv.Itoa(i/2)}, "token", time.Minute.Milliseconds())
		}
		m.n = (len(w.items)/50/pipelineDepth + 1) * pipelineDepth
		m.time("one at a time", func() (sum int) {
			for i := range m.n {
				sum += must(send(client, i).Int())
			}
			return sum
		})
		m.time("in pipelines", func() (sum int) {
			for range m.n / pipelineDepth {
				pipe := client.Pipeline()
				for i := range pipelineDepth {
					send(pipe, i)
				}
				for _, cmd := range must(pipe.Exec(ctx)) {
					sum += must(cmd.(*redis.Cmd).Int())
				}
			}
			return sum
		})
	}
}
