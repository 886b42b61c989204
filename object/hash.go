package object

import (
	"iter"

	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/sds"
)

// A Hash maps fields to values. While it is compact it keeps them in insertion
// order; after that the order is arbitrary.
//
// From [Redis74] on, and under [Valkey91], a field can have a deadline: see [Hash.Expire].
// A field that has expired is never seen. Reads skip such fields, which takes
// time for each, and every write deletes some of them. A loop over the hash yields the
// fields that had not expired when it began.
type Hash struct {
	base
	core[robj.Hash]
}

func (h *Hash) slot() *robj.Hash { return robj.BodyIn(&h.core) }

func (h *Hash) removed(n, left int) int { return removed(&h.base, h.slot(), n, left) }

// A Field is a name and its value.
type Field struct{ Name, Value string }

// NewHash returns an empty hash.
func NewHash(cfg *Config) *Hash {
	h := new(Hash)
	h.init(cfg)
	return h
}

// Type returns [TypeHash].
func (h *Hash) Type() Type { return TypeHash }

// Encoding returns listpack (ziplist before 7.2), listpackex (7.4 only) or hashtable.
func (h *Hash) Encoding() Encoding {
	switch h.body().(type) {
	case robj.PackedHash:
		return h.packedEncoding()
	case *robj.TimedPackedHash:
		return EncodingListpackEx
	}
	return EncodingHashtable
}

// body returns the body for reading.
func (h *Hash) body() robj.Hash {
	return robj.HashIn(&h.head, &h.core)
}

// ownBody returns the body for an edit.
func (h *Hash) ownBody() robj.Hash {
	if *h.slot() == nil {
		*h.slot() = robj.PackedHash{Blob: robj.NewBlob(h.rules())}
	}
	return *h.slot()
}

// makeRoom converts a compact hash if count is over the limit or one of the
// fields is too long.
func (h *Hash) makeRoom(count int, fields ...Field) {
	var small robj.Blob
	switch body := h.body().(type) {
	case robj.PackedHash:
		small = body.Blob
	case *robj.TimedPackedHash:
		small = body.Blob
	default:
		return
	}
	longest, bytes := 0, 0
	for _, f := range fields {
		longest = max(longest, len(f.Name), len(f.Value))
		bytes += len(f.Name) + len(f.Value)
	}
	cfg := h.config()
	if count > cfg.HashMaxEntries || longest > cfg.HashMaxValue || !small.HasRoom(bytes) {
		*h.slot() = robj.NewTableHash(h.body(), 0, h.tableOptions())
	}
}

// put stores a field, converts the hash if needed, and keeps the field's deadline.
// All writes use it.
func (h *Hash) put(field, value string) (added bool) {
	h.edit()
	if !h.rules().EarlyLengthTest {
		h.makeRoom(0, Field{field, value})
	}
	added = h.ownBody().Set(field, value)
	h.makeRoom(h.body().Len())
	h.changed()
	return added
}

// MemoryUsage estimates the hash's heap bytes, in O(1).
func (h *Hash) MemoryUsage() int { return ownBytes(h.slot()) + h.body().MemoryUsage() }

// Clone returns an independent copy with the same encoding, in O(n): COPY.
func (h *Hash) Clone() *Hash {
	clone := new(Hash)
	clone.initClone(&h.base)
	*clone.slot() = h.liveBody().Clone()
	return clone
}

// Len returns the number of fields, in O(1): HLEN.
func (h *Hash) Len() int { return h.liveBody().Len() }

// Get returns a field's value, if the field exists, in O(1): HGET, HEXISTS,
// HSTRLEN.
func (h *Hash) Get(field string) (string, bool) { return copyIf(h.BorrowGet(field)) }

// BorrowGet is like [Hash.Get], but does not copy the value.
func (h *Hash) BorrowGet(field string) (sds.Value, bool) { return h.liveBody().Get(field) }

func copyIf(v sds.Value, found bool) (string, bool) {
	if !found {
		return "", false
	}
	return v.String(), true
}

// Set gives a field a value and reports whether the field is new, in O(1): HSET.
// It removes any deadline that the field had.
func (h *Hash) Set(field, value string) (added bool) { return h.SetMany(Field{field, value}) > 0 }

// SetMany sets the fields as one HSET does, and returns how many are new, in O(1)
// each.
func (h *Hash) SetMany(fields ...Field) (added int) { return h.setMany(fields, false) }

// SetKeepingDeadlines is like [Hash.SetMany], but each field keeps any deadline that it has:
// HSETEX with KEEPTTL.
func (h *Hash) SetKeepingDeadlines(fields ...Field) (added int) { return h.setMany(fields, true) }

