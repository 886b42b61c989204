package store

import (
	"github.com/redisds/redisds/db/internal/stored"
	"github.com/redisds/redisds/internal/mem/view"
)

// A Snapshot is one table as it was at an instant. Its methods need the shard's lock.
//
// Redis forks, and the kernel copies each page before it is changed. Here the table does
// that for each key. Every record has a parity bit, which usually equals the table's.
// Starting a snapshot flips the table's, so that all records count as unsaved. The snapshot
// then copies each record and flips its bit. If the table is about to change a record that
// is still unsaved, it does the same first.
//
// A body is not copied with its record. The snapshot shares it, and a writer must make a
// copy for itself: see [Entry.Shared].
type Snapshot struct {
	Database int

	table *table
	class classID // reading continues at this class and slot
	slot  uint32
	kept  []Batch // the records that the table has copied
}

// A Batch is copies of some keys.
type Batch struct {
	records []byte
	values  []stored.Value // of the records that are not inline
}

const (
	batchBytes = 16 << 10
	batchSlots = 1024
)

// Snapshots starts a snapshot of each database that has keys, in O(1) each. They must be
// read to their ends before the next call.
func (s *Shard) Snapshots() (snapshots []*Snapshot) {
	for t := range s.tables {
		if t.keys > 0 {
			t.snapshots++
			t.snapshot = &Snapshot{Database: int(t.database.Load()), table: t}
			snapshots = append(snapshots, t.snapshot)
		}
	}
	return snapshots
}

func (t *table) parity() uint32 { return t.snapshots % 2 * parityBit }

// Shared reports whether a snapshot may be reading the body of the key's value. Nobody may
// then edit that body.
func (e Entry) Shared() bool {
	t := e.table
	return t.snapshot != nil && e.Record().Form() == stored.FormBody && e.object().since != t.snapshots
}

// preserve must be called before a record is changed, moved or freed.
func (t *table) preserve(at Ref) {
	if t.snapshot != nil {
		t.snapshot.keep(at)
	}
}

func (t *table) saved(at Ref) bool { return t.record(at).header()&parityBit == t.parity() }

func (s *Snapshot) keep(at Ref) {
	if s.table.saved(at) {
		return // an empty batch would take a call of Read, and busy writers would stall the snapshot
	}
	if len(s.kept) == 0 || len(s.kept[len(s.kept)-1].records) >= batchBytes {
		s.kept = append(s.kept, Batch{})
	}
	s.copy(&s.kept[len(s.kept)-1], at)
}

// copy adds an unsaved record to a batch, and marks it as saved.
func (s *Snapshot) copy(b *Batch, at Ref) {
	e, r := Entry{s.table, at}, s.table.record(at)
	r[4] ^= parityBit
	b.records = append(b.records, r[:(r.size()+alignment-1)&^(alignment-1)]...)
	if !r.Form().Inline() {
		b.values = append(b.values, stored.Value{})
		v := &b.values[len(b.values)-1]
		e.Load(v)
		v.Block.Keep()
		v.Block = nil
	}
}

// Read replaces the contents of b by some more keys, perhaps none. If there are no more, it
// ends the snapshot and reports false. The values of an earlier batch must not be used
// after that.
func (s *Snapshot) Read(b *Batch) (more bool) {
	if last := len(s.kept) - 1; last >= 0 {
		*b, s.kept[last] = s.kept[last], Batch{}
		s.kept = s.kept[:last]
		return true
	}
	clear(b.values)
	b.records, b.values = b.records[:0], b.values[:0]
	t := s.table
	i := t.search(s.class)
	if i == len(t.classes) {
		t.snapshot = nil
		return false
	}
	c := t.classes[i]
	if c.id != s.class {
		s.class, s.slot = c.id, 0
	}
	end := s.slot + uint32(min(batchBytes/c.size+1, batchSlots))
	for at := range t.records(c, s.slot, end) {
		if !t.saved(at) {
			s.copy(b, at)
		}
	}
	s.slot = end
	if end >= c.len {
		s.class, s.slot = c.id+1, 0
	}
	return true
}

// All yields the keys of a batch, with their values. It needs no lock.
func (b *Batch) All(yield func(Record, stored.Value) bool) {
	values := b.values
	for r := Record(b.records); len(r) > 0; r = r[(r.size()+alignment-1)&^(alignment-1):] {
		v := stored.Value{Type: r.Type(), Form: r.Form(), Text: view.String(r.value())}
		if !v.Form.Inline() {
			v, values = values[0], values[1:]
		}
		if !yield(r, v) {
			return
		}
	}
}
