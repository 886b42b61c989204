package store

import (
	"encoding/binary"

	"github.com/redisds/redisds/db/internal/stored"
	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/object"
)

// A Record is one key as it is stored. It starts at the first byte of the slice.
//
//	0       4        8
//	+-------+--------+------------+--------------+-----+-------+
//	| usage | header | [deadline] | [key length] | key | value |
//	+-------+--------+------------+--------------+-----+-------+
//
// The value is the bytes of an inline form, or else the number of an object.
type Record []byte

// The fields of the header, from its lowest bit.
const (
	typeMask    = 1<<3 - 1 // an object.Type, or 0 in a hole
	volatileBit = 1 << 3   // there is a deadline
	formShift   = 4        // 3 bits hold a stored.Form
	parityBit   = 1 << 7   // see snapshot.go
	valueShift  = 8        // 10 bits hold the value's length
	keyShift    = 18       // 14 bits hold the key's length, or longKey

	longKey = 1<<(32-keyShift) - 1 // the length has a field of its own
)

const (
	// NoDeadline is the deadline of a key that never expires.
	NoDeadline = 0

	headerEnd = 8
	alignment = 4 // so that the usage can be read and written atomically
)

func recordSize(keyLen, valueLen int, volatile bool) int {
	size := headerEnd + keyLen + valueLen
	if volatile {
		size += 8
	}
	if keyLen >= longKey {
		size += 8
	}
	return size
}

// encode fills in a record, but for the bytes of its key, which it returns. value may be the
// one that r holds already.
func (r Record) encode(keyLen int, v *stored.Value, value string, deadline int64, usage, parity uint32) (key []byte) {
	header := uint32(v.Type) | uint32(v.Form)<<formShift | parity
	header |= uint32(len(value))<<valueShift | uint32(min(keyLen, longKey))<<keyShift
	at := headerEnd
	if deadline != NoDeadline {
		header |= volatileBit
		binary.LittleEndian.PutUint64(r[at:], uint64(deadline))
		at += 8
	}
	if keyLen >= longKey {
		binary.LittleEndian.PutUint64(r[at:], uint64(keyLen))
		at += 8
	}
	binary.NativeEndian.PutUint32(r, usage)
	binary.LittleEndian.PutUint32(r[4:], header)
	copy(r[at+keyLen:], value)
	return r[at:]
}

func (r Record) header() uint32 { return binary.LittleEndian.Uint32(r[4:]) }

// bounds returns the offsets of the key, of the value, and of the value's end.
func (r Record) bounds() (key, value, end int) {
	header := r.header()
	key = headerEnd + int(header&volatileBit) // which is 8, the size of a deadline
	keyLen := int(header >> keyShift)
	if keyLen == longKey {
		keyLen = int(binary.LittleEndian.Uint64(r[key:]))
		key += 8
	}
	return key, key + keyLen, key + keyLen + int(header&(1<<keyShift-1)>>valueShift)
}

func (r Record) size() int {
	_, _, end := r.bounds()
	return end
}

func (r Record) isHole() bool { return r[4]&typeMask == 0 }

func (r Record) makeHole() { r[4] = 0 }

func (r Record) key() []byte {
	key, value, _ := r.bounds()
	return r[key:value]
}

func (r Record) value() []byte {
	_, value, end := r.bounds()
	return r[value:end]
}

// Form says how the value is stored.
func (r Record) Form() stored.Form { return stored.Form(r[4] >> formShift & 7) }

// Name lends the key's name, until the key is deleted.
func (r Record) Name() string { return view.String(r.key()) }

// Type returns the type of the key's value.
func (r Record) Type() object.Type { return object.Type(r[4] & typeMask) }

// Volatile reports whether the key has a deadline.
func (r Record) Volatile() bool { return r[4]&volatileBit != 0 }

// Deadline returns the key's deadline in Unix milliseconds, or [NoDeadline].
func (r Record) Deadline() int64 {
	if !r.Volatile() {
		return NoDeadline
	}
	return int64(binary.LittleEndian.Uint64(r[headerEnd:]))
}

// Expired reports whether the key's deadline is before now.
func (r Record) Expired(now int64) bool {
	return r.Volatile() && int64(binary.LittleEndian.Uint64(r[headerEnd:])) < now
}

// Usage returns the 32 bits by which eviction judges the key. A read lock is enough.
func (r Record) Usage() uint32 { return loadWord(r) }

// SetUsage replaces the bits that Usage returns. A read lock is enough.
func (r Record) SetUsage(usage uint32) {
	if loadWord(r) != usage { // a needless write would take the cache line from other cores
		storeWord(r, usage)
	}
}
