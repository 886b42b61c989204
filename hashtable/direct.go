//go:build !purego

package hashtable

import (
	"reflect"
	"unsafe"

	"github.com/redisds/redisds/internal/algo/wyhash"
	"github.com/redisds/redisds/internal/container"
	"github.com/redisds/redisds/internal/mem/prefetch"
)

// This file reads keys of type K as the strings or plain bytes that they are. The
// size of K is a constant in each compiled copy, so the compiler keeps only the
// cases that can apply. The switch that hashes a key is repeated, because it is too
// large to be inlined.

func kindOf[K any]() keyKind { return kindOfType(reflect.TypeFor[K]()) }

func kindOfType(t reflect.Type) keyKind {
	switch {
	case t.Kind() == reflect.String:
		return stringKey
	case isPlain(t):
		return plainKey
	}
	return otherKey
}

// isPlain reports whether two values of a type are equal just when their bytes are. That
// is not so for floats, nor for a struct with padding or a blank field.
func isPlain(t reflect.Type) bool {
	kind := t.Kind()
	switch kind {
	case reflect.Bool, reflect.Pointer:
		return true
	case reflect.Array:
		return isPlain(t.Elem())
	case reflect.Struct:
		var size uintptr
		for i := range t.NumField() {
			field := t.Field(i)
			if field.Name == "_" || !isPlain(field.Type) {
				return false
			}
			size += field.Type.Size()
		}
		return size == t.Size()
	}
	return container.IsInteger(kind)
}

// hashWord exists so that the hash is inlined. Generic code is compiled in the
// package that uses it, which sees the body of Seed.Integer only through such a function.
func hashWord(seed *wyhash.Seed, key uint64) uint64 { return seed.Integer(key) }

// wordAt returns the bits of a plain key of 4 or 8 bytes.
//
// A struct arrives in registers, and is stored field by field. A load that spans two such
// stores must wait for all earlier work, so 8 bytes that may be two fields are read in halves.
func wordAt(p unsafe.Pointer, size, align uintptr) uint64 {
	switch {
	case size == 4:
		return uint64(*(*uint32)(p))
	case align == 8:
		return *(*uint64)(p)
	}
	return uint64((*[2]uint32)(p)[0])<<32 | uint64((*[2]uint32)(p)[1])
}

// isWord reports whether wordAt can read a key of this size and alignment.
func isWord(size, align uintptr) bool { return (size == 4 || size == 8) && align >= 4 }

func (k *keyType[K]) hash(key K) uint64 {
	switch p, size, align := unsafe.Pointer(&key), unsafe.Sizeof(key), unsafe.Alignof(key); {
	case size == unsafe.Sizeof("") && k.kind == stringKey:
		return k.seed.Text(*(*string)(p))
	case k.kind != plainKey:
		return k.hashByType(key)
	case isWord(size, align):
		return hashWord(&k.seed.Seed, wordAt(p, size, align))
	default:
		return k.seed.Text(unsafe.String((*byte)(p), size))
	}
}

// get is [Table.Get]. It searches a chain's first bucket without a call, which
// is enough for nearly all lookups. With fewer instructions in each lookup, the
// processor can wait for the memory of more of them at once.
func (t *Table[K, V]) get(key K) (value V, ok bool) {
	if t.len == 0 {
		return value, false
	}
	var hash uint64
	switch p, size, align := unsafe.Pointer(&key), unsafe.Sizeof(key), unsafe.Alignof(key); {
	case size == unsafe.Sizeof("") && t.keys.kind == stringKey:
		hash = t.keys.seed.Text(*(*string)(p))
	case t.keys.kind != plainKey:
		return valueAt(t.findByType(key, t.keys.Hash(key)))
	case isWord(size, align):
		hash = hashWord(&t.keys.seed.Seed, wordAt(p, size, align))
	default:
		hash = t.keys.seed.Text(unsafe.String((*byte)(p), size))
	}
	b, g := t.home(hash).head(hash), tagOf(hash)
	if s := b.tags.match(g); s != 0 {
		e := &b.entries[s.first()]
		if equalAt(unsafe.Pointer(&key), unsafe.Pointer(&e.key), unsafe.Sizeof(key), unsafe.Alignof(key), t.keys.kind) {
			return e.value, true
		}
	} else if !b.tags.mayOverflow(g) {
		return value, false
	}
	return valueAt(t.find(key, hash))
}

// lookup returns the position of key, and its hash. It has the same shortcut as get.
func (t *Table[K, V]) lookup(key K) (_ position[K, V], hash uint64) {
	switch p, size, align := unsafe.Pointer(&key), unsafe.Sizeof(key), unsafe.Alignof(key); {
	case size == unsafe.Sizeof("") && t.keys.kind == stringKey:
		hash = t.keys.seed.Text(*(*string)(p))
	case t.keys.kind != plainKey:
		hash = t.keys.hashByType(key)
		return t.findByType(key, hash), hash
	case isWord(size, align):
		hash = hashWord(&t.keys.seed.Seed, wordAt(p, size, align))
	default:
		hash = t.keys.seed.Text(unsafe.String((*byte)(p), size))
	}
	if t.len == 0 {
		return position[K, V]{}, hash
	}
	b, g := t.home(hash).head(hash), tagOf(hash)
	if s := b.tags.match(g); s != 0 {
		e := &b.entries[s.first()]
		if equalAt(unsafe.Pointer(&key), unsafe.Pointer(&e.key), unsafe.Sizeof(key), unsafe.Alignof(key), t.keys.kind) {
			return position[K, V]{b, s.first()}, hash
		}
	} else if !b.tags.mayOverflow(g) {
		return position[K, V]{}, hash
	}
	return t.find(key, hash), hash
}

// find returns the position of key, which has the given hash.
func (t *Table[K, V]) find(key K, hash uint64) position[K, V] {
	if !t.keys.kind.direct() || t.len == 0 {
		return t.findByType(key, hash)
	}
	a, g := t.home(hash), tagOf(hash)
	head := a.head(hash)
	for b := head; b != nil; b = a.after(b) {
		for s := b.tags.match(g); s != 0; s = s.rest() {
			e := &b.entries[s.first()]
			if equalAt(unsafe.Pointer(&key), unsafe.Pointer(&e.key), unsafe.Sizeof(key), unsafe.Alignof(key), t.keys.kind) {
				return position[K, V]{b, s.first()}
			}
		}
		if !head.tags.mayOverflow(g) {
			break
		}
	}
	return position[K, V]{}
}

// equalAt compares the key at p with the stored key at q. Both are of a direct kind.
//
// The order matters. A comparison of strings branches on the length of the first, and a
// wrong guess costs less if that length does not have to wait for the bucket.
func equalAt(p, q unsafe.Pointer, size, align uintptr, kind keyKind) bool {
	switch {
	case size == unsafe.Sizeof("") && kind == stringKey:
		return *(*string)(p) == *(*string)(q)
	case size == 8 && align == 8:
		return *(*uint64)(p) == *(*uint64)(q)
	case size == 8 && align == 4:
		return *(*[2]uint32)(p) == *(*[2]uint32)(q)
	case size == 4:
		return *(*[4]byte)(p) == *(*[4]byte)(q)
	case size == 16:
		return *(*[16]byte)(p) == *(*[16]byte)(q)
	}
	return unsafe.String((*byte)(p), size) == unsafe.String((*byte)(q), size)
}

// bytesOf returns the address of the bytes of a key whose kind is stringKey.
func bytesOf[K any](key *K) prefetch.Address {
	return prefetch.OfString(*(*string)(unsafe.Pointer(key)))
}
