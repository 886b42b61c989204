package container

import (
	"bytes"
	"cmp"
	"fmt"
	"hash/maphash"
	"reflect"
	"time"
)

// DefaultHash returns a newly seeded hash function and an equality function for
// a type that is comparable or is []byte. For any other type it returns an error.
func DefaultHash[K any]() (hash func(K) uint64, equal func(a, b K) bool, err error) {
	seed := maphash.MakeSeed()
	if setDirectHash(seed, &hash, &equal) {
		return hash, equal, nil
	}
	if err := checkComparable(new(K)); err != nil {
		return nil, nil, err
	}
	hash = func(key K) uint64 { return maphash.Comparable(seed, any(key)) }
	return hash, func(a, b K) bool { return any(a) == any(b) }, nil
}

// setDirectHash sets the functions that hash and equal point to, and reports true, if
// they are for a common type of key. They are faster than functions that go through an
// interface value.
func setDirectHash(seed maphash.Seed, hash, equal any) bool {
	switch hash := hash.(type) {
	case *func([]byte) uint64:
		*hash = func(p []byte) uint64 { return maphash.Bytes(seed, p) }
		*equal.(*func(a, b []byte) bool) = bytes.Equal
	case *func(string) uint64:
		setComparableHash(seed, hash, equal)
	case *func(int) uint64:
		setComparableHash(seed, hash, equal)
	case *func(int64) uint64:
		setComparableHash(seed, hash, equal)
	case *func(uint64) uint64:
		setComparableHash(seed, hash, equal)
	default:
		return false
	}
	return true
}

func setComparableHash[K comparable](seed maphash.Seed, hash *func(K) uint64, equal any) {
	*hash = func(key K) uint64 { return maphash.Comparable(seed, key) }
	*equal.(*func(a, b K) bool) = func(a, b K) bool { return a == b }
}

//go:noinline
func checkComparable(pointer any) error {
	t := reflect.TypeOf(pointer).Elem()
	if !t.Comparable() {
		return fmt.Errorf("keys of type %v have no default hash; make the container with NewFunc first", t)
	}
	return nil
}

// DefaultCompare returns the natural order of a type: [cmp.Compare] for numbers
// and strings, [bytes.Compare] for []byte, or else the type's own Compare
// method, as time.Time has. For any other type it returns an error.
func DefaultCompare[T any]() (func(a, b T) int, error) {
	for _, direct := range directOrders {
		if compare, ok := direct.(func(a, b T) int); ok {
			return compare, nil
		}
	}
	var compare func(a, b T) int
	if ofTimes, ok := any(&compare).(*func(a, b time.Time) int); ok {
		*ofTimes = time.Time.Compare // in directOrders, it would link all the methods of a Time
		return compare, nil
	}
	if hasCompareMethod[T]() {
		return func(a, b T) int { return any(a).(comparer[T]).Compare(b) }, nil
	}
	if !hasOrderedKind(*new(T)) {
		return nil, errNoOrder(new(T))
	}
	return func(a, b T) int { return compareByKind(a, b) }, nil
}

//go:noinline
func errNoOrder(pointer any) error {
	return fmt.Errorf("values of type %v have no default order; make the container with NewFunc first", reflect.TypeOf(pointer).Elem())
}

// directOrders are faster than an [order], for the types that they fit.
var directOrders = []any{cmp.Compare[string], cmp.Compare[float64], cmp.Compare[int], cmp.Compare[int64], cmp.Compare[uint64], bytes.Compare}

// An order compares two values of one type.
type order func(a, b any) int

// orderOf returns the natural order of T, or nil if it has none.
//
//go:noinline
func orderOf[T any]() order {
	if hasCompareMethod[T]() {
		return func(a, b any) int { return a.(comparer[T]).Compare(b.(T)) }
	}
	if hasOrderedKind(*new(T)) {
		return compareByKind
	}
	return nil
}

type comparer[T any] interface{ Compare(T) int }

// hasCompareMethod reports whether T is a struct that orders itself.
func hasCompareMethod[T any]() bool {
	_, ok := any(*new(T)).(comparer[T])
	return ok && KindOf[T]() == reflect.Struct
}

// hasOrderedKind reports whether [compareByKind] can compare values like the example.
//
//go:noinline
func hasOrderedKind(example any) bool {
	v := reflect.ValueOf(example)
	_, isBytes := example.([]byte)
	return isBytes || v.Kind() == reflect.String || v.CanInt() || v.CanUint() || v.CanFloat()
}

//go:noinline
func compareByKind(a, b any) int {
	switch x, y := reflect.ValueOf(a), reflect.ValueOf(b); {
	case x.Kind() == reflect.String:
		return cmp.Compare(x.String(), y.String())
	case x.CanInt():
		return cmp.Compare(x.Int(), y.Int())
	case x.CanUint():
		return cmp.Compare(x.Uint(), y.Uint())
	case x.CanFloat():
		return cmp.Compare(x.Float(), y.Float())
	}
	return bytes.Compare(a.([]byte), b.([]byte))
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
