package sds

import (
	"bytes"
	"fmt"
	"strconv"

	"github.com/redisds/redisds/internal/container"
)

// MarshalBinary returns a copy of the bytes. The error is always nil.
func (s String) MarshalBinary() ([]byte, error) { return bytes.Clone(s.buf), nil }

// UnmarshalBinary replaces the contents with a copy of data. The error is always nil.
func (s *String) UnmarshalBinary(data []byte) error {
	s.Set(data)
	return nil
}

// MarshalJSON writes a JSON string, or {"base64":"..."} if the bytes are not UTF-8.
func (s String) MarshalJSON() ([]byte, error) { return container.Marshal(s.String()) }

// UnmarshalJSON replaces the contents with what [String.MarshalJSON] wrote. After
// an error, or if data is null, the string is unchanged.
func (s *String) UnmarshalJSON(data []byte) error {
	if container.IsNull(data) {
		return nil
	}
	text, err := container.Unmarshal[string](data)
	if err != nil {
		return fmt.Errorf("sds: %w", err)
	}
	s.Set([]byte(text))
	return nil
}

// MarshalJSON writes an integer as a JSON number, and bytes as a JSON string, or
// as {"base64":"..."} if they are not UTF-8.
func (v Value) MarshalJSON() ([]byte, error) {
	if v.text == nil {
		return v.AppendTo(nil), nil
	}
	return container.Marshal(v.String())
}

// UnmarshalJSON reads what [Value.MarshalJSON] wrote. The Value then owns its
// bytes. After an error, or if data is null, it is unchanged.
func (v *Value) UnmarshalJSON(data []byte) error {
	if container.IsNull(data) {
		return nil
	}
	if n, err := strconv.ParseInt(string(bytes.TrimSpace(data)), 10, 64); err == nil {
		*v = IntValue(n)
		return nil
	}
	var s String
	if err := s.UnmarshalJSON(data); err != nil {
		return err
	}
	*v = BytesValue(s.Bytes())
	return nil
}

var classes = container.Enum[Class]{Type: "sds.Class", Names: map[Class]string{
	Class5: "sdshdr5", Class8: "sdshdr8", Class16: "sdshdr16", Class32: "sdshdr32", Class64: "sdshdr64",
}}

// MarshalText returns the same name as String, or an error for an unknown Class.
// The zero Class gives empty text.
func (c Class) MarshalText() ([]byte, error) { return classes.Text(c) }

// UnmarshalText reads a name that [Class.MarshalText] wrote.
func (c *Class) UnmarshalText(text []byte) error { return classes.SetText(c, text) }
