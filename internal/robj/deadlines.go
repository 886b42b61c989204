package robj

import (
	"encoding/binary"

	"github.com/redisds/redisds/hashtable"
	"github.com/redisds/redisds/internal/algo/wyhash"
	"github.com/redisds/redisds/internal/mem/arena"
	"github.com/redisds/redisds/internal/mem/chunked"
	"github.com/redisds/redisds/internal/mem/footprint"
)

// A deadlineIndex holds the deadlines of some of the records in an arena. It finds
// a record's deadline in O(1), and the earliest deadline in O(1) too. A change
// takes O(log n).
//
// It is a heap, together with a table that gives each record's position in the
// heap. The table stores only the positions, and reads the records from the heap.
// Redis and Valkey use radix trees of time ranges instead. Those link their items
// by pointers, which Go's collector would have to follow.
type deadlineIndex struct {
	heap      chunked.Stack[timedRecord]
	positions *hashtable.Table[uint32, struct{}]
	first     int64 // the earliest deadline, or 0; a copy, since every read of the hash needs it
	latest    int64 // no deadline is later
}

// heapArity is the number of children of a node. Four make the heap half as deep
// as two do, and each level that a record moves costs a search of the table.
const heapArity = 4

type timedRecord struct {
	ref      arena.Ref
	deadline [8]byte // an int64 would pad the struct from 14 bytes to 16
}

func (r *timedRecord) when() int64 { return int64(binary.LittleEndian.Uint64(r.deadline[:])) }

func (x *deadlineIndex) init() {
	x.positions = hashtable.NewFunc[uint32, struct{}](hashtable.Type[uint32]{
		Hash:  func(i uint32) uint64 { return hashOfRef(x.at(int(i)).ref) },
		Equal: func(i, j uint32) bool { return i == j },
	})
}

func hashOfRef(ref arena.Ref) uint64 {
	return wyhash.Scramble(uint64(ref.Low) | uint64(ref.High)<<16 | uint64(ref.Offset)<<32)
}

func (x *deadlineIndex) memoryUsage() int {
	return footprint.Of(x) + x.heap.MemoryUsage() + x.positions.MemoryUsage()
}

func (x *deadlineIndex) at(i int) *timedRecord { return x.heap.At(chunked.Nth(i)) }

func (x *deadlineIndex) seek(ref arena.Ref) hashtable.Cursor[uint32, struct{}] {
	return x.positions.Seek(hashOfRef(ref), func(i uint32) bool { return x.at(int(i)).ref == ref })
}

// get returns the deadline of a record, or 0 if it has none.
func (x *deadlineIndex) get(ref arena.Ref) int64 {
	c := x.seek(ref)
	if !c.Valid() {
		return 0
	}
	return x.at(int(c.Key())).when()
}

// earliest returns the record that expires first. There must be one.
func (x *deadlineIndex) earliest() arena.Ref { return x.at(0).ref }

// countExpired returns the number of deadlines before now, at position i of the heap and
// below it.
func (x *deadlineIndex) countExpired(i int, now int64) int {
	if i >= x.heap.Len() || x.at(i).when() >= now {
		return 0
	}
	n := 1
	for child := range heapArity {
		n += x.countExpired(heapArity*i+1+child, now)
	}
	return n
}

// set gives a record a deadline, or removes its deadline if that is 0.
func (x *deadlineIndex) set(ref arena.Ref, deadline int64) {
	x.reorder(ref, deadline)
	x.first = 0
	if x.heap.Len() > 0 {
		x.first = x.at(0).when()
	}
}

func (x *deadlineIndex) reorder(ref arena.Ref, deadline int64) {
	hole, found := x.takeOut(ref)
	if deadline != 0 {
		x.latest = max(x.latest, deadline)
		r := timedRecord{ref: ref}
		binary.LittleEndian.PutUint64(r.deadline[:], uint64(deadline))
		if !found {
			hole = x.heap.Len()
			x.positions.Rehash(ShrinkSteps) // so that two arrays of buckets exist only briefly
			x.heap.Push(r)
		}
		x.fill(hole, r)
		return
	}
	if !found {
		return
	}
	if hole == x.heap.Len()-1 {
		x.heap.Pop()
		return
	}
	last := *x.heap.At(x.heap.Top())
	x.takeOut(last.ref)
	x.heap.Pop()
	x.fill(hole, last)
}

// rename passes the deadline of a record, if it has one, to the record's new Ref.
func (x *deadlineIndex) rename(from, to arena.Ref) {
	if i, found := x.takeOut(from); found {
		x.put(i, timedRecord{to, x.at(i).deadline})
	}
}

// takeOut removes a record from the table, and returns its position in the heap.
// That position is now a hole, which the caller must fill.
func (x *deadlineIndex) takeOut(ref arena.Ref) (hole int, found bool) {
	c := x.seek(ref)
	if !c.Valid() {
		return 0, false
	}
	hole = int(c.Key())
	c.Delete()
	x.positions.Rehash(ShrinkSteps)
	return hole, true
}

// put stores r in a hole, and makes the table point there.
func (x *deadlineIndex) put(hole int, r timedRecord) {
	c := x.seek(r.ref)
	*x.at(hole) = r
	c.Set(uint32(hole), struct{}{})
}

// fill moves a hole up or down the heap until r belongs there, and then stores r.
func (x *deadlineIndex) fill(hole int, r timedRecord) {
	for hole > 0 {
		parent := (hole - 1) / heapArity
		if x.at(parent).when() <= r.when() {
			break
		}
		x.put(hole, *x.at(parent))
		hole = parent
	}
	for {
		next, least := hole, r.when()
		first := heapArity*hole + 1
		for child := first; child < min(first+heapArity, x.heap.Len()); child++ {
			if x.at(child).when() < least {
				next, least = child, x.at(child).when()
			}
		}
		if next == hole {
			x.put(hole, r)
			return
		}
		x.put(hole, *x.at(next))
		hole = next
	}
}
