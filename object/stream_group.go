package object

import (
	"iter"
	"strings"
	"time"

	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/stream"
)

// A StreamGroup is a consumer group of a [Stream]. It wraps a [stream.Group], and
// takes and returns strings instead of byte slices. Get one from the Stream. It is
// valid as long as that Stream is.
type StreamGroup struct {
	_     [0]func() // not comparable, so that fields of any type can be added
	owner *Stream
	name  string
	group *stream.Group
	in    *stream.Stream // the body that has the group
}

func (s *Stream) wrapGroup(name string, g *stream.Group, in *stream.Stream) *StreamGroup {
	return &StreamGroup{owner: s, name: strings.Clone(name), group: g, in: in}
}

// CreateGroup adds a consumer group that will read the entries after lastID: XGROUP
// CREATE. See [stream.Stream.CreateGroup].
func (s *Stream) CreateGroup(name string, lastID stream.ID, entriesRead int64) (*StreamGroup, error) {
	before := s.Info()
	g, err := s.editBody().CreateGroup([]byte(name), lastID, entriesRead)
	if err != nil {
		return nil, err
	}
	s.changedIfNew(before)
	return s.wrapGroup(name, g, s.body()), nil
}

// Group returns the group of that name, if there is one, in O(len(name)).
func (s *Stream) Group(name string) (*StreamGroup, bool) {
	if g, ok := s.body().Group([]byte(name)); ok {
		return s.wrapGroup(name, g, s.body()), true
	}
	return nil, false
}

// EditGroup starts an edit of the stream, and returns the [stream.Group] of that name, if there
// is one. Unlike a StreamGroup, it delivers entries without copying them. In a keyspace, it is
// valid until the Tx next uses the key.
func (s *Stream) EditGroup(name string) (*stream.Group, bool) {
	return s.editBody().Group(view.Bytes(name))
}

// Groups yields each group in order of name: XINFO GROUPS.
func (s *Stream) Groups() iter.Seq2[string, *StreamGroup] {
	return guard2(&s.base, TypeStream, func(yield func(string, *StreamGroup) bool) {
		body := s.body()
		body.Groups()(func(name []byte, g *stream.Group) bool {
			return yield(string(name), s.wrapGroup(string(name), g, body))
		})
	})
}

// DeleteGroup removes a consumer group and reports whether it existed: XGROUP
// DESTROY. See [stream.Stream.DeleteGroup].
func (s *Stream) DeleteGroup(name string) bool {
	deleted := s.editBody().DeleteGroup([]byte(name))
	if owner := s.header().Owner; deleted && owner != nil {
		owner.GroupDeleted()
	}
	return deleted
}

// edit starts an edit of the stream, and returns the group for it.
func (g *StreamGroup) edit() *stream.Group {
	g.owner.editBody()
	g.group, g.in = g.body(), g.owner.body()
	return g.group
}

// body returns the group for reading. During a snapshot, a keyspace may give the stream a
// copy of its body, and then the group is in that copy.
func (g *StreamGroup) body() *stream.Group {
	if g.owner == nil || g.owner.body() == g.in {
		return g.group
	}
	if copied, ok := g.owner.body().Group([]byte(g.name)); ok {
		return copied
	}
	deleted, _ := new(stream.Stream).CreateGroup(nil, stream.ID{}, 0)
	return deleted
}

// Info returns a summary of the group: XINFO GROUPS, and XPENDING without a range.
// See [stream.Group.Info].
func (g *StreamGroup) Info() stream.GroupInfo { return g.body().Info() }

// SetLastID makes the group read the entries after lastID next: XGROUP SETID. See
// [stream.Group.SetLastID].
func (g *StreamGroup) SetLastID(lastID stream.ID, entriesRead int64) {
	g.edit().SetLastID(lastID, entriesRead)
}

// Consumers yields the name and a summary of each consumer: XINFO CONSUMERS. See
// [stream.Group.Consumers].
func (g *StreamGroup) Consumers() iter.Seq2[string, stream.ConsumerInfo] {
	return named(g.owner, g.body().Consumers())
}

