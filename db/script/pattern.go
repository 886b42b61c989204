package script

import (
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// A matcher searches a text for one of Lua's patterns, by backtracking. Unlike gopher-lua's, it
// counts its work, so a search that would take years can be killed.
type matcher struct {
	call
	text, pattern string
	anchored      bool

	start, end int // of the last match
	captures   []capture
}

type capture struct{ start, end int }

// A capture has one of these as its end if it has no text.
const (
	unfinished = -1
	positional = -2
)

const maxCaptures = 32

func (c call) matcher(text, pattern string) *matcher {
	pattern, anchored := strings.CutPrefix(cString(pattern), "^")
	return &matcher{call: c, text: text, pattern: pattern, anchored: anchored}
}

// find reports whether there is a match that starts at an offset or later.
func (m *matcher) find(from int) bool {
	for m.start = from; m.start <= len(m.text); m.start++ {
		m.captures = m.captures[:0]
		if m.match(m.start, m.pattern, 0) {
			return true
		}
		if m.anchored {
			break
		}
	}
	return false
}

// resume returns the offset at which to search for the next match.
func (m *matcher) resume() int { return max(m.end, m.start+1) }

// values returns the captures, or the whole match if there are none.
func (m *matcher) values() []lua.LValue {
	values := make([]lua.LValue, max(len(m.captures), 1))
	for i := range values {
		values[i] = m.captured(i)
	}
	return values
}

// captured returns one of those values.
func (m *matcher) captured(i int) lua.LValue {
	switch {
	case i == 0 && len(m.captures) == 0:
		return lua.LString(m.text[m.start:m.end])
	case i >= len(m.captures):
		m.fail("invalid capture index")
	case m.captures[i].end == unfinished:
		m.fail("unfinished capture")
	case m.captures[i].end == positional:
		return lua.LNumber(m.captures[i].start + 1)
	}
	return lua.LString(m.text[m.captures[i].start:m.captures[i].end])
}

// match reports whether the rest of a pattern matches at an offset. If so, it sets m.end.
func (m *matcher) match(at int, pattern string, depth int) bool {
	if depth > maxNesting {
		m.fail("pattern too complex")
	}
	for ok := true; ok; {
		m.work(1)
		switch {
		case pattern == "", pattern == "$":
			m.end = at
			return pattern == "" || at == len(m.text)
		case pattern[0] == '(':
			return m.openCapture(at, pattern[1:], depth+1)
		case pattern[0] == ')':
			return m.closeCapture(at, pattern[1:], depth+1)
		case len(pattern) > 1 && pattern[0] == '%' && (pattern[1] == 'b' || pattern[1] == 'f' || isDigit(pattern[1])):
			at, pattern, ok = m.special(at, pattern[1], pattern[2:])
		default:
			class, rest := m.cutClass(pattern)
			if rest != "" && strings.IndexByte("?*+-", rest[0]) >= 0 {
				return m.repeat(at, class, rest[0], rest[1:], depth+1)
			}
			at, pattern, ok = at+1, rest, m.has(at, class)
		}
	}
	return false
}

func (m *matcher) openCapture(at int, rest string, depth int) bool {
	count, c := len(m.captures), capture{at, unfinished}
	if count == maxCaptures {
		m.fail("too many captures")
	}
	if strings.HasPrefix(rest, ")") {
		c.end, rest = positional, rest[1:]
	}
	m.captures = append(m.captures, c)
	if m.match(at, rest, depth) {
		return true
	}
	m.captures = m.captures[:count]
	return false
}

func (m *matcher) closeCapture(at int, rest string, depth int) bool {
	i := len(m.captures) - 1
	for i >= 0 && m.captures[i].end != unfinished {
		i--
	}
	if i < 0 {
		m.fail("invalid pattern capture")
	}
	m.captures[i].end = at
	if m.match(at, rest, depth) {
		return true
	}
	m.captures[i].end = unfinished
	return false
}

// repeat matches a class as often as its quantifier allows, and then the rest.
func (m *matcher) repeat(at int, class string, quantifier byte, rest string, depth int) bool {
	if quantifier == '-' {
		for !m.match(at, rest, depth) {
			if !m.has(at, class) {
				return false
			}
			at++
		}
		return true
	}
	end := at
	for m.has(end, class) && (quantifier != '?' || end == at) {
		end++
	}
	if quantifier == '+' {
		at++
	}
	for end >= at && !m.match(end, rest, depth) {
		end--
	}
	return end >= at
}

// special matches %b, %f or an earlier capture, and returns what follows in the text and the pattern.
func (m *matcher) special(at int, kind byte, pattern string) (next int, rest string, ok bool) {
	switch kind {
	case 'b':
		if len(pattern) < 2 {
			m.fail("unbalanced pattern")
		}
		length := balanced(m.text[at:], pattern[0], pattern[1])
		m.work(length / bytesPerStep)
		return at + length, pattern[2:], length > 0
	case 'f':
		if !strings.HasPrefix(pattern, "[") {
			m.fail("missing '[' after '%f' in pattern")
		}
		class, rest := m.cutClass(pattern)
		return at, rest, !inClass(byteAt(m.text, at-1), class) && inClass(byteAt(m.text, at), class)
	}
	i := int(kind) - '1'
	if i < 0 || i >= len(m.captures) || m.captures[i].end == unfinished {
		m.fail("invalid capture index")
	}
	c := m.captures[i]
	return at + c.end - c.start, pattern, c.end != positional && strings.HasPrefix(m.text[at:], m.text[c.start:c.end])
}

// byteAt returns a byte of a text, or 0 outside it.
func byteAt(text string, i int) byte {
	if i < 0 || i >= len(text) {
		return 0
	}
	return text[i]
}

// balanced returns the length of the bracketed part that a text starts with, or 0.
func balanced(text string, left, right byte) int {
	if text == "" || text[0] != left {
		return 0
	}
	for i, open := 1, 1; i < len(text); i++ {
		switch text[i] {
		case right:
			open--
		case left:
			open++
		}
		if open == 0 {
			return i + 1
		}
	}
	return 0
}

// cutClass splits a pattern after its first class, such as x, %d or [a-z].
func (m *matcher) cutClass(pattern string) (class, rest string) {
	end := 1
	switch pattern[0] {
	case '%':
		end++
		if end > len(pattern) {
			m.fail("malformed pattern (ends with '%')")
		}
	case '[':
		first := len(pattern) - len(strings.TrimPrefix(pattern[1:], "^")) // even a ] is a member there
		for end = first; end < len(pattern) && (end == first || pattern[end] != ']'); end++ {
			if pattern[end] == '%' {
				end++
			}
		}
		end++
		if end > len(pattern) {
			m.fail("malformed pattern (missing ']')")
		}
	}
	return pattern[:end], pattern[end:]
}

func (m *matcher) has(at int, class string) bool {
	m.work(1 + len(class)/16)
	return at < len(m.text) && inClass(m.text[at], class)
}

func inClass(b byte, class string) bool {
	switch class[0] {
	case '.':
		return true
	case '%':
		return inNamedClass(b, class[1])
	case '[':
		members, negated := strings.CutPrefix(class[1:len(class)-1], "^")
		return inSet(b, members) != negated
	}
	return b == class[0]
}

func inSet(b byte, members string) (found bool) {
	for members != "" && !found {
		switch {
		case len(members) > 1 && members[0] == '%':
			found, members = inNamedClass(b, members[1]), members[2:]
		case len(members) > 2 && members[1] == '-':
			found, members = members[0] <= b && b <= members[2], members[3:]
		default:
			found, members = b == members[0], members[1:]
		}
	}
	return found
}

func isDigit(b byte) bool { return b-'0' <= 9 }

// inNamedClass takes the letter after a %. In upper case it names the opposite class.
func inNamedClass(b, name byte) bool {
	const lowerCase = 'a' - 'A'
	letter, in := (b|lowerCase)-'a' < 26, false
	switch name | lowerCase {
	case 'a':
		in = letter
	case 'c':
		in = b < ' ' || b == 0x7f
	case 'd':
		in = isDigit(b)
	case 'l':
		in = letter && b >= 'a'
	case 'p':
		in = b > ' ' && b < 0x7f && !letter && !isDigit(b)
	case 's':
		in = strings.IndexByte(spaces, b) >= 0
	case 'u':
		in = letter && b < 'a'
	case 'w':
		in = letter || isDigit(b)
	case 'x':
		in = isDigit(b) || (b|lowerCase)-'a' < 6
	case 'z':
		in = b == 0
	default:
		return b == name
	}
	return in == (name >= 'a')
}
