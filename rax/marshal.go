package rax

import (
	"fmt"

	"github.com/redisds/redisds/internal/container"
)

// String returns a text such as rax["a":1 "b":2], for package fmt. It shows at
// most the first 16 keys.
func (t Tree[V]) String() string { return container.ShowPairs("rax", t.Len(), Strings(t.All())) }

// MarshalJSON writes the tree as an object. If some key is not UTF-8, it writes an
// array of {"key":...,"value":...} instead. A key or a string value that is not
// UTF-8 is written as {"base64":"..."}.
func (t Tree[V]) MarshalJSON() ([]byte, error) { return container.MarshalMap(Strings(t.All())) }

// UnmarshalJSON replaces the keys and values with those that [Tree.MarshalJSON]
// wrote. After an error, or if data is null, the tree is unchanged.
func (t *Tree[V]) UnmarshalJSON(data []byte) error {
	if container.IsNull(data) {
		return nil
	}
	pairs, err := container.UnmarshalMap[string, V](data)
	if err != nil {
		return fmt.Errorf("rax: %w", err)
	}
	*t = Tree[V]{nodes: nodes{version: t.nodes.version + 1}}
	for _, p := range pairs {
		t.Set([]byte(p.Key), p.Value)
	}
	return nil
}

var ops = container.Enum[Op]{Type: "rax.Op", Names: map[Op]string{
	First: "^", Last: "$", Equal: "=", Greater: ">", GreaterOrEqual: ">=", Less: "<", LessOrEqual: "<=",
}}

// String returns op as Redis's raxSeek takes it, such as ">=".
func (op Op) String() string { return ops.Name(op) }

// MarshalText returns the same name as String, or an error for an unknown Op.
func (op Op) MarshalText() ([]byte, error) { return ops.Text(op) }

// UnmarshalText reads a name that [Op.MarshalText] wrote.
func (op *Op) UnmarshalText(text []byte) error { return ops.SetText(op, text) }
