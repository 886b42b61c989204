package rdb

import (
	"errors"
	"fmt"

	"github.com/redisds/redisds/object"
)

// Load checks and decodes the key's value in O(n), and sets the record's Value
// and FieldDeadlines. The encoding is chosen as in [Restore].
//
// Two errors affect only this key, and reading can continue after them. One wraps
// [ErrOpaque], for a module's value, an array, a path hash, a compressed bitmap or a
// rate limiter. The other wraps [ErrEmpty], for a collection with no elements, which a
// server leaves out.
func (r *Reader) Load(cfg *object.Config) error {
	l := newLoader(&r.p, cfg)
	var v object.Value
	if err := r.consume(func() { v = l.value(r.t) }); err != nil {
		return err
	}
	switch rec := r.record; {
	case r.t.isOpaque():
		return &Error{rec.Offset, rec.Key, fmt.Errorf("%s %w", describeOpaque(r.t, rec.Encoding), ErrOpaque), true}
	case r.p.isEmpty(r.t):
		return &Error{rec.Offset, rec.Key, ErrEmpty, true}
	default:
		rec.Value, rec.FieldDeadlines = v, l.deadlines
		return nil
	}
}

// Check checks the key's value as thoroughly as [Reader.Load] does, but builds
// nothing. It is O(n), and keeps about 12 bytes for each member or field. A
// value that cannot be decoded is not an error, nor is an empty collection.
func (r *Reader) Check() error { return r.consume(func() { r.p.walk(r.t, nil) }) }

// TryCheck checks the key's value as [Reader.Check] does, but finds its end first, and
// holds its bytes meanwhile. If the end is found and the inside is damaged, it returns
// that as damage, and reading can continue. The next record is then where the value's
// lengths say, so it is wrong if they are damaged too.
func (r *Reader) TryCheck() (damage, err error) {
	inside := Reader{record: r.record, t: r.t, unread: true}
	p := &inside.p
	p.base, p.templates, p.names = r.p.offset(), r.p.templates, r.p.names
	r.p.tee(func(read []byte) { p.buf = append(p.buf, read...) }, func() { err = r.Skip() })
	if err != nil {
		return nil, err
	}
	damage = inside.Check()
	r.p.names = p.names // so that its memory is used again
	return damage, nil
}

// Skip passes over the key's value in O(n) and constant memory, as Next would,
// and so sets the record's Size. It decompresses nothing, and checks only what it
// needs to find the end.
func (r *Reader) Skip() error {
	r.p.skipping = true
	err := r.consume(func() { r.p.skip(r.t) })
	r.p.skipping, r.record.Len = false, 0
	return err
}

// Payload consumes the key's value as [Reader.Skip] does, in O(n). It returns the
// value's bytes, exactly as the file has them, as a payload for [Explain] or
// RESTORE. The payload has the file's version, and the caller owns it. After an
// error, Payload returns the bytes that were read so far, without a footer.
//
// A hash that refers to a template of Redis 8.10 cannot be read outside its file,
// so it is returned as a plain hash.
func (r *Reader) Payload() (payload []byte, err error) {
	if !r.unread {
		return nil, r.Skip()
	}
	if r.t.refersToTemplate() {
		return r.plainHashPayload()
	}
	payload = []byte{byte(r.t)}
	r.p.tee(func(p []byte) { payload = append(payload, p...) }, func() { err = r.Skip() })
	if err != nil {
		return payload, err
	}
	if r.p.lossless && r.t == typeStream88 {
		return appendFooter(payload, 0, Redis88.Version()), nil
	}
	return appendFooter(payload, 0, r.version), nil
}

func (r *Reader) plainHashPayload() ([]byte, error) {
	var e emitter
	e.init(Options{}, Redis88)
	if err := r.consume(func() { e.value(r.t, func(visit func(*item)) { r.p.walk(r.t, visit) }) }); err != nil {
		return e.buf, err
	}
	return appendFooter(e.buf, 0, r.version), nil
}

var errNoValue = errors.New("no value is waiting to be read")

// consume reads the key's value and completes the record. It calls read to do the
// reading, unless the value is opaque.
func (r *Reader) consume(read func()) error {
	p, rec := &r.p, r.record
	return r.consumeWith(func() {
		if r.t.isOpaque() {
			rec.Len = p.opaque(r.t)
			return
		}
		read()
		rec.Len = p.len
		if p.extras != nil {
			rec.Opaque = append(rec.Opaque, p.extras...)
		}
		rec.Warnings = p.warnings
		if p.repaired != nil {
			p.repaired.Key, p.repaired.inKey = rec.Key, true
			rec.Repaired = p.repaired
		}
	})
}

// consumeWith calls read if a value is waiting, and then sets the record's size.
func (r *Reader) consumeWith(read func()) error {
	p, rec := &r.p, r.record
	if !r.unread {
		if p.err != nil {
			return p.err
		}
		return &Error{Offset: p.offset(), Key: rec.Key, Err: errNoValue}
	}
	r.unread = false
	read()
	if p.err != nil {
		p.err.Key, p.err.inKey = rec.Key, true
		return p.err
	}
	rec.Size = p.offset() - rec.Offset
	return nil
}
