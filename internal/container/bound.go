package container

// Packages skiplist and object each have their own public Bound type, built on the one
// here, so that a user of one package need not import the other.

// A Bound is one end of an interval. The zero Bound sets no limit.
type Bound[T any] struct {
	_               [0]func() // == would be wrong for a NaN, and panic for some T
	Value           T
	limited, closed bool
}

// Inclusive returns a bound that includes v.
func Inclusive[T any](v T) Bound[T] { return Bound[T]{Value: v, limited: true, closed: true} }

// Exclusive returns a bound that excludes v.
func Exclusive[T any](v T) Bound[T] { return Bound[T]{Value: v, limited: true} }

// Ranks returns the ranks, from start up to but not including end, of the
// elements between low and high. There are n elements in all. search must return
// the rank of the first element that is not less than v or, if after is true, of
// the first that is greater than v.
func Ranks[T any](n int, low, high Bound[T], search func(v T, after bool) int) (start, end int) {
	end = n
	if low.limited {
		start = search(low.Value, !low.closed)
	}
	if high.limited {
		end = max(start, search(high.Value, high.closed))
	}
	return start, end
}

// Fit returns the part of the ranks from start up to end that lies among the first n.
func Fit(start, end, n int) (int, int) {
	start = min(max(start, 0), n)
	return start, min(max(end, start), n)
}

// An Opaque hides a Bound. A public type that is defined as an Opaque shows no
// fields or methods to its users, but our other packages can convert and open it.
type Opaque[T any] struct{ end Bound[T] }

// Hide returns b as an Opaque.
func Hide[T any](b Bound[T]) Opaque[T] { return Opaque[T]{b} }

// Open returns the Bound that o hides.
func (o Opaque[T]) Open() Bound[T] { return o.end }
