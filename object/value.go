package object

import (
	"fmt"

	"github.com/redisds/redisds/internal/container"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/layout"
)

// A Value is a *[String], *[List], *[Hash], *[Set], *[ZSet] or *[Stream]. Other
// packages cannot add types. A struct that embeds one of these satisfies the
// interface, but passing it to a function that takes a Value may panic. A later
// release may add a type.
type Value interface {
	Type() Type
	Encoding() Encoding
	// Len returns the number of elements, or of bytes in a string, in O(1).
	Len() int
	// MemoryUsage estimates the value's heap bytes, in O(1).
	MemoryUsage() int
	// Layout draws the value's header and then its structure.
	Layout() layout.Diagram
	// LayoutWith is Layout with options, which open what it leaves out.
	LayoutWith(o layout.Options) layout.Diagram

	sealed
}

// sealed keeps the internal names out of the documentation.
type sealed interface {
	robj.Value
	cloneValue() Value
}

// Clone calls the Clone method of whichever type v is, in O(n).
func Clone(v Value) Value { return v.cloneValue() }

// A type switch in Clone would make a program link all six types.
func (s *String) cloneValue() Value { return s.Clone() }
func (l *List) cloneValue() Value   { return l.Clone() }
func (h *Hash) cloneValue() Value   { return h.Clone() }
func (s *Set) cloneValue() Value    { return s.Clone() }
func (z *ZSet) cloneValue() Value   { return z.Clone() }
func (s *Stream) cloneValue() Value { return s.Clone() }

// A Type is the type of a value. It prints as the reply of Redis's TYPE command.
// The zero Type means that there is no value, and prints as "none".
type Type uint8

// The types.
const (
	TypeString Type = iota + 1
	TypeList
	TypeHash
	TypeSet
	TypeZSet
	TypeStream
)

// String returns a name such as "zset".
func (t Type) String() string { return enumName("Type", t, &typeNames) }

// An Encoding is how a value is stored. It prints as OBJECT ENCODING does.
type Encoding uint8

// The encodings.
const (
	EncodingRaw Encoding = iota
	EncodingInt
	EncodingEmbstr
	EncodingZiplist
	EncodingListpack
	EncodingLinkedlist
	EncodingQuicklist
	EncodingIntset
	EncodingHashtable
	EncodingSkiplist
	EncodingStream
	EncodingListpackEx
	EncodingBTree
)

// String returns a name such as "listpack".
func (e Encoding) String() string { return enumName("Encoding", e, &encodingNames) }

func enumName[T Type | Encoding](kind string, v T, names *container.Enum[T]) string {
	if name, ok := names.Names[v]; ok {
		return name
	}
	return fmt.Sprintf("%s(%d)", kind, uint8(v))
}
