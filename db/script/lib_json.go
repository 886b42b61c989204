package script

import (
	"fmt"
	"math"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// jsonSettings are the settings of cjson. Those that are on or off are 1 or 0.
type jsonSettings struct {
	encodeDepth, decodeDepth, precision int
	encodeInvalid, decodeInvalid        int // for infinities and NaN; encodeInvalid may be asNull
	keepBuffer                          int // it has no effect

	// An array is too sparse if its last index is over both sparseSafe and sparseRatio times its
	// number of values. It then becomes an object, or else an error.
	sparseToObject, sparseRatio, sparseSafe int
}

const asNull = 2

var defaultJSON = jsonSettings{
	encodeDepth: 1000, decodeDepth: 1000, precision: 14, decodeInvalid: 1, keepBuffer: 1, sparseRatio: 2, sparseSafe: 10,
}

func jsonFunctions() map[string]builtin {
	return map[string]builtin{
		"encode": jsonEncode, "decode": jsonDecode,

		"encode_max_depth":        func(c call) int { return c.intSetting(1, &c.state.json.encodeDepth, 1, math.MaxInt32) },
		"decode_max_depth":        func(c call) int { return c.intSetting(1, &c.state.json.decodeDepth, 1, math.MaxInt32) },
		"encode_number_precision": func(c call) int { return c.intSetting(1, &c.state.json.precision, 1, 14) },
		"encode_invalid_numbers":  func(c call) int { return c.switchSetting(&c.state.json.encodeInvalid) },
		"decode_invalid_numbers":  func(c call) int { return c.switchSetting(&c.state.json.decodeInvalid) },
		"encode_keep_buffer":      func(c call) int { return c.switchSetting(&c.state.json.keepBuffer) },
		"encode_sparse_array": func(c call) int {
			c.SetTop(3)
			o := &c.state.json
			return c.switchSetting(&o.sparseToObject) + c.intSetting(2, &o.sparseRatio, 0, math.MaxInt32) + c.intSetting(3, &o.sparseSafe, 0, math.MaxInt32)
		},
	}
}

// intSetting changes a setting if argument i is given, and returns the setting.
func (c call) intSetting(i int, setting *int, least, most int) int {
	n := c.intOr(i, *setting)
	c.checkArg(n >= least && n <= most, 1, fmt.Sprintf("expected integer between %d and %d", least, most))
	*setting = n
	return c.intResult(n)
}

func (c call) switchSetting(setting *int) int {
	switch v := c.Get(1); {
	case v == lua.LFalse, v == lua.LString("off"):
		*setting = 0
	case v == lua.LTrue, v == lua.LString("on"):
		*setting = 1
	case v == lua.LString("null") && setting == &c.state.json.encodeInvalid:
		*setting = asNull
	case v != lua.LNil:
		c.checkArg(false, 1, "invalid option '"+c.string(1)+"'")
	}
	return c.result([]lua.LValue{lua.LFalse, lua.LTrue, lua.LString("null")}[*setting])
}

func jsonEncode(c call) int {
	c.checkArg(c.GetTop() == 1, 1, "expected 1 argument")
	return c.bytesResult(c.appendJSON(nil, c.Get(1), 1))
}

func (c call) appendJSON(dst []byte, value lua.LValue, depth int) []byte {
	c.work(1)
	switch v := value.(type) {
	case lua.LString:
		return c.appendJSONString(dst, string(v))
	case lua.LNumber:
		return c.add(dst, c.jsonNumber(float64(v)))
	case lua.LBool:
		return c.add(dst, v.String())
	case *lua.LNilType, *lua.LUserData:
		return c.add(dst, "null")
	case *lua.LTable:
		if depth > min(c.state.json.encodeDepth, maxNesting) {
			c.fail(fmt.Sprintf("Cannot serialise, excessive nesting (%d)", depth))
		}
		return c.appendJSONTable(dst, c.state.contents(v), depth)
	}
	c.fail("Cannot serialise " + value.Type().String() + ": type not supported")
	return nil
}

func (c call) jsonNumber(n float64) string {
	switch mode := c.state.json.encodeInvalid; {
	case !math.IsInf(n, 0) && !math.IsNaN(n):
	case mode == 0:
		c.fail("Cannot serialise number: must not be NaN or Inf")
	case mode == asNull:
		return "null"
	case math.IsNaN(n):
		return "nan"
	}
	return formatNumber(n, c.state.json.precision)
}

// The bytes that have a short escape, and the letters of those escapes.
const (
	jsonEscaped = "\"\\/\b\f\n\r\t"
	jsonEscapes = `"\/bfnrt`
)

func (c call) appendJSONString(dst []byte, text string) []byte {
	dst = c.add(dst, `"`)
	copied := 0
	for i := range len(text) {
		b := text[i]
		if b >= ' ' && b != '"' && b != '\\' && b != '/' && b != 0x7f {
			continue
		}
		dst, copied = c.add(dst, text[copied:i]), i+1
		if short := strings.IndexByte(jsonEscaped, b); short >= 0 {
			dst = append(dst, '\\', jsonEscapes[short])
		} else {
			dst = fmt.Appendf(dst, `\u%04x`, b)
		}
	}
	return c.add(c.add(dst, text[copied:]), `"`)
}

// shape returns the number of a table's keys. If they are all positive integers, it also returns the
// greatest, and otherwise -1.
func (c call) shape(t *lua.LTable) (count, last int) {
	for key := range pairs(t) {
		c.work(1)
		count++
		n, ok := key.(lua.LNumber)
		if !ok || n < 1 || n > math.MaxInt32 || n != lua.LNumber(int(n)) || last < 0 {
			last = -1
		} else {
			last = max(last, int(n))
		}
	}
	return count, last
}

func (c call) appendJSONTable(dst []byte, t *lua.LTable, depth int) []byte {
	o := &c.state.json
	count, last := c.shape(t)
	sparse := o.sparseRatio > 0 && int64(last) > int64(count)*int64(o.sparseRatio) && last > o.sparseSafe
	if sparse && o.sparseToObject == 0 {
		c.fail("Cannot serialise table: excessively sparse array")
	}
	if last > 0 && !sparse {
		separator := "["
		for i := range last {
			dst, separator = c.appendJSON(c.add(dst, separator), item(t, i+1), depth+1), ","
		}
		return c.add(dst, "]")
	}
	dst = c.add(dst, "{")
	separator := ""
	for key, value := range pairs(t) {
		name, ok := key.(lua.LString)
		if n, isNumber := key.(lua.LNumber); isNumber {
			name = lua.LString(c.jsonNumber(float64(n)))
		} else if !ok {
			c.fail("Cannot serialise " + key.Type().String() + ": table key must be a number or string")
		}
		dst, separator = c.appendJSONString(c.add(dst, separator), string(name)), ","
		dst = c.appendJSON(c.add(dst, ":"), value, depth+1)
	}
	return c.add(dst, "}")
}
