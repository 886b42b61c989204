package stream

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"time"
)

// Parts are the whole contents of a stream, as plain data that can be stored.
// They are the same data that an RDB file has for a stream. [Stream.Parts]
// returns them, and [Assemble] makes a stream from them.
type Parts struct {
	Nodes  []Node // in order
	Groups []GroupParts

	// These fields are as in [Info]. Before 7.0, Redis kept only LastID. If
	// EntriesAdded is Unknown, Assemble estimates the last three fields, and each
	// group's EntriesRead, as Redis does.
	LastID       ID
	FirstID      ID
	MaxDeletedID ID
	EntriesAdded int64

	Idempotency *Idempotency // nil if the stream has never used it
}

// A Node is a listpack of entries. The IDs in it are stored as differences from
// Master, the node's master ID.
type Node struct {
	Master ID
	Data   []byte
}

// GroupParts are the [Parts] of a [Group].
type GroupParts struct {
	Name        []byte
	LastID      ID
	EntriesRead int64 // or Unknown
	Pending     []Pending
	Consumers   []ConsumerParts
	Released    []ID // the pending entries that have no owner, in the order of their release
}

// ConsumerParts are the [Parts] of a consumer.
type ConsumerParts struct {
	Name         []byte
	Seen, Active time.Time // as in [ConsumerInfo]
	Pending      []ID      // the group's pending entries that this consumer owns
}

// Parts returns a copy of the contents of the stream, with every list in order of ID
// or name, in O(n).
func (s *Stream) Parts() Parts {
	p := s.BorrowParts()
	for i := range p.Nodes {
		p.Nodes[i].Data = bytes.Clone(p.Nodes[i].Data)
	}
	return p
}

// BorrowParts returns the same as [Stream.Parts], but does not copy the bytes of the
// nodes. They must not be changed, and are valid until the stream changes. It takes
// time proportional to the number of nodes, consumers and pending entries.
func (s *Stream) BorrowParts() Parts {
	p := Parts{
		Nodes: slices.Grow([]Node(nil), tree(&s.nodes).Len()), LastID: s.lastID,
		FirstID: s.firstID, MaxDeletedID: s.maxDeletedID, EntriesAdded: s.entriesAdded,
	}
	for id, list := range byID(&s.nodes, ID{}) {
		p.Nodes = append(p.Nodes, Node{id, list.Bytes()})
	}
	for name, g := range tree(&s.groups).All() {
		p.Groups = append(p.Groups, g.parts(name))
	}
	if s.ledger != nil {
		keys := s.Idempotency()
		p.Idempotency = &keys
	}
	return p
}

func (g *Group) parts(name []byte) GroupParts {
	p := GroupParts{Name: name, LastID: g.lastID, EntriesRead: g.entriesRead, Released: g.released()}
	p.Pending = slices.Grow(p.Pending, tree(&g.pending).Len())
	for id, d := range byID(&g.pending, ID{}) {
		p.Pending = append(p.Pending, d.show(id))
	}
	for _, c := range tree(&g.consumers).All() {
		ids := slices.Grow([]ID(nil), tree(&c.pending).Len())
		for id := range byID(&c.pending, ID{}) {
			ids = append(ids, id)
		}
		info := c.info()
		p.Consumers = append(p.Consumers, ConsumerParts{bytes.Clone(c.name), info.Seen, info.Active, ids})
	}
	return p
}

// Assemble returns a stream with a copy of the parts, in O(n). The parts need not
// be trusted. Assemble checks every entry and every list of pending entries, and
// its error says what is damaged or inconsistent.
func Assemble(p Parts, o Options) (*Stream, error) {
	s := New(o)
	if err := s.assemble(p); err != nil {
		return nil, fmt.Errorf("stream: %w", err)
	}
	return s, nil
}

// maxNames limits the total bytes in the names of groups and consumers, so that
// they always fit in a rax.
const maxNames = 1 << 30

func (p *Parts) nameBytes() (n int64) {
	for _, g := range p.Groups {
		n += int64(len(g.Name))
		for _, c := range g.Consumers {
			n += int64(len(c.Name))
		}
	}
	return n
}

