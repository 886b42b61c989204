package dict

import (
	"fmt"

	"github.com/redisds/redisds/internal/container"
)

// String returns a text such as dict["a":1 "b":2], for package fmt. It shows at
// most 16 entries.
func (d Dict[K, V]) String() string { return container.ShowMap("dict", d.Len(), d.All()) }

// MarshalJSON writes the dict as an object with sorted keys.
// If some key cannot be a name in an object, it writes an array of
// {"key":...,"value":...} instead. A key or value that is a string but is not
// UTF-8 is written as {"base64":"..."}.
func (d Dict[K, V]) MarshalJSON() ([]byte, error) { return container.MarshalMap(d.All()) }

// UnmarshalJSON replaces the entries with those that [Dict.MarshalJSON] wrote.
// After an error, or if data is null, the dict is unchanged.
//
// The dict keeps its [Type]. A zero Dict becomes usable, if its keys are
// comparable or are []byte.
func (d *Dict[K, V]) UnmarshalJSON(data []byte) error {
	if container.IsNull(data) {
		return nil
	}
	pairs, err := container.UnmarshalMap[K, V](data)
	if err == nil && d.typ.Hash == nil {
		d.typ.Hash, d.typ.Equal, err = container.DefaultHash[K]()
	}
	if err != nil {
		return fmt.Errorf("dict: %w", err)
	}
	d.Clear()
	d.Grow(len(pairs))
	for _, p := range pairs {
		d.Set(p.Key, p.Value)
	}
	return nil
}

var policies = container.Enum[Policy]{Type: "dict.Policy", Names: map[Policy]string{
	ResizeEnable: "enable", ResizeAvoid: "avoid", ResizeForbid: "forbid",
}}

// String returns "enable", "avoid" or "forbid".
func (p Policy) String() string { return policies.Name(p) }

// MarshalText returns the same name as String, or an error for an unknown Policy.
func (p Policy) MarshalText() ([]byte, error) { return policies.Text(p) }

// UnmarshalText reads a name that [Policy.MarshalText] wrote.
func (p *Policy) UnmarshalText(text []byte) error { return policies.SetText(p, text) }
