package tour

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/layout"
	"github.com/redisds/redisds/skiplist"
)

func tellSkiplist(p *page) {
	p.say(`A skiplist keeps a large sorted set in order. Level 1 is a sorted linked list. One node
		in four, chosen at random, is also on level 2. One in four of those is on level 3, and so on. A search uses
		the higher levels to skip nodes.`)
	l, passed := newWatchedSkiplist()
	for i, member := range strings.Fields("a b c d e f g h") {
		l.Insert(10*(i+1), member)
	}
	p.draw(l.Layout(nil))

	const score, member = 80, "h"
	p.step("A search")
	p.say(`What is the rank of %q, whose score is %d? Start at the top of the head. Go right while the
		next score is lower, and otherwise go down. A ^ marks each place that the search visits.`, member, score)
	clear(passed)
	rank, _ := l.Rank(score, member)
	d := lanes(l, p.options)
	steps, spans := retrace(l, d, passed)
	p.draw(d)
	p.draw(steps)
	p.say(`The spans that it crossed are %s = %d. That many elements come before %q, and ZRANK
		answers %[2]d. The search followed %[4]d links, where level 1 alone would have taken %[2]d.`,
		strings.Join(spans, " + "), rank, member, len(spans))

	p.step("An insert keeps the spans correct")
	const newScore, newMember = 45, "X"
	p.say(`Add %q with score %d. A ^ marks the new node, and the end of each link whose span changed.`, newMember, newScore)
	before := lanes(l, p.options)
	l.Insert(newScore, newMember)
	at, _ := l.Rank(newScore, newMember)
	p.draw(markInsert(before, lanes(l, p.options), at+1, l.Height()))
	newRank, _ := l.Rank(score, member)
	p.say(`The lesson: no node stores its rank, or this insert would have renumbered %d of them. It
		updated at most one link on each level, and the same search now adds up to %d. Both take O(log n) steps.`,
		l.Len()-at-1, newRank)
}

// newWatchedSkiplist returns an empty list, and the scores that its searches have found
// to be too low.
func newWatchedSkiplist() (l *skiplist.List[int, string], passed map[int]bool) {
	passed = map[int]bool{}
	l = skiplist.NewFunc(func(node, sought int) int {
		passed[node] = node < sought
		return cmp.Compare(node, sought)
	}, strings.Compare)
	// This seed gives the example's search a move on each of three levels, and its insert a low node.
	l.SetRand(rand.New(rand.NewPCG(263, 0)))
	return l, passed
}

// lanes draws l without its backward links, which a search does not use. The first rows are the
// levels, from the top. Column 0 is the head, and column i+1 has rank i.
func lanes(l *skiplist.List[int, string], o layout.Options) layout.Diagram {
	d := l.LayoutWith(o, nil)
	d.Rows = slices.DeleteFunc(d.Rows, func(r layout.Row) bool { return r.Label == "backward" })
	d.Notes = nil
	return d
}

// retrace marks in d the path of a search that went past the given scores. It returns
// a table of the search's steps, and the spans that they crossed.
func retrace(l *skiplist.List[int, string], d layout.Diagram, passed map[int]bool) (steps layout.Diagram, spans []string) {
	steps = table("", "on", "at", "next score", "move", "sum of spans")
	at, name, sum := 0, "head", 0
	for level, r := range d.Rows[:l.Height()] {
		for {
			r.Nodes[at].Marked = true
			next := at + 1 + slices.IndexFunc(r.Nodes[at+1:], func(n layout.Node) bool { return n.Text != "" })
			ahead, score, member := "none", 0, ""
			if next <= l.Len() {
				score, member = l.At(next - 1)
				ahead = strconv.Itoa(score)
			}
			if next > l.Len() || !passed[score] {
				move := "go down"
				if level == l.Height()-1 {
					move = "found"
				}
				steps.Rows = append(steps.Rows, row(r.Label, name, ahead, move, strconv.Itoa(sum)))
				break
			}
			span := r.Nodes[next].Label
			n, _ := strconv.Atoi(span)
			sum, spans = sum+n, append(spans, span)
			steps.Rows = append(steps.Rows, row(r.Label, name, ahead, "go right by "+span, strconv.Itoa(sum)))
			at, name = next, fmt.Sprintf("%q", member)
		}
	}
	return steps, spans
}

// markInsert marks the new column of after, and the links past it that changed.
// The insert must not have changed the list's height.
func markInsert(before, after layout.Diagram, column, height int) layout.Diagram {
	for level, r := range after.Rows[:height] {
		r.Nodes[column].Marked = true
		for i := column + 1; i < len(r.Nodes); i++ {
			r.Nodes[i].Marked = r.Nodes[i].Label != before.Rows[level].Nodes[i-1].Label
		}
	}
	return after
}

func trySkiplist(p *page, words []string) {
	const mostDrawn = 16
	scores := integers(p, words, -largestNumber, largestNumber)
	if scores == nil || !p.atMost(mostDrawn, words) {
		return
	}
	p.say(`Start with an empty skiplist. Each new node gets its height by chance. A ^ marks the new node, and the end
		of each link whose span changed.`)
	l, passed := newWatchedSkiplist()
	member := func(score int) string { return string(rune('a' + slices.Index(scores, score))) }
	for i, score := range scores {
		repeated := slices.Contains(scores[:i], score)
		if !repeated {
			p.addToSkiplist(l, score, member(score))
		}
		if repeated || i == len(scores)-1 {
			p.searchSkiplist(l, passed, score, member(score))
		}
	}
}

// addToSkiplist writes the step that adds a member.
func (p *page) addToSkiplist(l *skiplist.List[int, string], score int, member string) {
	p.step(fmt.Sprintf("Add %q with score %d", member, score))
	oldHeight := l.Height()
	p.drawChange(func(o layout.Options) layout.Diagram { return lanes(l, o) }, func() { l.Insert(score, member) })
	rank, _ := l.Rank(score, member)
	before := "the head"
	if rank > 0 {
		_, name := l.At(rank - 1)
		before = strconv.Quote(name)
	}
	height := 0
	for _, r := range lanes(l, p.options).Rows[:l.Height()] {
		if r.Nodes[rank+1].Text != "" {
			height++
		}
	}
	p.say(`Its score puts %q after %s, at rank %d. Chance gives it a height of %d, so it is linked into %s.`,
		member, before, rank, height, draw.Count(height, "level"))
	if height < l.Height() {
		p.say(`On each higher level, a link that passes over it now spans one more element.`)
	} else if height > oldHeight && l.Len() > 1 {
		p.say(`No other node is as tall, so the list grows from %s to %d.`, draw.Count(oldHeight, "level"), height)
	}
}

// searchSkiplist writes the step that searches for a member which the list has.
func (p *page) searchSkiplist(l *skiplist.List[int, string], passed map[int]bool, score int, member string) {
	p.step(fmt.Sprint("Search for ", score))
	p.say(`Go right while the next score is lower, and otherwise go down. A ^ marks each place that the search visits.`)
	clear(passed)
	rank, _ := l.Rank(score, member)
	d := lanes(l, p.options)
	steps, _ := retrace(l, d, passed)
	p.draw(d)
	p.draw(steps)
	p.say(`The spans add up to %d, which is the rank of %q.`, rank, member)
}
