package container

import (
	"bytes"
	"encoding"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"reflect"
)

// MarshalList returns a JSON array of the elements, in the order given.
func MarshalList[T any](all iter.Seq[T]) ([]byte, error) {
	return marshalList(collect(all, noLimit))
}

// UnmarshalList reads what [MarshalList] wrote.
func UnmarshalList[T any](data []byte) (elements []T, err error) {
	err = unmarshalList(data, &elements)
	return elements, err
}

// MarshalScored returns a JSON array of {"score":...,"member":...} objects, in
// the order given.
func MarshalScored[S, M any](all iter.Seq2[S, M]) ([]byte, error) {
	return marshalScored(collectPairs(all, noLimit))
}

// UnmarshalScored reads what [MarshalScored] wrote. Each Key is a score, and
// each Value is a member.
func UnmarshalScored[S, M any](data []byte) (pairs []Pair[S, M], err error) {
	err = unmarshalPairs(data, &pairs, "score", "member")
	return pairs, err
}

// MarshalMap returns a JSON object if every key can be a name in an object: a
// UTF-8 string, an integer, or a type with a MarshalText method. Otherwise it
// returns an array of {"key":...,"value":...} objects. It sorts the entries,
// so equal maps give equal bytes.
func MarshalMap[K, V any](all iter.Seq2[K, V]) ([]byte, error) {
	return marshalMap(collectPairs(all, noLimit), true)
}

// MarshalOrderedMap is like [MarshalMap], but keeps the entries in the order given.
func MarshalOrderedMap[K, V any](all iter.Seq2[K, V]) ([]byte, error) {
	return marshalMap(collectPairs(all, noLimit), false)
}

// UnmarshalMap reads either form that [MarshalMap] writes. The pairs are in the
// order of the input, and a key may occur more than once.
func UnmarshalMap[K, V any](data []byte) (pairs []Pair[K, V], err error) {
	err = unmarshalMap(data, &pairs)
	return pairs, err
}

//go:noinline
func marshalList(slice any) ([]byte, error) { return marshalArray(slice, marshal) }

//go:noinline
func unmarshalList(data []byte, dst any) error { return unmarshalArray(data, dst, unmarshal) }

func marshalArray(slice any, marshal func(reflect.Value) ([]byte, error)) ([]byte, error) {
	elements, data := reflect.ValueOf(slice), []byte{'['}
	for i := range elements.Len() {
		element, err := marshal(elements.Index(i))
		if err != nil {
			return nil, err
		}
		if i > 0 {
			data = append(data, ',')
		}
		data = append(data, element...)
	}
	return append(data, ']'), nil
}

func marshalPair(pair reflect.Value) (key, value []byte, err error) {
	key, err = marshal(pair.Field(0))
	if err == nil {
		value, err = marshal(pair.Field(1))
	}
	return key, value, err
}

//go:noinline
func marshalScored(pairs any) ([]byte, error) {
	return marshalArray(pairs, func(pair reflect.Value) ([]byte, error) {
		score, member, err := marshalPair(pair)
		return fmt.Appendf(nil, `{"score":%s,"member":%s}`, score, member), err
	})
}

func marshalMap(slice any, sorted bool) (data []byte, err error) {
	pairs := reflect.ValueOf(slice)
	keyType := keyTypeOf(pairs)
	isInteger := formOf(keyType) == integerForm
	_, isText := reflect.New(keyType).Interface().(encoding.TextMarshaler)
	isObject := isInteger || isText || formOf(keyType) == stringForm
	keys, values := make([][]byte, pairs.Len()), make([][]byte, pairs.Len())
	for i := range keys {
		keys[i], values[i], err = marshalPair(pairs.Index(i))
		if err != nil {
			return nil, err
		}
		isObject = isObject && (isInteger || keys[i][0] == '"')
	}
	order := SortedIndexes(len(keys), func(i, j int) int {
		if !sorted {
			return i - j
		}
		return bytes.Compare(bytes.Trim(keys[i], `"`), bytes.Trim(keys[j], `"`))
	})
	brackets, format := "[]", `{"key":%s,"value":%s}`
	if isInteger {
		brackets, format = "{}", `"%s":%s`
	} else if isObject {
		brackets, format = "{}", `%s:%s`
	}
	data = []byte{brackets[0]}
	for n, i := range order {
		if n > 0 {
			data = append(data, ',')
		}
		data = fmt.Appendf(data, format, keys[i], values[i])
	}
	return append(data, brackets[1]), nil
}

