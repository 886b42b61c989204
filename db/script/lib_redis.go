package script

import (
	"fmt"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/redisds/redisds/db/internal/scripting"
	"github.com/redisds/redisds/internal/algo/num"
)

const (
	logNotice  = 2
	logWarning = 3
)

func redisFunctions() map[string]builtin {
	return map[string]builtin{
		"call": redisCall(true), "pcall": redisCall(false),
		"error_reply": errorReply, "status_reply": statusReply, "sha1hex": sha1Hex, "log": redisLog, "setresp": setRESP,

		// There are no replicas, no debugger and no permissions.
		"replicate_commands": func(c call) int { return c.result(lua.LTrue) },
		"set_repl":           func(c call) int { return 0 },
		"breakpoint":         func(c call) int { return c.result(lua.LFalse) },
		"debug":              func(c call) int { return 0 },
		"acl_check_cmd":      func(c call) int { return c.result(lua.LTrue) },
	}
}

func (s *state) addRedisConstants(t *lua.LTable) {
	setNumbers(t, map[string]float64{
		"LOG_DEBUG": 0, "LOG_VERBOSE": 1, "LOG_NOTICE": logNotice, "LOG_WARNING": logWarning,
		"REPL_NONE": 0, "REPL_AOF": 1, "REPL_SLAVE": 2, "REPL_REPLICA": 2, "REPL_ALL": 3,
	})
	t.Metatable = s.library(map[string]builtin{"__index": func(c call) int {
		switch version := s.host.Version(); c.Get(2) {
		case lua.LString("REDIS_VERSION"):
			return c.stringResult(version)
		case lua.LString("REDIS_VERSION_NUM"):
			var major, minor, patch int
			_, _ = fmt.Sscanf(version, "%d.%d.%d", &major, &minor, &patch) // every version has this form
			return c.intResult(major<<16 | minor<<8 | patch)
		}
		return 0
	}})
}

func errorTable(text string) *lua.LTable { return tableWith("err", lua.LString(text)) }

// refuseIf raises an error as the library redis does, in a table.
func (c call) refuseIf(condition bool, text string) {
	if condition {
		c.throw(errorTable(text))
	}
}

// redisCall returns redis.call, which raises an error, or redis.pcall, which returns it.
func redisCall(raises bool) builtin {
	return func(c call) int {
		reply, failed := c.command()
		if failed && raises {
			c.throw(reply)
		}
		return c.result(reply)
	}
}

// command runs the command that the arguments spell.
func (c call) command() (reply lua.LValue, failed bool) {
	s := c.state
	if c.GetTop() == 0 {
		return errorTable("ERR Please specify at least one argument for this redis lib call"), true
	}
	s.words = s.words[:0]
	defer func() { clear(s.words) }()
	size := 0
	for i := range c.GetTop() {
		switch v := c.Get(i + 1).(type) {
		case lua.LString:
			s.words = append(s.words, string(v))
			size += len(v) / bytesPerStep
		case lua.LNumber: // with all its digits, unlike tostring; adding 0 turns -0 into 0
			s.words = append(s.words, string(num.AppendFloat(make([]byte, 0, 32), float64(v)+0)))
		default:
			return errorTable("ERR Lua redis lib command arguments must be strings or integers"), true
		}
	}
	c.refuseIf(size > maxCommand/bytesPerStep, "ERR the command is larger than 1 GiB")
	c.work(32 + size)
	s.reply.Rewind(s.reply.Begin())
	s.host.Call(s.words, &s.reply)
	failed, size = s.reply.failed, s.reply.size
	reply = s.reply.take()
	c.work(size / bytesPerStep)
	return reply, failed
}

// onlyString returns the argument, if there is just one and it is a string.
func (c call) onlyString() (string, bool) {
	text, ok := c.Get(1).(lua.LString)
	return string(text), ok && c.GetTop() == 1
}

const errArguments = "ERR wrong number or type of arguments"

// errorReply takes the first word as the error's code. A text of one word gets the code ERR.
func errorReply(c call) int {
	text, ok := c.onlyString()
	if !ok {
		return c.result(errorTable(errArguments))
	}
	text = strings.TrimPrefix(cString(text), "-")
	code, message, found := strings.Cut(text, " ")
	if !found {
		code, message = "ERR", text
	}
	c.needString(len(text))
	return c.result(errorTable(code + " " + strings.Trim(message, "\r\n")))
}

func statusReply(c call) int {
	text, ok := c.onlyString()
	if !ok {
		return c.result(errorTable(errArguments))
	}
	return c.result(tableWith("ok", lua.LString(text)))
}

func sha1Hex(c call) int {
	c.refuseIf(c.GetTop() != 1, "ERR wrong number of arguments")
	text, _ := toString(c.Get(1))
	c.work(len(text) / bytesPerStep)
	return c.stringResult(scripting.Digest(text))
}

func redisLog(c call) int {
	c.refuseIf(c.GetTop() < 2, "ERR redis.log() requires two arguments or more.")
	level, ok := toNumber(c.Get(1))
	c.refuseIf(!ok, "ERR First argument must be a number (log level).")
	c.refuseIf(truncate(level) < 0 || truncate(level) > logWarning, "ERR Invalid debug level.")
	if level < logNotice {
		return 0
	}
	const maxLine = 1024
	var words []string
	for i := 2; i <= c.GetTop(); i++ {
		if word, ok := toString(c.Get(i)); ok {
			words = append(words, word[:min(len(word), maxLine)])
		}
	}
	c.state.options.Log.Printf("script: %.*q", maxLine, strings.Join(words, " "))
	return 0
}

func setRESP(c call) int {
	c.refuseIf(c.GetTop() != 1, "ERR redis.setresp() requires one argument.")
	n, _ := toNumber(c.Get(1))
	c.refuseIf(truncate(n) != 2 && truncate(n) != 3, "ERR RESP version must be 2 or 3.")
	c.state.reply.resp3 = truncate(n) == 3
	return 0
}
