package report

import (
	"cmp"
	"slices"
)

// A ranking keeps the heaviest of the items that it is given. Of two that weigh the
// same, the earlier comes first.
type ranking[T any] struct {
	limit  int // how many to keep; zero means all
	weight func(*T) int64

	items   []T
	trimmed bool // items[limit-1] is the lightest item that may still be kept
}

// add takes amortized O(log limit) time. It copies the item.
func (r *ranking[T]) add(item *T) {
	if r.trimmed && r.weight(item) <= r.weight(&r.items[r.limit-1]) {
		return
	}
	r.items = append(r.items, *item)
	if r.limit > 0 && len(r.items)/2 >= r.limit {
		r.sorted()
	}
}

// sorted returns the items that are kept, the heaviest first.
func (r *ranking[T]) sorted() []T {
	type place struct {
		weight int64
		index  int
	}
	places := make([]place, len(r.items))
	for i := range places {
		places[i] = place{r.weight(&r.items[i]), i}
	}
	slices.SortFunc(places, func(a, b place) int { return cmp.Or(cmp.Compare(b.weight, a.weight), a.index-b.index) })
	if r.limit > 0 && len(places) >= r.limit {
		places, r.trimmed = places[:r.limit], true
	}
	items := make([]T, len(places))
	for i, p := range places {
		items[i] = r.items[p.index]
	}
	r.items = items
	return items
}
