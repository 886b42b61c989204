package script

import (
	"cmp"
	"fmt"
	"log"
	"time"

	"github.com/redisds/redisds/db/internal/resp"
	"github.com/redisds/redisds/db/internal/scripting"
)

// Options set up an Engine. The zero Options suit most programs.
type Options struct {
	// BusyAfter is how long a script may run before other clients get BUSY, and can kill it.
	// Zero means five seconds, as in Redis. CONFIG SET busy-reply-threshold changes it.
	BusyAfter time.Duration
	// MaxMemory is how many bytes the heap may grow by while one script runs. Zero means 1 GiB.
	MaxMemory int64
	// Log receives what scripts give to redis.log at LOG_NOTICE and above. Nil means the
	// standard logger of package log.
	Log *log.Logger
}

// An Engine compiles, keeps and runs the scripts of one DB. Give it to a server as
// Options.Scripts, or to a session's UseScripts. It is safe for concurrent use, and needs no Close.
type Engine struct {
	link
	options Options
	state   *state // nil until a script runs
}

// link is embedded under this name so that Engine gets no exported field.
type link = scripting.Link

// New returns an engine that has no scripts yet, in O(1). It panics if an option is negative.
func New(o Options) *Engine {
	if o.BusyAfter < 0 || o.MaxMemory < 0 {
		panic("script: BusyAfter and MaxMemory cannot be negative")
	}
	o.BusyAfter = max(cmp.Or(o.BusyAfter, 5*time.Second), time.Millisecond)
	o.MaxMemory = cmp.Or(o.MaxMemory, 1<<30)
	o.Log = cmp.Or(o.Log, log.Default())
	e := &Engine{options: o}
	e.link = scripting.NewLink(scripting.NewEngine(e.compile, o.BusyAfter))
	return e
}

// A program is a compiled script.
type program struct {
	*chunk
	engine *Engine
	sha    string
}

func (e *Engine) compile(body, sha string) (scripting.Program, error) {
	c, err := compile(body, scriptName, true)
	if err != nil {
		return nil, fmt.Errorf("Error compiling script (new function): %w", err)
	}
	return &program{c, e, sha}, nil
}

func (p *program) Run(h scripting.Host, keys, args []string, reply resp.Sink) error {
	if p.engine.state == nil {
		p.engine.state = newState(p.engine.options)
	}
	return p.engine.state.run(p, h, keys, args, reply)
}
