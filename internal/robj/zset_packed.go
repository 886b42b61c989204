package robj

import (
	"math"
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

// packedScore reads a score that is known to be a number.
func packedScore(v sds.Value) float64 {
	score, _ := ParseScore(v)
	return score
}

// nextPair reads the pair whose member c is on, and moves past it.
func nextPair(c *packed.Cursor) (member sds.Value, score float64) {
	return c.Read(), packedScore(c.Read())
}

func (z PackedZSet) Len() int { return z.Entries.Len() / 2 }

func (z PackedZSet) Clone() ZSet { return PackedZSet{z.clone()} }

func (z PackedZSet) Score(member string) (float64, bool) {
	var c packed.Cursor
	found := z.find(&c, view.Bytes(member), 2)
	if !found {
		return 0, false
	}
	c.Next()
	return packedScore(c.Value()), true
}

func (z PackedZSet) Rank(member string) (int, bool) {
	var c packed.Cursor
	c.Seek(z.Entries, 0)
	return c.FindWithin(view.Bytes(member), 2, math.MaxInt)
}

func (z PackedZSet) Insert(member string, score float64) {
	var at packed.Cursor
	z.search(&at, func(m sds.Value, s float64) bool { return s > score || s == score && m.Compare(view.Bytes(member)) > 0 })
	z.insertBefore(&at, member, score)
}

// search moves a zero cursor to the first pair that f accepts, as in sort.Search, and returns its
// rank. Redis reads every score on the way. Stepping over a pair costs far less than reading it,
// so search reads the last pair, then every sixteenth, every fourth, and those of one group of four.
func (z PackedZSet) search(at *packed.Cursor, f func(member sds.Value, score float64) bool) (rank int) {
	n := z.Len()
	at.Seek(z.Entries, -2)
	if n == 0 || !f(nextPair(at)) {
		at.Seek(z.Entries, 2*n)
		return n
	}
	at.Seek(z.Entries, 0)
	for _, stride := range [...]int{16, 4, 1} {
		for probe := *at; rank+stride < n; rank += stride {
			probe.Skip(2 * (stride - 1))
			if f(nextPair(&probe)) {
				break
			}
			at.MoveTo(&probe)
		}
	}
	return rank
}

// Append adds a pair at the end, in O(1). The pair must sort after all the others.
func (z PackedZSet) Append(member string, score float64) {
	z.Entries.PushBack(view.Bytes(member))
	z.Entries.PushBack(z.Rules.AppendScore(make([]byte, 0, 32), score))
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
	var at packed.Cursor
	return z.search(&at, func(_ sds.Value, score float64) bool { return reachedScore(score, wanted, after) })
}

func (z PackedZSet) SearchMember(member string, after bool) (rank int) {
	var c packed.Cursor
	c.Seek(z.Entries, 0)
	for n := z.Len(); rank < n && !reached(c.Value().Compare(view.Bytes(member)), after); rank++ {
		c.Skip(2)
	}
	return rank
}

func (z PackedZSet) Walk(r skiplist.Range, backward bool, yield func(sds.Value, float64) bool) {
	var c packed.Cursor
	if !backward {
		c.Seek(z.Entries, 2*r.Start)
		for n := r.Len(); n > 0 && yield(nextPair(&c)); {
			n--
		}
		return
	}
	c.Seek(z.Entries, 2*r.End)
	for range r.Len() {
		c.Prev()
		score := packedScore(c.Value())
		c.Prev()
		if !yield(c.Value(), score) {
			return
		}
	}
}

func (z PackedZSet) Scan(dst []Element, _ uint64) ([]Element, uint64) {
	return withScores(z.appendAll(dst, 2), len(dst), packedScore), 0
}

func (z PackedZSet) Pick(dst []Element, r *rand.Rand, count int) []Element {
	return withScores(z.pick(dst, 2, r, count), len(dst), packedScore)
}
