package btree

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

// mixedScore returns scores that are often tied, and often special.
func mixedScore(r *rand.Rand) float64 {
	special := []float64{0, math.Copysign(0, -1), 1, -1, math.NaN(), math.Inf(1), math.Inf(-1)}
	if r.IntN(3) == 0 {
		return special[r.IntN(len(special))]
	}
	return float64(r.IntN(400)-200) / 2
}

func TestTreeMatchesModel(t *testing.T) {
	t.Run("natural", rapid.MakeCheck(func(t *rapid.T) {
		(&machine{t: t, tree: New[float64, string](), score: mixedScore}).run()
	}))
	t.Run("one score", rapid.MakeCheck(func(t *rapid.T) {
		(&machine{t: t, tree: New[float64, string](), score: func(*rand.Rand) float64 { return 1 }, oneScore: true}).run()
	}))
	t.Run("descending and caseless", rapid.MakeCheck(func(t *rapid.T) {
		tree := NewFunc(
			func(a, b float64) int { return 7 * cmp.Compare(b, a) },
			func(a, b string) int { return strings.Compare(strings.ToLower(a), strings.ToLower(b)) })
		(&machine{t: t, tree: tree, score: mixedScore}).run()
	}))
}

// A machine applies the same actions to a tree and to a sorted slice. rapid picks
// the actions and their sizes. The pairs come from a seeded generator, because it
// takes hundreds of them to split and merge nodes.
type machine struct {
	t        *rapid.T
	r        *rand.Rand
	tree     *Tree[float64, string]
	model    []pair
	score    func(*rand.Rand) float64
	oneScore bool

	other      *Tree[float64, string] // shares nodes with tree
	otherModel []pair
}

func (m *machine) run() {
	m.r = rand.New(rand.NewPCG(rapid.Uint64().Draw(m.t, "seed"), 0))
	repeat := func(most int, action func()) func(*rapid.T) {
		return func(t *rapid.T) {
			for range most - rapid.IntRange(0, most-1).Draw(t, "fewer") {
				action()
			}
		}
	}
	m.t.Repeat(map[string]func(*rapid.T){
		"insert":  repeat(150, m.insert),
		"delete":  repeat(60, m.delete),
		"update":  repeat(20, m.update),
		"replace": repeat(20, m.replace),
		"pop":     repeat(20, m.pop),
		"rank":    repeat(20, m.rank),
		"delete range": func(*rapid.T) {
			r := m.someRange()
			m.tree.DeleteRange(r)
			m.model = slices.Delete(m.model, r.Start, r.End)
		},
		"bounds": func(*rapid.T) {
			checkBounds(m, m.tree.ScoreRange, mixedScore, func(p pair, v float64) int { return m.tree.compareScores(p.score, v) })
			if m.oneScore {
				checkBounds(m, m.tree.MemberRange, someMember, func(p pair, v string) int { return m.tree.compareMembers(p.member, v) })
			} else {
				r := m.tree.MemberRange(Inclusive(someMember(m.r)), Exclusive(someMember(m.r)))
				if r != fit(r, len(m.model)) {
					m.t.Fatalf("MemberRange = %v with length %d", r, len(m.model))
				}
			}
		},
		"walk": func(*rapid.T) { m.walk() },
		"clone": func(*rapid.T) {
			m.other, m.otherModel = m.tree.Clone(), slices.Clone(m.model)
		},
		"switch to the clone": func(*rapid.T) {
			if m.other != nil {
				m.tree, m.model, m.other, m.otherModel = m.other, m.otherModel, m.tree, m.model
			}
		},
		"from": func(*rapid.T) { m.from() },
		"":     func(*rapid.T) { m.check() },
	})
}

func (m *machine) compare(a, b pair) int { return m.tree.compare(a.score, a.member, b.score, b.member) }

func (m *machine) find(p pair) (int, bool) { return slices.BinarySearchFunc(m.model, p, m.compare) }

func someMember(r *rand.Rand) string {
	member := make([]byte, r.IntN(5))
	for i := range member {
		member[i] = "abcdefghAB"[r.IntN(10)]
	}
	return string(member)
}

func (m *machine) newPair() pair { return pair{m.score(m.r), someMember(m.r)} }

// somePair usually returns a pair that is in the tree.
func (m *machine) somePair() pair {
	if len(m.model) > 0 && m.r.IntN(4) > 0 {
		return m.model[m.r.IntN(len(m.model))]
	}
	return m.newPair()
}

func (m *machine) someRange() Range {
	start := rapid.IntRange(0, len(m.model)).Draw(m.t, "start")
	return Range{Start: start, End: rapid.IntRange(start, len(m.model)).Draw(m.t, "end")}
}

func (m *machine) insert() {
	p := m.newPair()
	i, had := m.find(p)
	if m.tree.Insert(p.score, p.member) == had {
		m.t.Fatalf("Insert(%v) = %t", p, had)
	}
	if !had {
		m.model = slices.Insert(m.model, i, p)
	}
}

func (m *machine) delete() {
	p := m.somePair()
	i, had := m.find(p)
	if m.tree.Delete(p.score, p.member) != had {
		m.t.Fatalf("Delete(%v) = %t", p, !had)
	}
	if had {
		m.model = slices.Delete(m.model, i, i+1)
	}
}

