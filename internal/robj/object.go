// Package robj holds the internals of a value: its header, and its body, which
// stores the data in one of several encodings. The package is named after Redis's
// struct.
//
// Each type has an interface, such as [Hash], that all its encodings implement. An
// encoding only stores data. Package object chooses a value's encoding and builds
// the commands on the interface. Package rdb reads and sets bodies directly,
// because it needs their bytes.
//
// A packed encoding is one listpack or ziplist. The compact encodings are the
// packed ones and the intset.
//
// No other package may name a body that holds a generic structure, such as [LargeZSet],
// or inline a function that does. It would compile that structure again.
package robj

// A Head holds the header of a value. Every value embeds a Head and a [Slot]. They export
// nothing, so the value's users cannot see them. [HeaderOf] and [BodyOf] give access.
type Head struct{ head Header }

//lint:ignore U1000 package object makes a Value of a Head
func (h *Head) header() *Header { return &h.head }

// A Slot holds the body of a value.
type Slot[B any] struct{ body B }

func (s *Slot[B]) bodySlot() *B { return &s.body }

// A Value is anything that embeds a [Head].
type Value interface{ header() *Header }

// A Holder is anything that embeds a Slot[B].
type Holder[B any] interface{ bodySlot() *B }

// HeaderOf returns v's header.
func HeaderOf(v Value) *Header { return v.header() }

// BodyOf returns a pointer to v's body. A collection's body is nil until its
// first edit.
func BodyOf[B any](v Holder[B]) *B { return v.bodySlot() }

// HeaderIn is like [HeaderOf], but takes no interface. So the value does not escape to
// the heap, and the linker can drop the methods that a program does not call.
func HeaderIn(h *Head) *Header { return &h.head }

// BodyIn is to [BodyOf] as [HeaderIn] is to [HeaderOf].
func BodyIn[B any](s *Slot[B]) *B { return &s.body }

// WithBody gives a new value its body, and returns the value.
func WithBody[B any, V Holder[B]](v V, body B) V {
	*BodyOf(v) = body
	return v
}

// A Body is the body of any collection, or the buffer of a string.
type Body interface {
	Len() int
	MemoryUsage() int
}

// A Header is the part of a value that does not depend on its type. Redis also
// keeps the type and the encoding here, in 4 bits each; in Go they are the
// types of the value and of its body.
type Header struct {
	Stamp   Stamp
	Profile Profile
	InRoom  bool   // the body may use memory that the keyspace reuses
	Changes uint32 // counts edits, and wraps
	Owner   Owner  // nil unless the value belongs to a keyspace
}

// An Owner is the keyspace that a value belongs to. The value notifies it of edits.
type Owner interface {
	// WillEdit is called before anything in the value may change, including its
	// encoding and a stream's groups. It may replace the body, or panic to forbid the
	// edit.
	WillEdit()
	// Changed is called after the contents have changed.
	Changed()
	// GroupDeleted is called after a stream has lost a consumer group.
	GroupDeleted()
	// Now returns the current Unix time in milliseconds, which a hash compares with the
	// deadlines of its fields. It replaces the clock of the value's Config.
	Now() int64
}
