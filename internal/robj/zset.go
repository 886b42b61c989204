package robj

import (
	"github.com/redisds/redisds/sds"
	"github.com/redisds/redisds/skiplist"
)

// A ZSet is the body of a sorted set. Callers must not pass a NaN score, or a Range
// that goes beyond Len.
type ZSet interface {
	Keyed
	Clone() ZSet
	Score(member string) (float64, bool)
	Rank(member string) (int, bool)
	Insert(member string, score float64) // member is absent
	Update(member string, score float64) // member is present
	Delete(member string) bool
	DeleteRange(skiplist.Range)
	// SearchScore returns the rank of the first member whose score is not less than score,
	// or, if after is set, of the first whose score is greater.
	SearchScore(score float64, after bool) int
	// SearchMember is like SearchScore, but compares the members.
	SearchMember(member string, after bool) int
	Walk(r skiplist.Range, backward bool, yield func(member sds.Value, score float64) bool)
}

// reached reports whether SearchMember stops at a member. order is the result of
// comparing that member with the one that is searched for.
func reached(order int, after bool) bool { return order > 0 || order == 0 && !after }

// reachedScore is like reached, for SearchScore.
func reachedScore(score, wanted float64, after bool) bool {
	return score > wanted || score == wanted && !after
}

// Whole returns the range of all z's members.
func Whole(z ZSet) skiplist.Range { return skiplist.Range{End: z.Len()} }

// withScores turns the Value of each element after the first n into its Score.
func withScores(elements []Element, n int, scoreOf func(sds.Value) float64) []Element {
	for i := n; i < len(elements); i++ {
		e := &elements[i]
		e.Value, e.Score = sds.Value{}, scoreOf(e.Value)
	}
	return elements
}