func (m *machine) update() {
	p, score := m.somePair(), m.score(m.r)
	from, had := m.find(p)
	to, taken := m.find(pair{score, p.member})
	want := had && (!taken || to == from)
	if m.tree.Update(p.score, p.member, score) != want {
		m.t.Fatalf("Update(%v, %v) = %t", p, score, !want)
	}
	if want {
		moved := pair{score, m.model[from].member}
		m.model = slices.Delete(m.model, from, from+1)
		to, _ = m.find(moved)
		m.model = slices.Insert(m.model, to, moved)
	}
}

// replace changes the case of a member, which only the caseless order ignores.
func (m *machine) replace() {
	p := m.somePair()
	p.member = strings.ToUpper(p.member)
	i, had := m.find(p)
	old, ok := m.tree.Replace(p.score, p.member)
	if ok != had || had && old != m.model[i].member {
		m.t.Fatalf("Replace(%v) = %q, %t", p, old, ok)
	}
	if had {
		m.model[i].member = p.member
	}
}

func (m *machine) pop() {
	pop, i := m.tree.PopFirst, 0
	if m.r.IntN(2) == 0 {
		pop, i = m.tree.PopLast, len(m.model)-1
	}
	score, member, ok := pop()
	if ok != (len(m.model) > 0) || ok && !identical(pair{score, member}, m.model[i]) {
		m.t.Fatalf("popping rank %d gave %v, %q, %t", i, score, member, ok)
	}
	if ok {
		m.model = slices.Delete(m.model, i, i+1)
	}
}

func (m *machine) rank() {
	p := m.somePair()
	want, had := m.find(p)
	if got, ok := m.tree.Rank(p.score, p.member); got != want || ok != had {
		m.t.Fatalf("Rank(%v) = %d, %t; want %d, %t", p, got, ok, want, had)
	}
	if !had {
		return
	}
	if score, member := m.tree.At(want); !identical(pair{score, member}, m.model[want]) {
		m.t.Fatalf("At(%d) = %v, %q; want %v", want, score, member, m.model[want])
	}
}

func checkBounds[T any](m *machine, find func(low, high Bound[T]) Range, value func(*rand.Rand) T, compare func(pair, T) int) {
	// side is 1 for a low bound and -1 for a high one.
	draw := func(side int) (Bound[T], func(pair) bool) {
		v := value(m.r)
		switch m.r.IntN(3) {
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

func (m *machine) from() {
	score := m.somePair().score
	for d, walk := range map[int]iter.Seq2[float64, string]{1: m.tree.From(score), -1: m.tree.BackwardFrom(score)} {
		var got []pair
		for score, member := range walk {
			got = append(got, pair{score, member})
		}
		want := slices.DeleteFunc(slices.Clone(m.model), func(p pair) bool { return d*m.tree.compareScores(p.score, score) < 0 })
		if d < 0 {
			slices.Reverse(want)
		}
		if !slices.EqualFunc(got, want, identical) {
			m.t.Fatalf("the walk from %v in direction %d gave %v, want %v", score, d, got, want)
		}
	}
}

// walk edits the tree during a loop, and uses the model to predict the next
// element.
func (m *machine) walk() {
	r, bounded, backward := Range{End: len(m.model)}, rapid.Bool().Draw(m.t, "bounded"), rapid.Bool().Draw(m.t, "backward")
	walk, down := m.tree.All(), m.tree.Backward()
	if bounded {
		r = m.someRange()
		walk, down = m.tree.Range(r), m.tree.RangeBackward(r)
	}
	d, next, last := 1, r.Start, r.End-1
	if backward {
		walk, d, next, last = down, -1, last, next
	}
	more := r.Len() > 0
	var final pair
	if more {
		final = m.model[last]
	}
	for score, member := range walk {
		at := pair{score, member}
		if !more || !identical(at, m.model[next]) {
			m.t.Fatalf("the walk gave %v, want rank %d of %v", at, next, m.model)
		}
		if m.r.IntN(200) == 0 {
			return
		}
		edits := []func(){m.insert, m.delete, m.update, func() {
			m.tree.Delete(score, member)
			m.model = slices.Delete(m.model, next, next+1)
		}}
		if i := m.r.IntN(3 * len(edits)); i < len(edits) {
			edits[i]()
		}
		var found bool
		next, found = m.find(at)
		if found || backward {
			next += d
		}
		more = next >= 0 && next < len(m.model) && (!bounded || d*m.compare(m.model[next], final) <= 0)
	}
	if more {
		m.t.Fatalf("the walk missed %v", m.model[next])
	}
}

func (m *machine) check() {
	if err := m.tree.check(); err != nil {
		m.t.Fatal(err)
	}
	got := make([]pair, 0, len(m.model))
	for score, member := range m.tree.All() {
		got = append(got, pair{score, member})
	}
	if !slices.EqualFunc(got, m.model, identical) || m.tree.Len() != len(m.model) {
		m.t.Fatalf("got %v with Len %d, want %v", got, m.tree.Len(), m.model)
	}
	ends := []pair{{}}
	if len(m.model) > 0 {
		ends = m.model
	}
	if score, member, ok := m.tree.First(); ok != (len(m.model) > 0) || !identical(pair{score, member}, ends[0]) {
		m.t.Fatalf("First = %v, %q, %t", score, member, ok)
	}
	if score, member, ok := m.tree.Last(); ok != (len(m.model) > 0) || !identical(pair{score, member}, ends[len(ends)-1]) {
		m.t.Fatalf("Last = %v, %q, %t", score, member, ok)
	}
}
