package script

import (
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// operatorNames are the names by which a rewritten chunk calls the functions of this file. No script
// can spell them.
var operatorNames = []string{"(..)", "(%)", "(^)", "(bound)", "(key)", "(values)", "(extend)"}

func (s *state) openOperators(stringLibrary *lua.LTable) {
	s.operators = map[string]*lua.Upvalue{}
	for i, f := range []builtin{concatenate, operator("__mod", modulo), operator("__pow", power), loopBound, assignedKey, call.GetTop, extend} {
		s.operators[operatorNames[i]] = s.root.NewClosure(nil, s.builtin(f)).Upvalues[0]
	}

	// The interpreter tries a metamethod before it converts a string or reports an error, so every
	// type gets these. Scripts do not see them.
	fallbacks := map[string]builtin{
		"__add":  operator("__add", func(a, b float64) float64 { return a + b }),
		"__sub":  operator("__sub", func(a, b float64) float64 { return a - b }),
		"__mul":  operator("__mul", func(a, b float64) float64 { return a * b }),
		"__div":  operator("__div", func(a, b float64) float64 { return a / b }),
		"__unm":  func(c call) int { return c.numberResult(-c.operand(1)) },
		"__len":  func(c call) int { c.failOperand("get length of", 0, c.Get(1)); return 0 },
		"__call": func(c call) int { c.failOperand("call", 1, c.Get(1)); return 0 },
	}
	common := s.library(fallbacks)
	for _, sample := range []lua.LValue{lua.LNil, lua.LTrue, lua.LNumber(0), new(lua.LFunction), s.root, s.null} {
		s.root.SetMetatable(sample, common)
	}
	ofStrings := s.library(fallbacks)
	ofStrings.RawSetString("__index", stringLibrary)
	s.root.SetMetatable(lua.LString(""), ofStrings)
}

// metamethod returns the script's own handler of an event for two operands, or nil.
func (c call) metamethod(event string, operands ...lua.LValue) lua.LValue {
	for _, v := range operands {
		if v.Type() == lua.LTTable && c.GetMetaField(v, event) != lua.LNil {
			return c.GetMetaField(v, event)
		}
	}
	return nil
}

func (c call) operand(i int) float64 {
	n, ok := toNumber(c.Get(i))
	if !ok {
		c.failOperand(arithmetic, i-1, c.Get(i))
	}
	return n
}

func operator(event string, apply func(a, b float64) float64) builtin {
	return func(c call) int {
		if handler := c.metamethod(event, c.Get(1), c.Get(2)); handler != nil {
			return c.result(c.invoke(handler, c.Get(1), c.Get(2)))
		}
		return c.numberResult(apply(c.operand(1), c.operand(2)))
	}
}

// concatenate joins all its arguments.
func concatenate(c call) int {
	texts, size := make([]string, 0, 8), 0
	for i := range c.GetTop() {
		text, ok := toString(c.Get(i + 1))
		if !ok {
			return concatenateInPairs(c)
		}
		texts, size = append(texts, text), min(size+len(text), maxString+1)
	}
	c.needString(size)
	return c.stringResult(strings.Join(texts, ""))
}

// concatenateInPairs goes from right to left, and calls metamethods.
func concatenateInPairs(c call) int {
	right := c.Get(-1)
	for i := c.GetTop() - 1; i >= 1; i-- {
		left := c.Get(i)
		a, leftOK := toString(left)
		b, rightOK := toString(right)
		switch handler := c.metamethod("__concat", left, right); {
		case handler != nil:
			right = c.invoke(handler, left, right)
		case !leftOK:
			c.failOperand("concatenate", i-1, left)
		case !rightOK:
			c.failOperand("concatenate", i, right)
		default:
			c.needString(len(a) + len(b))
			right = lua.LString(a + b)
		}
	}
	return c.result(right)
}

// loopBound returns its argument, as a number if it can be one.
func loopBound(c call) int {
	if n, ok := toNumber(c.Get(1)); ok {
		return c.numberResult(n)
	}
	return 1
}

// assignedKey returns its argument.
func assignedKey(c call) int {
	c.needKey(c.Get(1))
	return 1
}

// extend adds values to a table, from an index on, and returns the table.
func extend(c call) int {
	t, first := c.table(1), c.int(2)
	for i := range c.GetTop() - 2 {
		t.RawSetInt(first+i, c.Get(3+i))
	}
	return c.result(t)
}
