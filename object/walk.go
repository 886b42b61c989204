package object

import (
	"iter"
)

// checkUnchanged panics if a value of type t has changed since it had the given count of
// changes.
func (b *base) checkUnchanged(t Type, changes uint32) {
	if b.header().Changes != changes {
		panic("object: " + t.String() + " changed during iteration")
	}
}

// guard wraps an iterator over a value so that it panics if the loop changes the value.
// Otherwise it could yield wrong elements.
func guard[T any](b *base, t Type, walk iter.Seq[T]) iter.Seq[T] {
	return func(yield func(T) bool) {
		changes := b.header().Changes
		for x := range walk {
			if !yield(x) {
				return
			}
			b.checkUnchanged(t, changes)
		}
	}
}

// guard2 is guard for pairs.
func guard2[K, V any](b *base, t Type, walk iter.Seq2[K, V]) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		changes := b.header().Changes
		walk(func(key K, value V) bool {
			more := yield(key, value)
			if more {
				b.checkUnchanged(t, changes)
			}
			return more
		})
	}
}
