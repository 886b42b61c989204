package object

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"slices"
	"time"

	"github.com/redisds/redisds/internal/container"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/sds"
	"github.com/redisds/redisds/stream"
)

// The methods that write a value have value receivers, so that they also work on
// a value that a struct holds directly. They get a copy of the header.

// replaceBody gives a value the body of a new one. It is the last step of an Unmarshal
// method.
func replaceBody[B any](b *base, body, from *B) {
	b.edit()
	*body = *from
	b.changed()
}

// unmarshal decodes JSON and passes the result to use, unless the JSON is null.
func unmarshal[T any](data []byte, decode func([]byte) (T, error), use func(T) error) error {
	if container.IsNull(data) {
		return nil
	}
	decoded, err := decode(data)
	if err != nil {
		return fmt.Errorf("object: %w", err)
	}
	return use(decoded)
}

// MarshalJSON writes a JSON string, or {"base64":"..."} if the bytes are not UTF-8.
func (s String) MarshalJSON() ([]byte, error) { return container.Marshal(s.String()) }

// UnmarshalJSON replaces the contents with what [String.MarshalJSON] wrote. After
// an error, or if data is null, the string is unchanged.
func (s *String) UnmarshalJSON(data []byte) error {
	return unmarshal(data, container.Unmarshal[string], s.replace)
}

// MarshalBinary returns a copy of the bytes. The error is always nil.
func (s String) MarshalBinary() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalBinary replaces the contents with a copy of data. The error is [ErrTooLarge].
func (s *String) UnmarshalBinary(data []byte) error { return s.replace(string(data)) }

func (s *String) replace(text string) error {
	if len(text) > maxStringLen {
		return ErrTooLarge
	}
	replaceBody(&s.base, s.slot(), NewString(s.cfg, text).slot())
	return nil
}

// String returns a text such as list["a" "b"], for package fmt. It shows at most
// the first 16 elements.
func (l List) String() string { return container.ShowList("list", l.Len(), l.All()) }

// MarshalJSON writes an array of the elements. One that is not UTF-8 is written
// as {"base64":"..."}.
func (l List) MarshalJSON() ([]byte, error) { return container.MarshalList(l.All()) }

// UnmarshalJSON replaces the elements with those that [List.MarshalJSON] wrote. The
// list keeps its Config. After an error, or if data is null, it is unchanged.
func (l *List) UnmarshalJSON(data []byte) error {
	return unmarshal(data, container.UnmarshalList[string], func(elements []string) error {
		replaceBody(&l.base, l.slot(), CollectList(l.cfg, slices.Values(elements)).slot())
		return nil
	})
}

// String returns a text such as set["a" "b"], for package fmt. It shows at most
// 16 members, and sorts those of a hashtable.
func (s Set) String() string {
	members := s.All()
	if s.Encoding() == EncodingHashtable {
		members = container.SortedSample(members)
	}
	return container.ShowList("set", s.Len(), members)
}

// MarshalJSON writes an array of the members, sorted by their bytes. One that is
// not UTF-8 is written as {"base64":"..."}.
func (s Set) MarshalJSON() ([]byte, error) {
	return container.MarshalList(slices.Values(container.Sorted(slices.Collect(s.All()))))
}

// UnmarshalJSON replaces the members with those that [Set.MarshalJSON] wrote. The
// set keeps its Config. After an error, or if data is null, it is unchanged.
func (s *Set) UnmarshalJSON(data []byte) error {
	return unmarshal(data, container.UnmarshalList[string], func(members []string) error {
		replaceBody(&s.base, s.slot(), CollectSet(s.cfg, slices.Values(members)).slot())
		return nil
	})
}

// String returns a text such as zset["a":1 "b":2], for package fmt. It shows at
// most the first 16 members.
func (z ZSet) String() string { return container.ShowPairs("zset", z.Len(), z.All()) }

// MarshalJSON writes an array of {"score":...,"member":...}, from the lowest score
// up. A member that is not UTF-8 is written as {"base64":"..."}, and an infinite
// score as "inf" or "-inf".
func (z ZSet) MarshalJSON() ([]byte, error) {
	return container.MarshalScored(func(yield func(float64, string) bool) {
		z.All()(func(member string, score float64) bool { return yield(score, member) })
	})
}

// UnmarshalJSON replaces the members with those that [ZSet.MarshalJSON] wrote. The
// sorted set keeps its Config. After an error, or if data is null, it is unchanged.
func (z *ZSet) UnmarshalJSON(data []byte) error {
	return unmarshal(data, container.UnmarshalScored[float64, string], func(pairs []container.Pair[float64, string]) error {
		read := NewZSet(z.cfg)
		for _, p := range pairs {
			if _, err := read.Add(p.Value, p.Key); err != nil {
				return err
			}
		}
		replaceBody(&z.base, z.slot(), read.slot())
		return nil
	})
}

