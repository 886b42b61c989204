package db

import (
	"github.com/redisds/redisds/db/internal/store"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/object"
)

// A handle ties a value that a Tx has handed out to its key. It is the value's
// owner, so the value reports its edits to it.
type handle struct {
	op    *operation
	key   store.Key
	value object.Value // nil once it no longer belongs to the key

	// deadline is the one that the key will get, if the key does not exist until the value
	// is edited.
	deadline int64

	shared  bool // the value is reading the bytes of the key's record
	used    bool // this Tx has already recorded an access to the key
	edited  bool // the value may differ from what is stored
	changed bool // its contents do differ
	bytes   int  // the size at which the store counted the object; 0 if it has none, or unknownSize
}

// unknownSize is handle.bytes after the Tx has stored the value, perhaps as an object.
const unknownSize = -1

// WillEdit is called by the value before it may change.
func (v *handle) WillEdit() {
	if !v.edited {
		v.makeEditable()
		v.edited = true
		v.op.tx.edited = append(v.op.tx.edited, v)
	}
}

// makeEditable makes sure that nothing else depends on the value's body.
func (v *handle) makeEditable() {
	if v.shared {
		robj.Unshare(v.value)
		v.shared = false
	} else {
		v.op.shard(v.key).WillEdit(v.key)
	}
}

// Changed is called by the value after its contents have changed.
func (v *handle) Changed() {
	if !v.edited {
		panic("db: a value changed without reporting the edit first")
	}
	v.changed = true
}

// GroupDeleted wakes the stream's waiters, since the group's readers must be told. As
// in Redis, other changes to groups wake nobody, and WATCH ignores all changes to
// groups.
func (v *handle) GroupDeleted() { v.op.wake(v.key) }

// Now returns the time of the Tx. A hash compares the deadlines of its fields with it.
func (v *handle) Now() int64 { return v.op.now }

// released is the owner of the values whose Tx has ended, and of those in the store.
type released struct{}

func (released) WillEdit() { panic("db: value edited after its Tx ended") }

func (r released) Changed() { r.WillEdit() }

func (r released) GroupDeleted() { r.WillEdit() }

// Now returns a time before every deadline.
func (released) Now() int64 { return 0 }

// writeBack brings the store up to date with the value.
func (v *handle) writeBack() {
	if !v.edited {
		return
	}
	op, k, changed := v.op, v.key, v.changed
	v.edited, v.changed, v.bytes = false, false, unknownSize
	r := op.shard(k).Find(k)
	switch {
	case isEmptyCollection(v.value):
		if r != nil {
			v.deadline = r.Deadline()
			op.delete(k)
		}
		return
	case r != nil && r.Form() == robj.FormObject && !isSmall(op.settings.config, v.value):
		op.updateObject(k, r, v.value)
	case r != nil:
		op.put(k, r, pack(op.settings.config, v.value), r.Deadline(), r.Usage())
	case changed:
		op.put(k, nil, pack(op.settings.config, v.value), v.deadline, op.usageClock().first())
	}
	if changed {
		op.changed(k)
	}
}

// detach separates the value from its key. Later edits of it do not affect the
// keyspace.
func (v *handle) detach() {
	v.writeBack()
	v.makeEditable()
	robj.HeaderOf(v.value).Owner = nil
	v.value = nil
}

// recount updates the store's count of the memory of an object that has no edit to write
// back. It first takes the rehash step of Redis's lookups, which can change the size.
func (v *handle) recount() {
	if v.used && !v.edited && v.bytes > 0 {
		robj.RehashStep(v.value)
	}
	if v.edited || v.bytes == 0 || v.bytes == v.value.MemoryUsage() {
		return
	}
	s := v.op.shard(v.key)
	if r := s.Find(v.key); r != nil && r.Form() == robj.FormObject {
		s.Recount(v.key.Database, r, earliestField(v.value))
	}
}

// openStored is like open, for a value that the Tx has just stored at the key.
func (op *operation) openStored(k store.Key, value object.Value) *handle {
	v := op.open(k, value)
	v.used, v.bytes = true, unknownSize
	return v
}

// handles holds the handles of the running Tx. Most transactions have only a few, so
// the first few need no allocation and no map.
type handles struct {
	few    [fewHandles]handle
	count  int // the number in use in few
	more   map[place]*handle
	edited []*handle
}

const fewHandles = 8

// open makes value the value of a key for the rest of the Tx. The key must have no handle.
func (op *operation) open(k store.Key, value object.Value) (v *handle) {
	hs := &op.tx.handles
	if hs.count < fewHandles {
		v = &hs.few[hs.count]
		hs.count++
	} else {
		if hs.more == nil {
			hs.more = map[place]*handle{}
		}
		v = new(handle)
		hs.more[placeOf(k)] = v
	}
	*v = handle{op: op, key: k, value: value}
	robj.HeaderOf(value).Owner = v
	return v
}

// find returns the handle of a key, or nil.
func (hs *handles) find(k store.Key) *handle {
	for i := range hs.few[:hs.count] {
		if v := &hs.few[i]; v.key.Hash == k.Hash && v.key == k && v.value != nil {
			return v
		}
	}
	if hs.more != nil {
		if v := hs.more[placeOf(k)]; v != nil && v.value != nil {
			return v
		}
	}
	return nil
}

// all yields the handles whose values still belong to their keys.
func (hs *handles) all(yield func(*handle) bool) {
	for i := range hs.few[:hs.count] {
		if v := &hs.few[i]; v.value != nil && !yield(v) {
			return
		}
	}
	if hs.more == nil {
		return
	}
	for _, v := range hs.more {
		if v.value != nil && !yield(v) {
			return
		}
	}
}

// detach separates a key's value from the key, if the Tx has handed it out.
func (hs *handles) detach(k store.Key) {
	if v := hs.find(k); v != nil {
		v.detach()
	}
}

// swap exchanges the handles of two databases.
func (hs *handles) swap(i, j int) {
	for v := range hs.all {
		if d := v.key.Database; d == i || d == j {
			v.key.Database = i + j - d
		}
	}
	if hs.more != nil {
		swapped := map[place]*handle{}
		for _, v := range hs.more {
			if v.value != nil {
				swapped[placeOf(v.key)] = v
			}
		}
		hs.more = swapped
	}
}

// writeBack stores every edit so far.
func (hs *handles) writeBack() {
	for _, v := range hs.edited {
		v.writeBack()
	}
	clear(hs.edited)
	hs.edited = hs.edited[:0]
}

// release stores every edit, and makes every value invalid.
func (hs *handles) release() {
	if hs.count == 0 {
		return
	}
	for v := range hs.all {
		v.recount()
	}
	hs.writeBack()
	for v := range hs.all {
		robj.HeaderOf(v.value).Owner = released{}
	}
	clear(hs.few[:hs.count])
	hs.count, hs.more = 0, nil
	if cap(hs.edited) > fewHandles {
		hs.edited = nil
	}
}
