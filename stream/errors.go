package stream

import "errors"

// Test for these errors with [errors.Is]. A method that returns one has changed
// nothing.
var (
	ErrSyntax = errors.New("stream: not an ID")

	ErrIDTooSmall = errors.New("stream: ID is too small")
	ErrExhausted  = errors.New("stream: the largest ID has been used")
	ErrFields     = errors.New("stream: an entry needs one or more pairs of name and value")
	ErrTooLarge   = errors.New("stream: entry exceeds 1 GiB")

	ErrBelowDeleted = errors.New("stream: last ID is less than the greatest deleted ID")
	ErrEntriesAdded = errors.New("stream: entries added are fewer than the length")

	ErrGroupExists = errors.New("stream: group exists")
)
