package source

// This file finds a key that occurs twice in a database, which no server loads. It
// keeps a hash of each key. Keys are looked up in batches, so that their cache misses
// overlap.

import (
	"hash/maphash"
	"math/bits"

	"github.com/redisds/redisds/internal/algo/fingerprint"
	"github.com/redisds/redisds/rdb"
)

// A KeyBatch holds keys that have not been looked up yet.
type KeyBatch struct {
	places []place
	size   int // of the keys, in bytes
	prints []fingerprint.Print
}

type place struct {
	db     int
	key    string
	offset int64
	shard  uint8
}

// Add adds a key, given its shard, and reports whether the batch is now full.
func (b *KeyBatch) Add(rec *rdb.Record, shard uint8) (isFull bool) {
	const maxKeys, maxSize = 2048, 64 << 10
	b.places = append(b.places, place{rec.Database, rec.Key, rec.Offset, shard})
	b.size += len(rec.Key)
	return len(b.places) >= maxKeys || b.size >= maxSize
}

// MoveTo adds the keys to a set, and empties the batch. If a key was in the set
// already, it returns the key's index in the batch, and an error.
func (b *KeyBatch) MoveTo(seen *fingerprint.LargeSet) (index int, err error) {
	const step = 128 // few enough for their slots to stay in the cache
	places := b.places
	b.places, b.size = b.places[:0], 0
	for start := 0; start < len(places); start += step {
		b.prints = b.prints[:0]
		for _, p := range places[start:min(start+step, len(places))] {
			b.prints = append(b.prints, fingerprint.Of(p.db, p.key, p.shard))
		}
		if i := seen.Add(b.prints); i >= 0 {
			p := places[start+i]
			return start + i, duplicateError(p.offset, p.db, p.key)
		}
	}
	return 0, nil
}

// A KeySet looks up one batch on another core while the next one is being filled.
type KeySet struct {
	seen              fingerprint.LargeSet
	filling, checking KeyBatch
	result            chan error // of the lookup of checking; nil if none is running
}

// Add adds a key. The error is about an earlier key, and a duplicate may go
// unreported until flush.
func (s *KeySet) Add(rec *rdb.Record) error {
	if !s.filling.Add(rec, fingerprint.ShardOf(rec.Key)) {
		return nil
	}
	return s.swap()
}

func (s *KeySet) swap() error {
	if err := s.wait(); err != nil {
		s.filling = KeyBatch{} // otherwise flush would report a later duplicate
		return err
	}
	s.filling, s.checking = s.checking, s.filling
	result := make(chan error, 1)
	s.result = result
	go func() {
		_, err := s.checking.MoveTo(&s.seen)
		result <- err
	}()
	return nil
}

func (s *KeySet) wait() (err error) {
	if s.result != nil {
		err, s.result = <-s.result, nil
	}
	return err
}

// Flush looks up all the keys so far, and returns an error for the first duplicate.
func (s *KeySet) Flush() error {
	if err := s.swap(); err != nil {
		return err
	}
	return s.wait()
}

// The seeds are random, so no input can be made to collide.
var Seed, SecondSeed = maphash.MakeSeed(), maphash.MakeSeed()

// Mix returns a hash of two numbers, that depends on their order.
func Mix(a, b uint64) uint64 {
	// Each step can be undone, so a change to only a or only b changes the result.
	x := (bits.RotateLeft64(a, 23) ^ b) * 0x9e3779b97f4a7c15
	x = (x ^ x>>32) * 0xd6e8feb86659fd93
	return x ^ x>>32
}

func HashOfKey(db int, key string) uint64 { return Mix(maphash.String(Seed, key), uint64(db)) }

// A KeyID stands for a key in a database. With 128 bits, a collision is too
// unlikely to matter.
type KeyID [2]uint64

func IDOf(db int, key string) KeyID {
	return KeyID{HashOfKey(db, key), maphash.String(SecondSeed, key)}
}
