package db

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/object"
)

// Options set up a [DB]. The zero Options are Redis 7.2's defaults. Databases,
// Now, Interval and OnRemove are fixed when it is made; [Tx.Configure] can change
// the others.
type Options struct {
	// Encoding holds the profile and thresholds of new values, and the source of
	// randomness. It is copied, but its Rand cannot be: nothing else may use that.
	Encoding *object.Config

	// MaxMemory limits the live heap of the keyspace, in bytes. Zero is no limit.
	// Garbage comes on top: GOGC and GOMEMLIMIT govern that.
	MaxMemory int64
	// Policy says what happens at the limit. A value larger than the limit itself
	// is the first that it evicts.
	Policy Policy
	// Samples is the number of keys looked at for each eviction. Zero means 5.
	Samples int
	// LFULogFactor slows the LFU counter's climb. Zero means 10, at which a
	// million accesses fill it. A negative factor makes it count every access.
	LFULogFactor int
	// LFUDecayMinutes is the idle time that lowers the LFU counter by one. Zero
	// means 1, and a negative time never.
	LFUDecayMinutes int

	// NoCompression turns LZF off in snapshots and DUMP: rdbcompression no.
	NoCompression bool

	// Databases is the number of databases. Zero means 16, and the most is 65,536.
	Databases int
	// Now is the clock, of streams too. Nil means that of Encoding, or else
	// time.Now. Several goroutines may call it at once.
	Now func() time.Time
	// Interval is the time between background calls of [DB.Maintain]. Zero means
	// 100 ms. If it is negative there are none, and no goroutine.
	Interval time.Duration
	// OnRemove is told of each key that expired or was evicted. It runs without
	// the lock, on the goroutine that removed the key, so several calls may run
	// at once. It may use the DB, but not Close it, nor use a command.Session
	// whose Do may be what removed the key.
	OnRemove func(Removal)
}

// A Removal tells of a key that the keyspace removed by itself.
type Removal struct {
	Database int
	Key      string
	Evicted  bool // or else expired
}

const maxDatabases = 1 << 16

// resolved returns o with its defaults filled in and a Config of its own.
func (o Options) resolved() (Options, error) {
	switch {
	case o.MaxMemory < 0:
		return o, errors.New("db: MaxMemory is negative")
	case int(o.Policy) >= len(policyNames):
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
	if o.Now == nil {
		o.Now = new(quickClock).now
	}
	cfg.Now, o.Encoding = o.Now, &cfg
	return o, nil
}

func (o *Options) profile() robj.Profile { return robj.ProfileOf(o.Encoding) }

func (o *Options) lfu() robj.LFU {
	return robj.LFU{LogFactor: max(o.LFULogFactor, 0), DecayMinutes: max(o.LFUDecayMinutes, 0)}
}

// Options returns a copy of the options in force, with defaults filled in.
func (tx *Tx) Options() Options { return tx.db().opt.clone() }

func (o Options) clone() Options {
	cfg := *o.Encoding
	o.Encoding = &cfg
	return o
}

// Configure changes the options that are not fixed: CONFIG SET. Start from
// [Tx.Options]. New thresholds apply to existing values from their next edit, and
// a new limit when the Tx ends. A new limit or policy costs up to O(n). The error
// names a bad option.
func (tx *Tx) Configure(o Options) error {
	d := tx.db()
	o.Databases, o.Now, o.Interval, o.OnRemove = d.opt.Databases, d.opt.Now, d.opt.Interval, d.opt.OnRemove
	o, err := o.resolved()
	if err != nil {
		return err
	}
	if o.profile() != d.profile {
		return errors.New("db: the profile cannot change")
	}
	// Values point to the Config, so it has to change in place.
	*d.opt.Encoding = *o.Encoding
	o.Encoding = d.opt.Encoding
	old := d.opt
	d.opt = o
	if o.Policy != old.Policy || o.MaxMemory != old.MaxMemory {
		d.pool = d.pool[:0] // its scores may mean nothing now
		d.meetLimit()
	}
	return nil
}
