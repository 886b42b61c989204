package draw

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/redisds/redisds/layout"
)

// KeptBytes is how much of long data a diagram keeps.
const KeptBytes = 4096

// digest returns p if it is short, and otherwise its start and its FNV-1a hash.
func digest(p []byte) string {
	if len(p) <= KeptBytes {
		return string(p)
	}
	hash := uint64(14695981039346656037)
	for _, c := range p {
		hash = (hash ^ uint64(c)) * 1099511628211
	}
	return string(p[:KeptBytes]) + strconv.FormatUint(hash, 16)
}

// Data returns a node that shows p in the given columns, and whose key is p.
func Data(p []byte, columns int) layout.Node {
	key := digest(p)
	d := layout.Datum{Bytes: key[:min(len(p), KeptBytes)], Columns: columns}
	return layout.Node{Text: d.Quote(), Data: []layout.Datum{d}, ID: layout.ID{Key: key}, State: strconv.Itoa(len(p)) + ":" + key}
}

// Words returns a node that shows text as it is, and whose key is that text.
func Words(text string) layout.Node { return layout.Node{Text: text, ID: layout.ID{Key: text}} }

// Element returns the node for an element of a generic structure. A string or bytes are
// data, and anything else is shown as package fmt prints it.
//
//go:noinline
func Element(v any) layout.Node {
	switch v := v.(type) {
	case string:
		return Data([]byte(v), InNode)
	case []byte:
		return Data(v, InNode)
	}
	const longest = len("-1.2345678901234567e-308")
	n := Words(fmt.Sprint(v))
	if len(n.Text) > longest {
		n.Text, n.State = n.Text[:longest-len("...")]+"...", n.Text
	}
	return n
}

// Value returns the text of [Element].
func Value[T any](v T) string { return Element(v).Text }

// Keyed returns a node that shows text, and whose key is that of an element.
//
//go:noinline
func Keyed(key any, text string) layout.Node { return layout.Node{Text: text, ID: Element(key).ID} }

// Pair returns the node for a key and its value.
//
//go:noinline
func Pair(key, value any) layout.Node { return Join(Element(key), ": ", Element(value)) }

// Join returns a, with a separator and the text of b after its own.
//
//go:noinline
func Join(a layout.Node, separator string, b layout.Node) layout.Node {
	a.State = State(a) + separator + State(b)
	a.Text, a.Data = a.Text+separator+b.Text, slices.Concat(a.Data, b.Data)
	return a
}

// State returns what differs between two pictures if n has changed.
func State(n layout.Node) string { return cmp.Or(n.State, n.Text) }

// Caption returns a node with no box.
func Caption(text string) layout.Node { return layout.Node{Text: text, Bare: true} }

// Below returns a pointer to a diagram's parts, as two nodes of a row.
func Below(name string) []layout.Node {
	return []layout.Node{
		{Name: name, Text: "*", Role: layout.RoleLink},
		{Text: "drawn below", Bare: true, Arrow: layout.Forward, Target: layout.TargetParts},
	}
}

// Scored returns the identity of an element of a sorted structure.
//
//go:noinline
func Scored(score, member layout.Node) string { return State(score) + " " + member.ID.Key }

// Describer turns the argument of a sorted structure's Layout into that of its LayoutWith.
func Describer[S, M any](text func(S, M) (string, string)) func(S, M) (layout.Node, layout.Node) {
	if text == nil {
		return nil
	}
	return func(s S, m M) (layout.Node, layout.Node) {
		score, member := text(s, m)
		return Words(score), Keyed(m, member)
	}
}
