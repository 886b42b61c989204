package main

import (
	"context"
	"log"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/VictoriaMetrics/fastcache"
	"github.com/alicebob/miniredis/v2"
	"github.com/dgraph-io/ristretto/v2"
	"github.com/maypok86/otter/v2"
	"github.com/tidwall/buntdb"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/command"
)

const ttl = time.Hour

// A cache is any of the stores that hold strings with a time to live.
type cache struct {
	set   func(key, value string)
	get   func(key string) string
	close func()

	// These may be nil.
	flush   func() // waits until all writes can be read
	getMany func(keys []string, found func(i int, value string))
	len     func() int
}

func must[T any](v T, err error) T {
	check(err)
	return v
}

// check panics instead of exiting, so that deferred calls stop any server.
func check(err error) {
	if err != nil {
		log.Panic(err)
	}
}

// Each cache has a limit, so that it keeps the data that eviction needs. The workload
// does not reach that limit.
const (
	roomyBytes = 1 << 30
	roomyKeys  = 1 << 23
)

func ourCache() cache { return ourCacheOf(roomyBytes, db.AllKeysLRU) }

func ourCacheOf(maxMemory int64, policy db.Policy) cache {
	d := must(db.New(db.Options{MaxMemory: maxMemory, Policy: policy}))
	return cache{
		set:     func(key, value string) { check(d.Set(key, value, ttl)) },
		get:     func(key string) string { value, _ := d.Get(key); return value },
		getMany: func(keys []string, found func(int, string)) { check(d.GetMany(keys, found)) },
		len:     func() int { return d.Stats().Databases[0].Keys },
		close:   func() { check(d.Close()) },
	}
}

func otterCache() cache { return otterCacheOf(roomyKeys, nil) }

// otterCacheOf runs otter's maintenance with the given executor. If that is nil, otter
// uses its own goroutines.
func otterCacheOf(maxKeys int, executor func(func())) cache {
	c := otter.Must(&otter.Options[string, string]{
		MaximumSize: maxKeys, Executor: executor, ExpiryCalculator: otter.ExpiryWriting[string, string](ttl),
	})
	return cache{
		set:   func(key, value string) { c.Set(key, value) },
		get:   func(key string) string { value, _ := c.GetIfPresent(key); return value },
		close: func() { c.StopAllGoroutines() },
	}
}

// fastCache has no time to live, and copies each value out. Its memory is outside
// Go's heap.
func fastCache() cache { return fastCacheOf(roomyBytes) }

func fastCacheOf(maxBytes int) cache {
	c := fastcache.New(maxBytes)
	return cache{
		set:   func(key, value string) { c.Set([]byte(key), []byte(value)) },
		get:   func(key string) string { return string(c.Get(make([]byte, 0, keyLen), []byte(key))) },
		close: c.Reset,
	}
}

// ristrettoCache has room for every key. Ristretto buffers writes, and drops them if the
// buffer is full, so a refused write is tried again.
func ristrettoCache() cache {
	c := must(ristretto.NewCache(&ristretto.Config[string, string]{NumCounters: 1e7, MaxCost: 1 << 40, BufferItems: 64}))
	return cache{
		set: func(key, value string) {
			for !c.SetWithTTL(key, value, 1, ttl) {
				c.Wait()
			}
		},
		get:   func(key string) string { value, _ := c.Get(key); return value },
		flush: c.Wait,
		close: c.Close,
	}
}

func buntCache() cache {
	d, options := must(buntdb.Open(":memory:")), &buntdb.SetOptions{Expires: true, TTL: ttl}
	return cache{
		set: func(key, value string) {
			check(d.Update(func(tx *buntdb.Tx) error { _, _, err := tx.Set(key, value, options); return err }))
		},
		get: func(key string) (value string) {
			check(d.View(func(tx *buntdb.Tx) (err error) { value, err = tx.Get(key); return err }))
			return value
		},
		close: func() { check(d.Close()) },
	}
}

// miniredisCache calls miniredis directly, which is much faster than using its socket.
func miniredisCache() cache {
	r := miniredis.NewMiniRedis()
	return cache{
		set:   func(key, value string) { check(r.Set(key, value)); r.SetTTL(key, ttl) },
		get:   func(key string) string { return must(r.Get(key)) },
		close: r.Close,
	}
}

