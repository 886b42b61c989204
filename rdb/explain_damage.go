package rdb

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/redisds/redisds/internal/algo/crc64"
)

// errUnlocated is for a wrong checksum that no change of one byte would make right.
var errUnlocated = errors.New("it cannot tell which bytes are damaged")

// findDamage returns the offset of the footer, or the payload's length if it has no
// footer, and an error for the first bad byte, if any.
func findDamage(payload []byte) (end int, fault *Error) {
	fault = checkFooter(payload)
	if fault != nil && errors.Is(fault, ErrChecksum) {
		return findDamageAfterBadChecksum(payload)
	}
	end = len(payload) - footerSize
	p := payloadParser(payload, end)
	p.anyValue()
	p.mustEnd()
	return end, cmp.Or(p.err, fault)
}

// findDamageAfterBadChecksum handles a payload whose checksum is wrong. Its last
// ten bytes may not be a footer at all, so it parses the value to find where that
// ends.
func findDamageAfterBadChecksum(payload []byte) (end int, fault *Error) {
	p, size := payloadParser(payload, len(payload)), len(payload)
	p.anyValue()
	whole := p.err == nil && p.left() >= footerSize
	if whole && crc64.Update(0, payload[:p.pos+footerSize]) == 0 {
		return p.pos, &Error{Offset: int64(p.pos + footerSize), Err: errors.New("the payload goes on after its checksum")}
	}
	if at, was, ok := crc64.Locate(payload); ok && size > footerSize {
		return size - footerSize, &Error{Offset: int64(at), Err: fmt.Errorf("%w, which would be right if this byte were %02x", ErrChecksum, was)}
	}
	switch version := lastVersion(payload); {
	case whole:
		fault = checkFooter(payload[:p.pos+footerSize])
		if fault != nil && errors.Is(fault, ErrChecksum) {
			fault.Err = fmt.Errorf("%w; %w", fault.Err, errUnlocated)
		}
		return p.pos, fault
	case p.err == nil:
		return p.pos, &Error{Offset: int64(size), Err: fmt.Errorf("%w: the version and checksum take %d bytes, but %d are left", io.ErrUnexpectedEOF, footerSize, p.left())}
	case errors.Is(p.err, io.ErrUnexpectedEOF):
		return size, &Error{Offset: int64(size), Err: p.err.Err}
	case p.pos <= size-footerSize && writerOf(version) != "":
		return size - footerSize, p.err
	}
	return size, p.err
}

// anyValue checks a type byte and a value of that type, even an opaque one.
func (p *parser) anyValue() {
	first := p.byte()
	if first == opMetadata && !p.valkey {
		p.asKind("opcode").saw("a module's metadata comes first")
		p.metadata()
		first = p.byte()
	}
	t, start := p.valueType(first), p.offset()
	if p.err != nil {
		return
	}
	if p.trace != nil {
		p.trace.sawType(t)
	}
	if t.isOpaque() {
		p.opaque(t)
		return
	}
	p.walk(t, func(*item) {})
	p.refuseEmptyOrRepaired(t, start)
	p.trailingAux()
}
