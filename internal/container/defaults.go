package container

import (
	"bytes"
	"cmp"
	"fmt"
	"hash/maphash"
	"reflect"
)

// DefaultHash returns a newly seeded hash function and an equality function for
// a type that is comparable or is []byte. For any other type it returns an error.
func DefaultHash[K any]() (hash func(K) uint64, equal func(a, b K) bool, err error) {
	seed := maphash.MakeSeed()
	switch h := any(&hash).(type) {
	case *func([]byte) uint64:
		*h = func(p []byte) uint64 { return maphash.Bytes(seed, p) }
		return hash, any(bytes.Equal).(func(a, b K) bool), nil
	case *func(string) uint64:
		return directHash[string, K](seed)
	case *func(int) uint64:
		return directHash[int, K](seed)
	case *func(int64) uint64:
		return directHash[int64, K](seed)
	case *func(uint64) uint64:
		return directHash[uint64, K](seed)
	}
	t := reflect.TypeFor[K]()
	if !t.Comparable() {
		return nil, nil, fmt.Errorf("keys of type %v have no default hash; make the container with NewFunc first", t)
	}
	hash = func(key K) uint64 { return maphash.Comparable(seed, any(key)) }
	return hash, func(a, b K) bool { return any(a) == any(b) }, nil
}

// directHash returns the functions of DefaultHash when K is known to be T. They
// are faster than functions that go through an interface value.
func directHash[T comparable, K any](seed maphash.Seed) (func(K) uint64, func(a, b K) bool, error) {
	hash := func(key T) uint64 { return maphash.Comparable(seed, key) }
	equal := func(a, b T) bool { return a == b }
	return any(hash).(func(K) uint64), any(equal).(func(a, b K) bool), nil
}

// DefaultCompare returns the natural order of a type: [cmp.Compare] for numbers
// and strings, [bytes.Compare] for []byte, or else the type's own Compare
// method, as time.Time has. For any other type it returns an error.
func DefaultCompare[T any]() (func(a, b T) int, error) {
	for _, direct := range []any{cmp.Compare[string], cmp.Compare[float64], cmp.Compare[int], cmp.Compare[int64], cmp.Compare[uint64], bytes.Compare} {
		if compare, ok := direct.(func(a, b T) int); ok {
			return compare, nil
		}
	}
	t := reflect.TypeFor[T]()
	type comparer interface{ Compare(T) int }
	zero := reflect.Zero(t)
	switch {
	case zero.Kind() == reflect.String:
		return compareAs[T](reflect.Value.String), nil
	case zero.CanInt():
		return compareAs[T](reflect.Value.Int), nil
	case zero.CanUint():
		return compareAs[T](reflect.Value.Uint), nil
	case zero.CanFloat():
		return compareAs[T](reflect.Value.Float), nil
	case zero.Kind() == reflect.Struct && t.Implements(reflect.TypeFor[comparer]()):
		return func(a, b T) int { return any(a).(comparer).Compare(b) }, nil
	}
	return nil, fmt.Errorf("values of type %v have no default order; make the container with NewFunc first", t)
}

// NaturalOrder returns the [DefaultCompare] of scores and of members, for a zero
// container that is about to hold pairs. It is an error if the pairs are not in that
// order, because the container that wrote them must then have had another.
func NaturalOrder[S, M any](pairs []Pair[S, M]) (scores func(a, b S) int, members func(a, b M) int, err error) {
	scores, scoresErr := DefaultCompare[S]()
	members, membersErr := DefaultCompare[M]()
	if err := cmp.Or(scoresErr, membersErr); err != nil {
		return nil, nil, err
	}
	for i := 1; i < len(pairs); i++ {
		a, b := pairs[i-1], pairs[i]
		if cmp.Or(scores(a.Key, b.Key), members(a.Value, b.Value)) >= 0 {
			return nil, nil, fmt.Errorf("element %d is not in the default order; make the container with New or NewFunc first", i)
		}
	}
	return scores, members, nil
}

func compareAs[T any, U cmp.Ordered](get func(reflect.Value) U) func(a, b T) int {
	return func(a, b T) int { return cmp.Compare(get(reflect.ValueOf(a)), get(reflect.ValueOf(b))) }
}
