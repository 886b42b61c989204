package db

import (
	"strings"

	"github.com/redisds/redisds/db/internal/store"
	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/object"
)

// A handle ties a value that a Tx has handed out to its key. It is the value's
// owner, so the value reports its edits to it.
type handle struct {
	tx    *transaction
	key   store.Key
	value object.Value // nil once it no longer belongs to the key
	room  *robj.Room   // where the value's bytes go for an edit, if it reads the store's own

	// deadline is the one that the key will get, if the key does not exist until the value
	// is edited.
	deadline int64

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
		robj.Unshare(h.value)
	}
	h.leaveRecord()
	h.edited, h.shared, h.rehashing = true, false, false
	h.tx.edited = append(h.tx.edited, h)
}

// leaveRecord makes the value stop reading the bytes of its key's record.
func (h *handle) leaveRecord() {
	if h.room != nil {
		h.room.Enter(h.value)
		h.room = nil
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
	op, k, changed := h.tx.op, h.key, h.changed
	h.edited, h.changed = false, false
	e := op.shard(k).Find(k)
	if e.Found() {
		h.deadline = e.Deadline()
	}
	if robj.IsEmpty(h.value) {
		if e.Found() {
			op.delete(k, e)
		}
		return
	}
	if !e.Found() && !changed {
		return
	}
	usage := op.usageClock().first()
	if e.Found() {
		usage = e.Record().Usage()
	}
	v := h.tx.store(k, h.value)
	// Under such a policy the key would be evicted at once, so the caller must be told. Only a
	// body that was edited in place has lost its old contents.
	refused := op.settings.Policy.mayEvict(h.deadline != store.NoDeadline) && !h.tx.check(op.checkSize(k.Name, &v))
	if refused && (!e.Found() || e.Record().Form() != robj.FormBody) {
		return
	}
	if h.tx.check(op.put(k, e, &v, h.deadline, usage)) && changed {
		op.changed(k)
	}
}

// detach separates the value from its key. Later edits of it do not affect the
// keyspace.
func (h *handle) detach() {
	h.writeBack()
	if h.shared || robj.InRoom(h.value) {
		robj.Unshare(h.value)
	}
	robj.SetOwner(h.value, nil)
	h.value = nil
}

// A spare is a value of each type, and a room for its bytes. A Tx that has called Borrow
// hands these out again and again.
type spare struct {
	values [object.TypeStream + 1]object.Value
	last   object.Value // the one that is in use
	room   robj.Room
	name   [64]byte // for a copy of a short key
}

// copyOf returns a copy of a key's name, which is valid while s is in use. s may be nil.
func (s *spare) copyOf(name string) string {
	if s == nil {
		return strings.Clone(name)
	}
	return view.String(append(s.name[:0], name...))
}

// value returns a value of a type, which is to be opened. If s is nil, it is a new one.
// config must be the same in every call.
func (s *spare) value(t robj.Type, config *object.Config) (object.Value, *robj.Room) {
	if s == nil {
		return newValue(t, config), nil
	}
	if s.values[t] == nil {
		s.values[t] = newValue(t, config)
	}
	s.last = s.values[t]
	return s.last, &s.room
}

func newValue(t robj.Type, config *object.Config) object.Value {
	switch t {
	case robj.TypeString:
		return object.NewString(config, "")
	case robj.TypeList:
		return object.NewList(config)
	case robj.TypeHash:
		return object.NewHash(config)
	case robj.TypeSet:
		return object.NewSet(config)
	case robj.TypeZSet:
		return object.NewZSet(config)
	}
	return object.NewStream(config)
}

// handles holds the handles of the running Tx. Most transactions have only a few, so
// the first few need no allocation and no map.
type handles struct {
	few    [fewHandles]handle
	spares [fewHandles]*spare
	count  int // the number in use in few
	more   map[address]*handle
	edited []*handle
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

// handOut returns the handle of a key that exists. It makes one if there is none.
func (t *transaction) handOut(k store.Key, e store.Entry) *handle {
	if h := t.find(k); h != nil {
		return h
	}
	h, spare := t.newHandle(k)
	var v robj.Stored
	e.Load(&v)
	r, settings := e.Record(), t.op.settings
	h.value, h.room = spare.value(v.Type, settings.config)
	v.Open(h.value, settings.placeOf(k.Name, r.Volatile()), h.room, h, stampOf(r.Usage()))
	if v.Form == robj.FormBody {
		h.shared = e.Shared()
		h.rehashing = !h.shared && v.Rehashing()
	}
	return h
}

// handOutEmpty returns an empty value for a missing key that has no handle.
func (t *transaction) handOutEmpty(k store.Key, typ robj.Type) object.Value {
	h, spare := t.newHandle(k)
	h.value, h.room = spare.value(typ, t.op.settings.config)
	h.room.OpenEmpty(h.value, typ, t.op.settings.placeOf(k.Name, false), h)
	h.used = true
	return h.value
}

// adopt makes v the value of a key that has no handle, for the rest of the Tx.
func (t *transaction) adopt(k store.Key, v object.Value, deadline int64) {
	h, _ := t.newHandle(k)
	h.value, h.deadline, h.used = v, deadline, true
	robj.SetOwner(v, h)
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
	for h := range hs.all {
		if h.rehashing && h.used {
			h.WillEdit()
			robj.RehashStep(h.value)
		}
	}
	hs.writeBack()
	for h := range hs.all {
		robj.SetOwner(h.value, released{})
	}
	for i, s := range hs.spares[:hs.count] {
		hs.few[i] = handle{}
		if s != nil && s.last != nil {
			s.room.Leave(s.last, released{})
			s.last = nil
		}
	}
	hs.count, hs.more = 0, nil
	if cap(hs.edited) > fewHandles {
		hs.edited = nil
	}
}
