package rdb

import "github.com/redisds/redisds/stream"

// streamValue writes a stream. It writes an empty stream too, because that still
// has a last ID and groups.
func (e *emitter) streamValue(t valueType, items walk) {
	if e.version < sinceStreams {
		e.lose("a stream")
		items(func(*item) {})
		return
	}
	t = min(t, e.stream)
	if e.noEmptyNodes {
		e.streamWithoutEmptyNodes(t, items)
		return
	}
	begun := false
	items(func(it *item) {
		if !begun {
			e.begin(t)
			e.count(it.total)
			begun = true
		}
		if it.tail != nil {
			e.streamTail(t, it.tail)
		} else {
			e.streamNode(it)
		}
	})
}

// streamWithoutEmptyNodes writes a stream and leaves out its empty nodes. It has to
// buffer the nodes, because their count comes first.
func (e *emitter) streamWithoutEmptyNodes(t valueType, items walk) {
	release, nodes := e.hold(), 0
	items(func(it *item) {
		switch {
		case it.tail != nil:
			e.streamTail(t, it.tail)
		case !isEmptyNode(it.data):
			e.streamNode(it)
			nodes++
		}
	})
	release(func() {
		e.begin(t)
		e.count(nodes)
	})
}

func (e *emitter) streamNode(it *item) {
	e.count(rawIDSize)
	e.rawID(it.master)
	e.listpack(&it.chunk)
}

func (e *emitter) streamTail(t valueType, tail *streamTail) {
	p := tail.Parts
	if t < typeStream88 {
		p = tail.owned()
	}
	for _, what := range tail.extras(t) {
		e.lose(what)
	}
	// In other cases the counters stay as they are, so that the bytes match those of a
	// server with the same value.
	if e.copying || e.noEmptyNodes {
		boundCounters(&p, int64(tail.length))
	}
	e.length(tail.length)
	e.streamID(p.LastID)
	if t >= typeStream70 {
		e.streamID(p.FirstID)
		e.streamID(p.MaxDeletedID)
		e.length(uint64(p.EntriesAdded))
	}
	e.count(len(p.Groups))
	for _, g := range p.Groups {
		e.streamGroup(t, g)
		if t >= typeStream88 {
			e.rawIDs(g.Released)
		}
	}
	if t >= typeStream86 {
		e.idempotency(tail.Idempotency)
	}
}

// idempotency writes the defaults if keys is nil.
func (e *encoder) idempotency(keys *stream.Idempotency) {
	if keys == nil {
		defaults := new(stream.Stream).Idempotency()
		keys = &defaults
	}
	e.length(uint64(keys.Seconds))
	e.length(uint64(keys.MaxKeys))
	e.count(len(keys.Producers))
	for _, p := range keys.Producers {
		e.bytes(p.Name)
		e.count(len(p.Keys))
		for _, k := range p.Keys {
			e.bytes(k.Key)
			e.streamID(k.ID)
		}
	}
	e.length(uint64(keys.Added))
	e.length(uint64(keys.Duplicates))
}

func (e *encoder) streamGroup(t valueType, g stream.GroupParts) {
	e.bytes(g.Name)
	e.streamID(g.LastID)
	if t >= typeStream70 {
		e.length(uint64(g.EntriesRead))
	}
	e.count(len(g.Pending))
	for _, p := range g.Pending {
		e.rawID(p.ID)
		e.millis(p.Delivered.UnixMilli())
		e.length(uint64(p.Deliveries))
	}
	e.count(len(g.Consumers))
	for _, c := range g.Consumers {
		e.bytes(c.Name)
		e.millis(c.Seen.UnixMilli())
		switch {
		case t < typeStream72:
		case c.Active.IsZero():
			e.millis(neverActive)
		default:
			e.millis(c.Active.UnixMilli())
		}
		e.rawIDs(c.Pending)
	}
}

func (e *encoder) streamID(id stream.ID) {
	e.length(id.Ms)
	e.length(id.Seq)
}

func (e *encoder) rawID(id stream.ID) {
	e.scratch = appendRawID(e.scratch[:0], id)
	e.raw(e.scratch)
}

func (e *encoder) rawIDs(ids []stream.ID) {
	e.count(len(ids))
	for _, id := range ids {
		e.rawID(id)
	}
}
