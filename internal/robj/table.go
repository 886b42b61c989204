package robj

import (
	"hash/maphash"
	"math/rand/v2"

	"github.com/redisds/redisds/internal/mem/arena"
	"github.com/redisds/redisds/internal/mem/footprint"
)

// A table maps strings to strings. It is what the large encodings of hashes, sets
// and sorted sets share. Each key and its value are one record in an arena, and
// an index finds the record. A table must not be copied after init.
type table struct {
	index   index
	records arena.Arena
}

// All tables use the same seed, as in Redis, so that a scan's cursor stays valid
// when a value's members move to a new table.
var seed = maphash.MakeSeed()

func hashOf(key string) uint64 { return maphash.String(seed, key) }

// init makes an empty table with room for n records.
func (t *table) init(useHashtable bool, n int) {
	t.index = newIndex(useHashtable, n,
		func(r arena.Ref) uint64 { return hashOf(t.records.Key(r)) },
		func(a, b arena.Ref) bool { return t.records.Key(a) == t.records.Key(b) })
}

func (t *table) Len() int { return t.index.len() }

func (t *table) MemoryUsage() int {
	return footprint.Of(t) + t.index.memoryUsage() + t.records.MemoryUsage()
}

func (t *table) find(key string) (arena.Ref, bool) {
	return t.index.find(hashOf(key), func(r arena.Ref) bool { return t.records.Key(r) == key })
}

func (t *table) seek(p *place, key string) {
	t.index.seek(p, hashOf(key), func(r arena.Ref) bool { return t.records.Key(r) == key })
}

func (t *table) value(ref arena.Ref) string {
	_, value := t.records.Record(ref)
	return value
}

// store puts a new record at the place of its key, and frees the old one, if any.
func (t *table) store(p *place, key, value string) arena.Ref {
	if p.found {
		t.records.Free(p.ref)
	}
	ref := t.records.Add(key, value)
	p.set(ref)
	return ref
}

// A moveFunc is called when a record gets a new Ref. Both Refs can still be read.
type moveFunc func(from, to arena.Ref)

// set gives a key a value, and reports whether the key is new. moved may be nil.
func (t *table) set(key, value string, moved moveFunc) (added bool) {
	var p place
	t.seek(&p, key)
	if p.found && t.value(p.ref) == value {
		return false
	}
	ref := t.store(&p, key, value)
	if p.found && moved != nil {
		moved(p.ref, ref)
	}
	t.compact(moved)
	return !p.found
}

// ShrinkSteps is the number of extra rehash steps that each removal takes. With
// only one step, a table that has lost most of its records would keep its old
// buckets for a long time.
const ShrinkSteps = 32

// remove deletes a key, if it is there, and returns its record. The record can be
// read until the next call of compact.
func (t *table) remove(key string) (ref arena.Ref, found bool) {
	var p place
	t.seek(&p, key)
	if p.found {
		t.records.Free(p.ref)
		p.delete()
		t.index.rehash(ShrinkSteps)
	}
	return p.ref, p.found
}

// compact reclaims the space of freed records. Call it after every change. moved
// may be nil.
func (t *table) compact(moved moveFunc) {
	t.records.Compact(func(from arena.Ref, key, value string) {
		var p place
		t.index.seek(&p, hashOf(key), func(r arena.Ref) bool { return r == from })
		if !p.found {
			return
		}
		to := t.store(&p, key, value)
		if moved != nil {
			moved(from, to)
		}
	})
}

func (t *table) all(yield func(key, value string) bool) {
	t.index.all(func(ref arena.Ref, _ struct{}) bool { return yield(t.records.Record(ref)) })
}

func (t *table) scan(cursor uint64, visit func(key, value string)) uint64 {
	return t.index.scan(cursor, func(ref arena.Ref, _ struct{}) { visit(t.records.Record(ref)) })
}

// random returns a record of a table that is not empty.
func (t *table) random(r *rand.Rand) (key, value string) { return t.records.Record(t.index.random(r)) }
