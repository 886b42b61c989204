package script

import (
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

func stringFunctions() map[string]builtin {
	return map[string]builtin{
		"byte": stringByte, "char": stringChar, "rep": stringRepeat, "reverse": stringReverse, "format": stringFormat,
		"find": stringFind, "match": stringMatch, "gmatch": stringMatches, "gfind": stringMatches, "gsub": stringReplace,
		"lower": changeCase('A', 'a'), "upper": changeCase('a', 'A'),

		"len": func(c call) int { return c.intResult(len(c.string(1))) },
		"sub": func(c call) int { return c.stringResult(slice(c.string(1), c.int(2), c.intOr(3, -1))) },
	}
}

// fromStart turns a position that counts from the end into one that counts from the start.
func fromStart(position int, text string) int {
	if position < 0 {
		return max(position+len(text)+1, 0)
	}
	return position
}

func slice(text string, first, last int) string {
	last = min(fromStart(last, text), len(text))
	return text[min(max(fromStart(first, text)-1, 0), last):last]
}

func stringByte(c call) int {
	text, first := c.string(1), c.intOr(2, 1)
	text = slice(text, first, c.intOr(3, first))
	if len(text) > maxResults {
		c.fail("stack overflow (string slice too long)")
	}
	for _, b := range []byte(text) {
		c.Push(lua.LNumber(b))
	}
	return len(text)
}

func stringChar(c call) int {
	text := make([]byte, c.GetTop())
	for i := range text {
		n := c.int(i + 1)
		c.checkArg(n >= 0 && n <= 255, i+1, "invalid value")
		text[i] = byte(n)
	}
	return c.bytesResult(text)
}

func stringRepeat(c call) int {
	text, count := c.string(1), max(c.int(2), 0)
	c.needString(int(min(int64(len(text))*int64(count), maxString+1)))
	return c.stringResult(strings.Repeat(text, count))
}

func stringReverse(c call) int {
	text := c.add(nil, c.string(1))
	slices.Reverse(text)
	return c.bytesResult(text)
}

// changeCase changes only ASCII letters, since a string may hold any bytes.
func changeCase(from, to byte) builtin {
	return func(c call) int {
		text := c.add(nil, c.string(1))
		for i, b := range text {
			if b-from <= 'z'-'a' {
				text[i] = b - from + to
			}
		}
		return c.bytesResult(text)
	}
}

// searchStart returns the offset at which find or match starts.
func (c call) searchStart(text string) int {
	return min(max(fromStart(c.intOr(3, 1), text)-1, 0), len(text))
}

func stringFind(c call) int {
	text, pattern := c.string(1), c.string(2)
	from := c.searchStart(text)
	if lua.LVAsBool(c.Get(4)) || !strings.ContainsAny(cString(pattern), "^$*+?.([%-") {
		i := strings.Index(text[from:], pattern)
		if i < 0 {
			c.work((len(text) - from) / bytesPerStep)
			return c.result(lua.LNil)
		}
		c.work(i / bytesPerStep)
		return c.result(lua.LNumber(from+i+1), lua.LNumber(from+i+len(pattern)))
	}
	m := c.matcher(text, pattern)
	if !m.find(from) {
		return c.result(lua.LNil)
	}
	return c.result(lua.LNumber(m.start+1), lua.LNumber(m.end)) + c.result(m.values()[:len(m.captures)]...)
}

func stringMatch(c call) int {
	m := c.matcher(c.string(1), c.string(2))
	if !m.find(c.searchStart(m.text)) {
		return c.result(lua.LNil)
	}
	return c.result(m.values()...)
}

// stringMatches is gmatch, in which ^ is an ordinary character.
func stringMatches(c call) int {
	m, from := &matcher{text: c.string(1), pattern: cString(c.string(2))}, 0
	return c.result(c.state.builtin(func(c call) int {
		m.call = c
		if !m.find(from) {
			return 0
		}
		from = m.resume()
		return c.result(m.values()...)
	}))
}

func stringReplace(c call) int {
	m, limit := c.matcher(c.string(1), c.string(2)), c.intOr(4, maxString+1)
	with := c.Get(3)
	c.checkArg(lua.LVCanConvToString(with) || with.Type() == lua.LTTable || with.Type() == lua.LTFunction, 3, "string/function/table expected")
	var replaced []byte
	count, copied := 0, 0
	for from := 0; count < limit && (count == 0 || !m.anchored) && m.find(from); from = m.resume() {
		replaced = m.appendReplacement(c.add(replaced, m.text[copied:m.start]), with)
		count, copied = count+1, m.end
	}
	return c.bytesResult(c.add(replaced, m.text[copied:])) + c.intResult(count)
}

func (m *matcher) appendReplacement(dst []byte, with lua.LValue) []byte {
	var value lua.LValue
	switch with.Type() {
	case lua.LTFunction:
		value = m.invoke(with, m.values()...)
	case lua.LTTable:
		value = m.GetTable(with, m.captured(0))
	default:
		return m.expand(dst, display(with))
	}
	text, ok := toString(value)
	if lua.LVIsFalse(value) {
		text = m.text[m.start:m.end]
	} else if !ok {
		m.fail("invalid replacement value (a " + value.Type().String() + ")")
	}
	return m.add(dst, text)
}

// expand appends a template, in which %1 stands for the first capture and %0 for the whole match.
func (m *matcher) expand(dst []byte, template string) []byte {
	for {
		m.work(1)
		plain, rest, found := strings.Cut(template, "%")
		dst = m.add(dst, plain)
		switch {
		case !found:
			return dst
		case rest == "":
			return m.add(dst, "\x00") // C reads the end of its string
		case rest[0] == '0':
			dst = m.add(dst, m.text[m.start:m.end])
		case !isDigit(rest[0]):
			dst = m.add(dst, rest[:1])
		default:
			dst = m.add(dst, display(m.captured(int(rest[0]-'1'))))
		}
		template = rest[1:]
	}
}
