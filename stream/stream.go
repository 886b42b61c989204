package stream

import (
	"iter"

	"github.com/redisds/redisds/internal/mem/footprint"
	"github.com/redisds/redisds/listpack"
	"github.com/redisds/redisds/rax"
)

// A Stream is a log of entries in order of ID, and the groups that read it. The
// zero Stream is empty and ready to use. It must not be copied by assignment:
// use [Stream.Clone].
//
// Methods copy the bytes they are given, which may be the stream's own.
// Concurrent reads are safe, but every method that delivers entries to a consumer
// is a write.
//
// The costs of the methods are stated in seeks. A seek is a search of the tree
// and a scan of one node, and its cost does not grow with the stream.
type Stream struct {
	nodes  bareTree[*listpack.List] // by master ID
	tail   node                     // the last node, so that an add needs no search
	groups bareTree[*Group]         // by name

	length                        int
	lastID, firstID, maxDeletedID ID
	entriesAdded                  int64

	ledger  *ledger // nil until a producer needs it
	options Options
	held    int    // the heap bytes of nodes and groups
	version uint64 // counts edits of nodes, so that walks and entries can detect a change
}

// New returns an empty stream, in O(1).
func New(o Options) *Stream { return &Stream{options: o} }

// Collect returns a stream with a copy of the entries that seq yields, such as a
// [Stream.Range] of another stream. It has the zero [Options]. The error is that
// of [Stream.AddID], for example if the IDs are not in ascending order.
func Collect(seq iter.Seq[Entry]) (*Stream, error) {
	s := new(Stream)
	for e := range seq {
		var fields [][]byte
		for name, value := range e.Fields {
			fields = append(fields, name.AppendTo(nil), value.AppendTo(nil))
		}
		if err := s.AddID(e.ID, fields...); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// SetOptions replaces the options, in O(1). Nodes that exist stay as they are.
func (s *Stream) SetOptions(o Options) { s.options = o }

// Len returns the number of entries, as XLEN does, in O(1).
func (s *Stream) Len() int { return s.length }

// Info holds the counters that XINFO STREAM shows.
type Info struct {
	Nodes     int // radix-tree-keys
	TreeNodes int // radix-tree-nodes
	Groups    int

	LastID       ID    // a new ID must be greater; deletion does not lower it
	FirstID      ID    // of the first entry, if there is one
	MaxDeletedID ID    // the greatest that Delete has removed; trimming does not count
	EntriesAdded int64 // the entries ever added, including those that have been removed since
}

// Info returns the stream's counters, in O(1).
func (s *Stream) Info() Info {
	return Info{
		Nodes: tree(&s.nodes).Len(), TreeNodes: tree(&s.nodes).NodeCount(), Groups: tree(&s.groups).Len(),
		LastID: s.lastID, FirstID: s.firstID, MaxDeletedID: s.maxDeletedID, EntriesAdded: s.entriesAdded,
	}
}

// Unknown stands for a count of entries that is not known or not given.
const Unknown = -1

// SetLastID sets the ID that new IDs must exceed, as XSETID does, at the cost of
// a seek. It also sets Info.EntriesAdded, unless entriesAdded is [Unknown], and
// Info.MaxDeletedID, unless maxDeleted is 0-0.
//
// The error is [ErrBelowDeleted] if id is less than the old or the new greatest
// deleted ID, [ErrIDTooSmall] if id is less than the ID of an entry, or
// [ErrEntriesAdded] if entriesAdded is less than the length.
func (s *Stream) SetLastID(id ID, entriesAdded int64, maxDeleted ID) error {
	switch {
	case id.less(maxDeleted) || id.less(s.maxDeletedID) && s.options.Model != Redis62:
		return ErrBelowDeleted
	case id.less(firstIDOf(s.Backward())):
		return ErrIDTooSmall
	case entriesAdded != Unknown && entriesAdded < int64(s.length):
		return ErrEntriesAdded
	}
	s.lastID = id
	if entriesAdded != Unknown {
		s.entriesAdded = entriesAdded
	}
	if maxDeleted != (ID{}) {
		s.maxDeletedID = maxDeleted
	}
	// Drop the nodes whose keys are greater than id. They hold only deleted
	// entries. If a new entry were added to one, the node's key could be greater
	// than the entry's ID, and no search would find the entry.
	for id.less(s.tail.master) {
		s.dropNode(s.tail)
	}
	return nil
}

// MemoryUsage returns the heap bytes of the stream and its groups, in O(1).
func (s *Stream) MemoryUsage() int {
	return footprint.Of(s) + treeBytes(&s.nodes) + treeBytes(&s.groups) + s.held + s.ledger.memoryUsage()
}

// Clone returns an independent copy, groups included, in O(n).
func (s *Stream) Clone() *Stream {
	clone := &Stream{
		length: s.length, entriesAdded: s.entriesAdded, options: s.options,
		lastID: s.lastID, firstID: s.firstID, maxDeletedID: s.maxDeletedID,
	}
	for id, list := range byID(&s.nodes, ID{}) {
		clone.pushNode(node{id, list.Clone()})
	}
	for name, g := range tree(&s.groups).All() {
		g.cloneInto(clone, name)
	}
	if s.ledger != nil {
		clone.ledger = newLedger(s.Idempotency())
	}
	return clone
}

func (s *Stream) pushNode(n node) {
	tree(&s.nodes).Set(n.master.key(), n.list)
	s.tail = n
	s.held += n.list.MemoryUsage()
}

func (s *Stream) dropNode(n node) {
	tree(&s.nodes).Delete(n.master.key())
	s.held -= n.list.MemoryUsage()
	s.version++
	if n == s.tail {
		s.tail = nodeAt(tree(&s.nodes).Seek(rax.Last, nil))
	}
}

// edit runs change, which alters n's listpack, and updates the memory count and
// the version.
func (s *Stream) edit(n node, change func()) {
	s.held -= n.list.MemoryUsage()
	change()
	s.held += n.list.MemoryUsage()
	s.version++
}

// nodeAt returns the node under c, or the zero node if c is invalid.
func nodeAt(c *rax.Cursor[*listpack.List]) node {
	if !c.Valid() {
		return node{}
	}
	return node{idOf(c.Key()), c.Value()}
}
