package script

import (
	"fmt"

	lua "github.com/yuin/gopher-lua"

	"github.com/redisds/redisds/db/internal/resp"
	"github.com/redisds/redisds/db/internal/scripting"
)

// A state is the interpreter, which runs one script at a time.
type state struct {
	options   Options
	root      *lua.LState // runs no code, but makes the threads that do
	globals   *lua.LTable // scripts see only a read-only view of it
	views     map[*lua.LTable]*lua.LTable
	operators map[string]*lua.Upvalue
	null      *lua.LUserData // cjson.null

	// threads has a stack for each level of pcall. After an error gopher-lua closes every upvalue of
	// the stack, even those of the functions that go on, so these must not share one.
	threads []*lua.LState

	words []string // for redis.call
	reply replyReader

	running
}

// running is the part of a state that lasts for one script.
type running struct {
	program *program
	host    scripting.Host
	depth   int         // the calls of pcall and coroutine.resume that have not returned
	resumed *lua.LState // the coroutine that may yield, or nil inside a callback of a library
	random  generator
	json    jsonSettings
	meter
}

func newState(o Options) *state {
	s := &state{options: o, views: map[*lua.LTable]*lua.LTable{}}
	s.root = lua.NewState(lua.Options{
		SkipOpenLibs: true, MinimizeStackMemory: true,
		RegistrySize: 256, RegistryGrowStep: maxValues / 32, RegistryMaxSize: maxValues,
	})
	s.openLibraries()
	return s
}

func (s *state) run(p *program, h scripting.Host, keys, args []string, reply resp.Sink) error {
	s.running = running{program: p, host: h, json: defaultJSON}
	defer s.clean()
	s.globals.RawSetString("KEYS", s.list(keys))
	s.globals.RawSetString("ARGV", s.list(args))
	thread := s.thread()
	thread.Push(s.function(p.chunk))
	failure := s.protect(thread, 1)
	if failure != nil {
		return s.uncaught(thread, failure)
	}
	result := thread.Get(-1)
	thread.SetTop(0)
	return s.writeResult(result, reply)
}

// clean lets go of what a script has made.
func (s *state) clean() {
	s.globals.RawSetString("KEYS", lua.LFalse)
	s.globals.RawSetString("ARGV", lua.LFalse)
	s.root.G.CurrentThread = s.root
	if s.spent >= muchWork {
		s.threads, s.words, s.reply = nil, nil, replyReader{} // they may have grown, or refer to large values
	}
	s.reply.resp3 = false
	s.running = running{}
}

func (s *state) list(words []string) *lua.LTable {
	t := s.root.CreateTable(len(words), 0)
	for i, word := range words {
		s.spend(1 + len(word)/bytesPerStep)
		t.RawSetInt(i+1, lua.LString(word))
	}
	return t
}

// function returns a chunk as a function.
func (s *state) function(c *chunk) *lua.LFunction {
	f := s.root.NewFunctionFromProto(c.proto)
	for i, name := range c.proto.DbgUpvalues {
		f.Upvalues[i] = s.operators[name]
	}
	return f
}

// thread returns the empty stack of the current depth.
func (s *state) thread() *lua.LState {
	for len(s.threads) <= s.depth {
		s.threads = append(s.threads, nil)
	}
	if s.threads[s.depth] == nil {
		// Deeper stacks are shorter, so that Go's own stack has room for all of them together.
		s.root.Options.CallStackSize = maxCalls / (s.depth + 1)
		thread, _ := s.root.NewThread()
		thread.SetContext(hook{state: s})
		thread.Panic = func(l *lua.LState) { panic(&lua.ApiError{Object: l.Get(-1)}) }
		s.threads[s.depth] = thread
	}
	return s.threads[s.depth]
}

// protect calls the function at the bottom of a thread, with the values above it. It returns
// the value of an error, or else nil. After an error the thread keeps its calls, which say where the
// error was, and is not used again.
func (s *state) protect(thread *lua.LState, results int) (failure lua.LValue) {
	depth := s.depth
	s.depth++
	defer func() {
		s.depth = depth
		switch cause := recover().(type) {
		case nil:
			return
		case *lua.ApiError:
			failure = s.reword(cause.Object)
		default: // such as a stack that is full
			failure = s.reword(lua.LString(call{thread, s}.position(0) + fmt.Sprint(cause)))
		}
		s.threads[depth] = nil
	}()
	thread.Call(thread.GetTop()-1, results)
	return nil
}
