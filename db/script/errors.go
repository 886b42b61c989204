package script

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// siteOf returns the name of the chunk and the site that a call on a thread has reached. Level 0 is
// the running function. The name is "" if there is no such call, or if its function is not in Lua.
func (s *state) siteOf(thread *lua.LState, level int) (chunkName string, at site) {
	info, ok := thread.GetStack(level)
	if !ok {
		return "", site{}
	}
	_, _ = thread.GetInfo("Sl", info, lua.LNil) // it fails only for an unknown letter
	return info.Source, s.program.siteAt(info.CurrentLine)
}

// position returns the start of an error's text, such as "user_script:1: ".
func (c call) position(level int) string {
	name, at := c.state.siteOf(c.LState, level)
	if name == "" {
		return ""
	}
	return name + ":" + strconv.Itoa(at.line) + ": "
}

func (c call) throw(failure lua.LValue) { c.Error(failure, 0) }

// fail raises an error at the caller's line.
func (c call) fail(text string) { c.throw(lua.LString(c.position(1) + text)) }

// failOperand raises the error for an operand that has the wrong type.
func (c call) failOperand(action string, operand int, v lua.LValue) {
	_, at := c.state.siteOf(c.LState, 1)
	c.fail(at.attempt(action, operand, v.Type().String()))
}

const arithmetic = "perform arithmetic on"

func (at site) operand(i int) string {
	if i >= len(at.operands) {
		return ""
	}
	return at.operands[i]
}

func (at site) attempt(action string, operand int, typeName string) string {
	if name := at.operand(operand); name != "" {
		return "attempt to " + action + " " + name + " (a " + typeName + " value)"
	}
	return "attempt to " + action + " a " + typeName + " value"
}

// reword gives an error of the interpreter its true line, and the wording of Lua in C.
func (s *state) reword(failure lua.LValue) lua.LValue {
	text, _ := failure.(lua.LString)
	if text == "lua callstack overflow" { // in a coroutine
		return lua.LString("stack overflow")
	}
	rest, ok := strings.CutPrefix(string(text), scriptName+":")
	number, message, _ := strings.Cut(rest, ": ")
	line, err := strconv.Atoi(number)
	if !ok || err != nil {
		return failure
	}
	at := s.program.siteAt(line)
	return lua.LString(fmt.Sprintf("%s:%d: %s", scriptName, at.line, at.reword(message)))
}

// reword handles the errors that no metamethod in operators.go can take over.
func (at site) reword(message string) string {
	if rest, ok := strings.CutPrefix(message, "attempt to index a non-table object("); ok {
		typeName, _, _ := strings.Cut(rest, ")")
		return at.attempt("index", 0, typeName)
	}
	if rest, ok := strings.CutPrefix(message, "attempt to compare "); ok {
		if left, right, _ := strings.Cut(rest, " with "); left == right {
			return "attempt to compare two " + left + " values"
		}
	}
	switch {
	case message == "attempt to call a non-function object":
		return at.attempt("call", 1, "table")
	case message == "__unm undefined", strings.HasPrefix(message, "cannot perform ") && strings.HasSuffix(message, " table and table"):
		return at.attempt(arithmetic, 0, "table")
	}
	return cmp.Or(plainWordings[message], message)
}

var plainWordings = map[string]string{
	"for statement init must be a number":  "'for' initial value must be a number",
	"for statement limit must be a number": "'for' limit must be a number",
	"for statement step must be a number":  "'for' step must be a number",
	"lua callstack overflow":               "stack overflow",
	"registry overflow":                    "stack overflow",
	"too many recursions in gettable":      "loop in gettable",
	"too many recursions in settable":      "loop in settable",
}

// uncaught returns the reply for an error that has ended the script.
func (s *state) uncaught(thread *lua.LState, failure lua.LValue) error {
	name, at := s.siteOf(thread, 0)
	if name == "" {
		name, at = s.siteOf(thread, 1)
	}
	where := fmt.Sprintf(" script: %s, on @%s:%d.", s.program.sha, cmp.Or(name, scriptName), at.line)
	if s.ended != nil {
		return fmt.Errorf("ERR %w%s", s.ended, where)
	}
	text := "ERR " + display(failure)
	if t, ok := failure.(*lua.LTable); ok {
		text, ok = toString(t.RawGetString("err"))
		if !ok {
			text = "ERR unknown error"
		}
	}
	return errors.New(cString(text) + where)
}

// cString returns the part of a text before its first NUL, which is all that C sees.
func cString(text string) string {
	text, _, _ = strings.Cut(text, "\x00")
	return text
}
