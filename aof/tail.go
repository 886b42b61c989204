package aof

// This file decides what to do with a log that ends in the middle of a write. A crash
// leaves such an end, and a server drops it. But one changed digit in a length makes
// all the rest of the file look the same, and a server drops that too.

import (
	"fmt"
	"regexp"
	"slices"

	"github.com/redisds/redisds/internal/draw"
)

// A tail is the end of a file, from the first command that cannot be run.
type tail struct {
	// commands are those of an open transaction, if there is one, and then the command
	// that is cut. That one may have no words.
	commands []Command
	end      int64 // the size of the file
}

func (t tail) String() string {
	what, start := "a command", t.commands[0].Offset
	if len(t.commands) > 1 {
		what = "a MULTI"
	}
	return fmt.Sprintf("the file ends inside %s, after %s of it", what, draw.Count(t.end-start, "byte"))
}

// nextCommand matches the end of one command and the start of another.
var nextCommand = regexp.MustCompile(`\r\n\*\d+\r\n\$\d+\r\n`)

// isSingle reports whether the tail is one command or one transaction, as after a crash.
func (t tail) isSingle() bool {
	for i, c := range t.commands {
		// Any other lone word in a transaction is a damaged EXEC, or the next MULTI.
		isLone := 0 < i && i < len(t.commands)-1 && len(c.Words) == 1 && !c.is("FLUSHALL") && !c.is("FLUSHDB")
		if isLone || slices.ContainsFunc(c.Words, nextCommand.MatchString) {
			return false
		}
	}
	return true
}

// err says why the tail cannot be read. It wraps [ErrUnfinished] if a server drops it.
func (t tail) err(isLast bool) error {
	switch {
	case !t.isSingle():
		return fmt.Errorf("%v; other commands are among those bytes, so it seems damaged rather than cut short", t)
	case !isLast:
		return fmt.Errorf("%v, and is not the last file", t)
	}
	return fmt.Errorf("%w: %v", ErrUnfinished, t)
}
