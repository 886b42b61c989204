package script

import (
	"encoding/binary"
	"fmt"
	"math"

	lua "github.com/yuin/gopher-lua"
)

// The first bytes of MessagePack's types. Where a type has several widths, this is the narrowest,
// and each next byte doubles the width.
const (
	packFixMap   = 0x80
	packFixArray = 0x90
	packFixStr   = 0xa0
	packNil      = 0xc0
	packFalse    = 0xc2
	packTrue     = 0xc3
	packFloat32  = 0xca
	packFloat64  = 0xcb
	packUint8    = 0xcc
	packInt8     = 0xd0
	packStr8     = 0xd9
	packArray16  = 0xdc
	packMap16    = 0xde
	packNegative = 0xe0
)

func msgpackFunctions() map[string]builtin {
	return map[string]builtin{
		"pack":         msgpackPack,
		"unpack":       func(c call) int { return c.unpackSome(0, 0) },
		"unpack_one":   func(c call) int { return c.unpackSome(1, c.intOr(2, 0)) },
		"unpack_limit": func(c call) int { return c.unpackSome(c.int(2), c.intOr(3, 0)) },
	}
}

func msgpackPack(c call) int {
	c.checkArg(c.GetTop() > 0, 0, "MessagePack pack needs input.")
	var packed []byte
	for i := range c.GetTop() {
		packed = c.appendPacked(packed, c.Get(i+1), 0)
	}
	return c.bytesResult(packed)
}

// appendPacked writes nil for a value that MessagePack lacks, and for a table inside 16 others.
func (c call) appendPacked(dst []byte, value lua.LValue, depth int) []byte {
	c.work(1)
	dst = c.add(dst, "")
	switch v := value.(type) {
	case lua.LBool:
		if v {
			return append(dst, packTrue)
		}
		return append(dst, packFalse)
	case lua.LNumber:
		return appendPackedNumber(dst, float64(v))
	case lua.LString:
		if len(v) < 32 {
			return append(append(dst, packFixStr|byte(len(v))), v...)
		}
		return c.add(appendSized(dst, packStr8, 1, uint64(len(v)), uint64(len(v))), string(v))
	case *lua.LTable:
		if depth < 16 {
			return c.appendPackedTable(dst, c.state.contents(v), depth+1)
		}
	}
	return append(dst, packNil)
}

// appendSized appends a type and n, in the narrowest width from the given one that holds magnitude.
func appendSized(dst []byte, kind byte, width int, n, magnitude uint64) []byte {
	for width < 8 && magnitude>>(8*width) != 0 {
		kind, width = kind+1, 2*width
	}
	return append(append(dst, kind), binary.BigEndian.AppendUint64(make([]byte, 0, 8), n)[8-width:]...)
}

func appendPackedNumber(dst []byte, f float64) []byte {
	switch n := truncate(f); {
	case float64(n) != f && float64(float32(f)) == f:
		return binary.BigEndian.AppendUint32(append(dst, packFloat32), math.Float32bits(float32(f)))
	case float64(n) != f:
		return binary.BigEndian.AppendUint64(append(dst, packFloat64), math.Float64bits(f))
	case n >= -32 && n < 128:
		return append(dst, byte(n))
	case n > 0:
		return appendSized(dst, packUint8, 1, uint64(n), uint64(n))
	default:
		return appendSized(dst, packInt8, 1, uint64(n), uint64(^n)<<1)
	}
}

func (c call) appendPackedTable(dst []byte, t *lua.LTable, depth int) []byte {
	count, last := c.shape(t)
	short, long := byte(packFixMap), byte(packMap16)
	if count == last {
		short, long = packFixArray, packArray16
	}
	if count < 16 {
		dst = append(dst, short|byte(count))
	} else {
		dst = appendSized(dst, long, 2, uint64(count), uint64(count))
	}
	for key, value := range pairs(t) {
		if count != last {
			dst = c.appendPacked(dst, key, depth)
		}
		dst = c.appendPacked(dst, value, depth)
	}
	return dst
}

// unpackSome returns the offset of the rest, or -1, and up to limit values. If the limit and the offset
// are both 0, it returns only the values, and all of them.
func (c call) unpackSome(limit, offset int) int {
	packed, all := c.string(1), limit == 0 && offset == 0
	if limit < 0 || offset < 0 {
		c.fail(fmt.Sprintf("Invalid request to unpack with offset of %d and limit of %d.", offset, len(packed)))
	}
	if offset > len(packed) {
		c.fail(fmt.Sprintf("Start offset %d greater than input length %d.", offset, len(packed)))
	}
	u := unpacker{c, packed[offset:]}
	var values []lua.LValue
	for u.rest != "" && (all || len(values) < limit) {
		if len(values) == maxResults {
			c.fail("stack overflow (too many return values at once; use unpack_one or unpack_limit instead.)")
		}
		values = append(values, u.next(0))
	}
	switch {
	case all:
		return c.result(values...)
	case u.rest == "":
		return c.intResult(-1) + c.result(values...)
	}
	return c.intResult(len(packed)-len(u.rest)) + c.result(values...)
}

type unpacker struct {
	call
	rest string
}

func (u *unpacker) take(n uint64) string {
	if n > uint64(len(u.rest)) {
		u.fail("Missing bytes in input.")
	}
	taken := u.rest[:n]
	u.rest = u.rest[n:]
	return taken
}

func (u *unpacker) uint(width uint64) uint64 { return readUint(u.take(width), true) }

func (u *unpacker) next(depth int) lua.LValue {
	u.work(2)
	if depth > maxNesting {
		u.fail("stack overflow (too many nested values)")
	}
	switch kind := u.uint(1); {
	case kind < packFixMap || kind >= packNegative:
		return lua.LNumber(int8(kind))
	case kind < packFixArray:
		return u.fields(kind-packFixMap, depth)
	case kind < packFixStr:
		return u.items(kind-packFixArray, depth)
	case kind < packNil:
		return lua.LString(u.take(kind - packFixStr))
	case kind == packNil:
		return lua.LNil
	case kind == packFalse || kind == packTrue:
		return lua.LBool(kind == packTrue)
	case kind == packFloat32:
		return lua.LNumber(math.Float32frombits(uint32(u.uint(4))))
	case kind == packFloat64:
		return lua.LNumber(math.Float64frombits(u.uint(8)))
	case kind-packUint8 < 4:
		return lua.LNumber(int64(u.uint(1 << (kind - packUint8)))) // as in Redis, 2^63 and more wrap around
	case kind-packInt8 < 4:
		return lua.LNumber(readInt(u.take(1<<(kind-packInt8)), true))
	case kind-packStr8 < 3:
		return lua.LString(u.take(u.uint(1 << (kind - packStr8))))
	case kind-packArray16 < 2:
		return u.items(u.uint(2<<(kind-packArray16)), depth)
	case kind-packMap16 < 2:
		return u.fields(u.uint(2<<(kind-packMap16)), depth)
	}
	u.fail("Bad data format in input.")
	return nil
}

func (u *unpacker) items(count uint64, depth int) *lua.LTable {
	t := newTable(int(min(count, 16)), 0)
	for i := range count {
		t.RawSetInt(int(i)+1, u.next(depth+1))
	}
	return t
}

func (u *unpacker) fields(count uint64, depth int) *lua.LTable {
	t := newTable(0, int(min(count, 16)))
	for range count {
		u.set(t, u.next(depth+1), u.next(depth+1))
	}
	return t
}
