package object

import (
	"fmt"
	"iter"
	"math/rand/v2"

	"github.com/redisds/redisds/internal/footprint"
	"github.com/redisds/redisds/internal/packed"
	"github.com/redisds/redisds/internal/random"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/layout"
)

// A Value is a *[String], *[List], *[Hash], *[Set], *[ZSet] or *[Stream].
// No other package can add to them: a struct that embeds one has the methods, but
// a function that is given it may panic. A later release may add a type.
type Value interface {
	Type() Type
	Encoding() Encoding
	// Len returns the number of elements, or of bytes in a string, in O(1).
	Len() int
	// MemoryUsage estimates the value's heap bytes, in O(1).
	MemoryUsage() int
	// Layout draws the value's header and then its structure.
	Layout() layout.Diagram

	sealed
}

// sealed keeps the internal name out of the documentation.
type sealed = robj.Value

// Clone calls the Clone method of whichever type v is, in O(n).
func Clone(v Value) Value {
	switch v := v.(type) {
	case *String:
		return v.Clone()
	case *List:
		return v.Clone()
	case *Hash:
		return v.Clone()
	case *Set:
		return v.Clone()
	case *ZSet:
		return v.Clone()
	}
	return v.(*Stream).Clone()
}

// A Type is what a value is. It prints as Redis's TYPE does. The zero Type is
// that of no value, and prints as "none".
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
func (t Type) String() string {
	return nameOf("Type", uint8(t), "none", "string", "list", "hash", "set", "zset", "stream")
}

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
)

// String returns a name such as "listpack".
func (e Encoding) String() string {
	return nameOf("Encoding", uint8(e), "raw", "int", "embstr", "ziplist", "listpack",
		"linkedlist", "quicklist", "intset", "hashtable", "skiplist", "stream")
}

func nameOf(kind string, i uint8, names ...string) string {
	if int(i) < len(names) {
		return names[i]
	}
	return fmt.Sprintf("%s(%d)", kind, i)
}

// core names the embedded field, so that it is not exported.
type core[B any] = robj.Object[B]

// base is what every value is made of: a header, a body of type B, and a Config.
type base[B any] struct {
	_ [0]func() // == on values would compare addresses, not contents
	core[B]
	cfg *Config
}

func (b *base[B]) init(cfg *Config) {
	b.cfg = cfg
	robj.HeaderOf(b).Profile = robj.ProfileOf(cfg)
}

// initClone makes b a new value like from, with the given body.
func (b *base[B]) initClone(from *base[B], body B) {
	b.cfg = from.cfg
	robj.HeaderOf(b).Profile = robj.HeaderOf(from).Profile
	*b.slot() = body
}

func (b *base[B]) slot() *B { return robj.BodyOf(b) }

func (b *base[B]) config() *Config { return b.cfg.orDefaults() }

func (b *base[B]) rules() *robj.Rules { return robj.HeaderOf(b).Profile.Rules() }

func (b *base[B]) rand() *rand.Rand { return random.Or(b.config().Rand) }

func (b *base[B]) size() int { return footprint.Of(b) }

func (b *base[B]) packedEncoding() Encoding {
	if b.rules().Packed == packed.Ziplist {
		return EncodingZiplist
	}
	return EncodingListpack
}

// changed must follow every edit of the contents, and nothing else. Iterators
// and keyspaces watch the count.
func (b *base[B]) changed() { robj.HeaderOf(b).Changes++ }

// removed is changed for a collection that has just lost n elements, if any,
// and has so many left. It returns n.
func (b *base[B]) removed(n, left int) int {
	if n > 0 {
		b.changed()
	}
	if left == 0 {
		var fresh B
		*b.slot() = fresh
	}
	return n
}

// watch returns a function that panics if v has changed since.
func watch(v Value) (check func()) {
	header := robj.HeaderOf(v)
	changes := header.Changes
	return func() {
		if header.Changes != changes {
			panic("object: " + v.Type().String() + " changed during iteration")
		}
	}
}

// guard makes a walk of v panic, rather than go astray, if the loop changes v.
func guard[T any](v Value, walk iter.Seq[T]) iter.Seq[T] {
	return func(yield func(T) bool) {
		check := watch(v)
		for x := range walk {
			if !yield(x) {
				return
			}
			check()
		}
	}
}

// guard2 is guard for pairs.
func guard2[K, V any](v Value, walk iter.Seq2[K, V]) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		check := watch(v)
		walk(func(key K, value V) bool {
			more := yield(key, value)
			if more {
				check()
			}
			return more
		})
	}
}

// span turns Redis's inclusive indexes into the bounds of a slice of length n.
func span(start, stop, n int) (from, to int) {
	if start < 0 {
		start += n
	}
	if stop < 0 {
		stop += n
	}
	from = min(max(start, 0), n)
	return from, max(min(stop, n-1)+1, from)
}