func (h *Hash) setMany(fields []Field, keepsDeadlines bool) (added int) {
	h.edit()
	for _, f := range fields {
		h.deleteExpired(f.Name)
	}
	hint := 0
	if h.rules().SizeHints {
		hint = len(fields)
	}
	h.makeRoom(hint, fields...)
	for _, f := range fields {
		if h.put(f.Name, f.Value) {
			added++
		} else if !keepsDeadlines {
			clearDeadline(h.body(), f.Name)
		}
	}
	return added
}

// SetIfAbsent sets a field only if it does not exist, and reports whether it did
// so, in O(1): HSETNX.
func (h *Hash) SetIfAbsent(field, value string) (added bool) {
	h.edit()
	h.deleteExpired(field)
	if h.rules().EarlyLengthTest {
		h.makeRoom(0, Field{field, value})
	}
	_, exists := h.body().Get(field)
	return !exists && h.put(field, value)
}

// Delete removes fields and returns how many existed, in O(1) each: HDEL. A
// hashtable does not convert back. To get a compact encoding again, copy the
// remaining fields to a new Hash.
func (h *Hash) Delete(fields ...string) int {
	h.edit()
	h.deleteExpired(fields...)
	body := h.ownBody()
	small, isListpackEx := body.(*robj.TimedPackedHash)
	hadDeadlines := isListpackEx && small.Earliest() != 0
	deleted := countTrue(fields, body.Delete)
	if hadDeadlines && small.Earliest() == 0 {
		small.Announced = 0 // Redis takes the hash out of its index here, but not in HPERSIST
	}
	return h.removed(deleted, body.Len())
}

// IncrBy adds delta to a field and returns the sum, in O(1): HINCRBY. A missing
// field counts as 0. The field keeps its deadline. The error is [ErrNotInteger] or
// [ErrOverflow].
func (h *Hash) IncrBy(field string, delta int64) (int64, error) {
	n, ok := robj.IntOf(h.counter(field))
	if !ok {
		return 0, ErrNotInteger
	}
	n, err := addInts(n, delta)
	if err == nil {
		h.put(field, intText(n))
	}
	return n, err
}

// IncrByDecimal adds a number such as "0.1" to a field and returns the sum, in
// O(1): HINCRBYFLOAT. A missing field counts as 0. The arithmetic and the errors
// are those of [String.IncrByDecimal].
func (h *Hash) IncrByDecimal(field, delta string) (string, error) {
	sum, err := addFloats(robj.Lend(h.counter(field)), delta)
	if err == nil {
		h.put(field, sum)
	}
	return sum, err
}

// counter starts an edit of a field, and returns the number that it holds.
func (h *Hash) counter(field string) sds.Value {
	h.edit()
	h.deleteExpired(field)
	if value, ok := h.body().Get(field); ok {
		return value
	}
	return sds.IntValue(0)
}

// All yields each field and its value: HGETALL, HKEYS, HVALS.
func (h *Hash) All() iter.Seq2[string, string] {
	return guard2(&h.base, TypeHash, func(yield func(string, string) bool) {
		h.liveBody().All(func(field, value sds.Value) bool { return yield(field.String(), value.String()) })
	})
}

// BorrowAll yields what [Hash.All] does, without copying it.
func (h *Hash) BorrowAll(yield func(field, value sds.Value) bool) {
	changes := h.header().Changes
	h.liveBody().All(yield)
	h.checkUnchanged(TypeHash, changes)
}

// Scan returns some fields and the cursor for more: HSCAN. See [ScanOptions].
func (h *Hash) Scan(cursor uint64, o ScanOptions) (fields []Field, next uint64) {
	found, next := h.BorrowScan(nil, cursor, o)
	return copies(found, fieldOf), next
}

// BorrowScan is like [Hash.Scan], but appends the fields to dst without copying them.
func (h *Hash) BorrowScan(dst []Element, cursor uint64, o ScanOptions) (_ []Element, next uint64) {
	return scan(dst, h.liveBody(), cursor, o)
}

// Random returns a random field, or false if the hash is empty, in O(1):
// HRANDFIELD.
func (h *Hash) Random() (f Field, ok bool) {
	body := h.liveBody()
	if body.Len() == 0 {
		return f, false
	}
	withOne(body, h.rand(), func(e *Element) { f = fieldOf(e) })
	return f, true
}

// Sample returns count distinct random fields, or all if the hash has fewer, in
// O(count): HRANDFIELD with a positive count.
func (h *Hash) Sample(count int) []Field { return copies(h.BorrowSample(nil, max(count, 0)), fieldOf) }

// BorrowSample is like [Hash.Sample], but appends the fields to dst without copying them. If
// count is negative, it appends -count fields, which may repeat.
func (h *Hash) BorrowSample(dst []Element, count int) []Element {
	return sample(dst, h.liveBody(), h.rand(), count)
}

func countTrue(names []string, f func(string) bool) (n int) {
	for _, name := range names {
		if f(name) {
			n++
		}
	}
	return n
}
