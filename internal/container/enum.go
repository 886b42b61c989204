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
	n, err := findName(e.Type, string(text), func(n int) string {
		if int(T(n)) != n {
			return ""
		}
		return e.Names[T(n)]
	})
	if err == nil {
		*v = T(n)
	}
	return err
}

// findName returns the number that has a name. nameOf returns "" for a number without one.
func findName(typ, text string, nameOf func(int) string) (int, error) {
	if text == "" && nameOf(0) == "" {
		return 0, nil
	}
	var names []string
	for n := math.MinInt8; n <= math.MaxUint8; n++ {
		name := nameOf(n)
		if name == "" {
			continue
		}
		if strings.EqualFold(name, text) {
			return n, nil
		}
		names = append(names, name)
	}
	return 0, fmt.Errorf("%s is not a valid %s; use one of: %s", showText(text), typ, strings.Join(names, ", "))
}
