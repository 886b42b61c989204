package db

import (
	"fmt"
	"strings"

	"github.com/redisds/redisds/db/internal/store"
	"github.com/redisds/redisds/db/internal/stored"
)

// Every change to a key goes through put or delete, and then through changed, which
// notifies the key's watches and waiters and the keyspace's observers, and discards
// a running load of it.

// lookup returns the entry of a key. It removes a key that has expired, and expired
// fields of a hash.
func (op *operation) lookup(k store.Key) store.Entry {
	e := op.shard(k).Find(k)
	switch {
	case !e.Found():
	case e.Record().Expired(op.now):
		op.discard(k, e, false)
		return store.Entry{}
	case e.HasExpiredFields(op.now):
		return op.expireFields(k, e, op.now)
	}
	return e
}

// put gives a key a value and a deadline. old is the key's entry. After an error, which is
// an ErrOutOfMemory, nothing has changed.
func (op *operation) put(k store.Key, old store.Entry, v *stored.Value, deadline int64, usage uint32) error {
	s, volatile := op.shard(k), deadline != store.NoDeadline
	wasVolatile := old.Found() && old.Record().Volatile()
	if err := s.Put(k, old, v, deadline, usage); err != nil {
		return op.db.refuse(fmt.Errorf("%w: %w", ErrOutOfMemory, err))
	}
	if !old.Found() {
		op.usageClock().countNewKey(s, volatile)
	}
	if volatile && !wasVolatile || v.Form == stored.FormBody && v.Due() != store.NoDeadline {
		s.newDeadlines++
		s.lastDeadlineIn = k.Database
	}
	if op.settings.oversize(k.Name, v) {
		op.evictor.oversize |= 1 << op.db.shardIndex(k.Hash)
	}
	return nil
}

// overwrite stores a value as SET does. It counts as a use of the key, and as a change.
func (op *operation) overwrite(k store.Key, old store.Entry, v *stored.Value, deadline int64) error {
	if old.Deadline() != store.NoDeadline {
		v.Replace(op.settings.placeOf(k.Name, true))
	}
	err := op.put(k, old, v, deadline, op.usageClock().afterWrite(old))
	if err == nil {
		op.changed(k)
	}
	return err
}

// delete removes a key, and reports whether it was there. e is the key's entry.
func (op *operation) delete(k store.Key, e store.Entry) (found bool) {
	s := op.shard(k)
	if !e.Found() {
		s.discardLoad(k)
		return false
	}
	op.changed(k) // first, because k may have borrowed its name from the record
	s.Delete(k, e)
	return true
}

// discard deletes a key that has expired or is evicted.
func (op *operation) discard(k store.Key, e store.Entry, evicted bool) {
	s := op.shard(k)
	if evicted {
		s.evicted.Add(1)
	} else {
		s.expired.Add(1)
	}
	if op.db.onRemove != nil {
		op.removals = append(op.removals, Removal{k.Database, strings.Clone(k.Name), evicted})
	}
	for _, o := range op.db.observers.All() {
		o.Removed(k.Database, k.Name, evicted)
	}
	op.asNobody(func() { op.delete(k, e) })
	s.changes-- // no caller made this change
}

// changed notifies the watches and waiters of a key and the observers, and discards a running
// load of it.
func (op *operation) changed(k store.Key) {
	s := op.shard(k)
	s.changes++
	if s.watches.len()+op.db.observers.Len() > 0 {
		op.tellOfChange(k)
	}
	if s.queues.len() > 0 {
		op.waker.wake(k)
	}
	s.discardLoad(k)
}

// replaceAll calls replace for each shard, to replace all the keys of the databases
// for which affected is true. A key has changed if it exists before or afterwards.
func (op *operation) replaceAll(affected func(database int) bool, replace func(i int, s *shard)) {
	for i := range op.db.shards {
		s := op.locks.take(i)
		observed := s.observedKeys(affected)
		changeExisting := func() {
			for _, k := range observed {
				if s.Find(k).Found() {
					op.changed(k)
				}
			}
		}
		changes, keys := s.changes, s.Total(false)
		changeExisting()
		replace(i, s)
		changeExisting()
		s.changes = changes + int64(max(keys-s.Total(false), s.Total(false)-keys))
		if affected(0) {
			s.discardLoads()
		}
	}
	op.tellOfReplacement()
}
