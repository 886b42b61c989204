package robj

import (
	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/internal/packed"
	"github.com/redisds/redisds/intset"
)

// A Room is memory that one small value after another can use, so that opening a stored
// value allocates nothing. The value reads the keyspace's own bytes, until [Room.Enter]
// moves them into the room for an edit. A room serves one profile.
type Room struct {
	rules   *Rules
	entries packed.List
	ints    intset.Set

	// These are made once, because putting a body in an interface allocates.
	list List
	hash Hash
	set  Set
	zset ZSet

	bytes [2 * MaxInline]byte
}

func (r *Room) init(rules *Rules) {
	blob := NewBlob(rules)
	r.rules, r.entries = rules, blob.Entries
	r.list, r.hash, r.set, r.zset = PackedList{blob}, PackedHash{blob}, PackedSet{blob}, PackedZSet{blob}
}

func (r *Room) open(v Value, s *Stored, rules *Rules) {
	if r.rules != rules {
		r.init(rules)
	}
	p := view.Bytes(s.Text)
	if s.Form == FormIntset {
		useIntset(&r.ints, p)
		*v.anySlot().(*Set) = IntSet{&r.ints}
		return
	}
	r.entries.Use(p)
	switch slot := v.anySlot().(type) {
	case *List:
		*slot = r.list
	case *Hash:
		*slot = r.hash
	case *Set:
		*slot = r.set
	case *ZSet:
		*slot = r.zset
	}
}

// OpenEmpty makes v an empty value, as its constructor would. r may be nil.
func (r *Room) OpenEmpty(v Value, t Type, at Place, owner Owner) {
	_, p := compactBytes(emptyBody(at.Profile, t))
	if r != nil && p != nil {
		empty := Stored{Type: t, Text: view.String(p)}
		if t == TypeSet {
			empty.Form = FormIntset
		}
		empty.Open(v, at, r, owner, Stamp{})
	} else {
		v.clearBody()
	}
	*v.header() = Header{Profile: at.Profile, Owner: owner, inRoom: r != nil && p != nil}
}

// Enter moves the bytes that v reads into the room, where v may edit them. v must be the
// value that was last opened in r.
func (r *Room) Enter(v Value) {
	if !v.header().inRoom {
		return
	}
	switch slot := v.anySlot().(type) {
	case *String:
		slot.Text = view.String(append(r.bytes[:0], slot.Text...))
	case *Set:
		if _, ok := (*slot).(IntSet); ok {
			// An intset that has much spare room would move to a smaller allocation.
			p := r.ints.Bytes()
			useIntset(&r.ints, append(r.bytes[:0:len(p)+len(p)/2+8], p...))
			return
		}
		r.entries.Use(append(r.bytes[:0], r.entries.Bytes()...))
	default:
		r.entries.Use(append(r.bytes[:0], r.entries.Bytes()...))
	}
}

// Leave makes the room and its last value, v, forget the memory that they refer to. v gets
// the given owner.
func (r *Room) Leave(v Value, owner Owner) {
	v.clearBody()
	*v.header() = Header{Owner: owner}
	r.ints = intset.Set{}
	if r.rules != nil {
		r.entries.Forget()
	}
}

// copyOfCompact returns a body with a copy of the bytes of a compact collection.
func (s *Stored) copyOfCompact(rules *Rules) Body {
	const spare = 32 // for a small edit
	p := append(make([]byte, 0, len(s.Text)+spare), s.Text...)
	if s.Form == FormIntset {
		ints := new(intset.Set)
		useIntset(ints, p)
		return IntSet{ints}
	}
	blob := NewBlob(rules)
	blob.Entries.Use(p)
	switch s.Type {
	case TypeList:
		return PackedList{blob}
	case TypeHash:
		return PackedHash{blob}
	case TypeSet:
		return PackedSet{blob}
	}
	return PackedZSet{blob}
}

// InRoom reports whether v may be using a room.
func InRoom(v Value) bool { return v.header().inRoom }
