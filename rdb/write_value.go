package rdb

import (
	"bytes"
	"fmt"
	"time"

	"github.com/redisds/redisds/internal/lossless"
	"github.com/redisds/redisds/internal/packed"
)

// An emitter writes values for one target. It is the only code that knows how to
// lay them out. A form that the target can read is copied unchanged, including its
// compression. Any other is converted to the nearest form that the target has.
type emitter struct {
	encoder
	*dialect
	target Target
	onLoss func(*Loss)
	now    func() time.Time

	// These are for files.
	record   *Record  // whose value is being written
	metadata []byte   // of that key
	db       int      // the database last selected
	sizes    []uint64 // the size hint for the next database
	keys     int
	copying  bool // the value comes from a Reader

	run  run
	only struct {
		item item
		walk walk
	}
	digits []byte
}

// A walk gives each item of a value to visit.
type walk func(visit func(*item))

func (e *emitter) init(o Options, fallback Target) {
	if o.Target == lossless.Target {
		o.Target = Valkey91
		e.init(o, fallback)
		wider := *e.dialect
		wider.stream = typeStream88
		e.dialect = &wider
		return
	}
	e.target = o.Target.or(fallback)
	e.dialect, e.onLoss, e.now = &dialects[e.target], o.OnLoss, o.Now
	e.lzf, e.compress = e.variant, !o.NoCompression
}

// lose reports that something will be left out. That is an error unless there is an
// onLoss.
func (e *emitter) lose(what string) {
	loss := &Loss{Target: e.target, What: what}
	if e.record != nil {
		loss.Database, loss.Key, loss.inKey = e.record.Database, e.record.Key, true
	}
	if e.onLoss == nil {
		e.fail(loss)
	} else if e.err == nil {
		e.onLoss(loss)
	}
}

// failOnKey fails with an error that names the key, if there is one.
func (e *emitter) failOnKey(cause error) {
	if e.record != nil {
		e.fail(keyError(e.record, cause))
	} else {
		e.fail(fmt.Errorf("rdb: %w", cause))
	}
}

// begin writes all that comes before a value.
func (e *emitter) begin(t valueType) {
	if e.record != nil {
		e.keyPrefix(e.record)
	}
	e.byte(byte(t))
	if e.record != nil {
		e.string(e.record.Key)
	}
}

// value writes a value whose items are those of type t. It writes nothing for an
// empty collection.
func (e *emitter) value(t valueType, items walk) {
	switch {
	case t.isStream():
		e.streamValue(t, items)
	case t.isTimed():
		e.timedHash(items)
	case t == typeSetListpack && e.version < sinceSetListpacks:
		e.unpacked(typeSet, items)
	case (t == typeListZiplists || t == typeListListpacks) && e.version < sinceQuicklists:
		e.unpacked(typeList, items)
	default:
		e.itemByItem(e.nearest(t), items)
	}
}

// nearest returns a type that the target has, with the same items as t.
func (e *emitter) nearest(t valueType) valueType {
	old := e.version < sinceListpacks
	switch {
	case t == typeHashZipmap:
		return typeHash // servers disagree on what a valid zipmap is
	case t.isTemplated():
		return typeHash
	case t.isTimedSet():
		return typeSet
	case t == typeZSet && e.version < sinceBinaryScores:
		return typeZSetText
	case t == typeHashListpack && old:
		return typeHashZiplist
	case t == typeZSetListpack && old:
		return typeZSetZiplist
	case t == typeListListpacks && old:
		return typeListZiplists
	}
	return t
}

// A run is the state of itemByItem, which writes nearly every key. It is kept in
// the emitter, because a closure would be allocated for each key.
type run struct {
	t      valueType
	begun  bool
	passed int         // empty nodes skipped before the value was begun
	next   func(*item) // the emitter's nextItem
}

func (e *emitter) itemByItem(t valueType, items walk) {
	e.run = run{t: t, next: e.run.next}
	if e.run.next == nil {
		e.run.next = e.nextItem
	}
	items(e.run.next)
}

func (e *emitter) nextItem(it *item) {
	r := &e.run
	if !r.begun {
		if it.len == 0 {
			r.passed++
			return
		}
		e.begin(r.t)
		if forms[r.t].counted {
			e.count(it.total - r.passed)
		}
		r.begun = true
	}
	e.item(r.t, it)
}

func (e *emitter) item(t valueType, it *item) {
	switch t {
	case typeString, typeList, typeSet, typeSetIntset:
		e.chunk(&it.chunk)
	case typeHash:
		e.pair(it)
	case typeZSet:
		e.chunk(&it.chunk)
		e.binaryScore(it.score)
	case typeZSetText:
		e.chunk(&it.chunk)
		e.textScore(it.score)
	case typeListListpacks:
		e.node(it)
	default:
		e.packed(t.format(), it)
	}
}

func (e *emitter) pair(it *item) {
	e.chunk(&it.chunk)
	e.chunk(&it.value)
}

func (e *emitter) node(it *item) {
	if it.plain {
		e.count(nodePlain)
		e.chunk(&it.chunk)
	} else {
		e.count(nodePacked)
		e.packed(packed.Listpack, it)
	}
}

// packed writes the item as a list of format f.
func (e *emitter) packed(f packed.Format, it *item) {
	switch {
	case it.plain:
		alone := packed.New(f)
		alone.PushBack(it.data)
		e.bytes(alone.Bytes())
	case it.entries.Format() != f:
		e.changed(&it.chunk, repack(it.entries, f).Bytes())
	case f == packed.Listpack:
		e.listpack(&it.chunk)
	default:
		e.chunk(&it.chunk)
	}
}

func (e *emitter) listpack(c *chunk) {
	p, ambiguous := convertBacklens(c.data, e.backlen == backlenShort)
	switch {
	case ambiguous && e.backlen == backlenUnknown:
		e.failOnKey(fmt.Errorf("the releases of %v disagree on how to store an element of this size: name one, such as %[1]v.0", e.target))
	case ambiguous && !bytes.Equal(p, c.data):
		e.changed(c, p)
	default: // it already has the right form, so it keeps its compression
		e.chunk(c)
	}
}

// changed writes p in place of the blob c. Data that compresses badly is also the
// slowest to compress. So p is not compressed if c was stored verbatim, or if
// compression left c at more than half its size.
func (e *emitter) changed(c *chunk, p []byte) {
	if c.verbatim || len(c.lzf) > len(c.data)/2 {
		e.verbatim(p)
	} else {
		e.bytes(p)
	}
}

// unpacked writes each entry of the items as an element of its own.
func (e *emitter) unpacked(t valueType, items walk) {
	release, n := e.hold(), 0
	items(func(it *item) {
		n += it.len
		if it.plain {
			e.chunk(&it.chunk)
			return
		}
		for v := range it.entries.All() {
			e.bytes(textOf(v, &e.digits))
		}
	})
	release(func() {
		if n > 0 {
			e.begin(t)
			e.count(n)
		}
	})
}
