package rdb

import (
	"encoding/binary"
	"slices"

	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/internal/packed"
	"github.com/redisds/redisds/stream"
)

// A stream is stored as below. An ID is two lengths, a raw ID is 16 bytes
// big-endian, and a time is Unix milliseconds in 8 bytes, little-endian.
//
//	nodes      each a raw ID and a listpack, both as strings
//	length, last ID
//	first ID, greatest deleted ID, entries added          from type 19
//	groups     each a name, its last ID, and
//	  entries read                                        from type 19
//	  pending    each a raw ID, a time and a count
//	  consumers  each a name, the time it was seen, and
//	    the time it was active                            from type 21
//	    pending    each a raw ID
//	  released   each a raw ID                            from type 27
//	idempotency                                           from type 26
//	  duration, size
//	  producers  each a name, and keys, each with an ID
//	  keys added, duplicates seen

// A streamTail is everything that is stored after a stream's nodes.
type streamTail struct {
	stream.Parts
	length uint64 // as it was stored
}

// extras names what the tail has and a stream of the given type cannot hold.
func (t *streamTail) extras(in valueType) (names []string) {
	released := 0
	for _, g := range t.Groups {
		released += len(g.Released)
	}
	if released > 0 && in < typeStream88 {
		names = append(names, draw.Count(released, "pending entry")+" released by XNACK")
	}
	if t.Idempotency != nil && len(t.Idempotency.Producers) > 0 && in < typeStream86 {
		names = append(names, "the idempotency keys of "+draw.Count(len(t.Idempotency.Producers), "producer"))
	}
	return names
}

// owned returns the parts without what came with Redis 8: released entries and idempotency.
func (t *streamTail) owned() stream.Parts {
	parts := t.Parts
	parts.Groups, parts.Idempotency = slices.Clone(parts.Groups), nil
	for i, g := range parts.Groups {
		if len(g.Released) > 0 {
			ids := slices.SortedFunc(slices.Values(g.Released), stream.ID.Compare)
			parts.Groups[i].Released = nil
			parts.Groups[i].Pending = slices.DeleteFunc(slices.Clone(g.Pending), func(p stream.Pending) bool {
				_, found := slices.BinarySearchFunc(ids, p.ID, stream.ID.Compare)
				return found
			})
		}
	}
	return parts
}

// boundCounters raises the count of entries added to at least the stream's length,
// and lowers each group's count of entries read to at most the entries added.
// XSETID and XGROUP can leave the counts outside these bounds, and a group's lag is
// then negative.
func boundCounters(p *stream.Parts, length int64) {
	if p.EntriesAdded == stream.Unknown {
		return
	}
	p.EntriesAdded, p.Groups = max(p.EntriesAdded, length), slices.Clone(p.Groups)
	for i, g := range p.Groups {
		p.Groups[i].EntriesRead = min(g.EntriesRead, p.EntriesAdded)
	}
}

// isEmptyNode reports whether a valid node has only deleted entries. XDEL and then
// XTRIM can leave one. A node begins with its count of live entries.
func isEmptyNode(node []byte) bool {
	first := must(packed.Parse(packed.Listpack, node)).Seek(0)
	live, _ := first.Value().Int()
	return live == 0
}

// neverActive is the stored time of a consumer that has not been given an entry.
const neverActive = -1

const rawIDSize = 16

func parseRawID(p []byte) stream.ID {
	return stream.ID{Ms: binary.BigEndian.Uint64(p), Seq: binary.BigEndian.Uint64(p[8:])}
}

func appendRawID(dst []byte, id stream.ID) []byte {
	return binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(dst, id.Ms), id.Seq)
}
