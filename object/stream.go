package object

import (
	"cmp"
	"iter"
	"slices"

	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/stream"
)

// A Stream is a log of entries, with the consumer groups that read it. It wraps a
// [stream.Stream], and takes and returns strings instead of byte slices. Package
// stream explains the IDs, options, errors and costs.
//
// Unlike other collections, a stream is not reset when it becomes empty: it keeps
// its last ID and its groups.
//
// A [StreamEntry] is a copy, and stays valid for ever.
//
// Only adding or removing entries counts as a change. A change makes a running
// iterator panic, and aborts a transaction that watches the key. As in Redis,
// operations on groups and [Stream.SetLastID] are not changes.
type Stream struct {
	base
	core[*stream.Stream]
}

func (s *Stream) slot() **stream.Stream { return robj.BodyIn(&s.core) }

// A StreamEntry is an entry of a stream. Fields is nil for a pending entry that
// has been deleted.
type StreamEntry struct {
	ID     stream.ID
	Fields []Field
}

// NewStream returns an empty stream.
func NewStream(cfg *Config) *Stream {
	s := new(Stream)
	s.init(cfg)
	return s
}

// AssembleStream returns a stream with a copy of the parts, in O(n). It checks
// them as [stream.Assemble] does, and returns the same errors.
func AssembleStream(cfg *Config, p stream.Parts) (*Stream, error) {
	body, err := stream.Assemble(p, cfg.orDefaults().streamOptions())
	if err != nil {
		return nil, err
	}
	return robj.WithBody(NewStream(cfg), body), nil
}

// Parts returns a copy of all that the stream holds, as plain data, in O(n).
func (s *Stream) Parts() stream.Parts { return s.body().Parts() }

// BorrowParts returns the same as [Stream.Parts], but does not copy the bytes of the
// nodes. They must not be changed, and are valid until the stream changes.
func (s *Stream) BorrowParts() stream.Parts { return s.body().BorrowParts() }

// Borrow returns the stream that s wraps, whose entries are read without copying them. It is
// only for reading, and is valid until the next edit of s.
func (s *Stream) Borrow() *stream.Stream { return s.body() }

// Type returns [TypeStream].
func (s *Stream) Type() Type { return TypeStream }

// Encoding returns [EncodingStream], the only encoding of a stream.
func (s *Stream) Encoding() Encoding { return EncodingStream }

// emptyStream is what a stream reads until its first edit. It is never written.
var emptyStream stream.Stream

// body returns the stream for reading.
func (s *Stream) body() *stream.Stream { return cmp.Or(*s.slot(), &emptyStream) }

// editBody starts an edit, and returns the stream for it. It sets the stream's options
// again, because the Config may have changed.
func (s *Stream) editBody() *stream.Stream {
	s.edit()
	if *s.slot() == nil {
		*s.slot() = new(stream.Stream)
	}
	body := *s.slot()
	body.SetOptions(s.config().streamOptions())
	return body
}

func (c *Config) streamOptions() stream.Options {
	const noLimit = -1 // package stream would take 0 to mean its default
	return stream.Options{
		NodeMaxBytes:   cmp.Or(c.StreamNodeMaxBytes, noLimit),
		NodeMaxEntries: cmp.Or(c.StreamNodeMaxEntries, noLimit),
		Now:            c.Now,
		Model:          robj.ProfileOf(c).Rules().Streams,
	}
}

func (s *Stream) changedIf(did bool) {
	if did {
		s.changed()
	}
}

// changedIfNew counts a change if the stream had never been used before this edit.
// The edit would not count otherwise, and a keyspace creates the key only after a
// change.
func (s *Stream) changedIfNew(before stream.Info) {
	s.changedIf(before.LastID == stream.ID{} && before.Groups == 0 && s.header().Changes == 0)
}

// MemoryUsage estimates the heap bytes of the stream and its groups, in O(1).
func (s *Stream) MemoryUsage() int { return ownBytes(s.slot()) + s.body().MemoryUsage() }

// Clone returns an independent copy, groups included, in O(n): COPY.
func (s *Stream) Clone() *Stream {
	clone := new(Stream)
	clone.initClone(&s.base)
	*clone.slot() = s.body().Clone()
	return clone
}

// Len returns the number of entries, in O(1): XLEN.
func (s *Stream) Len() int { return s.body().Len() }

// Info returns a summary of the stream: XINFO STREAM. See [stream.Stream.Info].
func (s *Stream) Info() stream.Info { return s.body().Info() }

// Add appends an entry with an ID made from the clock, and returns the ID: XADD
// with "*". See [stream.Stream.Add].
func (s *Stream) Add(fields ...Field) (stream.ID, error) {
	id, err := s.editBody().Add(flatten(make([][]byte, 0, usualWords), fields)...)
	s.changedIf(err == nil)
	return id, err
}

// AddAt appends an entry with the next free ID in the millisecond ms, and returns
// the ID: XADD with "ms-*". See [stream.Stream.AddAt].
func (s *Stream) AddAt(ms uint64, fields ...Field) (stream.ID, error) {
	id, err := s.editBody().AddAt(ms, flatten(make([][]byte, 0, usualWords), fields)...)
	s.changedIf(err == nil)
	return id, err
}

