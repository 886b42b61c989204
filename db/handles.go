package db

import (
	"strings"

	"github.com/redisds/redisds/db/internal/store"
	"github.com/redisds/redisds/db/internal/stored"
	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/object"
)

// A handle ties a value that a Tx has handed out to its key. It is the value's
// owner, so the value reports its edits to it.
type handle struct {
	tx    *transaction
	key   store.Key
	value *stored.Object // in a room, or else own; nil once it no longer belongs to the key
	own   stored.Object
	entry store.Entry // the key's entry when the value was opened, until the key is written

	// deadline is the one that the key will get, if the key does not exist until the value
	// is edited.
	deadline int64

	inRecord  bool // the value may be reading the bytes of the key's record
	shared    bool // a snapshot may be reading the value's body
	rehashing bool // the value is to take a rehash step, unless it is edited
	used      bool // this Tx has already recorded an access to the key
	edited    bool // the value may differ from what is stored
	changed   bool // its contents do differ
}

// WillEdit is called by the value before it may change.
func (h *handle) WillEdit() {
	if h.edited {
		return
	}
	if h.shared {
		h.value.Unshare()
	}
	h.leaveRecord()
	h.edited, h.shared, h.rehashing = true, false, false
	h.tx.edited = append(h.tx.edited, h)
}

// leaveRecord makes the value stop reading the bytes of its key's record.
func (h *handle) leaveRecord() {
	if h.inRecord {
		h.value.Enter()
		h.inRecord = false
	}
}

// Changed is called by the value after its contents have changed.
func (h *handle) Changed() {
	if !h.edited {
		panic("db: a value changed without reporting the edit first")
	}
	h.changed = true
}

// GroupDeleted wakes the stream's waiters, since the group's readers must be told. As
// in Redis, other changes to groups wake nobody, and WATCH ignores all changes to
// groups.
func (h *handle) GroupDeleted() { h.tx.op.waker.wake(h.key) }

// Now returns the time of the Tx. A hash compares the deadlines of its fields with it.
func (h *handle) Now() int64 { return h.tx.op.now }

// Object implements [stored.Owner].
func (h *handle) Object() *stored.Object { return h.value }

// released is the owner of the values whose Tx has ended, and of those in a snapshot.
type released struct{}

func (released) WillEdit() { panic("db: value edited after its Tx ended") }

func (r released) Changed() { r.WillEdit() }

func (r released) GroupDeleted() { r.WillEdit() }

// Now returns a time before every deadline.
func (released) Now() int64 { return 0 }

// writeBack brings the store up to date with the value.
func (h *handle) writeBack() {
	if !h.edited {
		return
	}
	op, k, e, changed := h.tx.op, h.key, h.entry, h.changed
	h.edited, h.changed, h.entry = false, false, store.Entry{}
	if !e.Found() {
		e = op.shard(k).Find(k)
	}
	var usage uint32
	switch {
	case e.Found():
		r := e.Record()
		h.deadline, usage = r.Deadline(), r.Usage()
	case changed:
		usage = op.usageClock().first()
	default:
		return
	}
	var v stored.Value
	if !h.tx.store(&v, k, h.value) {
		if e.Found() {
			op.delete(k, e)
		}
		return
	}
	if changed && e.Found() && e.Record().Volatile() {
		v.Replace(op.settings.placeOf(k.Name, true))
	}
	// Under such a policy the key would be evicted at once, so the caller must be told. Only a
	// body that was edited in place has lost its old contents.
	refused := op.settings.MaxMemory > 0 && op.settings.Policy.mayEvict(h.deadline != store.NoDeadline) && !h.tx.check(op.checkSize(k.Name, &v))
	if refused && (!e.Found() || e.Record().Form() != stored.FormBody) {
		return
	}
	if h.tx.check(op.put(k, e, &v, h.deadline, usage)) && changed {
		op.changed(k)
	} else if h.value.Value.Type() == object.TypeStream {
		op.shard(k).changes++ // an edit of its groups, which watches and waiters ignore
	}
}

// detach separates the value from its key. Later edits of it do not affect the
// keyspace.
func (h *handle) detach() {
	h.takeOut()
	h.value.SetOwner(nil)
	h.value = nil
}

// takeOut stores the value's edits, and then makes it independent of its key's record and of
// any snapshot.
func (h *handle) takeOut() {
	h.writeBack()
	if h.shared {
		h.value.Unshare()
	}
	h.leaveRecord()
	h.shared, h.entry = false, store.Entry{}
}

// A spare is what a Tx that has called Borrow uses again and again for one of its handles.
type spare struct {
	room stored.Room
	open *stored.Object // the value of the room that is in use, or nil
	name [64]byte       // for a copy of a short key
}

// copyOf returns a copy of a key's name, which is valid while s is in use. s may be nil.
func (s *spare) copyOf(name string) string {
	if s == nil {
		return strings.Clone(name)
	}
	return view.String(append(s.name[:0], name...))
}

// handles holds the handles of the running Tx. Most transactions have only a few, so
// the first few need no allocation and no map.
type handles struct {
	few       [fewHandles]handle
	spares    [fewHandles]*spare
	count     int // the number in use in few
	more      map[address]*handle
	edited    []*handle
	rehashing bool // some handle may be
}

const fewHandles = 8

