package robj

import (
	"math/rand/v2"

	"github.com/redisds/redisds/internal/packed"
)

// A Hash is the body of a hash.
type Hash interface {
	Len() int
	MemoryUsage() int
	Clone() Hash
	Get(field string) (string, bool)
	Set(field, value string) (added bool)
	Delete(field string) bool
	All(yield func(field, value string) bool)
	// Scan visits one bucket of a table, or the whole of a compact encoding.
	Scan(cursor uint64, visit func(field, value string)) (next uint64)
	// Random must not be called on an empty body.
	Random(*rand.Rand) (field, value string)
}

// A PackedHash holds field, value, field, value, in insertion order.
type PackedHash struct{ Blob }

func (h PackedHash) Len() int { return h.Entries.Len() / 2 }

func (h PackedHash) Clone() Hash { return PackedHash{h.clone()} }

func (h PackedHash) Get(field string) (string, bool) { return h.valueOf(field, 2) }

func (h PackedHash) Set(field, value string) bool {
	found := h.replaceValue(field, value, 2)
	if !found {
		h.Entries.PushBack([]byte(field))
		h.Entries.PushBack([]byte(value))
	}
	return !found
}

func (h PackedHash) Delete(field string) bool { return h.remove(field, 2) }

func (h PackedHash) All(yield func(field, value string) bool) {
	for c := h.Entries.Seek(0); c.Valid(); c.Next() {
		if !yield(readPair(&c)) {
			return
		}
	}
}

func (h PackedHash) Scan(_ uint64, visit func(field, value string)) uint64 {
	return scanAllFields(h, visit)
}

func (h PackedHash) Random(r *rand.Rand) (field, value string) { return h.randomPair(r, 2) }

// valueOf returns the entry after a field. Each field takes stride entries,
// including its name.
func (b Blob) valueOf(field string, stride int) (string, bool) {
	c, found := b.find(field, stride)
	if !found {
		return "", false
	}
	c.Next()
	return c.Value().String(), true
}

// replaceValue replaces the entry after a field, and reports whether the field
// exists.
func (b Blob) replaceValue(field, value string, stride int) bool {
	c, found := b.find(field, stride)
	if found {
		c.Next()
		b.replace(&c, []byte(value))
	}
	return found
}

func (b Blob) randomPair(r *rand.Rand, stride int) (field, value string) {
	c := b.Entries.Seek(stride * r.IntN(b.Entries.Len()/stride))
	return readPair(&c)
}

// readPair returns the field that c is on and its value, and leaves c on the value.
func readPair(c *packed.Cursor) (field, value string) {
	field = c.Value().String()
	c.Next()
	return field, c.Value().String()
}

func scanAllFields(h Hash, visit func(field, value string)) uint64 {
	for field, value := range h.All {
		visit(field, value)
	}
	return 0
}

// A TableHash keeps each field and its value in one record.
type TableHash struct{ table }

// NewTableHash returns a table with the contents of from, and with its deadlines
// if it is a [TimedPackedHash].
//
//go:noinline
func NewTableHash(from Hash, r *Rules) Hash {
	// A call through an interface lets the linker drop the code of deadlines, if a program sets none.
	if timed, ok := from.(interface{ toTable(*Rules) Hash }); ok {
		return timed.toTable(r)
	}
	return newTableHash(from, r.Hashtables)
}

func newTableHash(from Hash, useHashtable bool) *TableHash {
	h := new(TableHash)
	h.init(useHashtable, from.Len())
	for field, value := range from.All {
		h.Set(field, value)
	}
	return h
}

func (h *TableHash) Clone() Hash { return h.clone() }

func (h *TableHash) clone() *TableHash { return newTableHash(h, h.index.isHashtable()) }

func (h *TableHash) Get(field string) (string, bool) {
	if ref, ok := h.find(field); ok {
		return h.value(ref), true
	}
	return "", false
}

func (h *TableHash) Set(field, value string) bool { return h.set(field, value, nil) }

func (h *TableHash) Delete(field string) bool {
	_, found := h.remove(field)
	h.compact(nil)
	return found
}

func (h *TableHash) All(yield func(field, value string) bool) { h.all(yield) }

func (h *TableHash) Scan(cursor uint64, visit func(field, value string)) uint64 {
	return h.scan(cursor, visit)
}

func (h *TableHash) Random(r *rand.Rand) (field, value string) { return h.random(r) }
