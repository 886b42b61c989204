package robj

import (
	"math/rand/v2"

	"github.com/redisds/redisds/internal/mem/arena"
	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/internal/packed"
	"github.com/redisds/redisds/sds"
)

// A Hash is the body of a hash.
type Hash interface {
	Keyed
	Clone() Hash
	Get(field string) (sds.Value, bool)
	Set(field, value string) (added bool)
	Delete(field string) bool
	All(yield func(field, value sds.Value) bool)
}

// A PackedHash holds field, value, field, value, in insertion order.
type PackedHash struct{ Blob }

func (h PackedHash) Len() int { return h.Entries.Len() / 2 }

func (h PackedHash) Clone() Hash { return PackedHash{h.clone()} }

func (h PackedHash) Get(field string) (sds.Value, bool) { return h.valueOf(field, 2) }

func (h PackedHash) Set(field, value string) bool {
	found := h.replaceValue(field, value, 2)
	if !found {
		h.Entries.PushBack(view.Bytes(field))
		h.Entries.PushBack(view.Bytes(value))
	}
	return !found
}

func (h PackedHash) Delete(field string) bool { return h.remove(view.Bytes(field), 2) }

func (h PackedHash) All(yield func(field, value sds.Value) bool) {
	var c packed.Cursor
	for c.Seek(h.Entries, 0); c.Valid(); {
		if !yield(readPair(&c)) {
			return
		}
	}
}

func (h PackedHash) Scan(dst []Element, _ uint64) ([]Element, uint64) { return h.appendAll(dst, 2), 0 }

func (h PackedHash) Pick(dst []Element, r *rand.Rand, count int) []Element {
	return h.pick(dst, 2, r, count)
}

// valueOf returns the entry after a field. Each field takes stride entries,
// including its name.
func (b Blob) valueOf(field string, stride int) (sds.Value, bool) {
	var c packed.Cursor
	found := b.find(&c, view.Bytes(field), stride)
	if !found {
		return sds.Value{}, false
	}
	c.Next()
	return c.Value(), true
}

// replaceValue replaces the entry after a field, and reports whether the field
// exists.
func (b Blob) replaceValue(field, value string, stride int) bool {
	var c packed.Cursor
	found := b.find(&c, view.Bytes(field), stride)
	if found {
		c.Next()
		b.Rules.replace(&c, view.Bytes(value))
	}
	return found
}

// readPair returns the field that c is on and its value, and moves c past them.
func readPair(c *packed.Cursor) (field, value sds.Value) { return c.Read(), c.Read() }

// A TableHash keeps each field and its value in one record.
type TableHash struct{ table }

// NewTableHash returns a table with the contents of from, and with its deadlines
// if it is a [TimedPackedHash]. Otherwise it has room for n fields.
//
//go:noinline
func NewTableHash(from Hash, n int, o TableOptions) Hash {
	// A call through an interface lets the linker drop the code of deadlines, if a program sets none.
	if timed, ok := from.(interface{ toTable(TableOptions) Hash }); ok {
		return timed.toTable(o)
	}
	return newTableHash(from, n, o)
}

func newTableHash(from Hash, n int, o TableOptions) *TableHash {
	h := new(TableHash)
	h.init(o, max(n, from.Len()))
	for field, value := range from.All {
		h.set(new(Digits).Of(field), new(Digits).Of(value), nil)
	}
	return h
}

func (h *TableHash) Clone() Hash { return h.clone() }

func (h *TableHash) clone() *TableHash { return newTableHash(h, 0, h.tableOptions()) }

func (h *TableHash) Get(field string) (sds.Value, bool) {
	if ref, ok := h.find(view.Bytes(field)); ok {
		return sds.BytesValue(h.value(ref)), true
	}
	return sds.Value{}, false
}

func (h *TableHash) Set(field, value string) bool {
	return h.set(view.Bytes(field), view.Bytes(value), nil)
}

func (h *TableHash) Delete(field string) bool {
	_, found := h.remove(view.Bytes(field))
	h.compact(nil)
	return found
}

func (h *TableHash) All(yield func(field, value sds.Value) bool) {
	h.all(func(ref arena.Ref) bool {
		field, value := h.records.Record(ref)
		return yield(sds.BytesValue(field), sds.BytesValue(value))
	})
}
