package rdb

import (
	"encoding/binary"

	"github.com/redisds/redisds/internal/damage"
	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/layout"
)

// A zipmap was the encoding of small hashes until Redis 2.6. This is {"a": "hi"},
// whose value was once a byte longer:
//
//	01             pairs; fe or more means "count them"
//	01 61          length, field
//	02 01 68 69 00 length, unused bytes, value, the unused bytes
//	ff             end
//
// A length of fe is followed by the real one, in 4 bytes, little-endian.
const (
	zipmapBig = 0xfe
	zipmapEnd = 0xff
)

type zipmapPair struct {
	field, value             []byte
	fieldLength, valueLength int // the bytes that each stored length takes
	unused                   int
}

// parseZipmap returns the pairs in p. They share p's memory.
func parseZipmap(p []byte) (pairs []zipmapPair, err error) {
	end := len(p) - 1
	if end < 1 || p[end] != zipmapEnd {
		return nil, damage.At("zipmap", max(end, 0), "no end mark")
	}
	for s := (source{buf: p[:end], pos: 1}); s.left() > 0; {
		at := s.pos
		pair := readZipmapPair(&s)
		if s.err != nil {
			return nil, damage.At("zipmap", at, "pair runs past the end")
		}
		pairs = append(pairs, pair)
	}
	if p[0] < zipmapBig && int(p[0]) != len(pairs) {
		return nil, damage.At("zipmap", 0, "count differs from the number of pairs")
	}
	return pairs, nil
}

func readZipmapPair(s *source) (pair zipmapPair) {
	var n uint64
	n, pair.fieldLength = zipmapLength(s)
	pair.field = s.take(n)
	n, pair.valueLength = zipmapLength(s)
	pair.unused = int(s.byte())
	pair.value = s.take(n)
	s.take(uint64(pair.unused))
	return pair
}

func zipmapLength(s *source) (n uint64, size int) {
	switch first := s.byte(); first {
	case zipmapBig:
		return uint64(binary.LittleEndian.Uint32(s.fixed(4))), 5
	case zipmapEnd:
		s.failf(s.offset(), "end mark")
		return 0, 1
	default:
		return uint64(first), 1
	}
}

// zipmapFields describes each byte of p, which may be damaged.
func zipmapFields(p []byte, o layout.Options) []layout.Field {
	if len(p) == 0 {
		return nil
	}
	s, count := draw.NewSheet(p, o), "too many to say: the pairs must be walked"
	if p[0] < zipmapBig {
		count = draw.Count(int(p[0]), "pair")
	}
	s.Add(1, layout.RoleSize, "count", count)
	sizes := func(yield func(int) bool) {
		for rest := (source{buf: p, pos: 1}); ; {
			at := rest.pos
			readZipmapPair(&rest)
			if rest.err != nil || !yield(rest.pos-at) {
				return
			}
		}
	}
	s.Run("pair", draw.Entries, sizes, func(i int, stored []byte) {
		pair := readZipmapPair(&source{buf: stored})
		id := layout.ID{Key: "pair " + string(pair.field)}
		s.Enter(draw.Nth("field", i), id)
		s.Add(pair.fieldLength, layout.RoleSize, "length", draw.Count(len(pair.field), "byte"))
		s.AddData(len(pair.field), "data")
		id.Key = "value of " + id.Key
		s.Enter(draw.Nth("value", i), id)
		s.Add(pair.valueLength, layout.RoleSize, "length", draw.Count(len(pair.value), "byte"))
		s.Add(1, layout.RoleSize, "free", draw.Count(pair.unused, "unused byte")+" after the value")
		s.AddData(len(pair.value), "data")
		s.Add(pair.unused, layout.RoleUnused, "unused", "left by a longer value")
	})
	if rest := s.Rest(); len(rest) > 0 && rest[0] == zipmapEnd {
		s.Add(1, layout.RoleBookkeeping, "end", "no more pairs")
	}
	return s.Finish()
}
