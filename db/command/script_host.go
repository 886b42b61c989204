package command

import (
	"cmp"
	"context"
	"strings"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/internal/resp"
	"github.com/redisds/redisds/db/internal/scripting"
)

// A host runs the commands of a session's scripts, in the Tx of EVAL or EXEC. It implements
// [scripting.Host].
type host struct {
	session *Session
	runner  func(*db.Tx) error // runs the session's call
	ctx     context.Context
	hasTurn bool
	full    bool // the keyspace was over its memory limit when the Tx began

	// These are set while a script runs.
	script   *scripting.Script
	readOnly bool
	slot     int // in a cluster, that of its keys so far
	tx       *db.Tx
	inner    call
}

func newHost(s *Session) *host {
	h := &host{session: s, inner: call{session: s, reply: &s.reply, queued: true}}
	h.runner = func(tx *db.Tx) error {
		defer h.giveTurn() // before the Tx ends, which may call OnRemove
		return s.runner(tx)
	}
	return h
}

func (h *host) giveTurn() {
	if h.hasTurn {
		h.ctx, h.hasTurn = nil, false
		h.session.scripts.Give()
	}
}

// inScript reports whether the running command was called by a script.
func (s *Session) inScript() bool { return s.host != nil && s.host.script != nil }

func (h *host) run(c *call, script *scripting.Script, keys, args []string) replied {
	s := h.session
	if s.inCluster() {
		failIf(script.NoCluster, "ERR Can not run script on cluster, 'no-cluster' flag is set.")
		h.slot, _ = commonSlot(keys)
	}
	if script.Declared && !script.NoWrites {
		failIf(!c.mayWriteByScript(), "ERR Can not execute a script with write flag using *_ro command.")
		failIf(h.stopsWrites(), errMisconf)
		if h.full && !script.AllowOOM {
			check(db.ErrOutOfMemory)
		}
	}
	h.script, h.readOnly, h.tx = script, script.NoWrites || !c.mayWriteByScript(), c.tx
	database, to := s.database, c.reply.to
	defer func() {
		h.script, h.tx, h.inner.args, h.inner.words, h.inner.tx = nil, nil, nil, nil, nil
		s.database, c.reply.to = database, to
	}()
	s.scripts.Begin()
	if err := script.Run(h, keys, args, to); err != nil {
		panic(abort{newError(err.Error(), err)})
	}
	return replied{}
}

func (h *host) stopsWrites() bool {
	client := h.session.client()
	return client != nil && client.Server.Snapshots.StopsWrites()
}

func (h *host) Call(args []string, reply resp.Sink) {
	cmd, err := h.admit(args)
	if err == nil && h.session.inCluster() {
		err = h.admitSlot(cmd, args)
	}
	if err != nil {
		reply.Begin()
		reply.Error(err)
		return
	}
	h.tx.Release() // so that each command counts as a use of its keys
	h.inner.command, h.inner.args, h.inner.reply.to = cmd, args, reply
	h.inner.attempt(h.tx, cmd.run)
}

// admit returns the command that args name, or the reason why the script may not call it.
func (h *host) admit(args []string) (*command, *replyError) {
	s := h.session
	cmd, _ := find(args)
	switch {
	case cmd == nil || !s.mayHave(cmd) || !s.has(cmd):
		return nil, newError("ERR Unknown Redis command called from script", nil)
	case !s.takes(cmd, len(args)):
		return nil, newError("ERR Wrong number of args calling Redis command from script", nil)
	case !cmd.scriptable():
		return nil, newError("ERR This Redis command is not allowed from script", nil)
	case h.readOnly && (cmd.flags.writes() || cmd.replicated()):
		return nil, newError("ERR Write commands are not allowed from read-only scripts.", nil)
	case !cmd.flags.writes():
		return cmd, nil
	case h.stopsWrites():
		return nil, newError(errMisconf, nil)
	case h.full && cmd.flags&grows != 0 && !h.script.Declared && !s.scripts.Wrote():
		return nil, errorOf(db.ErrOutOfMemory) // a script that has begun to write may finish
	case !s.scripts.MayWrite():
		return nil, errorOf(scripting.ErrKilled)
	}
	return cmd, nil
}

// scriptable reports whether a script may call the command.
func (cmd *command) scriptable() bool {
	name, sub, _ := strings.Cut(cmd.name, "|")
	switch name {
	case "acl", "client", "config", "script":
		return sub == "help"
	case "bgsave", "unwatch", "subscribe", "psubscribe", "ssubscribe", "unsubscribe", "punsubscribe", "sunsubscribe":
		return false
	}
	return cmd.flags&(immediate|noAuth|noMulti|runsScript) == 0
}

// replicated reports whether Redis may send the command to replicas, although it is no write.
func (cmd *command) replicated() bool {
	return cmd.name == "publish" || cmd.name == "spublish" || cmd.name == "pfcount"
}

func (h *host) NewError(text string) error { return newError(text, nil) }

func (h *host) Check() error { return h.session.scripts.Check(h.ctx) }

func (h *host) RESP3() bool {
	client := h.session.client()
	return client != nil && client.Protocol == 3
}

func (h *host) Version() string { return cmp.Or(h.session.rules.RedisVersion, h.session.rules.Version) }
