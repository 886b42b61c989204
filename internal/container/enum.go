package container

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/exp/constraints"
)

// An Enum holds the names of the constants of T, and implements T's methods for
// text.
type Enum[T constraints.Integer] struct {
	Type  string // such as "dict.Policy"
	Names map[T]string
}

// Name returns the name of v, or a text such as "dict.Policy(7)" if it has none.
func (e Enum[T]) Name(v T) string {
	if name, ok := e.Names[v]; ok {
		return name
	}
	return fmt.Sprintf("%s(%d)", e.Type, v)
}

// Text returns the name of v, or an error if it has none. A zero without a name
// gives empty text, so that a struct with a field that was never set can be written.
func (e Enum[T]) Text(v T) ([]byte, error) {
	name, ok := e.Names[v]
	if ok || v == 0 {
		return []byte(name), nil
	}
	return nil, fmt.Errorf("%d is not a valid %s", v, e.Type)
}

// SetText sets *v to the constant with the given name, in upper or lower case.
// The error lists the valid names.
func (e Enum[T]) SetText(v *T, text []byte) error {
	if len(text) == 0 && e.Names[0] == "" {
		*v = 0
		return nil
	}
	var names []string
	for _, value := range slices.Sorted(maps.Keys(e.Names)) {
		if strings.EqualFold(e.Names[value], string(text)) {
			*v = value
			return nil
		}
		names = append(names, e.Names[value])
	}
	return fmt.Errorf("%s is not a valid %s; use one of: %s", show(text), e.Type, strings.Join(names, ", "))
}
