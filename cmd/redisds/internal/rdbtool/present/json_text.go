package present

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// Unmarshal works like json.Unmarshal, but refuses unknown names, and its errors do
// not mention Go's types.
func Unmarshal[T any](data []byte, v *T) error {
	d := json.NewDecoder(bytes.NewReader(data))
	d.DisallowUnknownFields()
	err := d.Decode(v)
	var wrong *json.UnmarshalTypeError
	if errors.As(err, &wrong) {
		hint := ""
		if wrong.Type.Kind() == reflect.Slice {
			hint = ": it must be an array"
		}
		return fmt.Errorf("%q cannot be this %s%s", cmp.Or(wrong.Field, "value"), wrong.Value, hint)
	} else if err != nil {
		return errors.New(strings.TrimPrefix(err.Error(), "json: "))
	}
	return nil
}

// A Text is a string of any bytes. In JSON it is a string if it is UTF-8, and
// otherwise {"base64": "..."}.
type Text string

func (t Text) MarshalJSON() ([]byte, error) {
	var w JSONWriter
	w.Text(string(t))
	return w.Bytes(), nil
}

func (t *Text) UnmarshalJSON(data []byte) error {
	switch {
	case data[0] == '{':
		var binary struct{ Base64 *[]byte }
		if err := Unmarshal(data, &binary); err != nil || binary.Base64 == nil {
			return fmt.Errorf(`%.40q is not of the form {"base64": "..."}`, data)
		}
		*t = Text(*binary.Base64)
	case data[0] != '"':
		return fmt.Errorf("the JSON value %.40s is not a string", Display(string(data)))
	case !slices.Contains(data, '\\'):
		*t = Text(data[1 : len(data)-1])
	default:
		if err := json.Unmarshal(data, (*string)(t)); err != nil {
			return err
		}
		// The decoder replaces half a surrogate pair with U+FFFD, without an error.
		const replacement = "\ufffd"
		written := bytes.Count(data, []byte(replacement)) + bytes.Count(bytes.ToLower(data), []byte(`\ufffd`))
		if strings.Count(string(*t), replacement) > written {
			return fmt.Errorf("%.40q has half of a surrogate pair", data)
		}
	}
	return nil
}
