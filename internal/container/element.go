package container

import (
	"bytes"
	"encoding"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"runtime"
	"unicode/utf8"
)

// A form says how the values of one type are written in JSON.
type form uint8

const (
	otherForm   form = iota // as package json writes it
	stringForm              // a string, or {"base64":"..."}
	floatForm               // a number, or "inf", "-inf" or "nan"
	integerForm             // a number
)

// formOf returns the form of a type.
func formOf(t reflect.Type) form {
	switch reflect.Zero(reflect.PointerTo(t)).Interface().(type) {
	case json.Marshaler, json.Unmarshaler, encoding.TextMarshaler, encoding.TextUnmarshaler, *json.Number:
		return otherForm
	}
	switch zero := reflect.Zero(t); {
	case zero.Kind() == reflect.String:
		return stringForm
	case zero.CanFloat():
		return floatForm
	case zero.CanInt(), zero.CanUint():
		return integerForm
	}
	return otherForm
}

// binary is the JSON for a string that is not UTF-8.
type binary struct {
	Base64 *[]byte `json:"base64"`
}

// Marshal returns the JSON for one element.
func Marshal[T any](v T) ([]byte, error) { return marshalAt(&v) }

//go:noinline
func marshalAt(pointer any) ([]byte, error) { return marshal(reflect.ValueOf(pointer).Elem()) }

// marshal is [Marshal] for a value that is addressable.
func marshal(value reflect.Value) ([]byte, error) {
	switch formOf(value.Type()) {
	case stringForm:
		if !utf8.ValidString(value.String()) {
			p := []byte(value.String())
			return json.Marshal(binary{&p})
		}
	case floatForm:
		f := value.Float()
		switch {
		case math.IsNaN(f):
			return []byte(`"nan"`), nil
		case math.IsInf(f, 1):
			return []byte(`"inf"`), nil
		case math.IsInf(f, -1):
			return []byte(`"-inf"`), nil
		}
	case otherForm:
		return marshalOther(value)
	}
	return json.Marshal(value.Addr().Interface())
}

var errCycle = errors.New("a container holds itself, or is nested too deeply for JSON")

// marshalOther calls json.Marshal, but returns an error where json.Marshal would
// overflow the stack or lose bytes.
func marshalOther(value reflect.Value) ([]byte, error) {
	// Package json cannot see a cycle that passes through a MarshalJSON method.
	// The depth of the call stack reveals it before the stack overflows.
	const maxFrames = 10_000
	if runtime.Callers(maxFrames, make([]uintptr, 1)) > 0 {
		return nil, errCycle
	}
	data, err := json.Marshal(value.Addr().Interface())
	if errors.Is(err, errCycle) {
		return nil, errCycle // unwrapped, or the message would repeat for each level
	}
	// Package json writes this escape in place of each byte that is not UTF-8, but
	// not for a real U+FFFD. Decoding turns such an escape into a real U+FFFD. So
	// if encoding again gives fewer of them, some bytes were replaced.
	const replaced = `\ufffd`
	if bytes.Contains(data, []byte(replaced)) {
		back := reflect.New(value.Type()).Interface()
		if json.Unmarshal(data, back) == nil {
			again, _ := json.Marshal(back)
			if bytes.Count(again, []byte(replaced)) < bytes.Count(data, []byte(replaced)) {
				return nil, fmt.Errorf("a %T holds a string that is not UTF-8, which JSON would change; use []byte for it", value.Interface())
			}
		}
	}
	return data, err
}

// Unmarshal reads one element that [Marshal] wrote.
func Unmarshal[T any](data []byte) (v T, err error) {
	err = unmarshalAt(data, &v)
	return v, err
}

//go:noinline
func unmarshalAt(data []byte, pointer any) error {
	return unmarshal(data, reflect.ValueOf(pointer).Elem())
}

// unmarshal is [Unmarshal] into a value that is addressable.
func unmarshal(data []byte, value reflect.Value) error {
	data = bytes.TrimSpace(data)
	switch form := formOf(value.Type()); {
	case form != otherForm && IsNull(data):
		return fmt.Errorf("null is not a valid %v", value.Type())
	case form == stringForm && bytes.HasPrefix(data, []byte("{")):
		var b binary
		if err := json.Unmarshal(data, &b); err != nil {
			return err
		}
		if b.Base64 == nil {
			return errors.New(`an object in place of a string needs the field "base64"`)
		}
		value.SetString(string(*b.Base64))
	case form == floatForm && string(data) == `"nan"`:
		value.SetFloat(math.NaN())
	case form == floatForm && (string(data) == `"inf"` || string(data) == `"+inf"`):
		value.SetFloat(math.Inf(1))
	case form == floatForm && string(data) == `"-inf"`:
		value.SetFloat(math.Inf(-1))
	default:
		return json.Unmarshal(data, value.Addr().Interface())
	}
	return nil
}

// IsNull reports whether data is the JSON value null.
func IsNull(data []byte) bool { return string(bytes.TrimSpace(data)) == "null" }

// Text is a string of any bytes, for use in a struct that is written as JSON.
type Text string

// MarshalJSON writes a string, or {"base64":"..."} if t is not UTF-8.
func (t Text) MarshalJSON() ([]byte, error) { return Marshal(string(t)) }

// UnmarshalJSON reads what MarshalJSON writes.
func (t *Text) UnmarshalJSON(data []byte) error {
	s, err := Unmarshal[string](data)
	if err == nil {
		*t = Text(s)
	}
	return err
}
