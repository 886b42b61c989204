package object

import "errors"

// The errors of counters, scores and indexes. Test for them with [errors.Is].
var (
	ErrNotInteger = errors.New("object: value is not an integer")
	ErrNotFloat   = errors.New("object: value is not a number")
	ErrIncrement  = errors.New("object: increment is not a number")
	ErrOverflow   = errors.New("object: result is out of range")
	ErrNaN        = errors.New("object: score is not a number (NaN)")
	ErrIndex      = errors.New("object: index out of range")
	ErrTooLarge   = errors.New("object: string would exceed 512 MiB")
	ErrConditions = errors.New("object: conditions contradict each other")
)

// The errors of the deadlines on a hash's fields. Test for them with [errors.Is].
var (
	ErrNoDeadlines = errors.New("object: fields can have deadlines only under the profiles Redis74, Redis88 and Valkey91")
	ErrDeadline    = errors.New("object: deadline is outside the range that the profile allows")
)
