package rdb

import (
	"time"

	"github.com/redisds/redisds/internal/container"
	"github.com/redisds/redisds/object"
)

// A Record is one entry of an RDB file, most often a key. To write a key, only Key
// and Value need to be set. The fields from Type on describe what was read, and a
// [Writer] ignores all but Opaque.
type Record struct {
	Kind     Kind
	Database int
	Key      string

	Deadline time.Time // zero if there is none; it may have passed

	// A server that evicts by LRU stores how long each key has been idle, in
	// seconds, and one that evicts by LFU stores its counter.
	Idle         time.Duration
	Frequency    uint8
	HasIdle      bool
	HasFrequency bool

	// These are set by [Reader.Load].
	Value object.Value
	// FieldDeadlines are the deadlines of a hash's fields that Value cannot hold
	// itself. Under a profile before 7.4, that is all of them.
	FieldDeadlines map[string]time.Time

	// Name and Text are for records that are not keys. See the constants of [Kind].
	Name, Text string

	// Type is the reply of the TYPE command, or "module". Encoding is the reply that
	// OBJECT ENCODING would give if the value were kept as it is stored. For a string
	// it is "int", "lzf" or "raw", and for a module's value it is the module's name.
	Type, Encoding string
	// Offset is the position of the record's first byte in the file. A key's record
	// begins with its deadline, and its Size is known once its value has been consumed.
	Offset, Size int64
	// Len is the number of elements, or 1 for a string. It is set when the value is
	// consumed, except by [Reader.Skip]. It is 0 for a module's value, and counts the
	// paths of a path hash.
	Len int
	// Opaque names the data in the record that no other field can hold: a module's
	// data, a value that [Reader.Load] cannot decode, or what only Redis 8 keeps for a
	// key, a set or a stream. Only [Writer.Copy] can preserve it. It is complete once the
	// value has been consumed.
	Opaque []string
	// Repaired describes a fault in the value that has been repaired: old servers could
	// store a wrong length for a stream. It is nil or an [*Error].
	Repaired error
	// Warnings describes what is unusual about a stream, but would not stop its own
	// server from loading it: empty nodes, or an impossible count of entries read. It
	// is set when the value is checked.
	Warnings []string
}

// A Kind is the kind of a [Record].
type Kind uint8

// The kinds. Later formats may add more.
const (
	KindKey        Kind = iota
	KindAux             // a fact about the file: a Name such as "redis-ver", and its value as Text
	KindFunction        // a library of functions: its Name, and its source as Text
	KindModuleAux       // a module's data that belongs to no key; Name is the module's
	KindSlotSizes       // how many keys a cluster slot has, as a hint; Name is the slot
	KindSlotImport      // slots being moved into a Valkey node: the job's Name, and ranges as Text
	// KindMemberDeadline is a deadline that KeyDB set on one member or field of the
	// previous key. Name is the member or field. Key and Type are those of the key.
	KindMemberDeadline
)

var kinds = container.Enum[Kind]{Type: "Kind", Names: map[Kind]string{
	KindKey: "key", KindAux: "aux", KindFunction: "function", KindModuleAux: "module aux",
	KindSlotSizes: "slot sizes", KindSlotImport: "slot import", KindMemberDeadline: "member deadline",
}}

// String returns the kind in words, such as "module aux".
func (k Kind) String() string { return kinds.Name(k) }

// MarshalText returns the same words as String, or an error for an unknown Kind.
func (k Kind) MarshalText() ([]byte, error) { return kinds.Text(k) }

// UnmarshalText reads the words that [Kind.MarshalText] wrote.
func (k *Kind) UnmarshalText(text []byte) error { return kinds.SetText(k, text) }
