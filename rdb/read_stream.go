package rdb

import (
	"bytes"
	"fmt"
	"time"

	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/stream"
)

// stream yields each node, and then the tail. It checks them one at a time, so
// that a stream of any size can be checked or copied.
func (p *parser) stream(t valueType, start int64) {
	var top stream.ID // the greatest key of a node or ID of a live entry so far
	var lastLive stream.ID
	emptyNodes := 0
	p.repeat("node", p.item.total, func() {
		top = p.streamNode(top)
		if p.item.len > 0 {
			lastLive = top
		} else {
			emptyNodes++
		}
		p.yield()
	})
	lengthAt, tail := p.offset(), p.streamTail(t)
	if p.skipping || p.err != nil {
		return
	}
	if err := tail.check(lastLive, p.assembling); err != nil {
		p.fail(start, err)
	}
	if tail.length != uint64(p.len) {
		p.repaired = &Error{Offset: lengthAt, Err: fmt.Errorf("stream: the stored length is %d, but there are %d entries", tail.length, p.len)}
		tail.length = uint64(p.len)
		if tail.EntriesAdded != stream.Unknown {
			tail.EntriesAdded = max(tail.EntriesAdded, int64(p.len))
		}
	}
	p.item, p.extras = item{tail: tail, total: p.item.total}, tail.extras(typeStream72)
	p.warnings = tail.warnings(emptyNodes)
	p.yield()
}

// streamNode reads a node, which must come after top, and returns the new top.
func (p *parser) streamNode(top stream.ID) stream.ID {
	it, at := &p.item, p.offset()
	if key := p.as(aMasterID).chunk().data; len(key) == rawIDSize {
		it.master = parseRawID(key)
	} else if !p.skipping {
		p.failf(at, "the key of a stream node has %d bytes, not %d", len(key), rawIDSize)
	}
	if !p.blob() {
		return top
	}
	alone, err := assembleAlone(stream.Node{Master: it.master, Data: it.data})
	if err != nil {
		if node, ok := lowerMaster(stream.Node{Master: it.master, Data: it.data}); ok {
			if lowered, stillErr := assembleAlone(node); stillErr == nil {
				it.master, it.chunk = node.Master, chunk{data: node.Data, offset: it.offset}
				alone, err = lowered, nil
			}
		}
	}
	if it.master.Compare(top) <= 0 {
		p.failf(at, "stream: node %v does not come after %v", it.master, top)
	}
	if err != nil {
		p.failIn(&it.chunk, err)
		return top
	}
	it.node, it.len = alone, alone.Len()
	for last := range alone.RangeBackward(stream.ID{}, stream.MaxID()) {
		return last.ID
	}
	return it.master
}

// assembleAlone checks a node by building a stream from that node alone.
func assembleAlone(node stream.Node) (*stream.Stream, error) {
	return stream.Assemble(stream.Parts{Nodes: []stream.Node{node}, LastID: stream.MaxID()}, stream.Options{})
}

// warnings describes what is unusual about a stream, but would not stop its own
// server from loading it.
func (t *streamTail) warnings(emptyNodes int) (found []string) {
	if emptyNodes > 0 {
		found = append(found, "the stream has "+draw.Count(emptyNodes, "empty node")+" (no live entry), which Redis 8.8 refuses to load")
	}
	for _, g := range t.Groups {
		if t.EntriesAdded != stream.Unknown && g.EntriesRead > t.EntriesAdded {
			found = append(found, fmt.Sprintf("group %.64q has an entries-read of %d, but the entries added are %d", g.Name, g.EntriesRead, t.EntriesAdded))
		}
	}
	return found
}

// check validates the tail. top is the greatest ID of a live entry. Empty nodes do
// not count, because XSETID in Redis 6.2 can set the last ID below an empty node.
// If assembling is true, it leaves the groups to the caller's [stream.Assemble].
func (t *streamTail) check(top stream.ID, assembling bool) error {
	if t.LastID.Compare(top) < 0 {
		return fmt.Errorf("stream: last ID %v is less than %v", t.LastID, top)
	}
	if assembling && t.extras(typeStream72) == nil { // the caller may drop the extras
		return nil
	}
	_, err := stream.Assemble(t.Parts, stream.Options{})
	return err
}

func (p *parser) streamTail(t valueType) *streamTail {
	tail := &streamTail{length: p.asSize("entry count").length()}
	tail.LastID, tail.EntriesAdded = p.streamID("last ID"), stream.Unknown
	if t >= typeStream70 {
		tail.FirstID, tail.MaxDeletedID = p.streamID("first ID"), p.streamID("greatest deleted ID")
		at := p.offset()
		tail.EntriesAdded = int64(p.asSize("entries added").length())
		if tail.EntriesAdded == stream.Unknown {
			p.failf(at, "stream: the count of entries added is -1")
		}
	}
	tail.Groups = readAll(p, "group", func() stream.GroupParts {
		g := p.streamGroup(t)
		if t >= typeStream88 {
			g.Released = readAll(p, "release", p.rawID)
		}
		return g
	})
	if t >= typeStream86 {
		tail.Idempotency = p.idempotency()
	}
	return tail
}

func (p *parser) streamGroup(t valueType) stream.GroupParts {
	g := stream.GroupParts{Name: bytes.Clone(p.as("name").chunk().data), LastID: p.streamID("last ID")}
	if t >= typeStream70 {
		g.EntriesRead = int64(p.asSize("entries read").length())
	}
	g.Pending = readAll(p, "delivery", func() stream.Pending {
		return stream.Pending{ID: p.rawID(), Delivered: time.UnixMilli(p.asTime("time").millis()), Deliveries: int64(p.asSize("tries").length())}
	})
	g.Consumers = readAll(p, "consumer", func() stream.ConsumerParts { return p.streamConsumer(t) })
	return g
}

func (p *parser) streamConsumer(t valueType) stream.ConsumerParts {
	c := stream.ConsumerParts{Name: bytes.Clone(p.as("name").chunk().data), Seen: time.UnixMilli(p.asTime("seen").millis())}
	if t < typeStream72 {
		c.Active = c.Seen // the best guess, where none is stored
	} else if ms := p.asTime("active").millis(); ms != neverActive {
		c.Active = time.UnixMilli(ms)
	}
	c.Pending = readAll(p, "delivery", p.rawID)
	return c
}

func (p *parser) idempotency() *stream.Idempotency {
	keys := &stream.Idempotency{Seconds: int64(p.as("idempotency duration").length()), MaxKeys: int64(p.asSize("idempotency size").length())}
	keys.Producers = readAll(p, "producer", func() stream.Producer {
		return stream.Producer{Name: bytes.Clone(p.as("name").chunk().data), Keys: readAll(p, "key", func() stream.IdempotencyKey {
			return stream.IdempotencyKey{Key: bytes.Clone(p.chunk().data), ID: p.streamID("ID")}
		})}
	})
	keys.Added, keys.Duplicates = int64(p.asSize("keys added").length()), int64(p.asSize("duplicates seen").length())
	return keys
}

// readAll reads a count and then that many elements.
func readAll[T any](p *parser, noun string, read func() T) (all []T) {
	p.each(noun, func() {
		one := read()
		if !p.skipping {
			all = append(all, one)
		}
	})
	return all
}

func (d *decoder) streamID(name string) stream.ID {
	return stream.ID{Ms: d.as("ms").of(name).length(), Seq: d.as("seq").of(name).length()}
}

func (d *decoder) rawID() stream.ID {
	id := parseRawID(d.fixed(rawIDSize))
	if d.trace != nil {
		d.as("ID").saw(id.String())
	}
	return id
}
