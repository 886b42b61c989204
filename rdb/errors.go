package rdb

import (
	"errors"
	"fmt"
)

// Causes that a caller may want to tell apart, with [errors.Is]. Input that is
// cut short gives [io.ErrUnexpectedEOF].
var (
	ErrNotRDB   = errors.New("not an RDB file")
	ErrChecksum = errors.New("wrong checksum")
	ErrVersion  = errors.New("unknown format version")
	ErrEmpty    = errors.New("empty collection, which Redis never stores")
	ErrOpaque   = errors.New("cannot be decoded")
)

// An Error says where reading failed, and why.
type Error struct {
	Offset int64  // of the first bad byte, or of the string that holds it compressed
	Key    string // the key being read, if any
	Err    error  // the cause

	inKey bool // since "" is a key too
}

// Error gives the offset, the key if there is one, and the cause.
func (e *Error) Error() string {
	if e.Key == "" && !e.inKey {
		return fmt.Sprintf("rdb: offset %d: %v", e.Offset, e.Err)
	}
	return fmt.Sprintf("rdb: offset %d: key %.200q: %v", e.Offset, e.Key, e.Err)
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// A Loss is something that the target has no place for. It is an error, unless
// [Options.OnLoss] allows it.
type Loss struct {
	Target   Target
	What     string // such as "a stream" or "2 field deadlines"
	Database int
	Key      string // empty if it belongs to no key

	inKey bool // since "" is a key too
}

// Error names the thing, and its key if it has one.
func (l *Loss) Error() string {
	if l.Key == "" && !l.inKey {
		return fmt.Sprintf("rdb: %v cannot hold %s", l.Target, l.What)
	}
	return fmt.Sprintf("rdb: key %.200q in database %d: %v cannot hold %s", l.Key, l.Database, l.Target, l.What)
}

// Unwrap returns [errors.ErrUnsupported].
func (l *Loss) Unwrap() error { return errors.ErrUnsupported }
