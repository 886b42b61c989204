package dict

import (
	"math/rand/v2"

	"github.com/redisds/redisds/internal/container"
	"github.com/redisds/redisds/internal/mem/chunked"
)

const (
	smallSample  = 16  // the most entries that Sample takes without allocating
	sampleVisits = 10  // the buckets that Sample may visit for each entry wanted
	sampleGap    = 5   // the fewest empty buckets in a row that make Sample jump
	randomDraws  = 200 // after this many empty buckets, Random picks as FairRandom does
)

// SetRand sets the random generator for Random, FairRandom and Sample, in O(1).
// Nil, the default, means the global source of math/rand/v2. Any other generator is not
// safe for concurrent use, so once one is set, those methods count as writes.
func (d *Dict[K, V]) SetRand(r *rand.Rand) { d.rand = r }

// Random returns some entry, or false if there is none, in O(1).
//
// It picks a bucket and then an entry in it, which is quick but not uniform. An
// entry that is alone in its chain is picked three times as often as an entry in
// a chain of three.
func (d *Dict[K, V]) Random() (key K, value V, ok bool) { return d.pick(d.randomEntry) }

func (d *Dict[K, V]) pick(draw func(*rand.Rand) *entry[K, V]) (key K, value V, ok bool) {
	if d.Len() == 0 {
		return key, value, false
	}
	e := draw(container.Rand(d.rand))
	return e.key, e.value, true
}

func (d *Dict[K, V]) randomEntry(r *rand.Rand) (found *entry[K, V]) {
	old, next := &d.tables[0], &d.tables[1]
	for range randomDraws {
		t, bucket := old, d.rehashIndex+r.Uint32N(old.size+next.size-d.rehashIndex)
		if bucket >= old.size {
			t, bucket = next, bucket-old.size
		}
		n := d.chainLen(t, bucket)
		if n > 0 {
			n = r.IntN(n)
			d.chain(t, bucket, func(e *entry[K, V]) bool { found = e; n--; return n >= 0 })
			return found
		}
	}
	return d.uniformEntry(r)
}

func (d *Dict[K, V]) uniformEntry(r *rand.Rand) *entry[K, V] {
	return d.entries.At(chunked.Nth(r.IntN(d.Len())))
}

// FairRandom returns a random entry, or false if there is none, in O(1). Every
// entry has the same chance.
//
// Redis approximates this by picking from a sample of 15 entries. Here the
// entries are numbered, so it picks a number.
func (d *Dict[K, V]) FairRandom() (key K, value V, ok bool) { return d.pick(d.uniformEntry) }

// Sample calls visit for up to count entries from a random part of the dict, in
// O(count). It may visit fewer entries, or the same entry twice. That is good
// enough for Redis, which uses it to choose keys to evict.
//
// Sample panics if visit adds, removes or moves an entry.
func (d *Dict[K, V]) Sample(count int, visit func(K, V)) {
	var few [smallSample]*entry[K, V]
	count = max(0, min(count, d.Len()))
	picks := few[:0:min(count, len(few))]
	if count > len(few) {
		picks = make([]*entry[K, V], 0, count)
	}
	picks = d.sample(picks)
	version := d.version
	for _, e := range picks {
		visit(e.key, e.value)
		if d.version != version {
			panic("dict: changed during Sample")
		}
	}
}

// sample tries to fill the capacity of picks from consecutive buckets.
func (d *Dict[K, V]) sample(picks []*entry[K, V]) []*entry[K, V] {
	count := min(cap(picks), d.Len())
	if count == 0 {
		return picks
	}
	r := container.Rand(d.rand)
	seen := 0
	take := func(e *entry[K, V]) bool {
		// The last chain may not fit. Cutting it short would never pick the oldest
		// entries of long chains, so this uses reservoir sampling.
		seen++
		if len(picks) < count {
			picks = append(picks, e)
			return true
		}
		i := r.IntN(seen)
		if i < count {
			picks[i] = e
		}
		return true
	}
	size := max(d.tables[0].size, d.tables[1].size)
	bucket, gap := r.Uint32N(size), 0
	for visits := 0; seen < count && visits/sampleVisits < count; visits++ {
		before := seen
		for i := range d.tables {
			t := &d.tables[i]
			if bucket < t.size {
				d.chain(t, bucket, take)
			}
		}
		bucket = (bucket + 1) & (size - 1)
		gap++
		if seen > before {
			gap = 0
		} else if gap >= sampleGap && gap > count {
			bucket, gap = r.Uint32N(size), 0
		}
	}
	return picks
}
