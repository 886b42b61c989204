package script

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

func structFunctions() map[string]builtin {
	return map[string]builtin{"pack": structPack, "unpack": structUnpack, "size": structSize}
}

// A layout reads a format of the library struct. Sizes are those of C on a 64-bit machine.
type layout struct {
	call
	rest      string
	bigEndian bool
	alignment int

	// These describe the current field.
	kind byte
	size int
}

func (c call) layout() *layout { return &layout{call: c, rest: cString(c.string(1)), alignment: 1} }

func (l *layout) count(otherwise int) int {
	text := takeWhile(&l.rest, digits)
	if text == "" {
		return otherwise
	}
	n, err := strconv.ParseInt(text, 10, 32)
	if err != nil {
		l.fail("integral size overflow")
	}
	return int(min(n, maxString+1))
}

// next moves to the next field, and reports whether there is one.
func (l *layout) next() bool {
	for l.rest != "" {
		l.work(1)
		l.kind, l.rest = l.rest[0], l.rest[1:]
		switch l.kind {
		case ' ':
		case '<', '>':
			l.bigEndian = l.kind == '>'
		case '!':
			l.alignment = l.count(8)
			if l.alignment == 0 || l.alignment&(l.alignment-1) != 0 {
				l.fail(fmt.Sprintf("alignment %d is not a power of 2", l.alignment))
			}
		default:
			l.size = l.fieldSize()
			return true
		}
	}
	return false
}

func (l *layout) fieldSize() int {
	switch l.kind {
	case 's':
		return 0
	case 'b', 'B', 'x':
		return 1
	case 'h', 'H':
		return 2
	case 'f':
		return 4
	case 'l', 'L', 'T', 'd':
		return 8
	case 'c':
		return l.count(1)
	}
	l.checkArg(l.kind == 'i' || l.kind == 'I', 1, "invalid format option '"+string([]byte{l.kind})+"'")
	size := l.count(4)
	if size > 32 {
		l.fail(fmt.Sprintf("integral size %d is larger than limit of 32", size))
	}
	return size
}

// padding returns the number of bytes that align the field, if it would start at an offset.
func (l *layout) padding(offset int) int {
	if l.size == 0 || l.kind == 'c' {
		return 0
	}
	unit := min(l.size, l.alignment)
	return (unit - offset&(unit-1)) & (unit - 1)
}

func structSize(c call) int {
	size := 0
	for l := c.layout(); l.next(); {
		c.checkArg(l.kind != 's', 1, "option 's' has no fixed size")
		c.checkArg(l.kind != 'c' || l.size > 0, 1, "option 'c0' has no fixed size")
		size += l.padding(size) + l.size
	}
	return c.intResult(size)
}

func structPack(c call) int {
	var packed []byte
	arg := 2
	c.Push(lua.LNil) // as in Redis, the first argument that is missing is reported as nil
	for l := c.layout(); l.next(); {
		packed = c.add(packed, strings.Repeat("\x00", l.padding(len(packed))))
		if l.kind == 'x' {
			packed = append(packed, 0)
			continue
		}
		packed = l.appendField(packed, arg)
		arg++
	}
	return c.bytesResult(packed)
}

func (l *layout) appendField(dst []byte, arg int) []byte {
	var bits uint64
	switch l.kind {
	case 's':
		return append(l.add(dst, l.string(arg)), 0)
	case 'c':
		text := l.string(arg)
		l.checkArg(len(text) >= l.size, arg+1, "string too short")
		return l.add(dst, text[:cmp.Or(l.size, len(text))])
	case 'f':
		bits = uint64(math.Float32bits(float32(l.number(arg))))
	case 'd':
		bits = math.Float64bits(l.number(arg))
	default:
		bits = truncateUnsigned(l.number(arg))
	}
	for i := range l.size {
		dst = append(dst, byte(bits>>(8*i)))
	}
	if l.bigEndian {
		slices.Reverse(dst[len(dst)-l.size:])
	}
	return dst
}

func structUnpack(c call) int {
	l, packed, at := c.layout(), c.string(2), c.intOr(3, 1)-1
	c.checkArg(at != -1, 3, "offset must be 1 or greater")
	var values []lua.LValue
	for l.next() {
		at += l.padding(at)
		if l.kind == 'c' && l.size == 0 { // the field before has its size
			size, ok := toNumber(lastOf(values))
			if !ok {
				c.fail("format 'c0' needs a previous size")
			}
			values, l.size = values[:len(values)-1], int(min(truncateUnsigned(size), maxString+1))
		}
		c.checkArg(at >= 0 && at+l.size <= len(packed), 2, "data string too short")
		if len(values) == maxResults {
			c.fail("stack overflow (too many results)")
		}
		if l.kind == 's' {
			l.size = strings.IndexByte(packed[at:], 0) + 1
		}
		if l.kind != 'x' {
			values = append(values, l.readField(packed[at:][:l.size]))
		}
		at += l.size
	}
	return c.result(values...) + c.intResult(at+1)
}

func lastOf(values []lua.LValue) lua.LValue {
	if len(values) == 0 {
		return lua.LNil
	}
	return values[len(values)-1]
}

func (l *layout) readField(field string) lua.LValue {
	switch l.kind {
	case 's':
		if field == "" {
			l.fail("unfinished string in data")
		}
		return lua.LString(field[:len(field)-1])
	case 'c':
		return lua.LString(field)
	case 'f':
		return lua.LNumber(math.Float32frombits(uint32(readUint(field, l.bigEndian))))
	case 'd':
		return lua.LNumber(math.Float64frombits(readUint(field, l.bigEndian)))
	case 'b', 'h', 'i', 'l':
		return lua.LNumber(readInt(field, l.bigEndian))
	}
	return lua.LNumber(readUint(field, l.bigEndian))
}

// readUint reads an integer of any width, and keeps its low 64 bits.
func readUint(field string, bigEndian bool) (n uint64) {
	for i := range len(field) {
		if bigEndian {
			n = n<<8 | uint64(field[i])
		} else {
			n |= uint64(field[i]) << (8 * i)
		}
	}
	return n
}

func readInt(field string, bigEndian bool) int64 {
	unused := max(64-8*len(field), 0)
	return int64(readUint(field, bigEndian)) << unused >> unused
}
