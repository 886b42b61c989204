package rdb

import (
	"bytes"
	"strconv"
	"time"

	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/stream"
)

// An Element is a string, or one element of a list, set, hash, sorted set or path hash.
// The caller owns it, unless [Reader.Borrow] is set. Its bytes must then not be changed.
type Element struct {
	Text     []byte    // the string, element, member or field
	Value    []byte    // of a field
	Deadline time.Time // of a field or of a set's member; zero if it has none
	Score    float64
	Path     []byte // that a field of a path hash belongs to
}

// Walk checks the key's value as [Reader.Check] does, and calls visit for each
// element, in stored order. If there is an error, some elements may have been
// visited already. Walk does not call visit for a stream, or for any other type that
// [Reader.Load] cannot decode, except a path hash. visit must not use the Reader.
func (r *Reader) Walk(visit func(*Element)) error {
	if !r.Borrow {
		visit = withCopies(visit)
	}
	if r.t == typePathHash {
		return r.consumeWith(func() { r.record.Len = r.p.pathHash(visit) })
	}
	u := &r.unpacker
	if r.t == typeString { // the most common type, which needs no items
		return r.consume(func() {
			value := r.p.stringValue()
			if r.p.err == nil {
				u.element = Element{Text: value.data}
				visit(&u.element)
			}
		})
	}
	u.t, u.visit = r.t, visit
	if u.next == nil {
		u.next = u.unpack
	}
	return r.consume(func() { r.p.walk(r.t, u.next) })
}

func withCopies(visit func(*Element)) func(*Element) {
	return func(e *Element) {
		visit(&Element{bytes.Clone(e.Text), bytes.Clone(e.Value), e.Deadline, e.Score, bytes.Clone(e.Path)})
	}
}

// WalkStream checks a stream and calls visit for each entry, in order. It holds
// only one node in memory at a time, and those of the entries that the caller keeps.
// WalkStream returns the rest of the stream: its last ID, counters, groups and
// idempotency, without Nodes. For a value of another type it does what [Reader.Check] does.
func (r *Reader) WalkStream(visit func(stream.Entry)) (rest stream.Parts, err error) {
	if !r.t.isStream() {
		return rest, r.Check()
	}
	err = r.consume(func() {
		r.p.walk(r.t, func(it *item) {
			if it.tail != nil {
				rest = it.tail.Parts
				return
			}
			for entry := range it.node.All() {
				visit(entry)
			}
		})
	})
	return rest, err
}

// An unpacker splits items into elements.
type unpacker struct {
	t       valueType
	visit   func(*Element)
	next    func(*item) // the method value unpack, made once to save an allocation for each key
	element Element
	digits  [2][]byte
}

func (u *unpacker) unpack(it *item) {
	t, f, e := u.t, forms[u.t], &u.element
	*e = Element{}
	switch {
	case t.isStream():
	case t == typeSetIntset:
		for n := range it.ints.All() {
			u.digits[0] = strconv.AppendInt(u.digits[0][:0], n, 10)
			e.Text = u.digits[0]
			u.visit(e)
		}
	case f.encoding == asZiplist || f.encoding == asListpack || f.encoding == asQuicklist && !it.plain:
		u.unpackEntries(f.data, it)
	default:
		e.Text, e.Value, e.Score = it.data, it.value.data, it.score
		if it.deadline != 0 {
			e.Deadline = time.UnixMilli(it.deadline)
		}
		u.visit(e)
	}
}

func (u *unpacker) unpackEntries(data dataType, it *item) {
	e, isHash, isZSet := &u.element, data == dataHash, data == dataZSet
	second := false // the next entry is a value or a score
	for v := range it.entries.All() {
		switch {
		case !second:
			e.Text = textOf(v, &u.digits[0])
		case isHash:
			e.Value = textOf(v, &u.digits[1])
		default:
			e.Score, _ = robj.ParseScore(v)
		}
		second = !second && (isHash || isZSet)
		if !second {
			u.visit(e)
		}
	}
}
