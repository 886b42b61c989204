package store

import (
	"encoding/binary"

	"github.com/redisds/redisds/btree"
	"github.com/redisds/redisds/db/internal/recycle"
	"github.com/redisds/redisds/db/internal/stored"
	"github.com/redisds/redisds/internal/mem/chunked"
	"github.com/redisds/redisds/internal/mem/footprint"
	"github.com/redisds/redisds/internal/robj"
)

// objects are the values of a table that are not inline. The record of such a value holds
// its ID, which is its index in the list.
type objects struct {
	list     chunked.Stack[heapValue]
	byDue    *bareTree // the IDs that have a due time; nil while none has
	dueCount int
	bytes    int64 // the sum of heapValue.bytes
}

// A bareTree lacks the tree's methods, like a [bareIndex].
type bareTree btree.Tree[int64, uint32]

func dueTree(t *bareTree) *btree.Tree[int64, uint32] { return (*btree.Tree[int64, uint32])(t) }

// A heapValue is one of the objects.
type heapValue struct {
	text    string
	block   *recycle.Block // of the text, or nil
	body    robj.Body
	profile robj.Profile
	record  Ref
	since   uint32 // the table's count of snapshots when it got this body
	due     int64
	bytes   int
}

const idLen = 4

func objectID(r Record) uint32 { return binary.LittleEndian.Uint32(r.value()) }

// dueShare is what an object with a due time takes in byDue.
const dueShare = 24

// objectBytes returns the memory that is counted for a value that is not inline.
func objectBytes(v *stored.Value, due int64) int {
	bytes := footprint.Of[heapValue](nil)
	switch n := len(v.Text); {
	case v.Body != nil:
		n = v.Body.MemoryUsage()
		bytes += n + n/16
	case n > footprint.LargestClass:
		bytes += (n + footprint.Page - 1) / footprint.Page * footprint.Page
	default:
		bytes += n + n/16
	}
	if due != NoDeadline {
		bytes += dueShare
	}
	return bytes
}

func (o *objects) len() int { return o.list.Len() }

// at returns the address of an object, which is valid until one is added or dropped.
func (o *objects) at(id uint32) *heapValue { return o.list.At(chunked.Nth(int(id))) }

// set gives an ID a value, and counts its memory. If id is o.len(), it adds an object.
func (o *objects) set(id uint32, record Ref, v *stored.Value, snapshots uint32) {
	if int(id) == o.len() {
		o.list.Push(heapValue{})
	}
	x := o.at(id)
	if x.body != v.Body {
		x.body, x.since = v.Body, snapshots
	}
	if x.block != v.Block {
		v.Block.Retain()
		x.block.Release()
		x.block = v.Block
	}
	due := v.Due()
	bytes := objectBytes(v, due)
	o.bytes += int64(bytes - x.bytes)
	if due != x.due {
		o.reschedule(id, x.due, due)
	}
	x.text, x.profile, x.record, x.due, x.bytes = v.Text, v.Profile, record, due, bytes
}

// dropObject frees an ID, and gives it to the last object.
func (t *table) dropObject(id uint32) {
	o, last := &t.objects, uint32(t.objects.len()-1)
	o.bytes -= int64(o.at(id).bytes)
	o.at(id).block.Release()
	o.reschedule(id, o.at(id).due, NoDeadline)
	if moved := *o.at(last); id != last {
		*o.at(id) = moved
		o.reschedule(last, moved.due, NoDeadline)
		o.reschedule(id, NoDeadline, moved.due)
		binary.LittleEndian.PutUint32(t.record(moved.record).value(), id)
	}
	o.list.Pop()
}

func (o *objects) reschedule(id uint32, from, to int64) {
	if from == to {
		return
	}
	if o.byDue == nil {
		o.byDue = (*bareTree)(btree.New[int64, uint32]())
	}
	if from != NoDeadline {
		dueTree(o.byDue).Delete(from, id)
	}
	if to != NoDeadline {
		dueTree(o.byDue).Insert(to, id)
	}
	o.dueCount = dueTree(o.byDue).Len()
	if o.dueCount == 0 {
		o.byDue = nil
	}
}
