package hashtable

import (
	"math/rand/v2"

	"github.com/redisds/redisds/internal/container"
)

// SetRand sets the generator that Random, FairRandom and Sample use. Nil, the default,
// means that of math/rand/v2. A generator is not safe for concurrent use, so once one
// is set, those methods count as writes.
func (t *Table[K, V]) SetRand(r *rand.Rand) { t.rand = r }

// Random returns some entry, or false if there is none, in O(1).
//
// It draws a bucket and then an entry in it, which is quick but not uniform.
// An entry that is alone in its bucket comes up more often than one of seven.
func (t *Table[K, V]) Random() (key K, value V, ok bool) {
	r := container.Rand(t.rand)
	for t.len > 0 {
		a, head := t.randomChain(r)
		if n := a.count(head); n > 0 {
			e := a.nth(head, r.IntN(n))
			return e.key, e.value, true
		}
	}
	return key, value, false
}

// FairRandom is like [Table.Random], but gives every entry the same chance. It
// takes a few times as long.
func (t *Table[K, V]) FairRandom() (key K, value V, ok bool) {
	// Pick a random chain, and a random slot up to the length of the longest chain.
	// Repeat until that slot holds an entry.
	r := container.Rand(t.rand)
	longest := slots * int(1+max(t.arrays[0].depth, t.arrays[1].depth))
	for t.len > 0 {
		a, head := t.randomChain(r)
		if e := a.nth(head, r.IntN(longest)); e != nil {
			return e.key, e.value, true
		}
	}
	return key, value, false
}

// Sample visits count different entries from a random part of the table, or all
// the entries if there are fewer, in O(count). That is good enough to choose keys
// to evict. It panics if visit adds or removes an entry.
func (t *Table[K, V]) Sample(count int, visit func(K, V)) {
	r, version, mask := container.Rand(t.rand), t.version, t.smallerMask()
	group := make([]listed[K, V], 0, usualGroup)
	count = min(count, t.len)
	for i := r.Uint64(); count > 0; i++ {
		group = t.appendGroup(group[:0], i&mask, mask)
		// If only a part of the group is needed, start at a random entry.
		first := 0
		if len(group) > count {
			first = r.IntN(len(group))
		}
		for j := range min(len(group), count) {
			e := group[(first+j)%len(group)].at
			visit(e.key, e.value)
			if t.version != version {
				panic("hashtable: the table changed during Sample")
			}
		}
		count -= len(group)
	}
}

// randomChain returns a random chain. Each one that is in use, in either array, has the
// same chance.
func (t *Table[K, V]) randomChain(r *rand.Rand) (*array[K, V], *bucket[K, V]) {
	for {
		i := r.Uint64() & max(t.arrays[0].mask, t.arrays[1].mask)
		if a := t.home(i); i <= a.mask {
			return a, a.head(i)
		}
	}
}

// count returns the number of entries in the chain that begins with b.
func (a *array[K, V]) count(b *bucket[K, V]) (n int) {
	for ; b != nil; b = a.after(b) {
		n += b.tags.occupied().len()
	}
	return n
}

// nth returns entry n of the chain that begins with b, or nil if there are too few.
func (a *array[K, V]) nth(b *bucket[K, V], n int) *entry[K, V] {
	for ; b != nil; b = a.after(b) {
		for s := b.tags.occupied(); s != 0; s, n = s.rest(), n-1 {
			if n == 0 {
				return &b.entries[s.first()]
			}
		}
	}
	return nil
}
