//go:build purego

package hashtable

import "github.com/redisds/redisds/internal/mem/prefetch"

// Without package unsafe, every key goes through the functions of its Type.

func kindOf[K any]() keyKind { return otherKey }

func (k *keyType[K]) hash(key K) uint64 { return k.hashByType(key) }

func (t *Table[K, V]) get(key K) (V, bool) { return valueAt(t.find(key, t.keys.hash(key))) }

func (t *Table[K, V]) lookup(key K) (position[K, V], uint64) {
	hash := t.keys.hash(key)
	return t.find(key, hash), hash
}

func (t *Table[K, V]) find(key K, hash uint64) position[K, V] { return t.findByType(key, hash) }

func bytesOf[K any](*K) prefetch.Address { return 0 }