// CreateConsumer adds a consumer and reports whether it is new: XGROUP
// CREATECONSUMER. See [stream.Group.CreateConsumer].
func (g *StreamGroup) CreateConsumer(name string) (added bool) {
	return g.edit().CreateConsumer([]byte(name))
}

// DeleteConsumer removes a consumer, if it exists, and returns how many pending
// entries it had: XGROUP DELCONSUMER. See [stream.Group.DeleteConsumer].
func (g *StreamGroup) DeleteConsumer(name string) (pending int, ok bool) {
	return g.edit().DeleteConsumer([]byte(name))
}

// Read delivers entries that the group has not yet read to a consumer: XREADGROUP
// with ">". See [stream.Group.Read].
func (g *StreamGroup) Read(consumer string, o stream.ReadOptions) []StreamEntry {
	return copyEntries(g.edit().Read([]byte(consumer), o))
}

// ReadPending delivers a consumer's pending entries again: XREADGROUP with an ID.
// An entry is pending from its delivery until it is acknowledged. See
// [stream.Group.ReadPending].
func (g *StreamGroup) ReadPending(consumer string, after stream.ID, count int) []StreamEntry {
	return copyEntries(g.edit().ReadPending([]byte(consumer), after, count))
}

// Ack acknowledges the entries with the given IDs, and returns how many were
// pending: XACK. See [stream.Group.Ack].
func (g *StreamGroup) Ack(ids ...stream.ID) int {
	return countIDs(ids, g.edit().Ack)
}

// Release takes the pending entries with the given IDs from their consumers, and returns how many
// it took: XNACK. See [stream.Group.Release].
func (g *StreamGroup) Release(o stream.ReleaseOptions, ids ...stream.ID) int {
	group := g.edit()
	return countIDs(ids, func(id stream.ID) bool { return group.Release(id, o) })
}

// Pending yields the pending entries from start to end, each with the name of its
// consumer: XPENDING with a range. See [stream.Group.Pending].
func (g *StreamGroup) Pending(start, end stream.ID, minIdle time.Duration) iter.Seq2[string, stream.Pending] {
	return named(g.owner, g.body().Pending(start, end, minIdle))
}

// PendingFor yields one consumer's pending entries from start to end: XPENDING with
// a range and a consumer. See [stream.Group.PendingFor].
func (g *StreamGroup) PendingFor(consumer string, start, end stream.ID, minIdle time.Duration) iter.Seq[stream.Pending] {
	return guard(&g.owner.base, TypeStream, g.body().PendingFor([]byte(consumer), start, end, minIdle))
}

// Claim transfers the pending entries with the given IDs to a consumer: XCLAIM. See
// [stream.Group.Claim].
func (g *StreamGroup) Claim(consumer string, ids []stream.ID, o stream.ClaimOptions) []StreamEntry {
	return copyEntries(g.edit().Claim([]byte(consumer), ids, o))
}

// AutoClaim transfers idle pending entries to a consumer, searching from start:
// XAUTOCLAIM. See [stream.Group.AutoClaim].
func (g *StreamGroup) AutoClaim(consumer string, start stream.ID, o stream.AutoClaimOptions) (claimed []StreamEntry, deleted []stream.ID, next stream.ID) {
	entries, deleted, next := g.edit().AutoClaim([]byte(consumer), start, o)
	return copyEntries(entries), deleted, next
}

func copyEntries(entries []stream.Entry) []StreamEntry {
	copied := make([]StreamEntry, len(entries))
	for i, e := range entries {
		copied[i] = copyEntry(e)
	}
	return copied
}

// named converts the names that walk yields to strings. It panics if the loop
// changes s.
func named[V any](s *Stream, walk iter.Seq2[[]byte, V]) iter.Seq2[string, V] {
	return guard2(&s.base, TypeStream, func(yield func(string, V) bool) {
		walk(func(name []byte, v V) bool { return yield(string(name), v) })
	})
}
