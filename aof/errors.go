package aof

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/redisds/redisds/rdb"
)

// ErrUnfinished is the cause for a last command or transaction that is cut short, as after
// a crash. All that comes before it is sound, and a server loads that.
var ErrUnfinished = errors.New("unfinished write")

// An Error says where in a log something failed, and why.
type Error struct {
	File   string // as the manifest names it; empty if the log is one file
	Offset int64  // of the command, or of the bad byte in the base
	Err    error  // the cause, which is an [*rdb.Error] for damage in the base
}

// Error gives the file if the log has several, the offset and the cause.
func (e *Error) Error() string {
	text := fmt.Sprintf("offset %d: %v", e.Offset, e.Err)
	if _, ok := e.Err.(*rdb.Error); ok {
		text = strings.TrimPrefix(e.Err.Error(), "rdb: ") // it has the offset
	}
	if e.File != "" {
		text = escaped(e.File) + ": " + text
	}
	return "aof: " + text
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// escaped makes text from a log safe to print.
func escaped(text string) string {
	quoted := strconv.Quote(text)
	return quoted[1 : len(quoted)-1]
}
