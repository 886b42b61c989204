package script

import (
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// coroutineFunctions returns gopher-lua's, with this package's limits and Lua's wording.
func (s *state) coroutineFunctions() map[string]builtin {
	lua.OpenCoroutine(s.root) // into globals that no script can reach
	stock := s.root.CheckTable(1)
	borrow := func(name string) builtin {
		f := stock.RawGetString(name).(*lua.LFunction).GFunction
		return func(c call) int { return f(c.LState) }
	}
	stockCreate, stockResume := borrow("create"), borrow("resume")
	create := func(c call) int {
		f, ok := c.Get(1).(*lua.LFunction)
		c.checkArg(ok && !f.IsG, 1, "Lua function expected")
		c.work(64)
		c.Options.CallStackSize = maxCalls / 20 // the new thread copies it
		stockCreate(c)
		c.Get(-1).(*lua.LState).SetContext(hook{state: s})
		return 1
	}
	resume := func(c call) int {
		if status := c.status(); status != "suspended" {
			return c.result(lua.LFalse, lua.LString("cannot resume "+status+" coroutine"))
		}
		c.needDepth()
		s.depth++
		defer func() { s.depth-- }()
		defer s.letYield(s.letYield(c.ToThread(1)))
		n := stockResume(c)
		c.work(1) // a script that must end cannot go on
		if c.Get(-n) == lua.LFalse {
			c.Replace(-1, s.reword(c.Get(-1)))
		}
		return n
	}
	wrap := func(c call) int {
		create(c)
		thread := c.Get(-1)
		return c.result(s.builtin(func(c call) int {
			c.Insert(thread, 1)
			n := resume(c)
			if c.Get(-n) == lua.LTrue {
				return n - 1
			}
			if text, ok := toString(c.Get(-1)); ok {
				c.fail(text)
			}
			c.throw(c.Get(-1))
			return 0
		}))
	}
	return map[string]builtin{
		"create": create, "resume": resume, "wrap": wrap, "running": runningCoroutine,
		"status": func(c call) int { return c.stringResult(c.status()) },
	}
}

// letYield names the only thread that may yield, and returns the one before.
func (s *state) letYield(thread *lua.LState) (before *lua.LState) {
	before, s.resumed = s.resumed, thread
	return before
}

// yieldFunction returns coroutine.yield. After a yield, gopher-lua goes on rightly only if the call
// takes all the results and is no tail call, so a function in Lua makes that call.
func (s *state) yieldFunction() lua.LValue {
	const source = `local yield, values = ... return function(...) return values(yield(...)) end`
	yield := func(c call) int {
		if s.resumed != c.LState {
			c.throw(lua.LString("attempt to yield across metamethod/C-call boundary"))
		}
		return -1 // to the interpreter, this means to yield the arguments
	}
	maker, _ := s.root.Load(strings.NewReader(source), "") // it is valid; without a name, errors give no position in it
	s.root.Push(maker)
	s.root.Call(call{s.root, s}.result(s.builtin(yield), s.builtin(call.GetTop)), 1)
	return s.root.Get(-1)
}

// status returns the status of the first argument.
func (c call) status() string {
	thread, ok := c.Get(1).(*lua.LState)
	c.checkArg(ok, 1, "coroutine expected")
	switch {
	case thread.Dead:
		return "dead"
	case thread == c.LState:
		return "running"
	case thread.Parent != nil:
		return "normal"
	}
	return "suspended"
}

func runningCoroutine(c call) int {
	if c.Parent == nil {
		return c.result(lua.LNil)
	}
	return c.result(c.LState)
}
