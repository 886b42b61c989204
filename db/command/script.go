package command

import (
	"context"
	"errors"
	"math"
	"strings"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/internal/scripting"
)

// This file has EVAL and SCRIPT, and makes other commands wait for a script. What a script may
// call is in script_host.go.

// Scripts runs Lua scripts. The function New of package db/script returns one.
type Scripts interface{ scripting.Linked }

// UseScripts gives the session EVAL, EVALSHA, their _RO forms and SCRIPT. Nil takes them away.
// Give all the sessions and servers of one DB the same Scripts.
//
// The context of [Session.Do] ends a script once other sessions would get BUSY. The writes
// that the script has made by then stay, as they do after any error.
func (s *Session) UseScripts(scripts Scripts) { s.scripts = scripting.Of(scripts) }

const (
	errBusy          = "BUSY Redis is busy running a script. You can only call SCRIPT KILL or SHUTDOWN NOSAVE."
	noteNeedsScripts = "(scripts are turned off: see package db/script)"
)

// awaitScript waits until no script is running. If one is busy, most commands get an error.
func (s *Session) awaitScript(cmd *command, args []string) *replyError {
	if s.scripts.Await() {
		return nil
	}
	switch cmd.name {
	case "auth", "hello", "quit", "reset", "multi", "discard", "watch", "unwatch", "script|kill":
		return nil // those that need a Tx wait for the script's end
	case "shutdown":
		if len(args) == 2 && is(args[1], "NOSAVE") {
			return nil
		}
	}
	return newError(errBusy, nil)
}

// startScripts is the part of start for a command that may run scripts. They run at the memory limit
// too, and only their writes are refused.
func (s *Session) startScripts(ctx context.Context) *replyError {
	if !s.scripts.Take() {
		return newError(errBusy, nil)
	}
	if s.host == nil {
		s.host = newHost(s)
	}
	h := s.host
	h.ctx, h.full, h.hasTurn = ctx, false, true
	defer h.giveTurn()
	err := s.db.Update(h.runner)
	if h.hasTurn && errors.Is(err, db.ErrOutOfMemory) && s.flagsOf(s.call.command)&grows == 0 {
		h.full = true
		err = s.db.ForceUpdate(h.runner)
	}
	if err != nil {
		return errorOf(err)
	}
	return nil
}

// eval is EVAL and EVAL_RO.
func eval(c *call) replied {
	source, keys := c.next(), c.scriptKeys()
	return c.session.host.run(c, must(c.session.scripts.Load(source)), keys, c.rest())
}

// evalSHA is EVALSHA and EVALSHA_RO.
func evalSHA(c *call) replied {
	const errNoScript = "NOSCRIPT No matching script. Please use EVAL."
	sha := c.next()
	failIf(len(sha) != 40, errNoScript)
	keys, script := c.scriptKeys(), c.session.scripts.Find(sha)
	failIf(script == nil, errNoScript)
	return c.session.host.run(c, script, keys, c.rest())
}

func (c *call) scriptKeys() []string {
	count := c.int64()
	failIf(count > int64(len(c.words)), "ERR Number of keys can't be greater than number of args")
	failIf(count < 0, "ERR Number of keys can't be negative")
	return c.take(int(count))
}

// mayWriteByScript reports whether the command is EVAL or EVALSHA.
func (cmd *command) mayWriteByScript() bool {
	return cmd.flags&runsScript != 0 && !strings.HasSuffix(cmd.name, "_ro")
}

func scriptLoad(c *call) replied { return c.reply.bulk(must(c.session.scripts.Load(c.next())).SHA) }

func scriptExists(c *call) replied {
	return each(c.reply, c.rest(), func(sha string) replied { return c.reply.bool(c.session.scripts.Find(sha) != nil) })
}

func scriptFlush(c *call) replied {
	_ = c.accept("SYNC") || c.accept("ASYNC")
	failIf(c.more(), "ERR SCRIPT FLUSH only support SYNC|ASYNC option")
	c.session.scripts.Flush()
	return c.reply.ok()
}

func scriptKill(c *call) replied {
	scripts := c.session.scripts
	failIf(c.queued || !scripts.Busy(), "NOTBUSY No scripts in execution right now.")
	failIf(!scripts.Kill(), "UNKILLABLE Sorry the script already executed write commands against the dataset. You can either "+
		"wait the script termination or kill the server in a hard way using the SHUTDOWN NOSAVE command.")
	return c.reply.ok()
}

// withScriptSettings adds the setting of scripts to the others, if the session has scripts.
func (c *call) withScriptSettings(others []setting, apply func()) ([]setting, func()) {
	scripts := c.session.scripts
	if scripts == nil {
		return others, apply
	}
	busyAfter := toInt(scripts.BusyAfter.Load())
	return append(others, number(&busyAfter, 0, math.MaxInt64, "busy-reply-threshold", "lua-time-limit")), func() {
		apply()
		scripts.BusyAfter.Store(int64(busyAfter))
	}
}
