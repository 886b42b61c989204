package script

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	lua "github.com/yuin/gopher-lua"

	"github.com/redisds/redisds/internal/mem/view"
)

// A jsonReader decodes JSON as cjson does. Unlike package encoding/json, it keeps bytes that are not
// UTF-8, and takes any number that C's strtod takes.
type jsonReader struct {
	call
	text string
	at   int

	// These describe the last token.
	start int
	token string     // its name in cjson's errors, or what is wrong with it
	value lua.LValue // nil unless it is a value by itself
}

const (
	tokenString = "T_STRING"
	tokenEnd    = "T_END"
	objectBegin = "T_OBJ_BEGIN"
	objectEnd   = "T_OBJ_END"
	arrayBegin  = "T_ARR_BEGIN"
	arrayEnd    = "T_ARR_END"
	tokenColon  = "T_COLON"
	tokenComma  = "T_COMMA"
)

var signTokens = [256]string{0: tokenEnd, '{': objectBegin, '}': objectEnd, '[': arrayBegin, ']': arrayEnd, ':': tokenColon, ',': tokenComma}

func jsonDecode(c call) int {
	c.checkArg(c.GetTop() == 1, 1, "expected 1 argument")
	r := jsonReader{call: c, text: c.string(1)}
	if len(r.text) >= 2 && (r.text[0] == 0 || r.text[1] == 0) {
		c.fail("JSON parser does not support UTF-16 or UTF-32")
	}
	r.next()
	v := r.readValue(1)
	r.expect(r.token == tokenEnd, "the end")
	return c.result(v)
}

func (r *jsonReader) expect(ok bool, what string) {
	if !ok {
		r.fail(fmt.Sprintf("Expected %s but found %s at character %d", what, r.token, r.start+1))
	}
}

// readValue reads the value that starts with the last token, and then the token after it.
func (r *jsonReader) readValue(depth int) lua.LValue {
	v := r.value
	if v == nil {
		r.expect(r.token == objectBegin || r.token == arrayBegin, "value")
		if depth > min(r.state.json.decodeDepth, maxNesting) {
			r.fail(fmt.Sprintf("Found too many nested data structures (%d) at character %d", depth, r.at))
		}
		v = r.readTable(depth)
	}
	r.next()
	return v
}

func (r *jsonReader) readTable(depth int) *lua.LTable {
	t, end, wanted := newTable(4, 0), arrayEnd, "comma or array end"
	if r.token == objectBegin {
		t, end, wanted = newTable(0, 4), objectEnd, "comma or object end"
	}
	r.next()
	if r.token == end {
		return t
	}
	for i := 1; ; i++ {
		if end == arrayEnd {
			t.RawSetInt(i, r.readValue(depth+1))
		} else {
			name := r.readName()
			t.RawSet(name, r.readValue(depth+1))
		}
		if r.token == end {
			return t
		}
		r.expect(r.token == tokenComma, wanted)
		r.next()
	}
}

func (r *jsonReader) readName() lua.LValue {
	r.expect(r.token == tokenString, "object key string")
	name := r.value
	r.next()
	r.expect(r.token == tokenColon, "colon")
	r.next()
	return name
}

// next reads a token.
func (r *jsonReader) next() {
	r.work(2)
	rest := strings.TrimLeft(r.text[r.at:], " \t\r\n")
	r.start, r.value = len(r.text)-len(rest), nil
	r.at = r.start
	switch first := byteAt(rest, 0); {
	case signTokens[first] != "":
		r.token, r.at = signTokens[first], min(r.at+1, len(r.text))
	case first == '"':
		r.token = r.scanString()
	case strings.HasPrefix(rest, "true"):
		r.token, r.value, r.at = "T_BOOLEAN", lua.LTrue, r.at+len("true")
	case strings.HasPrefix(rest, "false"):
		r.token, r.value, r.at = "T_BOOLEAN", lua.LFalse, r.at+len("false")
	case strings.HasPrefix(rest, "null"):
		r.token, r.value, r.at = "T_NULL", r.state.null, r.at+len("null")
	default:
		r.token = r.scanNumber(rest)
	}
}

// scanNumber reads the longest number that the rest starts with.
func (r *jsonReader) scanNumber(rest string) (token string) {
	token = "invalid token"
	if rest[0] == '-' || rest[0] == '+' || isDigit(rest[0]) {
		token = "invalid number"
	}
	word := takeWhile(&rest, "+-."+digits+"abcdefinptxyABCDEFINPTXY")
	unsigned := strings.TrimPrefix(word, "-")
	irregular := !isDigit(byteAt(unsigned, 0)) || unsigned[0] == '0' && (isDigit(byteAt(unsigned, 1)) || byteAt(unsigned, 1)|0x20 == 'x')
	if irregular && r.state.json.decodeInvalid == 0 || byteAt(word, 0) == '.' {
		return token
	}
	for ; word != ""; word = word[:len(word)-1] {
		r.work(len(word) / 16)
		if n, ok := parseNumber(word); ok {
			r.value, r.at = lua.LNumber(n), r.at+len(word)
			return "T_NUMBER"
		}
	}
	return token
}

func (r *jsonReader) scanString() (token string) {
	var text []byte
	for r.at++; ; {
		rest := r.text[r.at:]
		plain := strings.IndexAny(rest, "\"\\\x00")
		if plain < 0 {
			plain = len(rest)
		}
		text, rest = r.add(text, rest[:plain]), rest[plain:]
		r.at += plain
		switch short := strings.IndexByte(jsonEscapes, byteAt(rest, 1)); {
		case byteAt(rest, 0) == '"':
			r.value, r.at = lua.LString(view.String(text)), r.at+1
			return tokenString
		case byteAt(rest, 0) == 0:
			r.start = r.at
			return "unexpected end of string"
		case short >= 0:
			text, r.at = append(text, jsonEscaped[short]), r.at+2
		case byteAt(rest, 1) != 'u':
			r.start = r.at
			return "invalid escape code"
		default:
			char, length := unicodeEscape(rest)
			if length == 0 {
				r.start = r.at
				return "invalid unicode escape code"
			}
			text, r.at = utf8.AppendRune(text, char), r.at+length
		}
	}
}

// unicodeEscape reads an escape such as \u00e9, or a pair of surrogates. The length is 0 if it is invalid.
func unicodeEscape(text string) (char rune, length int) {
	const one = len(`\u0000`)
	unit := func(text string) rune {
		if len(text) < one || !strings.HasPrefix(text, `\u`) {
			return -1
		}
		n, err := strconv.ParseUint(text[2:one], 16, 16)
		if err != nil {
			return -1
		}
		return rune(n)
	}
	char = unit(text)
	switch {
	case char < 0:
		return 0, 0
	case !utf16.IsSurrogate(char):
		return char, one
	}
	char = utf16.DecodeRune(char, unit(text[one:]))
	if char == utf8.RuneError {
		return 0, 0
	}
	return char, 2 * one
}
