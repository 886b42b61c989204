package stream

import (
	"iter"

	"github.com/redisds/redisds/listpack"
	"github.com/redisds/redisds/rax"
	"github.com/redisds/redisds/sds"
)

// An Entry is an ID and a view of its fields, which stay in the stream. An Entry
// may be kept while the stream changes, but each use then costs a seek. An entry
// that has been deleted has no fields, and neither has the zero Entry.
type Entry struct {
	_  [0]func() // not comparable, so that it can gain any field
	ID ID

	stream  *Stream
	version uint64         // of the stream, when list and body were found
	list    *listpack.List // the node that holds the fields
	body    body
}

// Len returns the number of fields, in O(1). It is 0 only for a deleted entry.
func (e Entry) Len() int {
	e.refresh()
	return e.body.count
}

// Fields yields the names and values in the order in which they were given:
//
//	for name, value := range e.Fields {
//
// Fields is itself the iterator, because returning an iterator could cost an
// allocation for each entry. The names and values are valid until the stream
// changes. If the loop changes the stream, Fields goes on with the next field,
// unless the entry has been deleted.
func (e Entry) Fields(yield func(name, value sds.Value) bool) {
	e.refresh()
	if e.list == nil {
		return
	}
	b, names, values := e.list.Bytes(), e.body.names, e.body.values
	for i := range e.body.count {
		var name, value sds.Value
		name, names = element(b, names)
		if e.body.hasOwnNames() {
			value, names = element(b, names)
		} else {
			value, values = element(b, values)
		}
		if !yield(name, value) {
			return
		}
		if e.version != e.stream.version {
			e.fieldsFrom(i+1, yield)
			return
		}
	}
}

// fieldsFrom yields the fields from index i on, while the stream keeps changing.
// A change can move the node's bytes, so it finds each field again.
func (e Entry) fieldsFrom(i int, yield func(name, value sds.Value) bool) {
	for ; i < e.Len(); i++ {
		e.refresh()
		b := e.list.Bytes()
		names, values := skipElements(b, e.body.names, i), skipElements(b, e.body.values, i)
		if e.body.hasOwnNames() {
			names = skipElements(b, names, i)
			values = skipElements(b, names, 1)
		}
		name, _ := element(b, names)
		value, _ := element(b, values)
		if !yield(name, value) {
			return
		}
	}
}

// refresh finds the entry again if the stream has changed.
func (e *Entry) refresh() {
	if e.stream != nil && e.version != e.stream.version {
		*e, _ = e.stream.Get(e.ID)
	}
}

// Get returns the entry with the given ID, at the cost of a seek. If there is
// none, it returns false and an entry with that ID and no fields.
func (s *Stream) Get(id ID) (Entry, bool) {
	if n, r, ok := s.find(id); ok {
		return s.entry(n, &r), true
	}
	return Entry{ID: id}, false
}

// find returns the live record with the given ID, and its node.
func (s *Stream) find(id ID) (node, record, bool) {
	n := nodeAt(tree(&s.nodes).Seek(rax.LessOrEqual, id.key()))
	if n.list != nil {
		r := n.scanner(false)
		for r.scan() {
			if !r.deleted() && !r.id.less(id) {
				return n, r.record, r.id == id
			}
		}
	}
	return n, record{}, false
}

// Range yields the entries from start to end, both included, as XRANGE does. To
// exclude start or end, use [ID.Next] or [ID.Prev]. Range costs a seek and then
// O(1) for each field, and allocates nothing for each entry.
//
// The loop may change the stream. Range then seeks again, and continues with the
// next entry in the changed stream.
func (s *Stream) Range(start, end ID) iter.Seq[Entry] { return s.walk(start, end, false) }

// RangeBackward yields the entries from end down to start, both included, as
// XREVRANGE does. It costs a seek and then O(1) for each field. The loop may
// change the stream, as with [Stream.Range].
func (s *Stream) RangeBackward(start, end ID) iter.Seq[Entry] { return s.walk(start, end, true) }

// All yields every entry in order of ID. The loop may change the stream, as with
// [Stream.Range].
func (s *Stream) All() iter.Seq[Entry] { return s.Range(ID{}, MaxID()) }

// Backward yields every entry from the newest to the oldest. The loop may change
// the stream, as with [Stream.Range].
func (s *Stream) Backward() iter.Seq[Entry] { return s.RangeBackward(ID{}, MaxID()) }

// After yields the entries whose IDs are greater than id, as XREAD does. The loop
// may change the stream, as with [Stream.Range].
func (s *Stream) After(id ID) iter.Seq[Entry] {
	start, ok := id.Next()
	if !ok {
		return func(func(Entry) bool) {}
	}
	return s.Range(start, MaxID())
}

// walk starts a new scan whenever the loop has changed the stream.
func (s *Stream) walk(start, end ID, backward bool) iter.Seq[Entry] {
	return func(yield func(Entry) bool) {
		start, end := start, end
		for more := true; more; {
			last, changed := s.scan(start, end, backward, yield)
			switch {
			case !changed:
				return
			case backward:
				end, more = last.Prev()
			default:
				start, more = last.Next()
			}
		}
	}
}

// scan yields the entries from start to end. If yield changes the stream, scan
// stops early and returns the ID that it yielded last.
func (s *Stream) scan(start, end ID, backward bool, yield func(Entry) bool) (last ID, changed bool) {
	from := start
	if backward {
		from = end
	}
	// An entry is in the last node whose key is not greater than its ID.
	c := tree(&s.nodes).Seek(rax.LessOrEqual, from.key())
	if !c.Valid() && !backward {
		c = tree(&s.nodes).Seek(rax.First, nil)
	}
	for version := s.version; c.Valid(); {
		n := nodeAt(c)
		r := n.scanner(backward)
		for r.scan() {
			early, late := r.id.less(start), end.less(r.id)
			if backward {
				early, late = late, early
			}
			if r.deleted() || early {
				continue
			}
			if late || !yield(s.entry(n, &r.record)) {
				return ID{}, false
			}
			if s.version != version {
				return r.id, true
			}
		}
		if backward {
			c.Prev()
		} else {
			c.Next()
		}
	}
	return ID{}, false
}

func (s *Stream) entry(n node, r *record) Entry {
	return Entry{ID: r.id, stream: s, version: s.version, list: n.list, body: r.body}
}

// firstIDOf returns the ID of the first of the entries, or 0-0.
func firstIDOf(entries iter.Seq[Entry]) ID {
	for e := range entries {
		return e.ID
	}
	return ID{}
}
