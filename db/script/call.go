package script

import (
	"fmt"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/redisds/redisds/internal/mem/view"
)

// A call is one call of a function of the libraries. Its arguments count from 1.
type call struct {
	*lua.LState
	state *state
}

// A builtin is such a function. It returns the number of results that it has pushed.
type builtin func(call) int

func (s *state) builtin(f builtin) *lua.LFunction {
	return s.root.NewFunction(func(l *lua.LState) int { return f(call{l, s}) })
}

func (c call) result(values ...lua.LValue) int {
	for _, v := range values {
		c.Push(v)
	}
	return len(values)
}

func (c call) numberResult(n float64) int { return c.result(lua.LNumber(n)) }

func (c call) intResult(n int) int { return c.result(lua.LNumber(n)) }

func (c call) stringResult(text string) int { return c.result(lua.LString(text)) }

// bytesResult returns a string without copying it, so nothing may change p afterwards.
func (c call) bytesResult(p []byte) int { return c.stringResult(view.String(p)) }

// invoke calls a function of the script, and returns its first result.
func (c call) invoke(f lua.LValue, args ...lua.LValue) lua.LValue {
	c.work(1)
	defer c.state.letYield(c.state.letYield(nil))
	c.Push(f)
	c.Call(c.result(args...), 1)
	result := c.Get(-1)
	c.Pop(1)
	return result
}

// checkArg fails unless ok is true. As in Lua, the error has the name by which the function was called.
func (c call) checkArg(ok bool, i int, why string) {
	if ok {
		return
	}
	_, at := c.state.siteOf(c.LState, 1)
	kind, name, found := strings.Cut(at.operand(1), " ")
	if !found {
		name = "'?'"
	}
	if kind == "method" {
		i--
	}
	c.fail(fmt.Sprintf("bad argument #%d to %s (%s)", i, name, why))
}

func (c call) checkType(ok bool, i int, want string) {
	if ok {
		return
	}
	got := "no value"
	if i <= c.GetTop() {
		got = c.Get(i).Type().String()
	}
	c.checkArg(false, i, want+" expected, got "+got)
}

func (c call) has(i int) bool { return c.Get(i) != lua.LNil }

func (c call) value(i int) lua.LValue {
	c.checkArg(i <= c.GetTop(), i, "value expected")
	return c.Get(i)
}

func (c call) string(i int) string {
	text, ok := toString(c.Get(i))
	c.checkType(ok, i, "string")
	return text
}

func (c call) stringOr(i int, otherwise string) string {
	if !c.has(i) {
		return otherwise
	}
	return c.string(i)
}

func (c call) number(i int) float64 {
	n, ok := toNumber(c.Get(i))
	c.checkType(ok, i, "number")
	return n
}

// int reads a position or a count. It clamps the number, so that a sum of two cannot overflow.
func (c call) int(i int) int {
	const most = 1<<30 - 1
	return int(min(max(truncate(c.number(i)), -most), most))
}

func (c call) intOr(i, otherwise int) int {
	if !c.has(i) {
		return otherwise
	}
	return c.int(i)
}

func (c call) function(i int) *lua.LFunction {
	f, ok := c.Get(i).(*lua.LFunction)
	c.checkType(ok, i, "function")
	return f
}

// table reads a table that must not be changed, since it may be the contents of a library.
func (c call) table(i int) *lua.LTable {
	t, ok := c.Get(i).(*lua.LTable)
	c.checkType(ok, i, "table")
	return c.state.contents(t)
}

const errReadOnly = "Attempt to modify a readonly table"

func (c call) writableTable(i int) *lua.LTable {
	t := c.table(i)
	if t != c.Get(i) {
		c.throw(lua.LString(errReadOnly))
	}
	return t
}

// isSlot reports whether a table keeps a key in its array.
func isSlot(n lua.LNumber) bool {
	return n >= 1 && n < lua.LNumber(lua.MaxArrayIndex) && n == lua.LNumber(int(n))
}

// item returns t[i]. Unlike RawGetInt, it finds an index below 1.
func item(t *lua.LTable, i int) lua.LValue {
	if i < 1 || i >= lua.MaxArrayIndex {
		return t.RawGetH(lua.LNumber(i))
	}
	return t.RawGetInt(i)
}

// pairs yields the keys and values of a table, in the order of next.
func pairs(t *lua.LTable) func(yield func(key, value lua.LValue) bool) {
	return func(yield func(key, value lua.LValue) bool) {
		key, value := t.Next(lua.LNil)
		for key != lua.LNil && yield(key, value) {
			key, value = t.Next(key)
		}
	}
}

// newTable returns an empty table. Those of LState.NewTable start with room for 64 values.
func newTable(items, fields int) *lua.LTable { return (*lua.LState)(nil).CreateTable(items, fields) }

// tableWith returns a table of one field.
func tableWith(name string, value lua.LValue) *lua.LTable {
	t := newTable(0, 1)
	t.RawSetString(name, value)
	return t
}

func listOf(items []lua.LValue) *lua.LTable {
	t := newTable(len(items), 0)
	for i, v := range items {
		t.RawSetInt(i+1, v)
	}
	return t
}
