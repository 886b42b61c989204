// Package scripting is what package command needs to know about scripts. It has no Lua:
// package script supplies the compiler, so only a program that imports it links one.
package scripting

import (
	"crypto/sha1"
	"encoding/hex"
	"errors"
	"strings"
	"sync"
	"time"

	"github.com/redisds/redisds/db/internal/resp"
)

// A Program is the compiled code of a script.
type Program interface {
	// Run runs the code, and writes its result to reply. Only the holder of the [Turn] may call
	// it. The text of an error is the reply instead, and replaces whatever Run has written.
	Run(h Host, keys, args []string, reply resp.Sink) error
}

// A Host is the session for which a script runs.
type Host interface {
	// Call runs a command and writes its reply.
	Call(args []string, reply resp.Sink)
	// NewError returns an error that a reply can hold.
	NewError(text string) error
	// Check must be called often while a script runs. After an error, the script must end.
	Check() error
	// RESP3 reports whether the script's result is sent in RESP3.
	RESP3() bool
	// Version returns the version of Redis that the server claims to be.
	Version() string
}

// A Script is a program with the flags of its first line.
type Script struct {
	Program
	SHA string

	Declared  bool // it starts with #!lua, so the flags below are meant
	NoWrites  bool
	AllowOOM  bool
	NoCluster bool
	CrossSlot bool // it may use keys of several slots
}

// An Engine has the scripts of a keyspace. It is safe for concurrent use.
type Engine struct {
	Turn
	compile func(body, sha string) (Program, error)

	mu       sync.RWMutex
	bySHA    map[string]*Script
	bySource map[string]*Script // so that EVAL need not compute the digest
}

// NewEngine returns an engine without scripts.
func NewEngine(compile func(body, sha string) (Program, error), busyAfter time.Duration) *Engine {
	e := &Engine{compile: compile}
	e.changed.L = new(sync.Mutex)
	e.BusyAfter.Store(busyAfter.Milliseconds())
	e.Flush()
	return e
}

// Digest returns the SHA-1 of a text, in hex.
func Digest(text string) string {
	sum := sha1.Sum([]byte(text))
	return hex.EncodeToString(sum[:])
}

// Find returns the script that has a digest, or nil.
func (e *Engine) Find(sha string) *Script {
	e.mu.RLock()
	defer e.mu.RUnlock()
	return e.bySHA[strings.ToLower(sha)]
}

// Load returns the script that has a source, which it compiles only the first time. The
// source may be lent.
func (e *Engine) Load(source string) (*Script, error) {
	e.mu.RLock()
	s := e.bySource[source]
	e.mu.RUnlock()
	if s != nil {
		return s, nil
	}
	source = strings.Clone(source)
	s = &Script{SHA: Digest(source)}
	body, err := s.readFlags(source)
	if err != nil {
		return nil, err
	}
	s.Program, err = e.compile(body, s.SHA)
	if err != nil {
		return nil, err
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	e.bySHA[s.SHA], e.bySource[source] = s, s
	return s, nil
}

// Flush forgets every script.
func (e *Engine) Flush() {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.bySHA, e.bySource = map[string]*Script{}, map[string]*Script{}
}

// readFlags reads a first line such as "#!lua flags=no-writes", if there is one. It returns the
// rest of the source, in which each line keeps its number.
func (s *Script) readFlags(source string) (body string, err error) {
	if !strings.HasPrefix(source, "#!") {
		return source, nil
	}
	line, _, found := strings.Cut(source, "\n")
	if !found {
		return "", errors.New("Invalid script shebang") //lint:ignore ST1005 the text is Redis's
	}
	words := strings.Fields(line)
	if words[0] != "#!lua" {
		return "", errors.New("Unexpected engine in script shebang: " + words[0])
	}
	s.Declared = true
	flags := map[string]*bool{
		"no-writes": &s.NoWrites, "allow-oom": &s.AllowOOM, "no-cluster": &s.NoCluster, "allow-cross-slot-keys": &s.CrossSlot,
		"allow-stale": new(bool), // it matters only on a replica
	}
	for _, option := range words[1:] {
		names, ok := strings.CutPrefix(option, "flags=")
		if !ok {
			return "", errors.New("Unknown lua shebang option: " + option)
		}
		if names == "" {
			continue
		}
		for name := range strings.SplitSeq(names, ",") {
			if flags[name] == nil {
				return "", errors.New("Unexpected flag in script shebang: " + name)
			}
			*flags[name] = true
		}
	}
	return source[len(line):], nil
}

// A Link is embedded in a script.Engine. It has nothing exported, so that type's API does not grow.
type Link struct{ engine *Engine }

// NewLink returns a link to an engine.
func NewLink(e *Engine) Link { return Link{e} }

func (l Link) link() *Engine { return l.engine }

// Linked is implemented by any type that embeds a [Link].
type Linked interface{ link() *Engine }

// Of returns the engine of a link, or nil if there is no link.
func Of(l Linked) *Engine {
	if l == nil {
		return nil
	}
	return l.link()
}
