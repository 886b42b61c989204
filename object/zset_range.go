package object

import (
	"iter"
	"math"

	"github.com/redisds/redisds/internal/container"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/sds"
	"github.com/redisds/redisds/skiplist"
)

// A Range picks consecutive members from any [ZSet], as the arguments of ZRANGE do.
// Make one with [ByRank], [ByScore] or [ByLex]. The zero Range picks all members.
//
// Finding the members takes O(log n), whatever the offset of its Limit.
type Range struct {
	by          axis
	start, stop int
	scores      [2]container.Bound[float64]
	members     [2]container.Bound[string]

	reverse       bool
	limited       bool
	offset, count int
}

// An axis says which fields of a Range hold its ends.
type axis uint8

const (
	byScore axis = iota // so that the zero Range has no limits
	byRank
	byLex
)

// A Bound is one end of a range of scores or members. The zero Bound sets no limit.
// Write a constant score with a decimal point, as in Inclusive(100.0), or Go takes
// it for an int.
type Bound[T float64 | string] struct{ end container.Bound[T] }

// Inclusive returns a bound that includes v.
func Inclusive[T float64 | string](v T) Bound[T] { return Bound[T]{container.Inclusive(v)} }

// Exclusive returns a bound that excludes v, as "(" does in Redis.
func Exclusive[T float64 | string](v T) Bound[T] { return Bound[T]{container.Exclusive(v)} }

// ByRank picks the ranks from start to stop. Under Reverse they count from the
// highest score, so ByRank(0, 9).Reverse() is the top ten. A negative rank counts
// from the other end.
func ByRank(start, stop int) Range { return Range{by: byRank, start: start, stop: stop} }

// ByScore picks the scores between the bounds. A NaN bound picks none.
func ByScore(low, high Bound[float64]) Range {
	if math.IsNaN(low.end.Value) || math.IsNaN(high.end.Value) {
		return ByRank(1, 0)
	}
	return Range{scores: [2]container.Bound[float64]{low.end, high.end}}
}

// ByLex picks the members between the bounds, compared bytewise. As in Redis, the
// result is meaningful only if all scores are equal.
func ByLex(low, high Bound[string]) Range {
	return Range{by: byLex, members: [2]container.Bound[string]{low.end, high.end}}
}

// Reverse returns r in the opposite order, from high to low: REV. Members with
// equal scores are reversed too. ByScore and ByLex still take the low bound first.
func (r Range) Reverse() Range {
	r.reverse = !r.reverse
	return r
}

// Limit returns a range that skips the first offset members of r and then picks at
// most count: LIMIT. A negative count means no limit, and a negative offset picks
// nothing. As in Redis, a range has only one limit, so a second call replaces the
// first. The limit applies after Reverse, whichever is called first.
func (r Range) Limit(offset, count int) Range {
	r.limited, r.offset, r.count = true, offset, count
	return r
}

// find returns the ranks that r picks before its limit applies.
func (r *Range) find(z robj.ZSet) (start, end int) {
	n := z.Len()
	switch r.by {
	case byScore:
		return container.Ranks(n, r.scores[0], r.scores[1], z.SearchScore)
	case byLex:
		return container.Ranks(n, r.members[0], r.members[1], z.SearchMember)
	}
	start, end = robj.Span(r.start, r.stop, n)
	if r.reverse {
		return n - end, n - start
	}
	return start, end
}

func (r *Range) ranks(z robj.ZSet) (run skiplist.Range) {
	run.Start, run.End = r.find(z)
	if !r.limited {
		return run
	}
	if r.offset < 0 {
		return skiplist.Range{}
	}
	skip := min(r.offset, run.Len())
	take := run.Len() - skip
	if r.count >= 0 {
		take = min(take, r.count)
	}
	if r.reverse {
		return skiplist.Range{Start: run.End - skip - take, End: run.End - skip}
	}
	return skiplist.Range{Start: run.Start + skip, End: run.Start + skip + take}
}

// All yields each member and its score, from the lowest score up.
func (z *ZSet) All() iter.Seq2[string, float64] { return z.Range(Range{}) }

// Backward yields each member and its score, from the highest score down.
func (z *ZSet) Backward() iter.Seq2[string, float64] { return z.Range(Range{}.Reverse()) }

// Range yields the members that r picks, with their scores, in O(log n) plus O(1)
// for each: ZRANGE and its older forms.
func (z *ZSet) Range(r Range) iter.Seq2[string, float64] {
	return guard2(&z.base, TypeZSet, func(yield func(string, float64) bool) {
		z.body().Walk(r.ranks(z.body()), r.reverse, func(member sds.Value, score float64) bool { return yield(member.String(), score) })
	})
}

// BorrowRange yields what [ZSet.Range] does, without copying it. It returns what [ZSet.Count]
// would.
func (z *ZSet) BorrowRange(r Range, yield func(member sds.Value, score float64) bool) int {
	run, changes := r.ranks(z.body()), z.header().Changes
	z.body().Walk(run, r.reverse, yield)
	z.checkUnchanged(TypeZSet, changes)
	return run.Len()
}

// Count returns how many members r picks, in O(log n): ZCOUNT, ZLEXCOUNT.
func (z *ZSet) Count(r Range) int { return r.ranks(z.body()).Len() }

// Select returns a new sorted set of the members that r picks, with the same
// Config, in O(log n) each: ZRANGESTORE.
func (z *ZSet) Select(r Range) *ZSet {
	body := z.body()
	run := r.ranks(body)
	return zsetOf(z.cfg, lentMembers(run.Len(), func(yield func(sds.Value, float64) bool) { body.Walk(run, false, yield) }))
}

// RemoveRange removes the members that r picks and returns how many, in
// O(log n) each: ZREMRANGEBYRANK, ZREMRANGEBYSCORE, ZREMRANGEBYLEX.
func (z *ZSet) RemoveRange(r Range) int {
	z.edit()
	run := r.ranks(z.body())
	z.ownBody().DeleteRange(run)
	return z.removed(run.Len(), z.Len())
}
