package store

import (
	"encoding/binary"
	"errors"
	"sync/atomic"

	"github.com/redisds/redisds/db/internal/stored"
	"github.com/redisds/redisds/hashtable"
	"github.com/redisds/redisds/internal/algo/wyhash"
	"github.com/redisds/redisds/internal/mem/footprint"
	"github.com/redisds/redisds/internal/mem/prefetch"
	"github.com/redisds/redisds/internal/mem/view"
)

// ErrFull is the error of a write to a table that has all the pages that a Ref can number.
var ErrFull = errors.New("one shard of a database has 16 GiB of keys and small values")

// A table holds the keys that one database has in one shard.
type table struct {
	index bareIndex
	slab
	objects objects
	seed    *wyhash.TextSeed

	snapshot  *Snapshot // nil unless one is being saved
	snapshots uint32    // how many have been started

	counted totals // what the shard's totals include for this table
	freed   int    // the holes that were made since the shard last settled
	dirty   bool   // it is in Shard.dirty

	// Shard.Counts reads these without a lock.
	next      atomic.Pointer[table]
	database  atomic.Int32
	published atomic.Uint64 // volatile:32 keys:32
	previous  *table
}

// A bareIndex lacks the table's methods, so that importers do not compile them again.
type bareIndex hashtable.Table[Ref, struct{}]

func indexOf(t *table) *hashtable.Table[Ref, struct{}] {
	return (*hashtable.Table[Ref, struct{}])(&t.index)
}

func newTable(seed *wyhash.TextSeed) *table {
	t := &table{seed: seed}
	*indexOf(t) = *hashtable.NewFunc[Ref, struct{}](hashtable.Type[Ref]{
		Hash:     func(at Ref) uint64 { return t.hash(t.record(at)) },
		Equal:    func(a, b Ref) bool { return a == b },
		Prefetch: func(at Ref) { t.record(at).prefetch(0) },
	})
	return t
}

func (t *table) hash(r Record) uint64 { return t.seed.Text(r.Name()) }

// SizeOf returns about what [Entry.Size] would return for a key and a value.
func SizeOf(key string, v *stored.Value) int64 {
	if v.Form.Inline() {
		return slotBytes(recordSize(len(key), len(v.Text), true), 1)
	}
	return slotBytes(recordSize(len(key), idLen, true), 1) + int64(objectBytes(v, v.Due()))
}

// MaxSizeOf returns no less than [SizeOf] does for a key and a value that have that many bytes
// together.
func MaxSizeOf(bytes int) int64 {
	size := slotBytes(recordSize(bytes, idLen, true), 1) + int64(footprint.Of[heapValue](nil)) + dueShare
	if bytes > footprint.LargestClass {
		size += footprint.Page
	}
	return size
}

// slotBytes returns the memory that is counted for some keys and their slots. It includes
// their usual share of the index, of holes and of spare room. The true figures change in
// jumps. If they were counted, the write that starts a rehash would evict many keys, and
// an eviction would often seem to free nothing.
func slotBytes(bytes, keys int) int64 {
	const indexShare = 10
	return int64(bytes) + int64(bytes)/16 + int64(keys)*indexShare
}

func (t *table) find(k Key) (e Entry) {
	indexOf(t).Seek(k.Hash, func(at Ref) bool {
		r := t.record(at)
		r.prefetch(len(k.Name))
		if string(r.key()) != k.Name {
			return false
		}
		e.table, e.At = t, at
		return true
	})
	return e
}

// prefetch starts loading the start of a record, and the place where a short value
// would end. Half of all small records cross into a second cache line.
func (r Record) prefetch(keyLen int) {
	const usual = headerEnd + 8 + 15 // the header, a deadline and a value of 16 bytes
	start := prefetch.Of(&r[0])
	prefetch.Two(start, start+prefetch.Address(keyLen+usual))
}

// seek returns the place in the index of a record whose key has the given hash.
func seek(t *table, hash uint64, at Ref) hashtable.Cursor[Ref, struct{}] {
	return indexOf(t).Seek(hash, func(other Ref) bool { return other == at })
}

// put gives a key a value, a deadline and a usage. old is the key's entry.
func (t *table) put(k Key, old Entry, v *stored.Value, deadline int64, usage uint32) error {
	id, hadObject := uint32(t.objects.len()), false
	if old.Found() {
		t.preserve(old.At)
		if r := t.record(old.At); !r.Form().Inline() {
			id, hadObject = objectID(r), true
		}
	}
	value := v.Text
	if !v.Form.Inline() {
		value = view.String(binary.LittleEndian.AppendUint32(make([]byte, 0, idLen), id))
	}

	volatile := deadline != NoDeadline
	class, at := classFor(recordSize(len(k.Name), len(value), volatile), volatile), old.At
	moves := !old.Found() || !t.classOf(at).suits(class)
	if moves {
		var ok bool
		at, ok = t.add(class)
		if !ok {
			return ErrFull
		}
	}
	key := t.record(at).encode(len(k.Name), v, value, deadline, usage, t.parity())
	t.noteDeadline(at, deadline)
	if moves {
		copy(key, k.Name)
		c := indexOf(t).Seek(k.Hash, func(other Ref) bool { return old.Found() && other == old.At })
		c.Set(at, struct{}{})
	}
	if moves && old.Found() {
		t.free(old.At)
		t.freed++
	}

	if !v.Form.Inline() {
		t.objects.set(id, at, v, t.snapshots)
	} else if hadObject {
		t.dropObject(id)
	}
	return nil
}

func (t *table) noteDeadline(at Ref, deadline int64) {
	if page := &t.info[at.page()]; deadline != NoDeadline && deadline > page.latest {
		page.latest = deadline | 63 // rounded up, so that the cache line seldom changes
	}
}

func (t *table) delete(hash uint64, at Ref) {
	t.preserve(at)
	c := seek(t, hash, at)
	c.Delete()
	if r := t.record(at); !r.Form().Inline() {
		t.dropObject(objectID(r))
	}
	t.free(at)
	t.freed++
}

// totals are the size of one table, or the sum over a shard's tables.
type totals struct {
	keys, volatile int
	due            int // the objects that have a due time
	bytes          int64
}

// classBytes is about the memory of a class itself, with its least spare room.
const classBytes = 256

// tableBytes returns the memory of a table itself.
func tableBytes() int64 {
	return int64(footprint.Of[table](nil))
}

func (t *table) totals() totals {
	if t.keys == 0 {
		return totals{}
	}
	bytes := tableBytes() + int64(t.inUse-1)*classBytes + slotBytes(t.live, t.keys) + t.objects.bytes
	return totals{t.keys, t.volatile, t.objects.dueCount, bytes}
}
