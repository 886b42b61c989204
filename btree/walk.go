package btree

import (
	"iter"
	"math"
)

// All yields every element in ascending order. The loop may change the tree:
// the walk then searches for its place and goes on from the next greater
// element.
func (t *Tree[S, M]) All() iter.Seq2[S, M] {
	return t.walk(route[S]{d: ascending})
}

// Backward yields every element in descending order. The loop may change the
// tree: the walk then goes on from the next smaller element.
func (t *Tree[S, M]) Backward() iter.Seq2[S, M] {
	return t.walk(route[S]{d: descending})
}

// From yields the elements in ascending order, from the first whose score is not less
// than the given one. It takes one search, where [Tree.ScoreRange] and [Tree.Range]
// take one each. The loop may change the tree, as with [Tree.All].
func (t *Tree[S, M]) From(score S) iter.Seq2[S, M] {
	return t.walk(route[S]{d: ascending, kind: fromScore, score: score})
}

// BackwardFrom yields the elements in descending order, from the last whose score is not
// greater than the given one. The loop may change the tree, as with [Tree.Backward].
func (t *Tree[S, M]) BackwardFrom(score S) iter.Seq2[S, M] {
	return t.walk(route[S]{d: descending, kind: fromScore, score: score})
}

// Range yields the elements of r in ascending order, in O(log n) plus O(1)
// for each. The loop may change the tree, as with [Tree.All]; the walk still ends
// at the pair that was last in r when it began.
func (t *Tree[S, M]) Range(r Range) iter.Seq2[S, M] {
	return t.walk(route[S]{d: ascending, kind: ofRanks, ranks: r})
}

// RangeBackward yields the elements of r in descending order, in O(log n) plus
// O(1) for each. The loop may change the tree, as with [Tree.Range].
func (t *Tree[S, M]) RangeBackward(r Range) iter.Seq2[S, M] {
	return t.walk(route[S]{d: descending, kind: ofRanks, ranks: r})
}

// A direction is the change of rank from one element of a walk to the next.
//
// To a walk, a path leads to the gap before an element. An ascending walk starts with
// the element after the gap, and a descending walk with the element before it.
type direction int

const (
	ascending  direction = 1
	descending direction = -1
)

// A route says which elements a walk yields.
type route[S any] struct {
	d     direction
	kind  routeKind
	score S     // for fromScore
	ranks Range // for ofRanks
}

type routeKind uint8

const (
	whole routeKind = iota
	fromScore
	ofRanks
)

// A walker divides a walk into runs of elements that are side by side in one leaf.
type walker[S, M any] struct {
	p     path[S, M] // the gap after the current run
	count int        // the most elements that are left after the run

	// A walk of ranks ends at this pair, because ranks shift if the tree changes.
	finalScore  S
	finalMember M
}

// walk returns the iterator for a route. It leaves all but the loop over one run to
// other methods, so that the compiler can inline it, and the caller's loop into it.
func (t *Tree[S, M]) walk(r route[S]) iter.Seq2[S, M] {
	return func(yield func(S, M) bool) {
		var w walker[S, M]
		t.start(&w, r)
		for w.count > 0 {
			i, end := t.nextRun(&w, r.d)
			for leaf, version := w.p[0].node, t.version; i != end; i += int(r.d) {
				score, member := leaf.scores[i], leaf.members[i]
				if !yield(score, member) {
					return
				}
				if t.version != version {
					t.resume(&w, r, score, member)
					break
				}
			}
		}
	}
}

// start puts w at the beginning of a route.
func (t *Tree[S, M]) start(w *walker[S, M], r route[S]) {
	if t.len == 0 {
		return
	}
	w.count = math.MaxInt
	switch {
	case r.kind == fromScore:
		t.seekScore(r.score, r.d == descending, &w.p)
	case r.kind == ofRanks:
		t.startRange(w, fit(r.ranks, t.len), r.d)
	case r.d == ascending:
		t.seekRank(0, &w.p)
	default:
		t.seekEnd(&w.p)
	}
}

func (t *Tree[S, M]) startRange(w *walker[S, M], r Range, d direction) {
	w.count = r.Len()
	if w.count == 0 {
		return
	}
	gap, final := r.Start, r.End-1
	if d == descending {
		gap, final = r.End, r.Start
	}
	t.seekRank(gap, &w.p)
	leaf, i := w.p[0].node, w.p[0].i+final-gap
	if i >= 0 && i < leaf.n {
		w.finalScore, w.finalMember = leaf.entry(i)
	} else {
		w.finalScore, w.finalMember = t.At(final)
	}
}

// nextRun moves w past its next run, which is in the leaf of w.p. The run goes from index
// i up to, but not including, end. It is empty if the walk is over.
func (t *Tree[S, M]) nextRun(w *walker[S, M], d direction) (i, end int) {
	if !t.reachElement(&w.p, d) {
		w.count = 0
		return 0, 0
	}
	gap := &w.p[0]
	i, length := gap.i, min(w.count, gap.node.n-gap.i)
	if d == descending {
		i, length = gap.i-1, min(w.count, gap.i)
	}
	w.count -= length
	gap.i += int(d) * length
	return i, i + int(d)*length
}

// resume puts w just past the pair that it yielded last. A change to the tree makes that
// necessary, because the nodes of w.p may be gone.
func (t *Tree[S, M]) resume(w *walker[S, M], r route[S], score S, member M) {
	t.seekPast(score, member, r.d, &w.p)
	w.count = math.MaxInt
	if r.kind == ofRanks {
		var end path[S, M]
		t.seekPast(w.finalScore, w.finalMember, r.d, &end)
		w.count = int(r.d) * (t.rankOf(&end) - t.rankOf(&w.p))
	}
}

// seekPast sets p to the gap that a walk reaches by passing the pair, which may be missing.
func (t *Tree[S, M]) seekPast(score S, member M, d direction, p *path[S, M]) {
	found := t.seek(score, member, p)
	if found && d == ascending {
		p[0].i++
	}
}

// reachElement makes sure that the next element of a walk is in the leaf of p. It returns
// false if there is no such element.
func (t *Tree[S, M]) reachElement(p *path[S, M], d direction) bool {
	if d == ascending && p[0].i < p[0].node.n || d == descending && p[0].i > 0 {
		return true
	}
	return t.nextLeaf(p, d)
}

// nextLeaf moves p to the near end of the neighbouring leaf, or returns false if there is
// none. It climbs to the first node that has another child on that side, and goes down
// that child's near edge.
func (t *Tree[S, M]) nextLeaf(p *path[S, M], d direction) bool {
	level := 1
	for level < t.height && uint(p[level].i+int(d)) >= uint(p[level].node.n) {
		level++
	}
	if level == t.height {
		return false
	}
	p[level].i += int(d)
	for ; level > 0; level-- {
		child := p[level].node.children[p[level].i]
		p[level-1] = position[S, M]{child, 0}
		if d == descending {
			p[level-1].i = child.n - int(bit(level > 1))
		}
	}
	return true
}
