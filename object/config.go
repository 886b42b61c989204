package object

import (
	"math/rand/v2"
	"time"

	"github.com/redisds/redisds/internal/algo/hll"
	"github.com/redisds/redisds/internal/robj"
)

// A Config holds the thresholds at which values change encoding. Start from
// [Valkey91], [Redis88], [Redis74], [Redis72], [Redis62] or [Redis30]. A nil *Config always
// means the defaults of Redis 7.2. In a Config that is written as a literal, a
// limit that is left out is 0.
//
// A value keeps the pointer to its Config and never modifies the Config. Changing a
// field converts no value at once: it applies from each value's next edit. The
// exception is a quicklist, which keeps the fill and depth that it was created
// with. Every limit is inclusive. The comment beside a field gives the name of
// Redis's setting.
type Config struct {
	// EmbstrMaxBytes is the longest string that is encoded as embstr. Redis fixes it so
	// that the header and the text fill 64 bytes. Redis 8.8 also counts the key, and
	// Valkey the key and its deadline, which only a keyspace knows.
	EmbstrMaxBytes int

	// ListFill limits the size of each quicklist node, and of a list that is one
	// listpack. -1 to -5 mean 4 to 64 KiB, and a positive fill is a number of elements.
	// Redis 3.0 has the next two limits instead.
	ListFill          int // list-max-listpack-size
	ListMaxEntries    int // list-max-ziplist-entries
	ListMaxValue      int // list-max-ziplist-value
	ListCompressDepth int // list-compress-depth

	HashMaxEntries int // hash-max-listpack-entries
	HashMaxValue   int // hash-max-listpack-value

	SetMaxIntsetEntries int // set-max-intset-entries
	SetMaxEntries       int // set-max-listpack-entries; from 7.2 on
	SetMaxValue         int // set-max-listpack-value; from 7.2 on

	ZSetMaxEntries int // zset-max-listpack-entries
	ZSetMaxValue   int // zset-max-listpack-value
	// ZSetBTree keeps the order of a large sorted set in a B+ tree instead of a
	// skiplist, as Valkey 9.2 does. The tree is faster and smaller. It works
	// with any profile, and changes the name of the encoding but no DUMP bytes.
	ZSetBTree bool

	SketchSparseMaxBytes int // hll-sparse-max-bytes

	StreamNodeMaxBytes   int // stream-node-max-bytes; 0 is no limit
	StreamNodeMaxEntries int // stream-node-max-entries; 0 is no limit

	// Rand drives random picks and skiplist heights. Nil means math/rand/v2's
	// own generator, the only one that goroutines can share. Picks from a
	// hashtable also depend on HashSeed.
	Rand *rand.Rand
	// HashSeed makes the order of large hashes, sets and sorted sets, and of a keyspace's
	// keys, the same in every process. It is for tests and pictures: whoever knows it can
	// choose names that collide. Zero means a secret seed, which is new in each process.
	// A table or a keyspace keeps the seed that it was created with.
	HashSeed uint64
	// Now is the clock of streams, and of the deadlines on a hash's fields.
	// Nil means time.Now.
	Now func() time.Time

	release
}

// release names the embedded field, so that it is not exported.
type release = robj.Release

// Valkey91 returns the defaults of Valkey 9.1. Large hashes, sets and sorted sets
// use package hashtable instead of package dict, which makes them faster and
// smaller. A hash's fields can have deadlines, and a hash becomes a hashtable when
// it gets its first deadline.
func Valkey91() *Config {
	c := Redis72()
	c.release = robj.Valkey91.Release()
	c.EmbstrMaxBytes = 113
	return c
}

// Redis88 returns the defaults of Redis 8.8. They are those of [Redis74], except that
// a key shares the allocation of an embstr, and so counts towards its limit.
func Redis88() *Config {
	c := Redis72()
	c.release = robj.Redis88.Release()
	c.EmbstrMaxBytes = 41
	return c
}

// Redis74 returns the defaults of Redis 7.4. They are those of [Redis72], except
// that a hash's fields can have deadlines. A small hash that has them is encoded
// as a listpackex.
func Redis74() *Config {
	c := Redis72()
	c.release = robj.Redis74.Release()
	return c
}

// Redis72 returns the defaults of Redis 7.2: listpacks everywhere.
func Redis72() *Config {
	c := Redis62()
	c.release = robj.Redis72.Release()
	c.SetMaxEntries, c.SetMaxValue = 128, 64
	return c
}

// Redis62 returns the defaults of Redis 6.2: ziplists, and every list is a
// quicklist of ziplists.
func Redis62() *Config {
	c := Redis30()
	c.release = robj.Redis62.Release()
	c.EmbstrMaxBytes = 44
	c.ListFill, c.ListMaxEntries, c.ListMaxValue = -2, 0, 0
	return c
}

// Redis30 returns the defaults of Redis 3.0: ziplists, and a plain linked list
// for a large list.
func Redis30() *Config {
	return &Config{
		release:        robj.Redis30.Release(),
		EmbstrMaxBytes: 39,
		ListMaxEntries: 512, ListMaxValue: 64,
		HashMaxEntries: 512, HashMaxValue: 64,
		SetMaxIntsetEntries: 512,
		ZSetMaxEntries:      128, ZSetMaxValue: 64,
		SketchSparseMaxBytes: hll.DefaultSparseMax,
		StreamNodeMaxBytes:   4096, StreamNodeMaxEntries: 100,
	}
}

// defaults is never written and never handed out.
var defaults = Redis72()

func (c *Config) orDefaults() *Config {
	if c == nil {
		return defaults
	}
	return c
}
