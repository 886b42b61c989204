//go:build linux

package main

import (
	"context"
	"fmt"
	"iter"
	"runtime"
	"strconv"
	"time"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/command"
	"github.com/redisds/redisds/db/server"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
)

// common has the scripts that are also run without a server.
var common = []struct{ tags, script string }{
	{"string", "GET $k"},
	{"string", "SET $k $v"},
	{"int", "INCR $k"},
	{"hash", "HGET $k $m"},
	{"hash", "HSET $k $m $v"},
	{"list", "LPUSH $k $v; LPOP $k"},
	{"list", "LRANGE $k $lo $hi"},
	{"set", "SISMEMBER $k $m"},
	{"set", "SREM $k $m; SADD $k $m"},
	{"zset", "ZSCORE $k $m"},
	{"zset", "ZADD $k $s2 $m; ZADD $k $s $m"},
}

// withKeyspace loads the keys into a DB in this process, for the length of use.
func withKeyspace(p rdb.Target, k *keyspace, use func(*db.DB, *client) error) error {
	d, err := db.New(db.Options{Encoding: p.Config()})
	if err != nil {
		return err
	}
	defer d.Close()
	s := server.New(d, server.Options{})
	defer s.Close()
	conn, err := s.Dial(context.Background(), "", "")
	if err != nil {
		return err
	}
	defer conn.Close()
	c := newClient("redisds", conn)
	if err := k.load(c); err != nil {
		return err
	}
	return use(d, c)
}

// calls prints the time by the wall clock, and the allocations, of one command.
func (b *bench) calls() error {
	printHeader("Row", "Session.Do", "Allocations", "Tx", "Allocations", "object", "Allocations")
	for _, v := range values(b.profile, b.sizes) {
		var scripts []string
		for _, c := range common {
			if v.hasAny(c.tags) && b.only.MatchString(fmt.Sprintf("%v: %s", v, c.script)) {
				scripts = append(scripts, c.script)
			}
		}
		if len(scripts) == 0 {
			continue
		}
		k := newKeyspace(v, b.sizes)
		err := withKeyspace(b.profile, k, func(d *db.DB, c *client) error {
			for _, text := range scripts {
				cells, err := b.callEachWay(d, k, parse(text))
				if err != nil {
					return fmt.Errorf("%s: %w", text, err)
				}
				fmt.Printf("| `%v: %s` |%s\n", v, text, cells)
			}
			return k.tidy(c)
		})
		if err != nil {
			return fmt.Errorf("%v: %w", v, err)
		}
	}
	return nil
}

func (b *bench) callEachWay(d *db.DB, k *keyspace, s script) (cells string, err error) {
	calls, err := prepareCalls(d, typedCommands(b.profile.Config()), k.steps(s, 1+min(b.spread, len(k.keys)*k.n)/10))
	if err != nil {
		return "", err
	}
	session := command.NewSession(d)
	defer session.Close()
	ways := []func(*call) error{
		func(c *call) error { return session.Do(context.Background(), c.words...).Err() },
		func(c *call) error {
			inTx := func(tx *db.Tx) error { return c.inTx(tx, c) }
			if c.writes {
				return d.UpdateKeys(c.words[1:2], inTx)
			}
			return d.ViewKeys(c.words[1:2], inTx)
		},
		func(c *call) error { return c.onObject(c) },
	}
	for _, way := range ways {
		var times, allocations []float64
		for range b.rounds {
			ns, allocated, err := b.timeCalls(calls, way)
			if err != nil {
				return "", err
			}
			times, allocations = append(times, ns), append(allocations, allocated)
		}
		cells += fmt.Sprintf(" %.0f ns | %.1f |", median(times), median(allocations))
	}
	return cells, nil
}

func prepareCalls(d *db.DB, byName map[string]typed, commands iter.Seq[[]string]) (calls []call, err error) {
	copies := map[string]object.Value{}
	err = d.View(func(tx *db.Tx) (err error) {
		for words := range commands {
			c, key := call{typed: byName[words[0]], words: words}, words[1]
			if copies[key] == nil {
				copies[key], err = c.clone(tx, key)
				if err != nil {
					return err
				}
			}
			c.value = copies[key]
			for i, word := range words {
				c.numbers[i], _ = strconv.ParseFloat(word, 64)
			}
			calls = append(calls, c)
		}
		return nil
	})
	return calls, err
}

// timeCalls repeats all the calls until b.time has passed.
func (b *bench) timeCalls(calls []call, way func(*call) error) (ns, allocations float64, err error) {
	var before, after runtime.MemStats
	var n float64
	runtime.ReadMemStats(&before)
	start := time.Now()
	for n == 0 || time.Since(start) < b.time {
		for i := range calls {
			if err := way(&calls[i]); err != nil {
				return 0, 0, err
			}
		}
		n += float64(len(calls))
	}
	elapsed := time.Since(start)
	runtime.ReadMemStats(&after)
	return float64(elapsed) / n, float64(after.Mallocs-before.Mallocs) / n, nil
}
