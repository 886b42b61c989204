package db

import (
	"strings"
	"time"

	"github.com/redisds/redisds/internal/random"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/object"
)

// A database is one numbered keyspace. Every change to its table goes through
// the methods here, which tell whoever watches or waits.
type database struct {
	*table
	owner        *DB
	index        int
	waiters      map[string]*queue
	watches      map[string]map[*Watch]bool
	expireCursor uint64
}

// lookup finds a key, and removes it instead if its deadline has passed.
func (b *database) lookup(key string) slot {
	s := b.find(key)
	if s.Valid() && b.expired(s.Value()) {
		b.discard(&s, false)
		s = b.find(key)
	}
	return s
}

func (b *database) expired(e entry) bool { return hasPassed(b.deadline(e), b.owner.now) }

// value returns the value in a slot, which is a copy unless it is boxed.
func (b *database) value(s *slot) object.Value {
	v := b.owner.valueOf(b.read(s))
	robj.HeaderOf(v).Stamp = s.Value().used()
	return v
}

// update gives a key new contents, and keeps its deadline.
func (b *database) update(s *slot, c contents) {
	isNew := !s.Valid()
	b.write(s, c)
	if isNew {
		s.setStamp(b.owner.newStamp())
	}
	if c.boxed != nil {
		b.offerIfOversize(s.Key(), c.boxed)
	}
	b.changed(s.key)
}

// replace is update as SET does it: an access, with a new deadline. Dropping an old
// deadline spoils s.
func (b *database) replace(s *slot, c contents, deadline int64) {
	if s.Valid() {
		b.touch(s)
	}
	b.update(s, c)
	b.setDeadline(s, deadline)
}

func (b *database) delete(s *slot) {
	b.remove(s)
	b.changed(s.key)
}

// discard deletes a key that has expired or is evicted.
func (b *database) discard(s *slot, evicted bool) {
	d := b.owner
	b.delete(s)
	if evicted {
		d.stats.Evicted++
	} else {
		d.stats.Expired++
	}
	if d.opt.OnRemove != nil {
		d.removals = append(d.removals, Removal{b.index, strings.Clone(s.key), evicted})
	}
}

// setTable replaces all keys at once.
func (b *database) setTable(t *table) {
	old := b.table
	b.table, b.expireCursor = t, 0
	inEither := func(key string) bool {
		before, after := old.find(key), t.find(key)
		return before.Valid() || after.Valid()
	}
	for key := range b.watches {
		if inEither(key) {
			b.changed(key)
		}
	}
	for key := range b.waiters {
		if inEither(key) {
			b.changed(key)
		}
	}
}

func (b *database) changed(key string) {
	if len(b.watches)+len(b.waiters) == 0 {
		return // as it nearly always is, and even empty maps take time to search
	}
	for w := range b.watches[key] {
		w.tripped = true
	}
	b.wake(key)
}

func (b *database) wake(key string) {
	if q := b.waiters[key]; q != nil && !q.ready {
		q.ready, b.owner.ready = true, append(b.owner.ready, q)
	}
}

func (b *database) touch(s *slot) { s.setStamp(b.owner.touched(s.Value().used(), b.owner.now)) }

func (d *DB) newStamp() robj.Stamp {
	if d.opt.Policy.LFU() {
		return robj.LFUStamp(d.now, robj.NewCounter)
	}
	return robj.LRUStamp(d.now)
}

func (d *DB) touched(stamp robj.Stamp, now time.Time) robj.Stamp {
	if d.opt.Policy.LFU() {
		return d.opt.lfu().Touch(stamp, now, random.Or(d.opt.Encoding.Rand))
	}
	return robj.LRUStamp(now)
}