func (s *Stream) assemble(p Parts) error {
	n := p.nameBytes()
	if n > maxNames {
		return fmt.Errorf("the names of groups and consumers take %d bytes, over the limit of %d", n, maxNames)
	}
	if err := s.assembleNodes(p.Nodes, p.LastID); err != nil {
		return err
	}
	s.assembleCounters(p)
	if p.Idempotency != nil {
		if p.Idempotency.Seconds < 0 || p.Idempotency.MaxKeys < 0 {
			return errors.New("a limit of idempotency is negative")
		}
		s.ledger = newLedger(*p.Idempotency)
	}
	for _, g := range p.Groups {
		if p.EntriesAdded == Unknown {
			g.EntriesRead = s.position(g.LastID)
		}
		if err := s.assembleGroup(g); err != nil {
			return fmt.Errorf("group %.64q: %w", g.Name, err)
		}
	}
	return nil
}

func (s *Stream) assembleNodes(nodes []Node, lastID ID) error {
	var top ID // the greatest key or live ID so far
	for _, stored := range nodes {
		if !top.less(stored.Master) {
			return fmt.Errorf("node %v does not come after %v", stored.Master, top)
		}
		n, last, err := parseNode(stored)
		if err != nil {
			return fmt.Errorf("node %v: %w", stored.Master, err)
		}
		live, _ := n.counts()
		s.pushNode(n)
		s.length += live
		top = last
	}
	if lastID.less(top) {
		return fmt.Errorf("last ID %v is less than %v", lastID, top)
	}
	s.lastID = lastID
	return nil
}

func (s *Stream) assembleCounters(p Parts) {
	if p.EntriesAdded == Unknown {
		// Redis looks for the first entry, and uses the largest possible ID if there
		// is none.
		p.FirstID, p.MaxDeletedID, p.EntriesAdded = MaxID(), ID{}, int64(s.length)
	}
	s.firstID, s.maxDeletedID, s.entriesAdded = p.FirstID, p.MaxDeletedID, p.EntriesAdded
	if s.length > 0 {
		s.firstID = firstIDOf(s.All())
	}
}

// assembleGroup adds a group, and checks that each pending entry belongs to
// exactly one consumer, or is released.
func (s *Stream) assembleGroup(p GroupParts) error {
	g, err := s.CreateGroup(p.Name, p.LastID, p.EntriesRead)
	if err != nil {
		return errors.New("appears twice")
	}
	unowned := make(map[ID]delivery, len(p.Pending))
	for _, e := range p.Pending {
		if _, twice := unowned[e.ID]; twice {
			return fmt.Errorf("%v is pending twice", e.ID)
		}
		unowned[e.ID] = delivery{time: e.Delivered.UnixMilli(), count: e.Deliveries}
	}
	for _, stored := range p.Consumers {
		if err := g.assembleConsumer(stored, unowned); err != nil {
			return fmt.Errorf("consumer %.64q: %w", stored.Name, err)
		}
	}
	if len(p.Released) > 0 {
		if err := g.assembleOwned(g.noOwner(), p.Released, unowned); err != nil {
			return fmt.Errorf("a released entry is not pending just once: %w", err)
		}
	}
	if len(unowned) > 0 {
		return fmt.Errorf("%d pending entries have no consumer", len(unowned))
	}
	return nil
}

func (g *Group) assembleConsumer(p ConsumerParts, unowned map[ID]delivery) error {
	if _, twice := tree(&g.consumers).Get(p.Name); twice {
		return errors.New("appears twice")
	}
	active := int64(never)
	if !p.Active.IsZero() {
		active = p.Active.UnixMilli()
	}
	return g.assembleOwned(g.addConsumer(p.Name, p.Seen.UnixMilli(), active), p.Pending, unowned)
}

// assembleOwned gives c some of the pending entries that have no owner yet.
func (g *Group) assembleOwned(c *consumer, ids []ID, unowned map[ID]delivery) error {
	for _, id := range ids {
		d, ok := unowned[id]
		if !ok {
			return fmt.Errorf("%v is not pending in the group, or has a consumer already", id)
		}
		delete(unowned, id)
		d.owner = c
		g.assign(id, d)
	}
	return nil
}
