package dict

import (
	"hash/maphash"

	"github.com/redisds/redisds/internal/algo/siphash"
)

// A Type tells a [Dict] how to treat its keys and values. Hash and Equal are
// required and the hooks are optional. None of them may use the dict.
type Type[K, V any] struct {
	Hash  func(K) uint64 // equal keys must hash alike; the low 32 bits count
	Equal func(a, b K) bool

	CopyKey   func(K) K // what to store in place of a key that is added
	CopyValue func(V) V // what to store in place of a value that is set

	ReleaseKey   func(K) // told of each stored key that leaves
	ReleaseValue func(V) // told of each stored value that leaves or is replaced
}

// SipHash returns Redis's hash function, SipHash-1-2, for [Type.Hash]. Whoever
// does not know the secret cannot choose keys that collide.
func SipHash[K string | []byte](secret [16]byte) func(K) uint64 {
	return func(key K) uint64 { return siphash.Sum12(&secret, key) }
}

func comparableType[K comparable, V any]() Type[K, V] {
	seed := maphash.MakeSeed()
	return Type[K, V]{
		Hash:  func(key K) uint64 { return maphash.Comparable(seed, key) },
		Equal: func(a, b K) bool { return a == b },
	}
}

func copied[T any](hook func(T) T, x T) T {
	if hook == nil {
		return x
	}
	return hook(x)
}

func release[T any](hook func(T), x T) {
	if hook != nil {
		hook(x)
	}
}
