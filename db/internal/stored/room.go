package stored

import (
	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/internal/packed"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/intset"
	"github.com/redisds/redisds/object"
)

// A Room has a value of each type, and memory for the bytes of one small value after another.
// So opening a stored value allocates nothing. The value reads the keyspace's own bytes, until
// [Object.Enter] moves them into the room for an edit. A room serves one Config.
type Room struct {
	objects [object.TypeStream + 1]Object
	entries packed.List
	ints    intset.Set
	entered bool // an edit may have moved entries or ints to the heap

	// These are made once, because putting a body in an interface allocates.
	list  robj.List
	hash  robj.Hash
	set   robj.Set
	zset  robj.ZSet
	empty []byte // a packed list without entries

	bytes [2 * MaxCompact]byte
}

// Object returns the room's value of a type, which is to be opened. Only one of its values
// may be open at a time.
func (r *Room) Object(t object.Type, config *object.Config) *Object {
	o := &r.objects[t]
	if o.room == nil {
		o.New(t, config)
		o.room = r
	}
	return o
}

func (r *Room) init(p robj.Profile) {
	blob := robj.NewBlob(p.Rules())
	r.entries, r.empty = blob.Entries, blob.Bytes()
	r.list, r.hash = robj.PackedList{Blob: blob}, robj.PackedHash{Blob: blob}
	r.set, r.zset = robj.PackedSet{Blob: blob}, robj.PackedZSet{Blob: blob}
}

func (r *Room) open(o *Object, form Form, bytes []byte, p robj.Profile) {
	if form == FormIntset {
		useIntset(&r.ints, bytes)
		*o.slot.(*robj.Set) = robj.IntSet{Ints: &r.ints}
		return
	}
	if r.empty == nil {
		r.init(p)
	}
	r.entries.Use(bytes)
	switch slot := o.slot.(type) {
	case *robj.List:
		*slot = r.list
	case *robj.Hash:
		*slot = r.hash
	case *robj.Set:
		*slot = r.set
	case *robj.ZSet:
		*slot = r.zset
	}
}

var emptyIntset = intset.New().Bytes()

// openEmpty reports false if an empty value of o's type is not compact.
func (r *Room) openEmpty(o *Object, p robj.Profile) bool {
	switch {
	case o.Type == object.TypeString, o.Type == object.TypeStream, o.Type == object.TypeList && !p.Rules().PackedLists:
		return false
	case o.Type == object.TypeSet:
		r.open(o, FormIntset, emptyIntset, p)
		return true
	case r.empty == nil:
		r.init(p)
	}
	r.open(o, FormPlain, r.empty, p)
	return true
}

// Enter moves the bytes that an open value reads into its room, if it has one. There it may
// edit them, and they stay when its key is written. Call it at most once after each Open.
func (o *Object) Enter() {
	r := o.room
	if r == nil || !o.header.InRoom {
		return
	}
	switch slot := o.slot.(type) {
	case *robj.String:
		if o.block == nil {
			slot.Text = view.String(append(r.bytes[:0], slot.Text...))
		}
		return
	case *robj.Set:
		if _, ok := (*slot).(robj.IntSet); ok {
			// An intset that has much spare room would move to a smaller allocation.
			p := r.ints.Bytes()
			useIntset(&r.ints, append(r.bytes[:0:len(p)+len(p)/2+8], p...))
			r.entered = true
			return
		}
	}
	r.entries.Use(append(r.bytes[:0], r.entries.Bytes()...))
	r.entered = true
}

// Close gives the value an owner that forbids edits. The value of a room also forgets the
// memory that it refers to.
func (o *Object) Close(owner robj.Owner) {
	o.header.Owner = owner
	r := o.room
	if r == nil {
		return
	}
	o.setBody(nil)
	if o.block != nil {
		o.block.Release()
		o.block = nil
	}
	if r.entered {
		r.ints, r.entered = intset.Set{}, false
		r.entries.Forget()
	}
}
