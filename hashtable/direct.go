//go:build !purego

package hashtable

import (
	"reflect"
	"unsafe"

	"github.com/redisds/redisds/internal/algo/wyhash"
	"github.com/redisds/redisds/internal/container"
	"github.com/redisds/redisds/internal/mem/prefetch"
)

// This file reads keys of type K as the strings or integers that they are. The
// size of K is a constant in each compiled copy, so the compiler keeps only the
// case that can apply.

func kindOf[K any]() keyKind {
	var key K
	switch kind := container.KindOf[K](); {
	case kind == reflect.String:
		return stringKey
	case !container.IsInteger(kind):
		return otherKey
	case unsafe.Sizeof(key) == 8:
		return uint64Key
	case unsafe.Sizeof(key) == 4:
		return uint32Key
	}
	return otherKey
}

// hashInteger exists so that the hash is inlined. Generic code is compiled in the
// package that uses it, which sees the body of Seed.Integer only through such a function.
func hashInteger(seed *wyhash.Seed, key uint64) uint64 { return seed.Integer(key) }

func (k *keyType[K]) hash(key K) uint64 {
	switch p := unsafe.Pointer(&key); {
	case unsafe.Sizeof(key) == unsafe.Sizeof("") && k.kind == stringKey:
		return k.seed.Text(*(*string)(p))
	case unsafe.Sizeof(key) == 8 && k.kind == uint64Key:
		return hashInteger(&k.seed.Seed, *(*uint64)(p))
	case unsafe.Sizeof(key) == 4 && k.kind == uint32Key:
		return hashInteger(&k.seed.Seed, uint64(*(*uint32)(p)))
	}
	return k.hashByType(key)
}

// get is [Table.Get]. It searches a chain's first bucket without a call, which
// is enough for nearly all lookups. With fewer instructions in each lookup, the
// processor can wait for the memory of more of them at once.
func (t *Table[K, V]) get(key K) (value V, ok bool) {
	var hash uint64
	switch p := unsafe.Pointer(&key); {
	case unsafe.Sizeof(key) == unsafe.Sizeof("") && t.keys.kind == stringKey:
		hash = t.keys.seed.Text(*(*string)(p))
	case unsafe.Sizeof(key) == 8 && t.keys.kind == uint64Key:
		hash = hashInteger(&t.keys.seed.Seed, *(*uint64)(p))
	case unsafe.Sizeof(key) == 4 && t.keys.kind == uint32Key:
		hash = hashInteger(&t.keys.seed.Seed, uint64(*(*uint32)(p)))
	default:
		return valueAt(t.findByType(key, t.keys.hashByType(key)))
	}
	if t.len == 0 {
		return value, false
	}
	b, g := t.home(hash).head(hash), tagOf(hash)
	if s := b.tags.match(g); s != 0 {
		if e := &b.entries[s.first()]; equalDirect(t.keys.kind, &e.key, &key) {
			return e.value, true
		}
	} else if !b.tags.mayOverflow(g) {
		return value, false
	}
	return valueAt(t.find(key, hash))
}

// find returns the position of key, which has the given hash.
func (t *Table[K, V]) find(key K, hash uint64) position[K, V] {
	if t.keys.kind == otherKey || t.len == 0 {
		return t.findByType(key, hash)
	}
	a, g := t.home(hash), tagOf(hash)
	head := a.head(hash)
	for b := head; b != nil; b = a.after(b) {
		for s := b.tags.match(g); s != 0; s = s.rest() {
			if slot := s.first(); equalDirect(t.keys.kind, &b.entries[slot].key, &key) {
				return position[K, V]{b, slot}
			}
		}
		if !head.tags.mayOverflow(g) {
			break
		}
	}
	return position[K, V]{}
}

func equalDirect[K any](kind keyKind, a, b *K) bool {
	p, q := unsafe.Pointer(a), unsafe.Pointer(b)
	if unsafe.Sizeof(*a) == 4 {
		return *(*uint32)(p) == *(*uint32)(q)
	}
	if unsafe.Sizeof(*a) == 8 && (unsafe.Sizeof("") != 8 || kind == uint64Key) {
		return *(*uint64)(p) == *(*uint64)(q)
	}
	return *(*string)(p) == *(*string)(q)
}

// bytesOf returns the address of the bytes of a key whose kind is stringKey.
func bytesOf[K any](key *K) prefetch.Address {
	return prefetch.OfString(*(*string)(unsafe.Pointer(key)))
}
