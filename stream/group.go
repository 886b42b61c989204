package stream

import (
	"iter"
	"time"

	"github.com/redisds/redisds/internal/mem/footprint"
	"github.com/redisds/redisds/rax"
)

// A Group delivers each entry of a stream to one of its consumers, and remembers
// the entry as pending until it is acknowledged. Only a [Stream] makes a Group. A
// deleted Group has nothing to deliver.
//
// A consumer is identified by its name. Reading or claiming under a new name
// creates a consumer.
type Group struct {
	stream      *Stream
	lastID      ID
	entriesRead int64
	pending     bareTree[delivery]  // by ID
	consumers   bareTree[*consumer] // by name
	nobody      *consumer           // stands for the owner of released entries; nil until there is one
	queue       *bareTree[struct{}] // the pending entries by time; nil until it is needed
	turns       uint64              // counts deliveries
	held        int                 // the heap bytes of the group, its trees and its consumers
}

type consumer struct {
	name         []byte             // nil only for a group's nobody
	seen, active int64              // Unix milliseconds
	pending      bareTree[struct{}] // the IDs of the group's pending entries that it owns
}

// never is the active time of a consumer that has not been given an entry.
const never = -1

// CreateGroup adds a group that will deliver the entries after lastID, as XGROUP
// CREATE does, in O(len(name)). entriesRead is the number of entries that were
// ever added with IDs up to lastID, or [Unknown]. The error is [ErrGroupExists].
func (s *Stream) CreateGroup(name []byte, lastID ID, entriesRead int64) (*Group, error) {
	if _, exists := tree(&s.groups).Get(name); exists {
		return nil, ErrGroupExists
	}
	g := &Group{stream: s, lastID: lastID, entriesRead: entriesRead}
	g.addHeld(footprint.Of(g))
	tree(&s.groups).Set(name, g)
	return g, nil
}

// Group returns the group of that name, if there is one, in O(len(name)).
func (s *Stream) Group(name []byte) (*Group, bool) { return tree(&s.groups).Get(name) }

// Groups yields the groups in order of name, in O(1) each. Each name is a copy. The
// loop may change the stream.
func (s *Stream) Groups() iter.Seq2[[]byte, *Group] { return tree(&s.groups).All() }

// DeleteGroup removes a group, as XGROUP DESTROY does, and reports whether it was
// there, in O(len(name)).
func (s *Stream) DeleteGroup(name []byte) bool {
	g, ok := tree(&s.groups).Get(name)
	if ok {
		tree(&s.groups).Delete(name)
		s.held -= g.held
		g.stream = New(s.options)
	}
	return ok
}

// SetLastID makes the group deliver the entries after lastID next, as XGROUP
// SETID does, in O(1). entriesRead is the number of entries that were ever added
// with IDs up to lastID, or [Unknown]. Pending entries stay pending.
func (g *Group) SetLastID(lastID ID, entriesRead int64) {
	g.lastID, g.entriesRead = lastID, entriesRead
}

// GroupInfo describes a group, as XINFO GROUPS does. Together with
// [Group.Consumers], it also gives the summary that XPENDING shows.
type GroupInfo struct {
	LastID      ID    // the ID of the last entry delivered
	EntriesRead int64 // the entries ever added up to LastID, or Unknown
	Lag         int64 // the entries still to deliver, if LagKnown
	LagKnown    bool  // Lag cannot use Unknown for this, because after SetLastID it can be negative

	Consumers                 int
	Pending                   int
	Released                  int // how many of the pending entries have no owner
	FirstPending, LastPending ID  // 0-0 if nothing is pending
}

// Info returns the group's counters, in O(1).
func (g *Group) Info() GroupInfo {
	info := GroupInfo{LastID: g.lastID, EntriesRead: g.entriesRead, Consumers: tree(&g.consumers).Len(), Pending: tree(&g.pending).Len()}
	info.Lag, info.LagKnown = g.lag()
	if g.nobody != nil {
		info.Released = tree(&g.nobody.pending).Len()
	}
	if info.Pending > 0 {
		info.FirstPending = idOf(tree(&g.pending).Seek(rax.First, nil).Key())
		info.LastPending = idOf(tree(&g.pending).Seek(rax.Last, nil).Key())
	}
	return info
}