// unmarshalMap fills the slice of pairs that dst points to.
func unmarshalMap(data []byte, dst any) (err error) {
	pairs := reflect.ValueOf(dst).Elem()
	if bytes.HasPrefix(bytes.TrimSpace(data), []byte("[")) {
		err = unmarshalPairs(data, dst, "key", "value")
	} else {
		err = unmarshalObject(data, pairs)
	}
	if err != nil {
		return err
	}
	// A key of an interface type can hold a slice or a map, and hashing that panics.
	keyType := keyTypeOf(pairs)
	if keyType.Comparable() && formOf(keyType) == otherForm {
		for i := range pairs.Len() {
			key := keyOf(pairs, i)
			if !key.Comparable() {
				return fmt.Errorf("element %d: a %T cannot be a key", i, key.Interface())
			}
		}
	}
	return nil
}

func unmarshalObject(data []byte, pairs reflect.Value) error {
	// This checks the syntax, so the decoder below meets no error.
	if err := json.Unmarshal(data, new(json.RawMessage)); err != nil {
		return err
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	first, _ := decoder.Token()
	if first != json.Delim('{') {
		return errors.New("the JSON is not an object or an array of keys and values")
	}
	isInteger := formOf(keyTypeOf(pairs)) == integerForm
	for decoder.More() {
		token, _ := decoder.Token()
		name, _ := token.(string)
		key := []byte(name)
		if !isInteger {
			key, _ = json.Marshal(name)
		}
		var value json.RawMessage
		if err := decoder.Decode(&value); err != nil {
			return err
		}
		if err := unmarshalPair(key, value, appendZero(pairs)); err != nil {
			return fmt.Errorf("key %s: %w", showText(name), err)
		}
	}
	return nil
}

// unmarshalArray fills the slice that dst points to.
func unmarshalArray(data []byte, dst any, unmarshal func([]byte, reflect.Value) error) error {
	var raw []json.RawMessage
	err := json.Unmarshal(data, &raw)
	if _, isOther := err.(*json.UnmarshalTypeError); isOther {
		return errors.New("the JSON is not an array")
	}
	if err != nil {
		return err
	}
	elements := reflect.ValueOf(dst).Elem()
	elements.Grow(len(raw))
	for i := range raw {
		if err := unmarshal(raw[i], appendZero(elements)); err != nil {
			return fmt.Errorf("element %d: %w", i, err)
		}
	}
	return nil
}

//go:noinline
func unmarshalPairs(data []byte, dst any, keyName, valueName string) error {
	return unmarshalArray(data, dst, func(element []byte, pair reflect.Value) error {
		var fields map[string]json.RawMessage
		if json.Unmarshal(element, &fields) != nil || fields[keyName] == nil || fields[valueName] == nil {
			return fmt.Errorf("not an object with the fields %q and %q", keyName, valueName)
		}
		return unmarshalPair(fields[keyName], fields[valueName], pair)
	})
}

func unmarshalPair(key, value []byte, pair reflect.Value) error {
	if err := unmarshal(key, pair.Field(0)); err != nil {
		return err
	}
	return unmarshal(value, pair.Field(1))
}

// appendZero adds an element to a slice, and returns that element.
func appendZero(slice reflect.Value) reflect.Value {
	n := slice.Len()
	slice.Grow(1)
	slice.SetLen(n + 1)
	return slice.Index(n)
}

func keyTypeOf(pairs reflect.Value) reflect.Type { return pairs.Type().Elem().Field(0).Type }
