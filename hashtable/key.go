package hashtable

import "github.com/redisds/redisds/internal/algo/wyhash"

// A Type tells a [Table] how to hash and compare its keys. None of its functions
// may use the table.
type Type[K any] struct {
	// Hash must give equal keys the same hash. The low bits choose the bucket and
	// the top byte is the tag, so all 64 bits should be well mixed. If the keys
	// are untrusted, it should have a secret seed, as package hash/maphash has.
	Hash  func(K) uint64
	Equal func(a, b K) bool
	// Prefetch may be nil. If a key only refers to the bytes that Hash reads, Prefetch can
	// start loading them. A growing table calls it some time before it hashes the key again.
	Prefetch func(K)
}

// A keyType is a Type, plus a faster way to hash and compare strings and integers.
type keyType[K any] struct {
	Type[K]
	custom bool // the Type is the caller's own
	kind   keyKind
	seed   wyhash.TextSeed
}

// A keyKind names the key types that are hashed and compared directly. A call
// through a function value would cost as much as the rest of a lookup.
type keyKind uint8

const (
	otherKey keyKind = iota
	stringKey
	uint64Key // any integer of 8 bytes
	uint32Key // any integer of 4 bytes
)

// ownKeys returns the keyType for keys that are compared as Go compares them.
// It uses t only for the kinds of key that have no direct path.
func ownKeys[K any](t Type[K]) keyType[K] {
	return keyType[K]{Type: t, kind: kindOf[K](), seed: wyhash.NewTextSeed()}
}

// hashByType calls the Type's hash function.
func (k *keyType[K]) hashByType(key K) uint64 {
	if k.Hash == nil {
		panic("hashtable: use of a zero Table; make one with New or NewFunc")
	}
	return k.Hash(key)
}

// findByType is [Table.find] for any type of key.
func (t *Table[K, V]) findByType(key K, hash uint64) position[K, V] {
	return t.search(hash, func(stored K) bool { return t.keys.Equal(stored, key) })
}

// valueAt returns the value at a position, and whether there is one.
func valueAt[K, V any](at position[K, V]) (value V, ok bool) {
	if at.bucket == nil {
		return value, false
	}
	return at.bucket.entries[at.slot].value, true
}
