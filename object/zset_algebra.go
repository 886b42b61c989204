package object

import (
	"math"

	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/sds"
)

// An Operand is an input of a sorted set operation: a *[ZSet], a *[Set], whose
// members all score 1, or the result of [Weighted]. A nil Operand is empty.
type Operand interface{ term() term }

// A term is an operand as the operations see it.
type term struct {
	set    robj.Set // nil for a sorted set
	zset   robj.ZSet
	weight float64
}

func (z *ZSet) term() term { return term{zset: orEmpty(z).body(), weight: 1} }

func (s *Set) term() term { return term{set: orEmpty(s).body(), weight: 1} }

func (t term) Len() int {
	if t.set != nil {
		return t.set.Len()
	}
	return t.zset.Len()
}

func (t term) all(yield func(sds.Value, float64) bool) {
	if t.set != nil {
		t.set.All(func(member sds.Value) bool { return yield(member, 1) })
	} else {
		t.zset.Walk(robj.Whole(t.zset), false, yield)
	}
}

func (t term) score(member sds.Value) (float64, bool) {
	if t.set != nil {
		return 1, t.set.Contains(member)
	}
	return t.zset.Score(robj.Lend(member))
}

type weighted struct {
	input  Operand
	weight float64
}

func (w weighted) term() term {
	t := termOf(w.input)
	t.weight *= w.weight
	return t
}

// Weighted returns input with its scores multiplied by weight, for [ZUnion] and
// [ZIntersect]. The other operations ignore weights.
func Weighted(input Operand, weight float64) Operand { return weighted{input, weight} }

func termOf(input Operand) term {
	if input == nil {
		input = new(Set)
	}
	return input.term()
}

func termsOf(inputs []Operand) []term {
	terms := make([]term, len(inputs))
	for i, input := range inputs {
		terms[i] = termOf(input)
	}
	return terms
}

// weigh returns a score times the weight. The conversion keeps the compiler
// from fusing it with a later sum, which would round differently from Redis.
func (t term) weigh(score float64, a Aggregate) float64 {
	if a == AggregateCount {
		return t.weight
	}
	return float64(score * t.weight)
}

// An Aggregate says how the scores of one member combine.
type Aggregate uint8

// The aggregates.
const (
	AggregateSum Aggregate = iota
	AggregateMin
	AggregateMax
	AggregateCount // the sum of the weights of the inputs that have the member
)

func (a Aggregate) combine(total, score float64) float64 {
	switch {
	case a == AggregateSum || a == AggregateCount:
		return zeroIfNaN(total + score)
	case a == AggregateMin && score < total, a == AggregateMax && score > total:
		return score
	}
	return total
}

// zeroIfNaN turns NaN into 0, as Redis does for inf * 0 and inf - inf.
func zeroIfNaN(f float64) float64 {
	if math.IsNaN(f) {
		return 0
	}
	return f
}

// weightedTerms returns the terms of the inputs, smallest first. Redis uses that
// order, and it affects the rounding of a sum.
func weightedTerms(inputs []Operand) ([]term, error) {
	terms := bySize(inputs)
	for _, t := range terms {
		if math.IsNaN(t.weight) {
			return nil, ErrNaN
		}
	}
	return terms, nil
}

// ZUnion returns a new sorted set of the members that are in any input, in O(n log
// n): ZUNION, ZUNIONSTORE. agg combines the scores of each member. The error is
// [ErrNaN] if a weight is NaN.
func ZUnion(cfg *Config, agg Aggregate, inputs ...Operand) (*ZSet, error) {
	members, err := BorrowZUnion(agg, inputs...)
	return zsetUnless(err, cfg, members)
}

func zsetUnless(err error, cfg *Config, members []Member) (*ZSet, error) {
	if err != nil {
		return nil, err
	}
	return zsetOf(cfg, members), nil
}

// BorrowZUnion returns the members of [ZUnion] in order, without copying their names or building
// a sorted set.
func BorrowZUnion(agg Aggregate, inputs ...Operand) ([]Member, error) {
	terms, err := weightedTerms(inputs)
	if err != nil || len(terms) == 0 {
		return nil, err
	}
	largest := terms[len(terms)-1].Len()
	members, index := make([]Member, 0, largest+largest/2), make(map[string]int, largest+largest/2)
	for _, t := range terms {
		for member, score := range t.all {
			name := robj.Lend(member)
			score = zeroIfNaN(t.weigh(score, agg))
			if i, ok := index[name]; ok {
				members[i].Score = agg.combine(members[i].Score, score)
			} else {
				index[name] = len(members)
				members = append(members, Member{name, score})
			}
		}
	}
	return sorted(members), nil
}

// ZIntersect returns a new sorted set of the members that are in every input:
// ZINTER, ZINTERSTORE. It looks up each member of the smallest input in the others,
// and agg combines its scores. The error is [ErrNaN] if a weight is NaN.
func ZIntersect(cfg *Config, agg Aggregate, inputs ...Operand) (*ZSet, error) {
	members, err := BorrowZIntersect(agg, inputs...)
	return zsetUnless(err, cfg, members)
}

// BorrowZIntersect is to [ZIntersect] as [BorrowZUnion] is to [ZUnion].
func BorrowZIntersect(agg Aggregate, inputs ...Operand) ([]Member, error) {
	terms, err := weightedTerms(inputs)
	if err != nil || len(terms) == 0 {
		return nil, err
	}
	members := make([]Member, 0, min(terms[0].Len(), usualResult))
candidates:
	for name, total := range terms[0].all {
		total = zeroIfNaN(terms[0].weigh(total, agg))
		for _, t := range terms[1:] {
			score, ok := t.score(name)
			if !ok {
				continue candidates
			}
			total = agg.combine(total, t.weigh(score, agg))
		}
		members = append(members, Member{robj.Lend(name), total})
	}
	return sorted(members), nil
}

// ZDiff returns a new sorted set of the members of first that are in none of the
// others, with their scores: ZDIFF, ZDIFFSTORE. It looks up each member of first in
// the others.
func ZDiff(cfg *Config, first Operand, others ...Operand) *ZSet {
	return zsetOf(cfg, BorrowZDiff(first, others...))
}

// BorrowZDiff is to [ZDiff] as [BorrowZUnion] is to [ZUnion].
func BorrowZDiff(first Operand, others ...Operand) []Member {
	return sorted(lentMembers(min(termOf(first).Len(), usualResult), without(first, others)))
}

// usualResult is the most members that a result has room for before it has any.
const usualResult = 128
