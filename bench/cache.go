package main

import (
	"fmt"
	"math"
	"strings"

	"github.com/redisds/redisds/db"
)

// A fullCache opens a cache with room for about the given number of keys, whose names and
// values have the given number of bytes on average.
type fullCache func(keys, bytes int) cache

// ourFullCache counts what MaxMemory adds to the bytes of a key with a TTL.
func ourFullCache(policy db.Policy) fullCache {
	return func(keys, bytes int) cache { return ourCacheOf(int64(keys*((bytes+16)*17/16+11)), policy) }
}

func otterFullCache(keys, _ int) cache { return otterCacheOf(keys, nil) }

func fullFastCache(keys, bytes int) cache { return fastCacheOf(keys * (bytes + 4)) }

// A sizing changes the keys and values of items. It must give equal keys equal sizes.
type sizing func(items []item) []item

func asTheyAre(items []item) []item { return items }

var filler = strings.Repeat("0123456789abcdef", 1<<16)

// mixedSizes gives keys 16 to 64 bytes, and values 16 bytes to 1 KiB with each order of
// magnitude equally likely.
func mixedSizes(items []item) []item {
	var keys strings.Builder
	keys.Grow(len(items) * 64)
	mixed := make([]item, len(items))
	for i, it := range items {
		start, n := keys.Len(), int(it.key[3])*31+int(it.key[7])*7+int(it.key[11])
		keys.WriteString(filler[:n%49])
		keys.WriteString(it.key)
		mixed[i] = item{key: keys.String()[start:], value: filler[:int(16*math.Pow(64, float64(n%101)/100))]}
	}
	return mixed
}

// useFullCache works on a cache in which every new key evicts another.
func useFullCache(open fullCache, goroutines int, sized sizing) func(*workload, *meter) {
	return func(w *workload, m *meter) {
		fresh, skewed, bytes := sized(w.items), sized(w.zipf()), 0
		for _, it := range fresh {
			bytes += len(it.key) + len(it.value)
		}
		c := open(len(fresh)/4, bytes/len(fresh))
		defer c.close()
		for _, it := range sized(w.absent[:len(fresh)/2]) {
			c.set(it.key, it.value)
		}
		m.time("Set that evicts", func() int {
			return split(fresh, goroutines, func(it *item) int { c.set(it.key, it.value); return 0 })
		})
		m.time("Get, and Set after a miss, Zipf keys", func() int {
			return split(skewed, goroutines, func(it *item) int {
				if c.get(it.key) == "" {
					c.set(it.key, it.value)
				}
				return 0
			})
		})
	}
}

// useValuesOf overwrites and reads values of one size, up to 128 MiB of them. A cache
// that keeps the caller's string is given a copy, because a program
// does not store one string under every key.
func useValuesOf(size int, open func() cache, keepsString bool) func(*workload, *meter) {
	return func(w *workload, m *meter) {
		c, items := open(), w.items[:min(len(w.items), 128<<20/size)]
		defer c.close()
		set := func(it *item) int {
			value := filler[:size]
			if keepsString {
				value = strings.Clone(value)
			}
			c.set(it.key, value)
			return 0
		}
		split(items, 1, set)
		m.n = len(items)
		m.each("overwrite", items, set)
		gets := make([]item, len(w.items))
		for i := range gets {
			gets[i] = items[i*7919%len(items)]
		}
		m.n = len(gets)
		m.each("Get", gets, func(it *item) int { return int(c.get(it.key)[size-1]) })
	}
}

// cacheMatches measures a cache that is full, and values of other sizes.
func cacheMatches() (matches []match) {
	lru := ourFullCache(db.AllKeysLRU)
	for i, name := range []string{"db when full:", "db when full, two goroutines:"} {
		matches = append(matches,
			match{name, "maypok86/otter", useFullCache(lru, i+1, asTheyAre), useFullCache(otterFullCache, i+1, asTheyAre)},
			match{name, "fastcache", useFullCache(lru, i+1, asTheyAre), useFullCache(fullFastCache, i+1, asTheyAre)},
			match{name + " mixed sizes,", "maypok86/otter", useFullCache(lru, i+1, mixedSizes), useFullCache(otterFullCache, i+1, mixedSizes)})
	}
	for policy := db.AllKeysLFU; policy <= db.VolatileTTL; policy++ {
		name := fmt.Sprintf("db when full, %v:", policy)
		matches = append(matches, match{name, "maypok86/otter", useFullCache(ourFullCache(policy), 1, asTheyAre), useFullCache(otterFullCache, 1, asTheyAre)})
	}
	for _, size := range []int{16, 128, 512, 4 << 10, 64 << 10, 1 << 20} {
		name := fmt.Sprintf("db, values of %d bytes:", size)
		matches = append(matches, match{name, "maypok86/otter", useValuesOf(size, ourCache, false), useValuesOf(size, otterCache, true)})
	}
	return matches
}