// newHandle returns a handle for a key that has none. If the Tx borrows, and the handle is
// one of the first few, it also returns a spare.
func (t *transaction) newHandle(k store.Key) (h *handle, s *spare) {
	if t.borrows && t.count < fewHandles {
		if t.spares[t.count] == nil {
			t.spares[t.count] = new(spare)
		}
		s = t.spares[t.count]
	}
	if t.borrows && len(t.keys) == 0 {
		k.Name = s.copyOf(k.Name) // it may be a lent string, which a later write changes
	}
	if t.count == fewHandles {
		if t.more == nil {
			t.more = map[address]*handle{}
		}
		h = &handle{tx: t, key: k}
		t.more[addressOf(k)] = h
		return h, nil
	}
	h = &t.few[t.count]
	h.tx, h.key = t, k
	t.count++
	return h, s
}

// newValue gives a new handle a value of a type, which is to be opened. s may be nil.
func (h *handle) newValue(s *spare, t object.Type) *stored.Object {
	config := h.tx.op.settings.config
	if s == nil {
		h.own.New(t, config)
		h.value = &h.own
	} else {
		s.open = s.room.Object(t, config)
		h.value, h.inRecord = s.open, true
	}
	return h.value
}

// handOut returns the handle of a key that exists. It makes one if there is none.
func (t *transaction) handOut(k store.Key, e store.Entry) *handle {
	if h := t.find(k); h != nil {
		return h
	}
	h, spare := t.newHandle(k)
	var v stored.Value
	e.Load(&v)
	r, settings := e.Record(), t.op.settings
	h.newValue(spare, v.Type).Open(&v, settings.placeOf(k.Name, r.Volatile()), h, stampOf(r.Usage()))
	if !e.HasExpiredFields(t.op.now) { // otherwise any lookup may delete the key
		h.entry = e
	}
	if v.Form == stored.FormBody {
		h.shared = e.Shared()
		h.rehashing = !h.shared && robj.Rehashing(v.Body)
		t.rehashing = t.rehashing || h.rehashing
	}
	return h
}

// handOutEmpty returns an empty value for a missing key that has no handle.
func (t *transaction) handOutEmpty(k store.Key, typ object.Type) object.Value {
	h, spare := t.newHandle(k)
	h.newValue(spare, typ).OpenEmpty(t.op.settings.profile, h)
	h.used = true
	return h.value.Value
}

// adopt makes v the value of a key that has no handle, for the rest of the Tx.
func (t *transaction) adopt(k store.Key, v object.Value, deadline int64) {
	h, _ := t.newHandle(k)
	h.own.Bind(v)
	h.value, h.deadline, h.used = &h.own, deadline, true
	h.value.SetOwner(h)
}

// follow makes a handle belong to another key, which has none.
func (t *transaction) follow(h *handle, to store.Key) {
	switch {
	case to.Name == h.key.Name:
		to.Name = h.key.Name
	case t.borrows && len(t.keys) == 0:
		to.Name = strings.Clone(to.Name) // as in newHandle
	}
	if t.more[addressOf(h.key)] == h {
		delete(t.more, addressOf(h.key))
		t.more[addressOf(to)] = h
	}
	h.key, h.used = to, true
}

// find returns the handle of a key, or nil.
func (hs *handles) find(k store.Key) *handle {
	for i := range hs.few[:hs.count] {
		if h := &hs.few[i]; h.key.Hash == k.Hash && h.key == k && h.value != nil {
			return h
		}
	}
	if hs.more != nil {
		if h := hs.more[addressOf(k)]; h != nil && h.value != nil {
			return h
		}
	}
	return nil
}

// all yields the handles whose values still belong to their keys.
func (hs *handles) all(yield func(*handle) bool) {
	for i := range hs.few[:hs.count] {
		if h := &hs.few[i]; h.value != nil && !yield(h) {
			return
		}
	}
	if hs.more == nil {
		return
	}
	for _, h := range hs.more {
		if h.value != nil && !yield(h) {
			return
		}
	}
}

// detach separates a key's value from the key, if the Tx has handed it out.
func (hs *handles) detach(k store.Key) {
	if h := hs.find(k); h != nil {
		h.detach()
	}
}

// swap exchanges the handles of two databases.
func (hs *handles) swap(i, j int) {
	for h := range hs.all {
		if d := h.key.Database; d == i || d == j {
			h.key.Database = i + j - d
		}
	}
	if hs.more != nil {
		swapped := map[address]*handle{}
		for _, h := range hs.more {
			if h.value != nil {
				swapped[addressOf(h.key)] = h
			}
		}
		hs.more = swapped
	}
}

// writeBack stores every edit so far.
func (hs *handles) writeBack() {
	for i, h := range hs.edited {
		h.writeBack()
		hs.edited[i] = nil
	}
	hs.edited = hs.edited[:0]
}

// release stores every edit, and makes every value invalid.
func (hs *handles) release() {
	if hs.count == 0 {
		return
	}
	if hs.rehashing {
		hs.rehash()
	}
	hs.writeBack()
	for i := range hs.count {
		h := &hs.few[i]
		if h.value == &h.own {
			h.own.Close(released{})
		}
		if s := hs.spares[i]; s != nil && s.open != nil {
			s.open.Close(released{})
			s.open = nil
		}
		*h = handle{}
	}
	if hs.more != nil {
		hs.releaseMore()
	}
	hs.count = 0
}

func (hs *handles) releaseMore() {
	for _, h := range hs.more {
		if h.value != nil {
			h.value.Close(released{})
		}
	}
	hs.more, hs.edited = nil, nil
}

// rehash takes a step in each value that is rehashing, and was used but not edited.
func (hs *handles) rehash() {
	for h := range hs.all {
		if h.rehashing && h.used {
			h.WillEdit()
			h.value.RehashStep()
		}
	}
	hs.rehashing = false
}
