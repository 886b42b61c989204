package container

import (
	"iter"
	"reflect"
	"slices"
	"strings"
)

// A Pair is a key and its value, or a score and its member.
type Pair[K, V any] struct {
	Key   K
	Value V
}

// keyOf returns the Key of element i of a slice of pairs, and valueOf its Value.
func keyOf(pairs reflect.Value, i int) reflect.Value   { return pairs.Index(i).Field(0) }
func valueOf(pairs reflect.Value, i int) reflect.Value { return pairs.Index(i).Field(1) }

// noLimit makes collect and collectPairs take every element.
const noLimit = -1

// collect returns the first elements of a sequence, up to a limit.
//
//go:noinline
func collect[T any](all iter.Seq[T], limit int) (elements []T) {
	all(func(v T) bool {
		elements = append(elements, v)
		return len(elements) != limit
	})
	return elements
}

// collectPairs is [collect] for a sequence of two values.
//
//go:noinline
func collectPairs[K, V any](all iter.Seq2[K, V], limit int) (pairs []Pair[K, V]) {
	all(func(key K, value V) bool {
		pairs = append(pairs, Pair[K, V]{key, value})
		return len(pairs) != limit
	})
	return pairs
}

// Sorted returns a sorted copy of texts.
func Sorted(texts []string) []string {
	sorted := make([]string, len(texts))
	for n, i := range SortedIndexes(len(texts), func(i, j int) int { return strings.Compare(texts[i], texts[j]) }) {
		sorted[n] = texts[i]
	}
	return sorted
}

// SortedIndexes returns the numbers below n, in the order that compare gives them. Code
// that is not hot sorts through it, so that the algorithm is compiled and linked only once.
//
//go:noinline
func SortedIndexes(n int, compare func(i, j int) int) []int {
	indexes := make([]int, n)
	for i := range indexes {
		indexes[i] = i
	}
	slices.SortFunc(indexes, compare)
	return indexes
}
