package skiplist

import (
	"cmp"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

type pair struct {
	score  float64
	member string
}

// identical is like ==, but -0 differs from 0, and NaN equals NaN.
func identical(a, b pair) bool {
	return math.Float64bits(a.score) == math.Float64bits(b.score) && a.member == b.member
}

var (
	someScore  = rapid.SampledFrom([]float64{0, math.Copysign(0, -1), 1, 2, 2.5, -1, math.NaN(), math.Inf(1), math.Inf(-1)})
	someMember = rapid.StringOfN(rapid.RuneFrom([]rune("abAB")), 0, 2, -1)
)

func TestListMatchesModel(t *testing.T) {
	t.Run("natural", rapid.MakeCheck(func(t *rapid.T) {
		(&machine{t: t, l: New[float64, string](), scores: someScore}).run()
	}))
	t.Run("one score", rapid.MakeCheck(func(t *rapid.T) {
		(&machine{t: t, l: New[float64, string](), scores: rapid.Just(1.0), oneScore: true}).run()
	}))
	t.Run("descending and caseless", rapid.MakeCheck(func(t *rapid.T) {
		l := NewFunc(
			func(a, b float64) int { return 7 * cmp.Compare(b, a) },
			func(a, b string) int { return strings.Compare(strings.ToLower(a), strings.ToLower(b)) })
		(&machine{t: t, l: l, scores: someScore}).run()
	}))
}

// A machine applies the same actions to a list and to a sorted slice.
type machine struct {
	t        *rapid.T
	l        *List[float64, string]
	model    []pair
	scores   *rapid.Generator[float64]
	oneScore bool
}

func (m *machine) run() {
	m.l.SetRand(rand.New(rand.NewPCG(rapid.Uint64().Draw(m.t, "seed"), 0)))
	m.t.Repeat(map[string]func(*rapid.T){
		"insert": func(t *rapid.T) {
			for range rapid.IntRange(1, 12).Draw(t, "n") {
				m.insert()
			}
		},
		"delete": func(*rapid.T) { m.delete() },
		"update": func(*rapid.T) { m.update() },
		"delete range": func(*rapid.T) {
			r := m.drawRange()
			m.l.DeleteRange(r)
			m.model = slices.Delete(m.model, r.Start, r.End)
		},
		"rank": func(t *rapid.T) {
			p := m.drawPair()
			want, had := m.find(p)
			if got, ok := m.l.Rank(p.score, p.member); got != want || ok != had {
				t.Fatalf("Rank(%v) = %d, %t; want %d, %t", p, got, ok, want, had)
			}
		},
		"bounds": func(*rapid.T) {
			checkBounds(m, m.l.ScoreRange, someScore, func(p pair, v float64) int { return m.l.compareScores(p.score, v) })
			if m.oneScore {
				checkBounds(m, m.l.MemberRange, someMember, func(p pair, v string) int { return m.l.compareMembers(p.member, v) })
			} else {
				r := m.l.MemberRange(Inclusive(someMember.Draw(m.t, "low")), Exclusive(someMember.Draw(m.t, "high")))
				if m.l.cut(r) != r {
					m.t.Fatalf("MemberRange = %v with length %d", r, m.l.Len())
				}
			}
		},
		"sweep": func(t *rapid.T) { // a list this short would seldom start one by itself
			if !m.l.nodes.sweeping {
				m.l.nodes.setSweeping(true)
			}
			m.l.advance(rapid.IntRange(0, m.l.len-m.l.sweep.done).Draw(t, "count"))
		},
		"walk": func(*rapid.T) { m.walk() },
		"clone": func(*rapid.T) {
			old := m.l
			m.l = old.Clone()
			old.DeleteRange(Range{0, old.Len()})
		},
		"": func(*rapid.T) { m.check() },
	})
}

func (m *machine) compare(a, b pair) int { return m.l.compare(a.score, a.member, b.score, b.member) }

func (m *machine) find(p pair) (int, bool) { return slices.BinarySearchFunc(m.model, p, m.compare) }

func (m *machine) drawPair() pair {
	if len(m.model) > 0 && rapid.Bool().Draw(m.t, "present") {
		return rapid.SampledFrom(m.model).Draw(m.t, "pair")
	}
	return pair{m.scores.Draw(m.t, "score"), someMember.Draw(m.t, "member")}
}

func (m *machine) drawRange() Range {
	start := rapid.IntRange(0, len(m.model)).Draw(m.t, "start")
	return Range{start, rapid.IntRange(start, len(m.model)).Draw(m.t, "end")}
}

func (m *machine) insert() {
	p := pair{m.scores.Draw(m.t, "score"), someMember.Draw(m.t, "member")}
	i, had := m.find(p)
	if m.l.Insert(p.score, p.member) == had {
		m.t.Fatalf("Insert(%v) = %t", p, had)
	}
	if !had {
		m.model = slices.Insert(m.model, i, p)
	}
}

func (m *machine) delete() {
	p := m.drawPair()
	i, had := m.find(p)
	if m.l.Delete(p.score, p.member) != had {
		m.t.Fatalf("Delete(%v) = %t", p, !had)
	}
	if had {
		m.model = slices.Delete(m.model, i, i+1)
	}
}

func (m *machine) update() {
	p, score := m.drawPair(), m.scores.Draw(m.t, "new score")
	from, had := m.find(p)
	to, taken := m.find(pair{score, p.member})
	want := had && (!taken || to == from)
	if m.l.Update(p.score, p.member, score) != want {
		m.t.Fatalf("Update(%v, %v) = %t", p, score, !want)
	}
	if want {
		m.model[from].score = score
		slices.SortFunc(m.model, m.compare)
	}
}

func checkBounds[T any](m *machine, find func(low, high Bound[T]) Range, values *rapid.Generator[T], compare func(pair, T) int) {
	// side is 1 for a low bound and -1 for a high one.
	draw := func(side int) (Bound[T], func(pair) bool) {
		switch v := values.Draw(m.t, "bound"); rapid.IntRange(0, 2).Draw(m.t, "kind") {
		case 0:
			return Inclusive(v), func(p pair) bool { return side*compare(p, v) >= 0 }
		case 1:
			return Exclusive(v), func(p pair) bool { return side*compare(p, v) > 0 }
		}
		return Bound[T]{}, func(pair) bool { return true }
	}
	low, aboveLow := draw(1)
	high, belowHigh := draw(-1)
	want := slices.DeleteFunc(slices.Clone(m.model), func(p pair) bool { return !aboveLow(p) || !belowHigh(p) })
	if r := find(low, high); !slices.EqualFunc(m.model[r.Start:r.End], want, identical) {
		m.t.Fatalf("%v to %v gives %v, want %v", low, high, m.model[r.Start:r.End], want)
	}
}

// walk edits the list during a loop, and uses the model to predict the next
// element.
func (m *machine) walk() {
	r, bounded, backward := Range{0, len(m.model)}, rapid.Bool().Draw(m.t, "bounded"), rapid.Bool().Draw(m.t, "backward")
	up, down := m.l.All(), m.l.Backward()
	if bounded {
		r = m.drawRange()
		up, down = m.l.Range(r), m.l.RangeBackward(r)
	}
	walk, direction, ahead := up, 1, slices.Clone(m.model[r.Start:r.End])
	if backward {
		walk, direction = down, -1
		slices.Reverse(ahead)
	}
	var last pair
	if len(ahead) > 0 {
		last = ahead[len(ahead)-1]
	}
	for score, member := range walk {
		at := pair{score, member}
		if len(ahead) == 0 || !identical(at, ahead[0]) {
			m.t.Fatalf("the walk gave %v, want %v", at, ahead)
		}
		if rapid.IntRange(0, 30).Draw(m.t, "stop") == 30 {
			return
		}
		rapid.SampledFrom([]func(){func() {}, m.insert, m.delete, m.update}).Draw(m.t, "edit")()
		ahead = slices.DeleteFunc(slices.Clone(m.model), func(p pair) bool {
			return direction*m.compare(p, at) <= 0 || bounded && direction*m.compare(p, last) > 0
		})
		if backward {
			slices.Reverse(ahead)
		}
	}
	if len(ahead) > 0 {
		m.t.Fatalf("the walk missed %v", ahead)
	}
}

func collect(all iter.Seq2[float64, string]) (pairs []pair) {
	for score, member := range all {
		pairs = append(pairs, pair{score, member})
	}
	return pairs
}

func (m *machine) check() {
	if err := m.l.check(); err != nil {
		m.t.Fatal(err)
	}
	if got := collect(m.l.All()); !slices.EqualFunc(got, m.model, identical) || m.l.Len() != len(m.model) {
		m.t.Fatalf("got %v with Len %d, want %v", got, m.l.Len(), m.model)
	}
	for rank, want := range m.model {
		if score, member := m.l.At(rank); !identical(pair{score, member}, want) {
			m.t.Fatalf("At(%d) = %v, %q; want %v", rank, score, member, want)
		}
	}
	ends := []pair{{}}
	if len(m.model) > 0 {
		ends = m.model
	}
	if score, member, ok := m.l.First(); ok != (len(m.model) > 0) || !identical(pair{score, member}, ends[0]) {
		m.t.Fatalf("First = %v, %q, %t", score, member, ok)
	}
	if score, member, ok := m.l.Last(); ok != (len(m.model) > 0) || !identical(pair{score, member}, ends[len(ends)-1]) {
		m.t.Fatalf("Last = %v, %q, %t", score, member, ok)
	}
}
