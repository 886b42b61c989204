// Package wyhash hashes integers and short strings with a few multiplications, in the
// way of wyhash, which Go's own portable hash also follows. Up to 16 bytes, it takes half
// the instructions of a call into package hash/maphash.
package wyhash

import (
	"hash/maphash"
	"math/bits"
	"math/rand/v2"
)

// A Seed is the secret that makes a table's hashes unpredictable.
type Seed [2]uint64

// NewSeed returns a random seed. Its second word is never 0.
func NewSeed() Seed { return Seed{rand.Uint64(), rand.Uint64() | 1} }

// Integer returns the hash of an integer. It mixes twice, because after one round,
// keys in a regular pattern still crowd into a few buckets under an unlucky seed.
func (s *Seed) Integer(key uint64) uint64 { return fold(fold(key^s[0], s[1]), golden) }

// Scramble returns a number that looks unrelated to n, and is always the same for it.
func Scramble(n uint64) uint64 { return fold(n*golden, golden) }

// A TextSeed is a Seed that can also hash strings.
type TextSeed struct {
	Seed
	Long maphash.Seed // for what package maphash hashes; zero in a fixed seed
}

// NewTextSeed returns a random TextSeed.
func NewTextSeed() TextSeed { return TextSeed{NewSeed(), maphash.MakeSeed()} }

// FixedTextSeed returns a TextSeed whose hashes depend only on n, in any process and on
// any machine.
func FixedTextSeed(n uint64) TextSeed {
	source := rand.NewPCG(n, golden)
	return TextSeed{Seed: Seed{source.Uint64(), source.Uint64() | 1}}
}

// Text returns the hash of a string. It leaves long strings to package maphash, unless
// the seed is fixed.
func (s *TextSeed) Text(key string) uint64 {
	var a, b uint64
	switch n := len(key); {
	case n > 32:
		if s.Long == (maphash.Seed{}) {
			return s.pieces(key)
		}
		return maphash.String(s.Long, key)
	case n > 16:
		a = fold(load64(key)^s.Seed[0], load64(key[8:])^s.Seed[1])
		b = fold(load64(key[n-16:])^s.Seed[0], load64(key[n-8:])^bits.RotateLeft64(s.Seed[1], 32))
	case n >= 8:
		a, b = load64(key), load64(key[n-8:])
	case n >= 4:
		a, b = load32(key), load32(key[n-4:])
	case n > 0:
		a = uint64(key[0]) | uint64(key[n/2])<<8 | uint64(key[n-1])<<16
	}
	return fold(fold(a^s.Seed[0], b^s.Seed[1])^uint64(len(key)), golden)
}

// pieces hashes a long string 32 bytes at a time. Package maphash is faster, but its
// seeds cannot be chosen.
func (s *TextSeed) pieces(key string) (hash uint64) {
	for ; len(key) > 32; key = key[32:] {
		hash = s.Integer(hash ^ s.Text(key[:32]))
	}
	return hash ^ s.Text(key)
}

// load32 and load64 each compile to one load. Package encoding/binary has the same, but
// would add a tenth to the time that an importer of a hash table takes to build.
func load32(s string) uint64 {
	_ = s[3] // one bounds check
	return uint64(uint32(s[0]) | uint32(s[1])<<8 | uint32(s[2])<<16 | uint32(s[3])<<24)
}

func load64(s string) uint64 {
	_ = s[7]
	return uint64(s[0]) | uint64(s[1])<<8 | uint64(s[2])<<16 | uint64(s[3])<<24 |
		uint64(s[4])<<32 | uint64(s[5])<<40 | uint64(s[6])<<48 | uint64(s[7])<<56
}

// golden is 2^64 divided by the golden ratio, a multiplier that mixes well.
const golden = 0x9e3779b97f4a7c15

// fold multiplies, and combines the two halves of the 128-bit product.
func fold(a, b uint64) uint64 {
	high, low := bits.Mul64(a, b)
	return high ^ low
}
