package diff

import (
	"hash/maphash"
	"math"
	"time"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/present"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
	"github.com/redisds/redisds/internal/algo/hll"
	"github.com/redisds/redisds/rdb"
	"github.com/redisds/redisds/stream"
)

// A digest is a hash of a value that does not depend on its encoding.
type digest struct {
	contents uint64
	extras   uint64 // of a hash's field deadlines, or a stream's groups
}

func extrasOf(kind string) string {
	if kind == "stream" {
		return "groups"
	}
	return "field deadlines"
}

type digester struct {
	*source.Input
	sum     digest
	kind    string
	expired int                // the fields or members of the value that the filter leaves out
	visit   func(*rdb.Element) // the method value add, made once to save an allocation for each key
	skipped map[string]bool    // what has been noted as not compared
}

func newDigester(in *source.Input) *digester {
	d := &digester{Input: in, skipped: map[string]bool{}}
	d.visit = d.add
	return d
}

// digest consumes the key's value.
func (d *digester) digest(rec *rdb.Record) (digest, error) {
	d.sum, d.kind, d.expired = digest{}, rec.Type, 0
	var err error
	opaque := rec.Opaque // what reading a stream adds to it is compared
	switch {
	case rec.Type == "path-hash":
		err = d.Walk(d.visit)
		return d.sum, err
	case source.IsOpaque(rec):
		const footerSize = 10 // the file's version and a checksum
		var payload []byte
		payload, err = d.Payload()
		if err == nil {
			d.sum.contents = maphash.Bytes(source.Seed, payload[:len(payload)-footerSize])
			d.noteOnce("values of type " + rec.Type + " are not decoded, so they are compared byte for byte")
		}
		return d.sum, err
	case rec.Type == "stream":
		err = d.addStream()
	default:
		err = d.Walk(d.visit)
		opaque = rec.Opaque
	}
	for _, what := range opaque {
		d.NoteOn(rec, "not compared: %s", what)
	}
	return d.sum, err
}

func (d *digester) noteOnce(text string) {
	if !d.skipped[text] {
		d.skipped[text] = true
		d.Note(text)
	}
}

// add adds up the hashes of the elements, because a sum does not depend on their
// order. Only a list's elements are hashed in order.
func (d *digester) add(e *rdb.Element) {
	if d.hasExpired(e.Deadline) {
		d.expired++
		return
	}
	if d.kind == "string" && source.IsSketch(e.Text) {
		d.sum.contents = hashOfSketch(e.Text)
		return
	}
	h := maphash.Bytes(source.Seed, e.Text)
	switch d.kind {
	case "list":
		d.sum.contents = source.Mix(d.sum.contents, h)
	case "zset":
		score := e.Score
		if score == 0 {
			score = 0 // some encodings do not keep the sign of -0
		}
		d.sum.contents += source.Mix(h, math.Float64bits(score))
	case "hash":
		d.sum.contents += source.Mix(h, maphash.Bytes(source.SecondSeed, e.Value))
		if !e.Deadline.IsZero() {
			d.sum.extras += source.Mix(h, uint64(e.Deadline.UnixMilli()))
		}
	case "path-hash":
		d.sum.contents += source.Mix(source.Mix(maphash.Bytes(source.Seed, e.Path), h), maphash.Bytes(source.SecondSeed, e.Value))
	default:
		d.sum.contents += h
	}
}

// hashOfSketch leaves out a HyperLogLog's cached count, which is the last 8 bytes
// of its header. PFCOUNT writes those bytes, although it changes no data.
func hashOfSketch(p []byte) uint64 {
	return source.Mix(maphash.Bytes(source.Seed, p[:hll.HeaderSize-8]), maphash.Bytes(source.SecondSeed, p[hll.HeaderSize:]))
}

// A chain is a hash of a sequence.
type chain uint64

func (c *chain) number(n uint64) { *c = chain(source.Mix(uint64(*c), n)) }

func (c *chain) bytes(p []byte) { c.number(maphash.Bytes(source.Seed, p)) }

func (c *chain) id(id stream.ID) { c.number(maphash.Comparable(source.Seed, id)) }

// addStream leaves out the counters that Redis 6.2 lacks, and when each consumer
// was last seen, which a log does not record.
func (d *digester) addStream() error {
	var entries, groups chain
	var buffer []byte
	rest, err := d.WalkStream(func(e stream.Entry) {
		entries.id(e.ID)
		for name, value := range e.Fields {
			buffer = name.AppendTo(buffer[:0])
			entries.bytes(buffer)
			buffer = value.AppendTo(buffer[:0])
			entries.bytes(buffer)
		}
	})
	entries.id(rest.LastID)
	entries.number(d.hashOfIdempotency(rest.Idempotency))
	// Groups, consumers and pending entries are summed, so their order does not matter.
	for _, g := range rest.Groups {
		var group chain
		group.bytes(g.Name)
		group.id(g.LastID)
		groups += group
		for _, p := range g.Pending {
			pending := group
			pending.id(p.ID)
			pending.number(uint64(p.Deliveries))
			pending.number(uint64(p.Delivered.UnixMilli()))
			groups += pending
		}
		released := group // their order is that in which they are claimed
		for _, id := range g.Released {
			released.id(id)
		}
		groups += released
		for _, c := range g.Consumers {
			consumer := group
			consumer.bytes(c.Name)
			groups += consumer
			for _, id := range c.Pending {
				owned := consumer
				owned.id(id)
				groups += owned
			}
		}
	}
	d.sum = digest{uint64(entries), uint64(groups)}
	return err
}

// hashOfIdempotency takes nil for the defaults. It leaves out the two counters, which a log
// does not record, and the keys that the filter takes to have expired.
func (d *digester) hashOfIdempotency(all *stream.Idempotency) uint64 {
	if all == nil {
		defaults := new(stream.Stream).Idempotency()
		all = &defaults
	}
	var sum chain
	sum.number(uint64(all.Seconds))
	sum.number(uint64(all.MaxKeys))
	for _, p := range all.Producers {
		for _, k := range p.Keys {
			added := time.UnixMilli(int64(min(k.ID.Ms, math.MaxInt64)))
			if d.hasExpired(added.Add(time.Duration(all.Seconds) * time.Second)) {
				continue
			}
			var key chain
			key.bytes(p.Name)
			key.bytes(k.Key)
			key.id(k.ID)
			sum += key
		}
	}
	return uint64(sum)
}

func (d *digester) hasExpired(deadline time.Time) bool {
	return !deadline.IsZero() && d.Filter != nil && !deadline.After(d.Filter.ExpiresAfter)
}

func formatDeadline(ms int64) string {
	if ms < 0 {
		return "none"
	}
	return present.FormatTime(time.UnixMilli(ms))
}
