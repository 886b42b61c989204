package db

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"time"

	"github.com/redisds/redisds/db/internal/stored"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/object"
)

// Options set up a [DB]. The zero Options are Redis 7.2's defaults. Databases,
// Now, Interval and OnRemove are fixed when it is made; [Tx.Configure] can change
// the others.
type Options struct {
	// Encoding holds the profile and thresholds of new values, and the source of
	// randomness. The DB copies it. Its Rand cannot be copied, so nothing else may use
	// that generator.
	Encoding *object.Config

	// MaxMemory limits the live heap of the keyspace, in bytes. Zero is no limit.
	// Garbage comes on top: GOGC and GOMEMLIMIT govern that. A limit below 4 MiB
	// also gives a new DB fewer shards.
	MaxMemory int64
	// Policy says what happens at the limit. The default, NoEviction, refuses writes
	// with [ErrOutOfMemory]. A cache needs another, such as AllKeysLRU.
	Policy Policy
	// Samples is the number of keys looked at for each eviction. Zero means 5.
	Samples int
	// LFULogFactor slows the growth of the LFU counter. Zero means 10, at which a million
	// accesses bring the counter to its maximum. A negative factor makes it count every
	// access.
	LFULogFactor int
	// LFUDecayMinutes is the idle time that lowers the LFU counter by one. Zero means 1.
	// If it is negative, the counter never drops.
	LFUDecayMinutes int

	// NoCompression turns LZF off in snapshots and DUMP, like "rdbcompression no".
	NoCompression bool

	// Databases is the number of databases. Zero means 16, and the most is 65,536.
	Databases int
	// Now is the clock for deadlines, idle times and streams. Nil means the clock of
	// Encoding, or else time.Now. Several goroutines may call it at once.
	Now func() time.Time
	// Interval is the time between background calls of [DB.Maintain]. Zero means
	// 100 ms. If it is negative there are none, and no goroutine.
	Interval time.Duration
	// OnRemove is called for each key that expired or was evicted. It runs without any
	// lock, on the goroutine that removed the key, so several calls may run at once. It
	// may use the DB, but must not close it. It must not use a command.Session that could
	// be running the command which removed the key.
	OnRemove func(Removal)
}

// A Removal describes a key that expired or was evicted.
type Removal struct {
	Database int
	Key      string
	Evicted  bool // false if the key expired
}

const (
	maxDatabases = 1 << 16
	maxSamples   = 1 << 16 // more gain nothing, and could overflow a count
)

// resolved returns o with its defaults filled in and a Config of its own.
func (o Options) resolved() (Options, error) {
	switch {
	case o.MaxMemory < 0:
		return o, errors.New("db: MaxMemory is negative")
	case int(o.Policy) >= len(policies.Names):
		return o, fmt.Errorf("db: unknown %v", o.Policy)
	case o.Samples < 0:
		return o, errors.New("db: Samples is negative")
	case o.Databases < 0 || o.Databases > maxDatabases:
		return o, fmt.Errorf("db: Databases is %d, not from 1 to %d", o.Databases, maxDatabases)
	}
	o.Samples = cmp.Or(o.Samples, 5)
	o.LFULogFactor = cmp.Or(o.LFULogFactor, 10)
	o.LFUDecayMinutes = cmp.Or(o.LFUDecayMinutes, 1)
	o.Databases = cmp.Or(o.Databases, 16)
	o.Interval = cmp.Or(o.Interval, 100*time.Millisecond)

	cfg := *cmp.Or(o.Encoding, object.Redis72())
	if o.Now == nil {
		o.Now = cfg.Now
	}
	o.Encoding = &cfg
	return o, nil
}

func (o *Options) lfu() robj.LFU {
	return robj.LFU{LogFactor: max(o.LFULogFactor, 0), DecayMinutes: max(o.LFUDecayMinutes, 0)}
}

// settings are the current options. They are replaced as a whole, and only while
// all locks are held, so a caller without a lock can read them.
type settings struct {
	Options
	// config is the Config that values point to. It changes in place, so reading it
	// needs a lock. Unlike Options.Encoding, it has a Rand that shards can share.
	config *object.Config

	profile     robj.Profile
	reserveStep int64
}

// placeOf returns what the encoding of a key's value depends on.
func (s *settings) placeOf(key string, volatile bool) stored.Place {
	return stored.Place{Profile: s.profile, EmbstrMax: s.Encoding.EmbstrMaxBytes, KeyLen: len(key), Volatile: volatile}
}

// draws returns the number of keys to sample for each that is evicted.
func (s *settings) draws() int {
	if s.Policy.random() {
		return 1
	}
	return min(s.Samples, maxSamples)
}

// apply makes resolved options current. config is the Config that the values point
// to, or nil if there is none yet.
func (d *DB) apply(o Options, config *object.Config) *settings {
	if config == nil {
		config = new(object.Config)
	}
	if o.Encoding.Rand == d.rand { // it came from Tx.Config
		o.Encoding.Rand = d.random.user.Load()
	}
	o.Encoding.Now = o.Now
	d.random.user.Store(o.Encoding.Rand)
	o.OnRemove = nil // see keyspace
	s := &settings{o, config, robj.ProfileOf(o.Encoding), reserveStep(o.MaxMemory, len(d.shards))}
	*config = *s.privateConfig(d)
	d.settings.Store(s)
	return s
}

// privateConfig returns a Config for values that are used without a lock.
func (s *settings) privateConfig(d *DB) *object.Config {
	config := *s.Encoding
	if config.Rand != nil {
		config.Rand = d.rand
	}
	return &config
}

// A sharedSource is the user's generator made safe for concurrent use, or else the
// generator of package rand.
type sharedSource struct {
	user atomic.Pointer[rand.Rand]
	mu   sync.Mutex
}

func (s *sharedSource) Uint64() uint64 {
	user := s.user.Load()
	if user == nil {
		return rand.Uint64()
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	return user.Uint64()
}

// Options returns a copy of the current options, with defaults filled in. To make
// values, use [Tx.Config]. Do not use the Encoding of the result, whose Rand is not
// safe for concurrent use.
func (tx *Tx) Options() Options {
	op := tx.active().op
	o := op.settings.clone()
	o.OnRemove = op.db.onRemove
	return o
}

func (o Options) clone() Options {
	cfg := *o.Encoding
	o.Encoding = &cfg
	return o
}

// Configure changes the options that are not fixed, like CONFIG SET. Pass it an edited
// result of [Tx.Options]. New thresholds apply to existing values from their next edit.
// The error names a bad option.
//
// Keys over a new limit are evicted after the Tx ends and before its Update or View
// returns, which costs up to O(n). Other callers continue meanwhile.
func (tx *Tx) Configure(o Options) error {
	op := tx.active().lockAll()
	old := op.settings
	o.Databases, o.Now, o.Interval = old.Databases, old.Now, old.Interval
	o, err := o.resolved()
	if err != nil {
		return err
	}
	if robj.ProfileOf(o.Encoding) != old.profile {
		return errors.New("db: the profile cannot change")
	}
	op.settings = op.db.apply(o, old.config)
	if o.Policy != old.Policy || o.MaxMemory != old.MaxMemory {
		op.evictor.newLimit = true
		op.evictor.startBulk()
	}
	return nil
}

// release names the embedded field, so that it is not exported.
type release = robj.Release