// AddID appends an entry with the given ID: XADD with a whole ID. See
// [stream.Stream.AddID].
func (s *Stream) AddID(id stream.ID, fields ...Field) error {
	err := s.editBody().AddID(id, flatten(make([][]byte, 0, usualWords), fields)...)
	s.changedIf(err == nil)
	return err
}

// usualWords is the most names and values that an entry can have without an allocation.
const usualWords = 32

// flatten appends name, value, name, value to dst, without copying their bytes.
func flatten(dst [][]byte, fields []Field) [][]byte {
	for _, f := range fields {
		dst = append(dst, view.Bytes(f.Name), view.Bytes(f.Value))
	}
	return dst
}

// SetLastID sets the stream's last ID and its counters: XSETID. See
// [stream.Stream.SetLastID].
func (s *Stream) SetLastID(id stream.ID, entriesAdded int64, maxDeleted stream.ID) error {
	before := s.Info()
	err := s.editBody().SetLastID(id, entriesAdded, maxDeleted)
	if err == nil {
		s.changedIfNew(before)
	}
	return err
}

// Delete removes the entries with the given IDs, and returns how many existed:
// XDEL. See [stream.Stream.Delete].
func (s *Stream) Delete(ids ...stream.ID) int {
	return s.removedEntries(countIDs(ids, s.editBody().Delete))
}

// DeleteWith removes an entry, and treats the groups that still need it as r says: XDELEX. See
// [stream.Stream.DeleteWith].
func (s *Stream) DeleteWith(id stream.ID, r stream.References) (deleted, spared bool) {
	deleted, spared = s.editBody().DeleteWith(id, r)
	s.changedIf(deleted)
	return deleted, spared
}

// SetIdempotency limits the keys that the stream remembers of its producers: XCFGSET. See
// [stream.Stream.SetIdempotency].
func (s *Stream) SetIdempotency(seconds, maxKeys int64) {
	s.editBody().SetIdempotency(seconds, maxKeys)
}

// Duplicate returns the ID of the entry that a producer has sent with a key, if any: the test
// that XADD makes for IDMP. See [stream.Stream.Duplicate].
func (s *Stream) Duplicate(producer, key string) (id stream.ID, found bool) {
	return s.editBody().Duplicate(view.Bytes(producer), view.Bytes(key))
}

// Remember records the ID of the entry that a producer has sent with a key: XIDMPRECORD. See
// [stream.Stream.Remember].
func (s *Stream) Remember(producer, key string, id stream.ID) bool {
	return s.editBody().Remember(view.Bytes(producer), view.Bytes(key), id)
}

// removedEntries counts a change if n, the number of entries just removed, is
// positive. It returns n.
func (s *Stream) removedEntries(n int) int {
	s.changedIf(n > 0)
	return n
}

func countIDs(ids []stream.ID, did func(stream.ID) bool) (n int) {
	for _, id := range ids {
		if did(id) {
			n++
		}
	}
	return n
}

// TrimLen removes the oldest entries until maxLen are left, and returns how many it
// removed: MAXLEN in XTRIM or XADD. See [stream.Stream.TrimLen].
func (s *Stream) TrimLen(maxLen int, o stream.TrimOptions) int {
	return s.removedEntries(s.editBody().TrimLen(maxLen, o))
}

// TrimBefore removes the entries with IDs below minID, and returns how many it
// removed: MINID in XTRIM or XADD. See [stream.Stream.TrimBefore].
func (s *Stream) TrimBefore(minID stream.ID, o stream.TrimOptions) int {
	return s.removedEntries(s.editBody().TrimBefore(minID, o))
}

// All yields every entry, oldest first.
func (s *Stream) All() iter.Seq[StreamEntry] { return s.entries(s.body().All()) }

// Backward yields every entry, newest first.
func (s *Stream) Backward() iter.Seq[StreamEntry] { return s.entries(s.body().Backward()) }

// Range yields the entries with IDs from start to end, oldest first: XRANGE. See
// [stream.Stream.Range].
func (s *Stream) Range(start, end stream.ID) iter.Seq[StreamEntry] {
	return s.entries(s.body().Range(start, end))
}

// RangeBackward yields the entries with IDs from end down to start: XREVRANGE. See
// [stream.Stream.RangeBackward].
func (s *Stream) RangeBackward(start, end stream.ID) iter.Seq[StreamEntry] {
	return s.entries(s.body().RangeBackward(start, end))
}

// After yields the entries with IDs above id, oldest first: XREAD. See
// [stream.Stream.After].
func (s *Stream) After(id stream.ID) iter.Seq[StreamEntry] { return s.entries(s.body().After(id)) }

func (s *Stream) entries(walk iter.Seq[stream.Entry]) iter.Seq[StreamEntry] {
	return guard(&s.base, TypeStream, func(yield func(StreamEntry) bool) {
		walk(func(e stream.Entry) bool { return yield(copyEntry(e)) })
	})
}

func copyEntry(e stream.Entry) StreamEntry {
	fields := slices.Grow([]Field(nil), e.Len())
	for name, value := range e.Fields {
		fields = append(fields, Field{name.String(), value.String()})
	}
	return StreamEntry{e.ID, fields}
}
