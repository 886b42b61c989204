package robj

import (
	"bytes"
	"hash/maphash"
	"math/rand/v2"

	"github.com/redisds/redisds/internal/algo/wyhash"
	"github.com/redisds/redisds/internal/mem/arena"
	"github.com/redisds/redisds/internal/mem/footprint"
	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/sds"
)

// A table maps strings to strings. It is what the large encodings of hashes, sets
// and sorted sets share. Each key and its value are one record in an arena, and
// an index finds the record. A table must not be copied after init.
type table struct {
	index   index
	fixed   *wyhash.TextSeed // nil if the table uses HashOf
	records arena.Arena
}

// All tables that are given no seed use the same one, as in Redis, so that a scan's
// cursor stays valid when a value's members move to a new table.
var seed = maphash.MakeSeed()

// HashOf returns a hash of a name, which differs from one process to the next.
func HashOf(key []byte) uint64 { return maphash.Bytes(seed, key) }

// TableOptions choose the index of a large hash, set or sorted set.
type TableOptions struct {
	hashtable bool // instead of a dict
	fixed     *wyhash.TextSeed
}

// TableOptions returns the options for the HashSeed of an object.Config.
func (r *Rules) TableOptions(hashSeed uint64) TableOptions {
	if hashSeed == 0 {
		return TableOptions{r.Hashtables, nil}
	}
	fixed := wyhash.FixedTextSeed(hashSeed)
	return TableOptions{r.Hashtables, &fixed}
}

func (t *table) tableOptions() TableOptions { return TableOptions{t.index.isHashtable(), t.fixed} }

// hash returns the hash of a key. It is too large to be inlined, so the hot paths call it
// only for a fixed seed.
func (t *table) hash(key []byte) uint64 {
	if t.fixed != nil {
		return t.fixed.Text(view.String(key))
	}
	return HashOf(key)
}

// init makes an empty table with room for n records.
func (t *table) init(o TableOptions, n int) {
	t.fixed = o.fixed
	hash := func(r arena.Ref) uint64 { return HashOf(t.records.Key(r)) }
	if t.fixed != nil {
		hash = func(r arena.Ref) uint64 { return t.hash(t.records.Key(r)) }
	}
	t.index = newIndex(o.hashtable, n, hash,
		func(a, b arena.Ref) bool { return bytes.Equal(t.records.Key(a), t.records.Key(b)) })
}

func (t *table) Len() int { return t.index.len() }

func (t *table) MemoryUsage() int {
	return footprint.Of(t) + t.index.memoryUsage() + t.records.MemoryUsage()
}

func (t *table) find(key []byte) (arena.Ref, bool) {
	hash := HashOf(key)
	if t.fixed != nil {
		hash = t.hash(key)
	}
	return t.index.find(hash, func(r arena.Ref) bool { return bytes.Equal(t.records.Key(r), key) })
}

func (t *table) seek(p *place, key []byte) {
	hash := HashOf(key)
	if t.fixed != nil {
		hash = t.hash(key)
	}
	t.index.seek(p, hash, func(r arena.Ref) bool { return bytes.Equal(t.records.Key(r), key) })
}

func (t *table) value(ref arena.Ref) []byte {
	_, value := t.records.Record(ref)
	return value
}

// store puts a new record at the place of its key, and frees the old one, if any.
func (t *table) store(p *place, key, value []byte) arena.Ref {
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
func (t *table) set(key, value []byte, moved moveFunc) (added bool) {
	var p place
	t.seek(&p, key)
	if p.found && len(t.value(p.ref)) == len(value) {
		copy(t.value(p.ref), value)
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
func (t *table) remove(key []byte) (ref arena.Ref, found bool) {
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
	t.records.Compact(func(from arena.Ref, key, value []byte) {
		var p place
		t.index.seek(&p, t.hash(key), func(r arena.Ref) bool { return r == from })
		if !p.found {
			return
		}
		to := t.store(&p, key, value)
		if moved != nil {
			moved(from, to)
		}
	})
}

// all yields every record. It stays some records ahead of the loop, so that their cache
// misses overlap.
func (t *table) all(yield func(arena.Ref) bool) {
	a := ahead{records: &t.records}
	t.index.all(func(ref arena.Ref, _ struct{}) bool { return a.add(ref, yield) })
	a.finish(yield)
}

// An ahead passes records on in batches, and prefetches each record while its batch fills.
// The first batches are short, since the loop may want only a few records.
type ahead struct {
	records *arena.Arena
	batch   [32]arena.Ref
	n, last int // the lengths of this batch and of the one before
}

func (a *ahead) add(ref arena.Ref, yield func(arena.Ref) bool) bool {
	a.records.Prefetch(ref)
	a.batch[a.n] = ref
	a.n++
	return a.n < len(a.batch) && a.n < 2*a.last || a.finish(yield)
}

func (a *ahead) finish(yield func(arena.Ref) bool) bool {
	batch := a.batch[:a.n]
	a.n, a.last = 0, a.n
	for _, ref := range batch {
		if !yield(ref) {
			return false
		}
	}
	return true
}

func (t *table) appendRecord(dst []Element, ref arena.Ref) []Element {
	key, value := t.records.Record(ref)
	return appendElement(dst, sds.BytesValue(key), sds.BytesValue(value))
}

func (t *table) Scan(dst []Element, cursor uint64) ([]Element, uint64) {
	next := t.index.scan(cursor, func(ref arena.Ref, _ struct{}) { dst = t.appendRecord(dst, ref) })
	return dst, next
}

func (t *table) Pick(dst []Element, r *rand.Rand, count int) []Element {
	t.index.pick(r, count, func(ref arena.Ref) { dst = t.appendRecord(dst, ref) })
	return dst
}

// Rehashing reports whether a body is a hash table that is changing its size.
//
//go:noinline
func Rehashing(body Body) bool {
	t := tableOf(body)
	return t != nil && t.index.rehashing()
}

// RehashStep takes the rehash step that comes with each of Redis's lookups. A value's own
// reads take none, so that they never write. A keyspace has the value locked, and takes
// the step for them.
//
//go:noinline
func RehashStep(body Body) {
	if t := tableOf(body); t != nil {
		t.index.rehash(1)
	}
}

func tableOf(body Body) *table {
	switch body := body.(type) {
	case *TableHash:
		return &body.table
	case *TimedTableHash:
		return &body.table
	case *TableSet:
		return &body.table
	case *LargeZSet:
		return &body.table
	}
	return nil
}
