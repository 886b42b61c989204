package script

import (
	"maps"
	"math"
	"slices"

	lua "github.com/yuin/gopher-lua"
)

func (s *state) openLibraries() {
	s.null = s.root.NewUserData()
	s.globals = s.library(s.baseFunctions())
	view := s.readOnly(s.globals)
	s.globals.Metatable = s.library(map[string]builtin{"__index": missingGlobal})
	s.globals.RawSetString("_G", view)
	s.globals.RawSetString("_VERSION", lua.LString("Lua 5.1"))

	open := func(name string, functions map[string]builtin) *lua.LTable {
		t := s.library(functions)
		s.globals.RawSetString(name, s.readOnly(t))
		return t
	}
	open("coroutine", s.coroutineFunctions()).RawSetString("yield", s.yieldFunction())
	open("table", tableFunctions())
	open("bit", bitFunctions())
	open("struct", structFunctions())
	open("cmsgpack", msgpackFunctions())
	open("cjson", jsonFunctions()).RawSetString("null", s.null)
	setNumbers(open("math", mathFunctions()), map[string]float64{"pi": math.Pi, "huge": math.Inf(1)})
	s.addRedisConstants(open("redis", redisFunctions()))
	s.openOperators(open("string", stringFunctions()))
	s.root.Env = view
}

func (s *state) library(functions map[string]builtin) *lua.LTable {
	t := newTable(0, len(functions))
	for _, name := range slices.Sorted(maps.Keys(functions)) {
		t.RawSetString(name, s.builtin(functions[name]))
	}
	return t
}

func setNumbers(t *lua.LTable, numbers map[string]float64) {
	for _, name := range slices.Sorted(maps.Keys(numbers)) {
		t.RawSetString(name, lua.LNumber(numbers[name]))
	}
}

// readOnly returns a view of a table. The view is empty, so every use goes to its metatable.
func (s *state) readOnly(t *lua.LTable) *lua.LTable {
	view, meta := newTable(0, 0), tableWith("__index", t)
	meta.RawSetString("__newindex", s.builtin(func(c call) int { c.fail(errReadOnly); return 0 }))
	view.Metatable = meta
	s.views[view] = t
	return view
}

// contents returns the table behind a read-only view. Any other table is its own contents.
func (s *state) contents(t *lua.LTable) *lua.LTable {
	if t.Metatable != lua.LNil && s.views[t] != nil {
		return s.views[t]
	}
	return t
}

func missingGlobal(c call) int {
	c.fail("Script attempted to access nonexistent global variable '" + display(c.Get(2)) + "'")
	return 0
}
