package hashtable

import (
	"hash/maphash"

	"github.com/redisds/redisds/internal/algo/wyhash"
	"github.com/redisds/redisds/internal/container"
)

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

// A keyType is a Type, or a faster way to hash and compare the usual kinds of key.
type keyType[K any] struct {
	Type[K] // empty if the kind is direct
	kind    keyKind
	seed    wyhash.TextSeed
}

// A keyKind says how keys are hashed and compared.
type keyKind uint8

const (
	unsetKey  keyKind = iota // in a zero Table, until the first key is added
	customKey                // by the caller's Type
	otherKey                 // by a Type that does as Go's map does
	stringKey                // directly, as a string
	plainKey                 // directly, as the bytes of the key itself
)

// direct reports whether keys are read without a Type. A call through a function value
// would cost as much as the rest of a lookup.
func (k keyKind) direct() bool { return k >= stringKey }

// choose sets the kind and a new seed, for keys that are compared as Go compares them.
// It reports whether they need a Type too.
func (k *keyType[K]) choose() (needsType bool) {
	k.kind, k.seed = kindOf[K](), wyhash.NewTextSeed()
	return !k.kind.direct()
}

// setComparable prepares the keyType of [New].
func setComparable[K comparable](k *keyType[K]) {
	if k.choose() {
		seed := k.seed.Long
		k.Hash = func(key K) uint64 { return maphash.Comparable(seed, key) }
		k.Equal = func(a, b K) bool { return a == b }
	}
}

// setDefault prepares the keyType of a zero Table. After an error it is still unset.
func (k *keyType[K]) setDefault() (err error) {
	if k.choose() {
		k.Hash, k.Equal, err = container.DefaultHash[K]()
	}
	if err != nil {
		*k = keyType[K]{}
	}
	return err
}

// hashByType calls the Type's hash function. A zero Table has none, and no key to find.
func (k *keyType[K]) hashByType(key K) uint64 {
	if k.Hash == nil {
		return 0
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
