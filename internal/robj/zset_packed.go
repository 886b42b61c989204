package robj

import (
	"math/rand/v2"

	"github.com/redisds/redisds/internal/algo/num"
	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/internal/packed"
	"github.com/redisds/redisds/sds"
	"github.com/redisds/redisds/skiplist"
)

// A PackedZSet holds member, score, member, score, in ascending order. A score
// is text, which the list turns into an integer where it can.
type PackedZSet struct{ Blob }

// ParseScore reads a score from its entry, or reports false if it is not a number.
func ParseScore(v sds.Value) (float64, bool) {
	if text, ok := v.Bytes(); ok {
		return num.ParseFloat(view.String(text))
	}
	n, _ := v.Int()
	return float64(n), true
}

// nextPair reads the pair whose member c is on, and moves past it.
func nextPair(c *packed.Cursor) (member sds.Value, score float64) {
	member = c.Value()
	c.Next()
	score, _ = ParseScore(c.Value())
	c.Next()
	return member, score
}

func (z PackedZSet) Len() int { return z.Entries.Len() / 2 }

func (z PackedZSet) Clone() ZSet { return PackedZSet{z.clone()} }

func (z PackedZSet) Score(member string) (float64, bool) {
	c, found := z.find(view.Bytes(member), 2)
	if !found {
		return 0, false
	}
	_, score := nextPair(&c)
	return score, true
}

func (z PackedZSet) Rank(member string) (int, bool) {
	rank := z.searchMember(member, func(order int) bool { return order == 0 })
	return rank, rank < z.Len()
}

func (z PackedZSet) Insert(member string, score float64) {
	at, _ := z.search(func(m sds.Value, s float64) bool { return s > score || s == score && m.Compare(view.Bytes(member)) > 0 })
	z.insertBefore(&at, member, score)
}

// search finds the first pair that f accepts, as sort.Search does. Redis reads
// every score on the way. Stepping over an entry costs far less than parsing it, so
// this is a binary search: it steps to the middle of the remaining range, and
// parses only that pair.
func (z PackedZSet) search(f func(member sds.Value, score float64) bool) (at packed.Cursor, rank int) {
	at = z.Entries.Seek(0)
	for n := z.Len(); n > 0; {
		c, half := at, n/2
		for range 2 * half {
			c.Next()
		}
		if f(nextPair(&c)) {
			n = half
		} else {
			at, rank, n = c, rank+half+1, n-half-1
		}
	}
	return at, rank
}

// Append adds a pair at the end, in O(1). The pair must sort after all the others.
func (z PackedZSet) Append(member string, score float64) {
	end := z.Entries.Seek(z.Entries.Len())
	z.insertBefore(&end, member, score)
}

func (z PackedZSet) insertBefore(c *packed.Cursor, member string, score float64) {
	c.InsertBefore(view.Bytes(member))
	c.InsertBefore(z.Rules.AppendScore(make([]byte, 0, 32), score))
}

func (z PackedZSet) Update(member string, score float64) {
	z.Delete(member)
	z.Insert(member, score)
}

func (z PackedZSet) Delete(member string) bool { return z.remove(view.Bytes(member), 2) }

func (z PackedZSet) DeleteRange(r skiplist.Range) { z.Entries.DeleteRange(2*r.Start, 2*r.Len()) }

func (z PackedZSet) SearchScore(wanted float64, after bool) int {
	_, rank := z.search(func(_ sds.Value, score float64) bool { return reachedScore(score, wanted, after) })
	return rank
}

func (z PackedZSet) SearchMember(member string, after bool) int {
	return z.searchMember(member, func(order int) bool { return reached(order, after) })
}

func (z PackedZSet) searchMember(member string, stop func(order int) bool) (rank int) {
	name := view.Bytes(member)
	for c := z.Entries.Seek(0); c.Valid() && !stop(c.Value().Compare(name)); rank++ {
		c.Next()
		c.Next()
	}
	return rank
}

func (z PackedZSet) Walk(r skiplist.Range, backward bool, yield func(sds.Value, float64) bool) {
	first := r.Start
	if backward {
		first = r.End - 1
	}
	c := z.Entries.Seek(2 * first)
	for range r.Len() {
		past := c
		member, score := nextPair(&past)
		if !yield(member, score) {
			return
		}
		if backward {
			c.Prev()
			c.Prev()
		} else {
			c = past
		}
	}
}

func (z PackedZSet) Scan(dst []Element, _ uint64) ([]Element, uint64) {
	for c := z.Entries.Seek(0); c.Valid(); {
		member, score := nextPair(&c)
		dst = append(dst, Element{Name: member, Score: score})
	}
	return dst, 0
}

func (z PackedZSet) Random(r *rand.Rand) (e Element) {
	c := z.Entries.Seek(2 * r.IntN(z.Len()))
	e.Name, e.Score = nextPair(&c)
	return e
}
