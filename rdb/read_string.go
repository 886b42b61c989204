package rdb

import (
	"encoding/binary"
	"errors"
	"math"
	"strconv"

	"github.com/redisds/redisds/internal/algo/lzf"
	"github.com/redisds/redisds/internal/algo/num"
	"github.com/redisds/redisds/internal/damage"
)

// A decoder reads lengths, strings and scores.
type decoder struct {
	source
	scratch  []byte
	skipping bool    // strings are skipped, and the returned data is meaningless
	trace    *tracer // nil except in Explain
}

func (d *decoder) length() uint64 {
	n := d.lengthAfter(d.byte())
	if d.trace != nil {
		d.trace.sawNumber(n)
	}
	return n
}

func (d *decoder) lengthAfter(first byte) uint64 {
	switch {
	case first < len14Bit:
		return uint64(first)
	case first < len32Bit:
		return uint64(first-len14Bit)<<8 | uint64(d.byte())
	case first == len32Bit:
		return uint64(binary.BigEndian.Uint32(d.fixed(4)))
	case first == len64Bit:
		return binary.BigEndian.Uint64(d.fixed(8))
	}
	d.failf(d.offset()-1, "%#02x does not start a length", first)
	return 0
}

// count reads the number of elements that follow. It may be false, so do not
// allocate memory for that many.
func (d *decoder) count(noun string) int {
	at := d.offset()
	return d.within(maxCount, d.asSize("count").of(noun).length(), at, "a count")
}

// sizeAfter reads the size of a string, given its first byte. The size may be false
// too.
func (d *decoder) sizeAfter(first byte) int {
	at := d.offset() - 1
	return d.within(maxString, d.lengthAfter(first), at, "a string's length")
}

// each reads a count, and calls read that often or until something fails.
func (d *decoder) each(noun string, read func()) { d.repeat(noun, d.count(noun), read) }

func (d *decoder) repeat(noun string, n int, read func()) {
	for i := 0; i < n && d.err == nil; i++ {
		d.enter(noun, i, n)
		read()
		d.leave()
	}
}

// A chunk is a string from the input. It is valid until the next one is read.
type chunk struct {
	data     []byte
	lzf      []byte // the compressed bytes, if it was stored compressed
	offset   int64  // of data if it is verbatim, and otherwise of its stored form
	verbatim bool   // it was stored as plain bytes: not compressed, and not as an integer
}

func (d *decoder) chunk() (c chunk) {
	d.readChunk(&c)
	return c
}

// short reads the next string if its length takes one byte and all of it is in the
// window. This is the fast path for nearly every string. The general path costs
// five calls.
func (d *decoder) short() (data []byte, ok bool) {
	rest := d.buf[d.pos:]
	if len(rest) == 0 || rest[0] >= len14Bit || int(rest[0]) >= len(rest) {
		return nil, false
	}
	d.pos += 1 + int(rest[0])
	return rest[1 : 1+rest[0]], true
}

func (d *decoder) readChunk(c *chunk) {
	if d.trace != nil {
		d.trace.willRead()
	}
	if data, ok := d.short(); ok {
		c.data, c.lzf, c.offset, c.verbatim = data, nil, d.offset()-int64(len(data)), true
		return
	}
	c.offset, c.lzf, c.verbatim = d.offset(), nil, false
	var n int64
	switch first := d.byte(); first {
	case strInt8:
		n = int64(int8(d.byte()))
	case strInt16:
		n = int64(int16(binary.LittleEndian.Uint16(d.fixed(2))))
	case strInt32:
		n = int64(int32(binary.LittleEndian.Uint32(d.fixed(4))))
	case strLZF:
		d.decompress(c)
		return
	default:
		d.verbatim(c, d.sizeAfter(first))
		return
	}
	d.scratch = strconv.AppendInt(d.scratch[:0], n, 10)
	c.data = d.scratch
}

// pass checks a string and discards it. That needs no memory if the string is
// verbatim.
func (d *decoder) pass() {
	if _, ok := d.short(); ok {
		return
	}
	if next := d.peek(1); len(next) == 1 && next[0] < strInt8 {
		d.discard(uint64(d.sizeAfter(d.byte())))
	} else {
		d.chunk()
	}
}

func (d *decoder) verbatim(c *chunk, n int) {
	c.offset, c.verbatim = d.offset(), true
	if n > windowSize && d.skipping {
		c.data = nil
		d.discard(uint64(n))
	} else {
		c.data = d.take(uint64(n))
	}
}

func (d *decoder) decompress(c *chunk) {
	var stored chunk
	n, size := d.sizeAfter(d.byte()), d.sizeAfter(d.byte())
	d.verbatim(&stored, n)
	if d.skipping {
		c.data = nil
		return
	}
	if size > cap(d.scratch) {
		d.scratch = nil // otherwise growing would copy it, and allocate too much
	}
	var err error
	d.scratch, err = lzf.Decompress(d.scratch[:0], stored.data, size)
	if err != nil {
		d.failIn(&stored, err)
	}
	c.data, c.lzf = d.scratch, stored.data
}

// failIn reports an error in the contents of c, at the exact byte if it can.
func (d *decoder) failIn(c *chunk, err error) {
	var inner *damage.Error
	if c.verbatim && errors.As(err, &inner) {
		d.failf(c.offset+int64(inner.Offset), "%s: %s", inner.Format, inner.Cause)
	} else {
		d.fail(c.offset, err)
	}
}

func (d *decoder) string() string {
	var c chunk
	d.readChunk(&c)
	return string(c.data)
}

func (d *decoder) uint64() uint64 { return binary.LittleEndian.Uint64(d.fixed(8)) }

// millis reads a Unix time.
func (d *decoder) millis() int64 {
	ms := int64(d.uint64())
	if d.trace != nil {
		d.trace.sawTime(ms)
	}
	return ms
}

func (d *decoder) binaryScore() float64 { return math.Float64frombits(d.uint64()) }

// textScore gives NaN for text that is not a number.
func (d *decoder) textScore() float64 {
	switch n := d.byte(); n {
	case scoreNaN:
	case scorePosInf:
		return math.Inf(1)
	case scoreNegInf:
		return math.Inf(-1)
	default:
		if score, ok := num.ParseFloat(string(d.take(uint64(n)))); ok {
			return score
		}
	}
	return math.NaN()
}
