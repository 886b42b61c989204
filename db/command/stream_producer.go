package command

import (
	"github.com/zeebo/xxh3"

	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/stream"
)

// This file has what lets a producer repeat an XADD safely.

// A producer holds XADD's option IDMP, or IDMPAUTO, which has no key.
type producer struct{ name, key string }

// accept reads the next option if it is one of those.
func (p *producer) accept(c *call) bool {
	option := "IDMP"
	switch {
	case len(c.words) > 1 && c.acceptOption("IDMPAUTO"):
		option = "IDMPAUTO"
	case len(c.words) < 3 || !c.acceptOption("IDMP"):
		return false
	}
	failIf(p.name != "", errSyntax+", IDMP/IDMPAUTO specified multiple times")
	p.name = c.next()
	failIf(p.name == "", errSyntax+", "+option+" requires a non-empty producer ID")
	if option == "IDMP" {
		p.key = c.next()
		failIf(p.key == "", errSyntax+", IDMP requires a non-empty idempotent ID")
	}
	return true
}

// duplicate returns the ID that an entry got, if the producer has sent it before.
func (p *producer) duplicate(s *object.Stream, fields []object.Field) (id stream.ID, found bool) {
	if p.name == "" {
		return id, false
	}
	if p.key == "" {
		p.key = keyOf(fields)
	}
	return s.Duplicate(p.name, p.key)
}

// keyOf returns a hash of an entry's fields that does not depend on their order.
func keyOf(fields []object.Field) string {
	var sum xxh3.Uint128
	for _, f := range fields {
		h := xxh3.HashString128Seed(f.Value, xxh3.HashString(f.Name))
		sum.Hi, sum.Lo = sum.Hi+h.Hi, sum.Lo+h.Lo
	}
	key := sum.Bytes()
	return string(key[:])
}

func xidmpRecord(c *call) replied {
	streamKey, name, key, id := c.next(), c.next(), c.next(), c.id()
	failIf(name == "", "ERR producer ID must be non-empty")
	failIf(key == "", "ERR idempotent ID must be non-empty")
	s := c.existingStream(streamKey, errNoSuchKey)
	_, exists := s.Borrow().Get(id)
	failIf(!exists, "ERR No such message in stream")
	failIf(!s.Remember(name, key, id), "ERR IID already exists for this producer with a different stream ID")
	return c.reply.ok()
}

func xcfgSet(c *call) replied {
	s := c.existingStream(c.next(), errNoSuchKey)
	var seconds, maxKeys int64
	read := func(limit *int64, option string, most int64, unit string) {
		failIf(!c.more(), errSyntax)
		failIf(*limit != 0, "ERR "+option+" specified multiple times")
		*limit = c.int64()
		failIf(*limit < 1 || *limit > most, "ERR "+option+" must be between 1 and "+formatInt(most)+" "+unit)
	}
	failIf(!c.more(), "ERR At least one parameter must be specified")
	for c.more() {
		switch option := c.keyword(); option {
		case "IDMP-DURATION":
			read(&seconds, option, 86400, "seconds")
		case "IDMP-MAXSIZE":
			read(&maxKeys, option, 10000, "entries")
		default:
			fail(errSyntax)
		}
	}
	s.SetIdempotency(seconds, maxKeys)
	return c.reply.ok()
}

// idempotency writes the six values of XINFO STREAM's map that are about producers.
func (o *output) idempotency(keys stream.Idempotency) {
	tracked := 0
	for _, p := range keys.Producers {
		tracked += len(p.Keys)
	}
	o.named("idmp-duration").int64(keys.Seconds)
	o.named("idmp-maxsize").int64(keys.MaxKeys)
	o.named("pids-tracked").int(len(keys.Producers))
	o.named("iids-tracked").int(tracked)
	o.named("iids-added").int64(keys.Added)
	o.named("iids-duplicates").int64(keys.Duplicates)
}
