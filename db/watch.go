package db

import (
	"strings"

	"github.com/redisds/redisds/db/internal/store"
)

// A Watch notices changes to some keys between one [Tx] and a later one. That
// allows an optimistic transaction: read and watch, work without a lock, and
// then write only if nothing changed.
//
// The zero Watch watches nothing. Use it with one DB only, and do not copy it.
type Watch struct {
	seen map[*watched]uint64 // for each key, its count of changes when the watch began
}

// A watched is a key that one or more Watches have. It is guarded by its shard's lock.
type watched struct {
	key     store.Key
	watches int
	changes uint64
}

// Watch adds keys of the selected database to w, like WATCH. They stay watched, and
// cost memory, until [Tx.Unwatch].
func (tx *Tx) Watch(w *Watch, keys ...string) {
	t := tx.active()
	for _, key := range keys {
		k := t.keyIn(t.database, key)
		s := t.op.shard(k)
		entry := s.watches.get(addressOf(k))
		if _, ok := w.seen[entry]; ok {
			continue
		}
		t.current(k) // an earlier edit or expiry must not count as a change
		if entry == nil {
			k.Name = strings.Clone(key)
			entry = &watched{key: k}
			s.watches.set(addressOf(k), entry)
		}
		if w.seen == nil {
			w.seen = map[*watched]uint64{}
		}
		entry.watches++
		w.seen[entry] = entry.changes
	}
}

// Unwatch empties w, and reports whether any of its keys was written, deleted,
// expired, evicted, flushed, swapped or loaded while watched.
func (tx *Tx) Unwatch(w *Watch) (changed bool) {
	t := tx.active()
	for entry := range w.seen {
		t.current(t.keyIn(entry.key.Database, entry.key.Name)) // it may have expired since it was last looked up
	}
	for entry, changes := range w.seen {
		changed = changed || entry.changes != changes
		entry.watches--
		if entry.watches == 0 {
			t.op.shard(entry.key).watches.delete(addressOf(entry.key))
		}
	}
	w.seen = nil
	return changed
}