// ConsumerInfo describes a consumer, as XINFO CONSUMERS does.
type ConsumerInfo struct {
	Pending int
	Seen    time.Time // when it last tried to read or claim
	Active  time.Time // when a read or claim last made an entry pending for it; zero if never
}

// Consumers yields the consumers in order of name, in O(1) each. Each name is a
// copy. The loop may change the stream.
func (g *Group) Consumers() iter.Seq2[[]byte, ConsumerInfo] {
	return func(yield func([]byte, ConsumerInfo) bool) {
		for name, c := range tree(&g.consumers).All() {
			if !yield(name, c.info()) {
				return
			}
		}
	}
}

func (c *consumer) info() ConsumerInfo {
	info := ConsumerInfo{Pending: tree(&c.pending).Len(), Seen: time.UnixMilli(c.seen)}
	if c.active != never {
		info.Active = time.UnixMilli(c.active)
	}
	return info
}

// CreateConsumer adds a consumer, as XGROUP CREATECONSUMER does, and reports
// whether it is new, in O(len(name)).
func (g *Group) CreateConsumer(name []byte) (added bool) {
	_, exists := tree(&g.consumers).Get(name)
	if !exists {
		g.addConsumer(name, g.stream.options.now(), never)
	}
	return !exists
}

// DeleteConsumer removes a consumer, as XGROUP DELCONSUMER does. The consumer's
// entries stop being pending, in O(1) each. DeleteConsumer returns the number of
// those entries, and whether there was such a consumer.
func (g *Group) DeleteConsumer(name []byte) (pending int, ok bool) {
	c, ok := tree(&g.consumers).Get(name)
	if !ok {
		return 0, false
	}
	g.edit(c, func() {
		for id := range byID(&c.pending, ID{}) {
			d, _ := tree(&g.pending).Get(id.key())
			tree(&g.pending).Delete(id.key())
			g.dequeue(id, d)
		}
		tree(&g.consumers).Delete(name)
	})
	g.addHeld(-c.memoryUsage())
	return tree(&c.pending).Len(), true
}

func (g *Group) addConsumer(name []byte, seen, active int64) *consumer {
	c := &consumer{name: append([]byte{}, name...), seen: seen, active: active}
	g.edit(c, func() { tree(&g.consumers).Set(name, c) })
	g.addHeld(c.memoryUsage())
	return c
}

// cloneInto gives s a copy of g, under a name that s does not have yet.
func (g *Group) cloneInto(s *Stream, name []byte) {
	clone, _ := s.CreateGroup(name, g.lastID, g.entriesRead)
	clone.pending = bareTree[delivery](*tree(&g.pending).Clone())
	clone.turns = g.turns
	inherit := func(c, old *consumer) {
		c.pending = bareTree[struct{}](*tree(&old.pending).Clone())
		clone.addHeld(treeBytes(&c.pending))
		for id := range byID(&c.pending, ID{}) {
			d, _ := tree(&clone.pending).Get(id.key())
			d.owner = c
			tree(&clone.pending).Set(id.key(), d)
		}
	}
	for name, old := range tree(&g.consumers).All() {
		inherit(clone.addConsumer(name, old.seen, old.active), old)
	}
	if g.nobody != nil {
		inherit(clone.noOwner(), g.nobody)
	}
	clone.addHeld(treeBytes(&clone.pending))
}

// touchConsumer returns the consumer of that name, which it creates if necessary,
// and the current time. It records that the consumer was seen at that time.
func (g *Group) touchConsumer(name []byte) (c *consumer, now int64) {
	now = g.stream.options.now()
	return g.consumerSeen(name, now), now
}

func (g *Group) consumerSeen(name []byte, now int64) *consumer {
	c, ok := tree(&g.consumers).Get(name)
	if !ok {
		c = g.addConsumer(name, now, never)
	}
	c.seen = now
	return c
}

func (c *consumer) memoryUsage() int { return footprint.Of(c) + cap(c.name) + treeBytes(&c.pending) }

// edit runs change, which alters the group's trees or c's, and updates the memory
// count.
func (g *Group) edit(c *consumer, change func()) {
	size := func() int {
		return tree(&g.pending).MemoryUsage() + tree(&g.consumers).MemoryUsage() + tree(&c.pending).MemoryUsage() + g.queueBytes()
	}
	before := size()
	change()
	g.addHeld(size() - before)
}

func (g *Group) addHeld(bytes int) {
	g.held += bytes
	g.stream.held += bytes
}
