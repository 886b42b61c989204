package rdb

import (
	"encoding/binary"
	"fmt"
	"sync"

	"github.com/redisds/redisds/internal/algo/crc64"
	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/object"
)

// Dump returns v as a payload for RESTORE, in O(n). The caller owns the bytes.
//
// The error wraps [ErrEmpty] for a collection with no elements. It is a [*Loss] if
// the target cannot hold the deadlines of a hash's fields, unless [Options.OnLoss]
// allows that. For a stream and a target before Redis 5.0 it is always a Loss,
// because nothing would be left to write. Dump panics if the target is unknown.
func Dump(v object.Value, o Options) ([]byte, error) { return AppendDump(nil, v, o) }

// AppendDump appends to dst what [Dump] returns. After an error it returns dst.
func AppendDump(dst []byte, v object.Value, o Options) ([]byte, error) {
	v = unexpired(v)
	if err := checkValue(v); err != nil {
		return dst, fmt.Errorf("rdb: %w", err)
	}
	if v.Type() == object.TypeStream {
		o.OnLoss = nil
	}
	e := emitters.Get().(*emitter)
	defer e.recycle()
	e.init(o, profileTargets[robj.HeaderOf(v).Profile])
	e.buf = dst
	e.object(v, nil)
	if e.err != nil {
		return dst, e.err
	}
	return appendFooter(e.buf, len(dst), e.version), nil
}

// Emitters and parsers are large, and so are their buffers. Payloads share them.
var (
	emitters = sync.Pool{New: func() any { return new(emitter) }}
	parsers  = sync.Pool{New: func() any { return new(parser) }}
)

// maxRecycled is the largest buffer that a recycled emitter or parser keeps.
const maxRecycled = 1 << 20

func (e *emitter) recycle() {
	if cap(e.scratch) <= maxRecycled {
		e.encoder, e.only.item, e.onLoss, e.now = encoder{scratch: e.scratch}, item{}, nil, nil
		emitters.Put(e)
	}
}

func (p *parser) recycle() {
	if cap(p.scratch)+cap(p.spare) <= maxRecycled && p.item.total <= maxTrusted {
		*p = parser{decoder: decoder{scratch: p.scratch}, spare: p.spare, names: p.names}
		parsers.Put(p)
	}
}

// appendFooter ends the payload that begins at dst[start].
func appendFooter(dst []byte, start, version int) []byte {
	dst = binary.LittleEndian.AppendUint16(dst, uint16(version))
	return binary.LittleEndian.AppendUint64(dst, crc64.Update(0, dst[start:]))
}

// Restore returns the value in a payload from DUMP, in O(n). The value keeps no
// reference to the payload. It gets the encoding that a server with the settings of
// cfg would give it, which may differ from the encoding that was dumped. cfg
// becomes the value's Config, and nil means Redis 7.2.
//
// A checksum of zero is not checked, as in Redis 8.8.
//
// The error is an [*Error]. It wraps [ErrOpaque] for a type that [Reader.Load] cannot decode.
// It is also an error if the payload has data that a value cannot hold, such as
// deadlines on a hash's fields under a profile before 7.4.
func Restore(payload []byte, cfg *object.Config) (object.Value, error) {
	if err := checkFooter(payload); err != nil {
		return nil, err
	}
	p := payloadParser(payload, len(payload)-footerSize)
	defer p.recycle()
	v := restore(p, cfg)
	p.mustEnd()
	if p.err != nil {
		return nil, p.err
	}
	return v, nil
}

func restore(p *parser, cfg *object.Config) object.Value {
	first := p.byte()
	if first == opMetadata && !p.valkey {
		p.failf(0, "a module's metadata %w", ErrOpaque)
	}
	t := p.valueType(first)
	if t.isOpaque() {
		p.failf(0, "%s %w", describeOpaque(t, p.peekModule()), ErrOpaque)
	}
	if p.err != nil {
		return nil
	}
	l := newLoader(p, cfg)
	v := l.value(t)
	p.refuseEmptyOrRepaired(t, 1)
	p.trailingAux()
	switch {
	case len(l.deadlines) > 0:
		p.failf(0, "a value has no place for %s", draw.Count(len(l.deadlines), "field deadline"))
	case t.isTimedSet():
		p.failf(0, "a value has no place for %s", memberDeadlines)
	case len(p.extras) > 0:
		p.failf(0, "a value has no place for %s", p.extras[0])
	}
	return v
}

// payloadParser returns a parser of the payload's first end bytes.
func payloadParser(payload []byte, end int) *parser {
	p := parsers.Get().(*parser)
	p.valkey, p.buf = isValkey(int(lastVersion(payload))), payload[:end]
	return p
}

// lastVersion reads the version from the footer, without checking the checksum.
func lastVersion(payload []byte) uint16 {
	if len(payload) < footerSize {
		return 0
	}
	return binary.LittleEndian.Uint16(payload[len(payload)-footerSize:])
}

// refuseEmptyOrRepaired fails if the value just read is empty or had to be
// repaired. A file may contain such a value, but a payload may not.
func (p *parser) refuseEmptyOrRepaired(t valueType, start int64) {
	if p.isEmpty(t) {
		p.fail(start, ErrEmpty)
	} else if p.repaired != nil {
		p.fail(p.repaired.Offset, p.repaired.Err)
	}
}

// trailingAux reads the aux fields that KeyDB puts after the value in a payload.
func (p *parser) trailingAux() {
	for p.left() > 0 && p.buf[p.pos] == opAux {
		p.byte()
		p.asKind("opcode").saw("an aux field follows")
		if p.as("aux name").string() == auxMemberDeadline {
			p.extras = append(p.extras, "a member deadline")
		}
		p.as("aux value").chunk()
	}
}

func (p *parser) mustEnd() {
	if p.left() > 0 {
		p.failf(p.offset(), "the value is followed by %s", draw.Count(p.left(), "byte"))
	}
}

func checkFooter(payload []byte) *Error {
	end := len(payload) - footerSize
	if end < 0 {
		return &Error{Offset: int64(len(payload)), Err: fmt.Errorf("%w: the payload is too short to have one", ErrChecksum)}
	}
	// Check the checksum first, because in a truncated payload the version is arbitrary
	// bytes.
	if err := compareChecksums(binary.LittleEndian.Uint64(payload[end+2:]), crc64.Update(0, payload[:end+2])); err != nil {
		return &Error{Offset: int64(end + 2), Err: err}
	}
	if version := lastVersion(payload); version > newestRedisVersion && !isValkey(int(version)) {
		return &Error{Offset: int64(end), Err: fmt.Errorf("%w %d", ErrVersion, version)}
	}
	return nil
}

// compareChecksums accepts a stored checksum of zero, which means that there is none.
func compareChecksums(stored, computed uint64) error {
	if stored != computed && stored != 0 {
		return fmt.Errorf("%w: %016x is stored but the bytes give %016x", ErrChecksum, stored, computed)
	}
	return nil
}
