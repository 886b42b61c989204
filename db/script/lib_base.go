package script

import (
	"errors"
	"math"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

func (s *state) baseFunctions() map[string]builtin {
	nextPair, nextItem := s.builtin(next), s.builtin(nextItem)
	return map[string]builtin{
		"assert": assert, "error": raise, "pcall": pcall, "xpcall": xpcall,
		"load": load, "loadstring": func(c call) int { return c.loadChunk(c.string(1), c.stringOr(2, c.string(1))) },
		"getmetatable": getMetatable, "setmetatable": setMetatable,
		"next": next, "select": selectArgs, "unpack": unpack, "tonumber": tonumber, "tostring": tostring, "rawset": rawSet,

		"pairs":          func(c call) int { c.table(1); return c.result(nextPair, c.Get(1), lua.LNil) },
		"ipairs":         func(c call) int { c.table(1); return c.result(nextItem, c.Get(1), lua.LNumber(0)) },
		"rawget":         func(c call) int { return c.result(c.table(1).RawGet(c.value(2))) },
		"rawequal":       func(c call) int { return c.result(lua.LBool(c.value(1) == c.value(2))) },
		"type":           func(c call) int { return c.stringResult(c.value(1).Type().String()) },
		"collectgarbage": func(c call) int { return c.intResult(0) },
		"gcinfo":         func(c call) int { return c.intResult(0) },
	}
}

func assert(c call) int {
	if lua.LVIsFalse(c.value(1)) {
		c.fail(c.stringOr(2, "assertion failed!"))
	}
	return c.GetTop()
}

func raise(c call) int {
	failure, level := c.Get(1), c.intOr(2, 1)
	if text, ok := toString(failure); ok && level > 0 {
		c.needString(len(text))
		failure = lua.LString(c.position(level) + text)
	}
	c.throw(failure)
	return 0
}

func (c call) needDepth() {
	if c.state.depth >= maxDepth {
		c.throw(lua.LString("C stack overflow"))
	}
}

// attempt calls the first argument with the others, and leaves its results in their place.
// It returns the value of an error, or else nil.
func (c call) attempt() (failure lua.LValue) {
	c.needDepth()
	thread := c.state.thread()
	c.XMoveTo(thread, c.GetTop())
	failure = c.state.protect(thread, lua.MultRet)
	c.work(1) // a script that must end cannot go on
	if failure == nil {
		results := thread.GetTop()
		thread.XMoveTo(c.LState, results)
	}
	return failure
}

func (c call) succeeded() int {
	c.Insert(lua.LTrue, 1)
	return c.GetTop()
}

// pcall gives an error of redis.call as a string, as Redis's does.
func pcall(c call) int {
	c.value(1)
	failure := c.attempt()
	if failure == nil {
		return c.succeeded()
	}
	if t, ok := failure.(*lua.LTable); ok && lua.LVCanConvToString(t.RawGetString("err")) {
		failure = t.RawGetString("err")
	}
	return c.result(lua.LFalse, failure)
}

func xpcall(c call) int {
	handler := c.value(2)
	c.SetTop(1)
	failure := c.attempt()
	if failure == nil {
		return c.succeeded()
	}
	c.result(handler, failure)
	if c.attempt() != nil {
		return c.result(lua.LFalse, lua.LString("error in error handling"))
	}
	return c.result(lua.LFalse, c.Get(1))
}

func load(c call) int {
	var source []byte
	for {
		piece, _ := toString(c.invoke(c.function(1)))
		if piece == "" {
			return c.loadChunk(string(source), c.stringOr(2, "=(load)"))
		}
		source = c.add(source, piece)
	}
}

func (c call) loadChunk(source, name string) int {
	c.work(len(source))
	switch line, _, cut := strings.Cut(name, "\n"); {
	case strings.HasPrefix(name, "=") || strings.HasPrefix(name, "@"):
		name = name[1:]
	case cut || len(line) > 43:
		name = `[string "` + line[:min(len(line), 43)] + `..."]`
	default:
		name = `[string "` + name + `"]`
	}
	compiled, err := compile(source, name, false)
	if err != nil {
		return c.result(lua.LNil, lua.LString(err.Error()))
	}
	return c.result(c.state.function(compiled))
}

// getMetatable hides the metatables that this package has set.
func getMetatable(c call) int {
	switch v := c.value(1).(type) {
	case lua.LString:
		return c.result(tableWith("__index", c.state.globals.RawGetString("string")))
	case *lua.LTable:
		if c.state.contents(v) == v {
			return c.result(c.GetMetatable(v))
		}
	}
	return c.result(lua.LNil)
}

func setMetatable(c call) int {
	t, meta := c.writableTable(1), c.Get(2)
	c.checkArg(c.GetTop() > 1 && (meta == lua.LNil || meta.Type() == lua.LTTable), 2, "nil or table expected")
	if c.GetMetaField(t, "__metatable") != lua.LNil {
		c.fail("cannot change a protected metatable")
	}
	t.Metatable = meta
	return c.result(t)
}

func rawSet(c call) int {
	c.set(c.writableTable(1), c.value(2), c.value(3))
	return c.result(c.Get(1))
}

func (c call) set(t *lua.LTable, key, value lua.LValue) {
	if n, ok := key.(lua.LNumber); ok && math.IsNaN(float64(n)) {
		c.throw(lua.LString("table index is NaN"))
	}
	if key == lua.LNil {
		c.throw(lua.LString("table index is nil"))
	}
	c.needKey(key)
	t.RawSet(key, value)
}

func next(c call) int {
	t, key := c.table(1), c.Get(2)
	if n, ok := key.(lua.LNumber); ok && isSlot(n) && t.RawGet(n) == lua.LNil && int(n) > t.Len() {
		// After table.remove the key is past the last slot, from where gopher-lua skips a field.
		key = lua.LNil
		if t.Len() > 0 {
			key = lua.LNumber(t.Len())
		}
	}
	key, value := t.Next(key)
	if key == lua.LNil {
		return c.result(key)
	}
	return c.result(key, value)
}

func nextItem(c call) int {
	i := c.int(2) + 1
	value := item(c.table(1), i)
	if value == lua.LNil {
		return 0
	}
	return c.result(lua.LNumber(i), value)
}

func selectArgs(c call) int {
	count := c.GetTop() - 1
	if text, ok := c.Get(1).(lua.LString); ok && strings.HasPrefix(string(text), "#") {
		return c.intResult(count)
	}
	first := c.int(1)
	if first < 0 {
		first += count + 1
	}
	c.checkArg(first >= 1, 1, "index out of range")
	return max(count+1-first, 0)
}

func unpack(c call) int {
	t := c.table(1)
	first, last := c.intOr(2, 1), c.intOr(3, t.Len())
	count := max(last-first+1, 0)
	if count+c.GetTop() > maxResults {
		c.fail("too many results to unpack")
	}
	c.work(count / 8)
	for i := range count {
		c.Push(item(t, first+i))
	}
	return count
}

func tonumber(c call) int {
	base := c.intOr(2, 10)
	if base == 10 {
		if n, ok := toNumber(c.value(1)); ok {
			return c.numberResult(n)
		}
		return c.result(lua.LNil)
	}
	digits, negative := strings.CutPrefix(strings.Trim(cString(c.string(1)), spaces), "-")
	c.checkArg(base >= 2 && base <= 36, 2, "base out of range")
	digits = strings.TrimPrefix(digits, "+")
	if base == 16 {
		digits = strings.TrimPrefix(strings.ToLower(digits), "0x")
	}
	n, err := strconv.ParseUint(digits, base, 64)
	if errors.Is(err, strconv.ErrSyntax) {
		return c.result(lua.LNil)
	}
	if negative && err == nil {
		n = -n // as C's strtoul does
	}
	return c.numberResult(float64(n))
}

func tostring(c call) int {
	if handler := c.metamethod("__tostring", c.value(1)); handler != nil {
		return c.result(c.invoke(handler, c.Get(1)))
	}
	return c.stringResult(display(c.Get(1)))
}