// useCache fills a cache, reads it and overwrites it, from the given number of goroutines.
func useCache(open func() cache, goroutines int) func(*workload, *meter) {
	return func(w *workload, m *meter) {
		c := open()
		defer c.close()
		shared := func(name string, items []item, op func(*item) int) {
			m.time(name, func() int {
				if c.flush != nil {
					defer c.flush()
				}
				return split(items, goroutines, op)
			})
		}
		shared("Set with a TTL", w.items, func(it *item) int { c.set(it.key, it.value); return 0 })
		shared("Get", w.copies, func(it *item) int { return int(c.get(it.key)[0]) })
		shared("Get by the stored key, value unread", w.shuffled, func(it *item) int { return len(c.get(it.key)) })
		shared("overwrite", w.copies, func(it *item) int { c.set(it.key, "another 16 bytes"); return 0 })
		if goroutines == 1 {
			return
		}
		// The values differ from write to write, because storing the same value again
		// can be cheaper.
		skewed := w.zipf()
		shared("Get, Zipf keys", skewed, func(it *item) int { return count(c.get(it.key)[0] != 0) })
		shared("75% Get and 25% Set, Zipf keys", skewed, func(it *item) int {
			if it.score < 0.25 {
				c.set(it.key, it.value)
				return 1
			}
			return count(c.get(it.key)[0] != 0)
		})
	}
}

// zipf returns as many items as w has. It draws their keys from those of w, so that a
// few keys are very common. The values and scores are random.
func (w *workload) zipf() []item {
	r := rand.New(rand.NewPCG(3, 4))
	draw := rand.NewZipf(r, 1.01, 1, uint64(len(w.items)-1))
	items := slices.Clone(w.absent)
	for i := range items {
		items[i].key = w.copies[draw.Uint64()].key
	}
	return items
}

// mgetKeys is the number of keys in one GetMany or MGET.
const mgetKeys = 100

func (w *workload) keyCopies() (keys []string) {
	for _, it := range w.copies {
		keys = append(keys, it.key)
	}
	return keys
}

// readBatches reads a cache with its GetMany, or with a loop if it has none.
func readBatches(name string, open func() cache) func(*workload, *meter) {
	return func(w *workload, m *meter) {
		c, keys := open(), w.keyCopies()
		defer c.close()
		for _, it := range w.items {
			c.set(it.key, it.value)
		}
		m.time(name, func() (sum int) {
			found := func(_ int, value string) { sum += int(value[0]) }
			for batch := range slices.Chunk(keys, mgetKeys) {
				if c.getMany != nil {
					c.getMany(batch, found)
					continue
				}
				for i, key := range batch {
					found(i, c.get(key))
				}
			}
			return sum
		})
	}
}

// ourSessionCache reads its batches with MGET.
func ourSessionCache() cache {
	d := must(db.New(db.Options{MaxMemory: roomyBytes, Policy: db.AllKeysLRU}))
	session, args := command.NewSession(d), []string{"MGET"}
	return cache{
		set: func(key, value string) { check(d.Set(key, value, ttl)) },
		getMany: func(keys []string, found func(int, string)) {
			args = append(args[:1], keys...)
			values, _ := session.Do(context.Background(), args...).Array()
			for i, value := range values {
				text, _ := value.Text()
				found(i, text)
			}
		},
		close: func() { check(d.Close()) },
	}
}

// useSessions runs commands on different keys, from the given number of sessions at once.
func useSessions(sessions int) func(*workload, *meter) {
	return func(w *workload, m *meter) {
		d := must(db.New(db.Options{}))
		defer d.Close()
		run := func(name string, items []item, do func(s *command.Session, it *item) command.Reply) {
			m.time(name, func() int {
				return inParts(items, sessions, func(part []item) int {
					s := command.NewSession(d)
					for i := range part {
						check(do(s, &part[i]).Err())
					}
					return len(part)
				})
			})
		}
		ctx := context.Background()
		run("SET", w.items, func(s *command.Session, it *item) command.Reply { return s.Do(ctx, "SET", it.key, it.value) })
		run("GET", w.copies, func(s *command.Session, it *item) command.Reply { return s.Do(ctx, "GET", it.key) })
		run("HSET", w.absent, func(s *command.Session, it *item) command.Reply { return s.Do(ctx, "HSET", it.key, "f", it.value) })
		run("HGET", w.absent, func(s *command.Session, it *item) command.Reply { return s.Do(ctx, "HGET", it.key, "f") })
	}
}

// keyspaceMatches measures the operations of package db that only some peers have.
func keyspaceMatches() []match {
	return []match{
		{"db", "a loop over otter", readBatches("GetMany", ourCache), readBatches("GetMany", otterCache)},
		{"command", "a loop over otter", readBatches("MGET", ourSessionCache), readBatches("MGET", otterCache)},
		{"command, two sessions:", "itself, with one session", useSessions(2), useSessions(1)},
	}
}

func split(items []item, goroutines int, op func(*item) int) int {
	return inParts(items, goroutines, func(part []item) (sum int) {
		for i := range part {
			sum += op(&part[i])
		}
		return sum
	})
}

// inParts divides the items among the given number of goroutines, and adds up their answers.
func inParts(items []item, goroutines int, work func(part []item) int) int {
	var total atomic.Int64
	var wg sync.WaitGroup
	for g := range goroutines {
		wg.Add(1)
		go func() {
			defer wg.Done()
			total.Add(int64(work(items[len(items)*g/goroutines : len(items)*(g+1)/goroutines])))
		}()
	}
	wg.Wait()
	return int(total.Load())
}
