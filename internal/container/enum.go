package container

import (
	"fmt"
	"math"
	"strings"
)

// An Enum holds the names of the constants of T, and implements T's methods for
// text.
type Enum[T ~int8 | ~uint8] struct {
	Type  string // such as "dict.Policy"
	Names map[T]string
}

// Name returns the name of v, or a text such as "dict.Policy(7)" if it has none.
//
//go:noinline
func (e *Enum[T]) Name(v T) string {
	if name, ok := e.Names[v]; ok {
		return name
	}
	return fmt.Sprintf("%s(%d)", e.Type, v)
}

// Text returns the name of v, or an error if it has none. A zero without a name
// gives empty text, so that a struct with a field that was never set can be written.
//
//go:noinline
func (e *Enum[T]) Text(v T) ([]byte, error) {
	name, ok := e.Names[v]
	if ok || v == 0 {
		return []byte(name), nil
	}
	return nil, fmt.Errorf("%d is not a valid %s", v, e.Type)
}

// SetText sets *v to the constant with the given name, in upper or lower case.
// The error lists the valid names.
//
//go:noinline
func (e *Enum[T]) SetText(v *T, text []byte) error {
	if len(text) == 0 && e.Names[0] == "" {
		*v = 0
		return nil
	}
	var names []string
	for n := math.MinInt8; n <= math.MaxUint8; n++ {
		name, ok := e.Names[T(n)]
		if !ok || int(T(n)) != n {
			continue
		}
		if strings.EqualFold(name, string(text)) {
			*v = T(n)
			return nil
		}
		names = append(names, name)
	}
	return fmt.Errorf("%s is not a valid %s; use one of: %s", showText(string(text)), e.Type, strings.Join(names, ", "))
}
