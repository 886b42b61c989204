package object

import (
	"iter"
)

// watch returns a function that panics if a value has changed since the call of
// watch. t is the value's type.
func watch(b *base, t Type) (check func()) {
	header := b.header()
	changes := header.Changes
	return func() {
		if header.Changes != changes {
			panic("object: " + t.String() + " changed during iteration")
		}
	}
}

// guard wraps an iterator over a value so that it panics if the loop changes the value.
// Otherwise it could yield wrong elements.
func guard[T any](b *base, t Type, walk iter.Seq[T]) iter.Seq[T] {
	return func(yield func(T) bool) {
		check := watch(b, t)
		for x := range walk {
			if !yield(x) {
				return
			}
			check()
		}
	}
}

// guard2 is guard for pairs.
func guard2[K, V any](b *base, t Type, walk iter.Seq2[K, V]) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		check := watch(b, t)
		walk(func(key K, value V) bool {
			more := yield(key, value)
			if more {
				check()
			}
			return more
		})
	}
}

// span turns Redis's inclusive indexes into the bounds of a slice of length n.
func span(start, stop, n int) (from, to int) {
	if start < 0 {
		start += n
	}
	if stop < 0 {
		stop += n
	}
	from = min(max(start, 0), n)
	return from, max(min(stop, n-1)+1, from)
}