// A timedValue is the value of a hash's field together with its deadline.
type timedValue struct {
	Value    *container.Text `json:"value"`
	Deadline int64           `json:"deadline_ms"`
}

// fieldJSON is written as the value alone if it has no deadline.
type fieldJSON timedValue

func (f fieldJSON) MarshalJSON() ([]byte, error) {
	if f.Deadline == 0 {
		return f.Value.MarshalJSON()
	}
	return json.Marshal(timedValue(f))
}

func (f *fieldJSON) UnmarshalJSON(data []byte) error {
	err := json.Unmarshal(data, (*timedValue)(f))
	switch {
	case f.Value != nil:
		return err
	case f.Deadline != 0:
		return errors.New(`a field with a deadline needs a "value"`)
	}
	f.Value = new(container.Text)
	return f.Value.UnmarshalJSON(data)
}

// unexpired yields the fields that have not expired, with their deadlines.
func (h *Hash) unexpired() iter.Seq2[string, fieldJSON] {
	now := h.now()
	return func(yield func(string, fieldJSON) bool) {
		robj.AllTimed(h.body(), func(field, value sds.Value, deadline int64) bool {
			text := container.Text(value.String())
			return robj.Expired(deadline, now) || yield(field.String(), fieldJSON{&text, deadline})
		})
	}
}

// String returns a text such as hash["a":"1" "b":"2"], for package fmt. It shows at
// most 16 fields, sorted by name, and no deadlines.
func (h Hash) String() string {
	return container.ShowMap("hash", h.Len(), h.All())
}

// MarshalJSON writes an object of the fields, sorted by name. A field that has a
// deadline gets the value {"value":...,"deadline_ms":...}, in Unix milliseconds.
//
// Text that is not UTF-8 is written as {"base64":"..."}. If a field's name needs
// that, the hash is written as an array of {"key":...,"value":...}.
func (h Hash) MarshalJSON() ([]byte, error) { return container.MarshalMap(h.unexpired()) }

// UnmarshalJSON replaces the fields with those that [Hash.MarshalJSON] wrote. After
// an error, or if data is null, the hash is unchanged.
//
// The hash keeps its Config, so a deadline can cause an error of [Hash.Expire]. But
// a hash without a Config, such as the zero Hash, switches to [Redis74] if the data
// has a deadline.
func (h *Hash) UnmarshalJSON(data []byte) error {
	type pair = container.Pair[string, fieldJSON]
	return unmarshal(data, container.UnmarshalMap[string, fieldJSON], func(pairs []pair) error {
		cfg := h.cfg
		if cfg == nil && slices.ContainsFunc(pairs, func(p pair) bool { return p.Value.Deadline != 0 }) {
			cfg = Redis74()
		}
		read := NewHash(cfg)
		for _, p := range pairs {
			if p.Value.Value == nil {
				return fmt.Errorf("object: the value of field %.64q is null", p.Key)
			}
			read.Set(p.Key, string(*p.Value.Value))
			if p.Value.Deadline == 0 {
				continue
			}
			if _, err := read.Expire(p.Key, time.UnixMilli(max(p.Value.Deadline, -1))); err != nil {
				return err
			}
		}
		replaceBody(&h.base, h.slot(), read.slot())
		h.init(cfg)
		return nil
	})
}

// String returns a short text for package fmt, as [stream.Stream.String] does.
func (s Stream) String() string { return s.body().String() }

// MarshalJSON writes the entries and the groups, in the format of
// [stream.Stream.MarshalJSON].
func (s Stream) MarshalJSON() ([]byte, error) { return s.body().MarshalJSON() }

// UnmarshalJSON replaces the contents with what [Stream.MarshalJSON] wrote. The
// stream keeps its Config. See [stream.Stream.UnmarshalJSON].
func (s *Stream) UnmarshalJSON(data []byte) error {
	err := s.editBody().UnmarshalJSON(data)
	s.changedIf(err == nil && !container.IsNull(data))
	return err
}

// String returns a short text for package fmt, as [stream.Group.String] does.
func (g StreamGroup) String() string { return g.groupOrZero().String() }

// MarshalJSON writes the group in the format of [stream.Group.MarshalJSON]. To read
// a group back, marshal its [Stream].
func (g StreamGroup) MarshalJSON() ([]byte, error) { return g.groupOrZero().MarshalJSON() }

// UnmarshalJSON returns an error unless data is null, because a group cannot exist
// apart from its stream.
func (g *StreamGroup) UnmarshalJSON(data []byte) error { return g.groupOrZero().UnmarshalJSON(data) }

func (g StreamGroup) groupOrZero() *stream.Group { return cmp.Or(g.body(), new(stream.Group)) }
