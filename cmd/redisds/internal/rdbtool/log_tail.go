package rdbtool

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
	// that is cut. That one has no name, and may have no words.
	commands []loggedCommand
	end      int64 // the size of the file
}

func (t tail) String() string {
	what, start := "a command", t.commands[0].offset
	if len(t.commands) > 1 {
		what = "a MULTI"
	}
	return fmt.Sprintf("offset %d: the file ends inside %s, after %s of it", start, what, draw.Count(t.end-start, "byte"))
}

// nextCommand matches the end of one command and the start of another.
var nextCommand = regexp.MustCompile(`\r\n\*\d+\r\n\$\d+\r\n`)

// isSingle reports whether the tail is one command or one transaction, as after a crash.
func (t tail) isSingle() bool {
	for i, c := range t.commands {
		// Any other lone word in a transaction is a damaged EXEC, or the next MULTI.
		isLone := i > 0 && c.name != "" && len(c.words) == 1 && c.name != "FLUSHALL" && c.name != "FLUSHDB"
		if isLone || slices.ContainsFunc(c.words, nextCommand.MatchString) {
			return false
		}
	}
	return true
}

// endInside handles a file's tail. It returns nil if the tail is dropped.
func (r *replay) endInside(t tail, isLast bool) error {
	switch {
	case !t.isSingle():
		return r.stopAt(fmt.Errorf("%v; other commands are among those bytes, so it seems damaged rather than cut short", t))
	case !isLast:
		return r.stopAt(fmt.Errorf("%v, and is not the last file", t))
	case r.src.checking:
		return fmt.Errorf("%v; a server drops that, and so does convert", t)
	}
	r.note("%v, which is dropped, as a server drops it", t)
	return nil
}

// stopAt returns the error that ends a replay at damage.
func (r *replay) stopAt(damage error) error {
	if !r.src.salvages(damage) {
		return damage
	}
	r.note("damage: %v", damage)
	r.src.note("salvaged the data as it was after %s; any later change is lost", draw.Count(r.count, "command"))
	r.src.note("not to be trusted: a log has no checksum, and the damage may begin inside the last of those commands")
	return errSalvaged
}
