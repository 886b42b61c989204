package stream

import (
	"github.com/redisds/redisds/internal/damage"
	"github.com/redisds/redisds/listpack"
)

// parseNode checks everything that a scanner relies on. It also returns the ID of
// the last live entry, or the master ID if there is none.
func parseNode(stored Node) (n node, top ID, err error) {
	list, err := listpack.Parse(stored.Data)
	if err != nil {
		return node{}, ID{}, err
	}
	n = node{stored.Master, list}
	v := validator{node: n, at: list.Seek(0)}
	top = v.validate()
	return n, top, v.err
}

// A validator reads a node's elements in order, and keeps the first error.
type validator struct {
	node
	at    listpack.Cursor
	index int // of the element under at
	err   error
}

func (v *validator) validate() (top ID) {
	live, deleted, names := v.count(), v.count(), v.fieldCount()
	v.skip(names)
	v.require(v.int() == 0, "master entry does not end with 0")
	v.require(v.at.Valid(), "no entries")

	// A record's ID must be greater than those of the live records before it. It
	// need not be greater than those of the deleted records, because the last ID
	// can be set back to before them.
	top = v.master
	floor, _ := top.Prev()
	for v.err == nil && v.at.Valid() {
		id, isDeleted := v.record(names, floor)
		if isDeleted {
			deleted--
		} else {
			live, floor, top = live-1, id, id
		}
	}
	v.require(live == 0 && deleted == 0, "counts differ from the entries")
	return top
}

// record reads one record, whose ID must be above floor.
func (v *validator) record(names int, floor ID) (id ID, deleted bool) {
	start := v.index
	flags := v.int()
	v.require(flags&^(flagDeleted|flagMasterNames) == 0, "unknown flags")
	id = ID{v.master.Ms + uint64(v.int()), v.master.Seq + uint64(v.int())}
	v.require(floor.less(id), "IDs are out of order")
	if flags&flagMasterNames != 0 {
		v.skip(names)
	} else {
		v.skip(2 * v.fieldCount())
	}
	elements := int64(v.index - start)
	v.require(v.int() == elements, "element count differs from the entry's")
	return id, flags&flagDeleted != 0
}

func (v *validator) fieldCount() int {
	n := v.count()
	v.require(n > 0, "no fields")
	return n
}

// count reads a count. Each thing counted takes at least one element, so the
// count cannot exceed the length of the listpack.
func (v *validator) count() int {
	n := v.int()
	if !v.require(0 <= n && n <= int64(v.list.Len()), "count is out of range") {
		return 0
	}
	return int(n)
}

func (v *validator) int() (n int64) {
	ok := true
	if v.at.Valid() {
		n, ok = v.at.Value().Int()
	}
	v.skip(1)
	v.require(ok, "text in place of an integer")
	return n
}

func (v *validator) skip(n int) {
	if v.require(n <= v.list.Len()-v.index, "ends inside an entry") {
		v.at.Skip(n)
		v.index += n
	}
}

// require records an error at the element last read, unless ok is true.
func (v *validator) require(ok bool, cause string) bool {
	if !ok && v.err == nil {
		v.err = damage.At("stream node", v.offset(), cause)
	}
	return ok
}

// offset returns where the element last read begins. A cursor does not expose its
// offset, so this deletes that element and all later ones from a copy, and
// measures what is left.
func (v *validator) offset() int {
	before := v.list.Clone()
	before.DeleteRange(max(v.index-1, 0), before.Len())
	return before.Size() - 1
}
