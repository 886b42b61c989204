package draw

import (
	"fmt"

	"github.com/redisds/redisds/layout"
)

// Ends says how many items are shown at each end of a long sequence.
type Ends struct{ First, Last int }

// Entries is the Ends for small items. Both numbers are multiples of 2 and 3, so a
// hash's field is never parted from its value and deadline.
var Entries = Ends{12, 6}

// Show reports whether item i of n is shown. A sequence that is only a little too
// long is shown whole, since a gap would save little.
func (e Ends) Show(i, n int) bool { return i < e.First || i >= n-e.Last || n <= e.First+2*e.Last }

// A Window is the items of a sequence that a picture shows.
type Window struct {
	of    string
	len   int
	shown []layout.Span
}

// NewWindow returns the window on the n items of the named sequence. It shows the given
// ends, and whatever the options open.
//
//go:noinline
func NewWindow(o layout.Options, of string, n int, ends Ends) *Window {
	if o.All || ends.Show(ends.First, n) {
		ends.First = n
	}
	w := &Window{of: of, len: n}
	w.Show(0, ends.First)
	w.Show(n-ends.Last, n)
	for _, s := range o.Open {
		if s.Of == of {
			w.Show(s.From, s.To)
		}
	}
	return w
}

// Show adds the items from up to to.
func (w *Window) Show(from, to int) {
	from, to = max(from, 0), min(to, w.len)
	if from < to {
		w.shown = append(w.shown, layout.Span{From: from, To: to})
	}
}

// At returns the place of item i.
func (w *Window) At(i int) layout.Span { return layout.Span{Of: w.of, From: i, To: i + 1} }

// End returns the index after the last item that is shown.
func (w *Window) End() (end int) {
	for _, s := range w.shown {
		end = max(end, s.To)
	}
	return end
}

// Each calls show for each item that is shown, and skip for each run of the others, in order.
func (w *Window) Each(show func(i int), skip func(gap layout.Span)) {
	for i := 0; i < w.len; {
		next := w.len
		for _, s := range w.shown {
			if s.To > i {
				next = min(next, max(s.From, i))
			}
		}
		if next > i {
			skip(layout.Span{Of: w.of, From: i, To: next})
			i = next
		} else {
			show(i)
			i++
		}
	}
}

// More returns the node that stands for items that are left out.
//
//go:noinline
func More(gap layout.Span, arrow layout.Arrow) layout.Node {
	return layout.Node{Text: fmt.Sprintf("... %d more", gap.Len()), Role: layout.RoleLeftOut, Opens: gap, Bare: true, Arrow: arrow}
}

// Within returns the options for bytes that start at the given offset in the diagram with the given name.
func Within(o layout.Options, name string, offset int) layout.Options {
	inner := layout.Options{All: o.All}
	if name == "" {
		inner.Focus = o.Focus - offset
	}
	for _, s := range o.Open {
		if s.Of == name {
			inner.Open = append(inner.Open, layout.Span{From: s.From - offset, To: s.To - offset})
		}
	}
	return inner
}

// Opens reports whether the options ask for any bytes of the diagram with the given name.
func Opens(o layout.Options, name string) bool { return o.All || len(Within(o, name, 0).Open) > 0 }
